include "plsat.mzn";

predicate fzn_bin_packing_capa(array[int] of int: c, array[int] of var int: bin, array[int] of int: w) =
  plsat_bin_packing_capa(c, plsat_from_one(bin, index_set(c)), w);
