include "plsat.mzn";

predicate fzn_bin_packing_reif(int: c, array[int] of var int: bin, array[int] of int: w,
    var bool: holds) =
  holds <-> plsat_equal_bins(c, bin, w);
