include "plsat.mzn";

predicate fzn_table_bool_reif(array[int] of var bool: x, array[int, int] of bool: t,
    var bool: holds) =
  holds <-> plsat_table_int([bool2int(b) | b in x], [bool2int(b) | b in t]);
