include "plsat.mzn";

predicate fzn_dreachable(array[int] of $$N: from, array[int] of $$N: to, var $$N: r,
    array[$$N] of var bool: ns, array[int] of var bool: es) =
  plsat_is_reached(from, to, r, ns, es);
