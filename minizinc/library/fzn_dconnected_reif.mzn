include "plsat.mzn";

predicate fzn_dconnected_reif(array[int] of $$N: from, array[int] of $$N: to,
    array[$$N] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> exists (r in index_set(ns)) (plsat_is_reached(from, to, r, ns, es));
