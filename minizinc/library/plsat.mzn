% plsat's own predicates. Their indices count from 1, and their tables are flat.

predicate plsat_no_overlap(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present);
predicate plsat_no_overlap_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present, var bool: holds);

predicate plsat_no_overlap_strict(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present);
predicate plsat_no_overlap_strict_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present, var bool: holds);

predicate plsat_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, var int: b, array[int] of var bool: present);
predicate plsat_cumulative_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, var int: b, array[int] of var bool: present, var bool: holds);

predicate plsat_no_overlap_2d(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy);
predicate plsat_no_overlap_2d_reif(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy, var bool: holds);

predicate plsat_circuit(array[int] of var int: x);
predicate plsat_circuit_reif(array[int] of var int: x, var bool: holds);

predicate plsat_subcircuit(array[int] of var int: x);
predicate plsat_subcircuit_reif(array[int] of var int: x, var bool: holds);

predicate plsat_inverse(array[int] of var int: f, array[int] of var int: g);
predicate plsat_inverse_reif(array[int] of var int: f, array[int] of var int: g, var bool: holds);

predicate plsat_regular(array[int] of var int: x, int: Q, int: S, array[int] of int: d, int: q0,
    set of int: F);
predicate plsat_regular_reif(array[int] of var int: x, int: Q, int: S, array[int] of int: d,
    int: q0, set of int: F, var bool: holds);

predicate plsat_table_int(array[int] of var int: x, array[int] of int: t);
predicate plsat_table_int_reif(array[int] of var int: x, array[int] of int: t, var bool: holds);

predicate plsat_connected(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es);
predicate plsat_connected_reif(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es, var bool: holds);

predicate plsat_reachable(array[int] of int: from, array[int] of int: to, int: r,
    array[int] of var bool: ns, array[int] of var bool: es);
predicate plsat_reachable_reif(array[int] of int: from, array[int] of int: to, int: r,
    array[int] of var bool: ns, array[int] of var bool: es, var bool: holds);

% Items that are indices of another array, counted from 1 instead.
function array[int] of var int: plsat_from_one(array[int] of var int: x, set of int: indices) =
  if card(indices) = 0 then x else [i - min(indices) + 1 | i in x] endif;
function array[int] of int: plsat_from_one(array[int] of int: x, set of int: indices) =
  if card(indices) = 0 then x else [i - min(indices) + 1 | i in x] endif;

% In MiniZinc's disjunctive, not even an absent task may have a negative duration.
predicate plsat_optional_strict(array[int] of var opt int: s, array[int] of var int: d) =
  forall (t in d) (t >= 0) /\
    plsat_no_overlap_strict([deopt(t) | t in s], d, [occurs(t) | t in s]);

% In MiniZinc's graphs, an edge that holds has ends that hold.
predicate plsat_has_ends(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es) =
  forall (e in index_set(es)) (es[e] -> ns[from[e]] /\ ns[to[e]]);

% The root hangs from one more node, which is the first.
predicate plsat_is_reached(array[int] of int: from, array[int] of int: to, var int: r,
    array[int] of var bool: ns, array[int] of var bool: es) =
  let {
    array[int] of int: nodes = [n | n in index_set(ns)];
    int: before = min(index_set(ns)) - 1;
  } in r in index_set(ns) /\ ns[r] /\ plsat_has_ends(from, to, ns, es) /\ plsat_reachable(
    [n - before + 1 | n in from] ++ [1 | n in nodes], [n - before + 1 | n in array1d(to) ++ nodes],
    1, [true] ++ array1d(ns), array1d(es) ++ [r = n | n in nodes]);
