include "plsat.mzn";

predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
  plsat_table_int(x, array1d(t));
