include "plsat.mzn";

predicate fzn_nvalue(var int: n, array[int] of var int: x) =
  n in min(length(x), 1)..length(x) /\ plsat_nvalue(n, x);
