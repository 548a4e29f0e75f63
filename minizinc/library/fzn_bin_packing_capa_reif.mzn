include "plsat.mzn";

predicate fzn_bin_packing_capa_reif(array[int] of int: c, array[int] of var int: bin,
    array[int] of int: w, var bool: holds) =
  holds <-> plsat_bin_packing_capa(c, plsat_from_one(bin, index_set(c)), w);
