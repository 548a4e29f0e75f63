include "plsat.mzn";

predicate fzn_subcircuit(array[int] of var int: x) =
  plsat_subcircuit(plsat_from_one(x, index_set(x)));
