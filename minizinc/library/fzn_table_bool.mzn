include "plsat.mzn";

predicate fzn_table_bool(array[int] of var bool: x, array[int, int] of bool: t) =
  plsat_table_int([bool2int(b) | b in x], [bool2int(b) | b in t]);
