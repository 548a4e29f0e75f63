include "plsat.mzn";

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: w) =
  forall (l in load) (l in 0..sum(w)) /\
    plsat_bin_packing_load(load, plsat_from_one(bin, index_set(load)), w);
