include "plsat.mzn";

predicate fzn_subcircuit_reif(array[int] of var int: x, var bool: holds) =
  holds <-> plsat_subcircuit(plsat_from_one(x, index_set(x)));
