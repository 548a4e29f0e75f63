include "plsat.mzn";

predicate fzn_circuit_reif(array[int] of var int: x, var bool: holds) =
  holds <-> (length(x) != 1 /\ plsat_circuit(plsat_from_one(x, index_set(x))));
