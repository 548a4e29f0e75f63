include "plsat.mzn";

predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy) =
  plsat_no_overlap_2d(x, y, dx, dy);
