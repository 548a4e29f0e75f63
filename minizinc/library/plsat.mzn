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

predicate plsat_global_cardinality(array[int] of var int: x, array[int] of int: cover,
    array[int] of var int: counts);
predicate plsat_global_cardinality_reif(array[int] of var int: x, array[int] of int: cover,
    array[int] of var int: counts, var bool: holds);

predicate plsat_nvalue(var int: n, array[int] of var int: x);
predicate plsat_nvalue_reif(var int: n, array[int] of var int: x, var bool: holds);

predicate plsat_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: w);
predicate plsat_bin_packing_load_reif(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: w, var bool: holds);

predicate plsat_bin_packing_capa(array[int] of int: c, array[int] of var int: bin,
    array[int] of int: w);
predicate plsat_bin_packing_capa_reif(array[int] of int: c, array[int] of var int: bin,
    array[int] of int: w, var bool: holds);

% Between a task and the next one that is present, times[(kind[i] - 1) * kinds + kind[j]] passes.
predicate plsat_no_overlap_setup(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present, array[int] of var int: kind, int: kinds,
    array[int] of int: times);
predicate plsat_no_overlap_setup_reif(array[int] of var int: s, array[int] of var int: d,
    array[int] of var bool: present, array[int] of var int: kind, int: kinds,
    array[int] of int: times, var bool: holds);

% A level starts at 0, and is from least to most after each time at which present events change it.
predicate plsat_reservoir(array[int] of var int: time, array[int] of var int: change,
    array[int] of var bool: present, var int: least, var int: most);
predicate plsat_reservoir_reif(array[int] of var int: time, array[int] of var int: change,
    array[int] of var bool: present, var int: least, var int: most, var bool: holds);

% The task lies inside one period, from from[i] up to to[i]. The periods are in order.
predicate plsat_fits(var int: s, var int: d, array[int] of int: from, array[int] of int: to);
predicate plsat_fits_reif(var int: s, var int: d, array[int] of int: from, array[int] of int: to,
    var bool: holds);

% The first seven arrays are by visit, and the next six by vehicle. With n visits, the route of
% vehicle v starts at the visit first[v] and follows next, until it comes to n + v + 1, or to n + 1
% for the last vehicle. A visit that is absent is its own next, and has the vehicle 0. The two
% matrices have a row for each place, and distance is the total of all routes.
predicate plsat_routes(array[int] of var int: next, array[int] of var int: vehicle,
    array[int] of var int: begin, array[int] of var bool: present, array[int] of var int: place,
    array[int] of var int: demand, array[int] of var int: service, array[int] of var int: first,
    array[int] of var int: start, array[int] of var int: finish, array[int] of var int: capacity,
    array[int] of var int: opens, array[int] of var int: closes, var int: distance, int: places,
    array[int] of int: distances, array[int] of int: times);
predicate plsat_routes_reif(array[int] of var int: next, array[int] of var int: vehicle,
    array[int] of var int: begin, array[int] of var bool: present, array[int] of var int: place,
    array[int] of var int: demand, array[int] of var int: service, array[int] of var int: first,
    array[int] of var int: start, array[int] of var int: finish, array[int] of var int: capacity,
    array[int] of var int: opens, array[int] of var int: closes, var int: distance, int: places,
    array[int] of int: distances, array[int] of int: times, var bool: holds);

% Items that are indices of another array, counted from 1 instead.
function array[int] of var int: plsat_from_one(array[int] of var int: x, set of int: indices) =
  if card(indices) = 0 then x else [i - min(indices) + 1 | i in x] endif;
function array[int] of int: plsat_from_one(array[int] of int: x, set of int: indices) =
  if card(indices) = 0 then x else [i - min(indices) + 1 | i in x] endif;

% The bins are all the values that the items can take.
predicate plsat_equal_bins(int: c, array[int] of var int: bin, array[int] of int: w) =
  if length(bin) = 0 then true else
    let { set of int: bins = lb_array(bin)..ub_array(bin) } in
      plsat_bin_packing_capa([c | b in bins], plsat_from_one(bin, bins), w)
  endif;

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
