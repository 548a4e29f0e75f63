include "plsat.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  plsat_inverse(plsat_from_one(f, index_set(invf)), plsat_from_one(invf, index_set(f)));
