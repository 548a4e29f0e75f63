include "plsat.mzn";

predicate fzn_bin_packing(int: c, array[int] of var int: bin, array[int] of int: w) =
  plsat_equal_bins(c, bin, w);
