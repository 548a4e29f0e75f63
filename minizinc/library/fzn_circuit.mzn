include "plsat.mzn";

predicate fzn_circuit(array[int] of var int: x) =
  length(x) != 1 /\ plsat_circuit(plsat_from_one(x, index_set(x)));
