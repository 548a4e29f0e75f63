include "plsat.mzn";

predicate fzn_bin_packing_load_reif(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: w, var bool: holds) =
  holds <-> plsat_bin_packing_load(load, plsat_from_one(bin, index_set(load)), w);
