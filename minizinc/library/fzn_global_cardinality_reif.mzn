include "plsat.mzn";

predicate fzn_global_cardinality_reif(array[int] of var int: x, array[int] of int: cover,
    array[int] of var int: counts, var bool: holds) =
  holds <-> plsat_global_cardinality(x, cover, counts);
