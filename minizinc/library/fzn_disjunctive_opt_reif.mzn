include "plsat.mzn";

predicate fzn_disjunctive_opt_reif(array[int] of var opt int: s, array[int] of var int: d,
    var bool: holds) =
  holds <-> plsat_no_overlap([deopt(t) | t in s], d, [occurs(t) | t in s]);
