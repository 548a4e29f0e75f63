include "plsat.mzn";

predicate fzn_dreachable_reif(int: N, int: E, array[int] of int: from, array[int] of int: to,
    var int: r, array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> plsat_is_reached(from, to, r, ns, es);
