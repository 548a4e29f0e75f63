include "plsat.mzn";

predicate fzn_regular_set_reif(array[int] of var int: x, int: Q, set of int: S,
    array[int, int] of int: d, int: q0, set of int: F, var bool: holds) =
  holds <-> plsat_regular(plsat_from_one(x, S), Q, card(S), array1d(d), q0, F);
