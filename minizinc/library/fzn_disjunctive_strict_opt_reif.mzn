include "plsat.mzn";

predicate fzn_disjunctive_strict_opt_reif(array[int] of var opt int: s, array[int] of var int: d,
    var bool: holds) =
  holds <-> plsat_optional_strict(s, d);
