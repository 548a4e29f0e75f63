include "plsat.mzn";

predicate fzn_connected(array[int] of $$N: from, array[int] of $$N: to, array[$$N] of var bool: ns,
    array[int] of var bool: es) =
  exists(ns) /\ plsat_has_ends(from, to, ns, es) /\
    plsat_connected(plsat_from_one(from, index_set(ns)), plsat_from_one(to, index_set(ns)), ns, es);
