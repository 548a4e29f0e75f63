// The global constraints among the random terms.
#include "terms.h"

enum { ITEMS = 3 };

typedef struct {
  const term *of[ITEMS];
  plsat_integer handles[ITEMS];
} list;

static list random_list(universe *u, int least) {
  list made;
  for (int i = 0; i < ITEMS; i++) made.handles[i] = (made.of[i] = random_leaf(u, least))->handle;
  return made;
}

// Each of these formulas is a variable, or else is false.
static list random_absences(universe *u) {
  list made;
  for (int i = 0; i < ITEMS; i++) {
    made.of[i] = below(u, 2) ? random_formula(u, 0) : term_new(u, PLSAT_FALSE);
    made.handles[i] = made.of[i]->handle;
  }
  return made;
}

#define AT(items, i) ((items).of[i]->at[r])
#define EACH_ITEM(i) for (int(i) = 0; (i) < ITEMS; (i)++)

static term *true_term(universe *u, plsat_formula f) {
  term *const t = term_new(u, f);
  EACH_ROW(r) t->at[r] = true;
  return t;
}

static const term *all_different(universe *u) {
  const list x = random_list(u, -1);
  term *const t = true_term(u, plsat_all_different(u->ctx, x.handles, ITEMS));
  EACH_ROW(r) EACH_ITEM(i) t->at[r] &= AT(x, i) != AT(x, (i + 1) % ITEMS);
  return t;
}

static const term *one_of(universe *u) {
  const list x = random_list(u, 0), first = random_list(u, 0), second = random_list(u, 0);
  plsat_integer tuples[2 * ITEMS];
  EACH_ITEM(i) tuples[2 * i] = first.handles[i], tuples[2 * i + 1] = second.handles[i];
  term *const t = term_new(u, plsat_one_of(u->ctx, x.handles, 2, tuples, ITEMS));
  EACH_ROW(r) EACH_ITEM(i) t->at[r] |= AT(x, 0) == AT(first, i) && AT(x, 1) == AT(second, i);
  return t;
}

// Every permutation of three nodes has at most one cycle besides its fixed points.
static const term *circuit(universe *u) {
  const list next = random_list(u, 1);
  const bool is_partial = below(u, 2);
  term *const t = true_term(u, plsat_circuit(u->ctx, next.handles, ITEMS, is_partial));
  EACH_ROW(r) EACH_ITEM(i) {
    t->at[r] &= AT(next, i) >= 1 && AT(next, i) != AT(next, (i + 1) % ITEMS);
    t->at[r] &= is_partial || AT(next, i) != i + 1;
  }
  return t;
}

static const term *inverse(universe *u) {
  const list f = random_list(u, 1), g = random_list(u, 1);
  term *const t = true_term(u, plsat_inverse(u->ctx, f.handles, g.handles, ITEMS));
  EACH_ROW(r) EACH_ITEM(i) t->at[r] &= AT(f, i) >= 1 && AT(g, AT(f, i) - 1) == i + 1;
  return t;
}

static const term *regular(universe *u) {
  enum { MOVES = 9 };
  static const int64_t states[] = {70, INT64_MIN, -3};
  const list word = random_list(u, 0);
  int from[MOVES], to[MOVES];
  plsat_move moves[MOVES];
  for (int m = 0; m < MOVES; m++) {
    from[m] = below(u, 3), to[m] = below(u, 3);
    moves[m] = (plsat_move){states[from[m]], below(u, 4), states[to[m]]};
  }
  term *const t = term_new(
      u, plsat_regular(u->ctx, word.handles, ITEMS, states[0], states + 1, 2, moves, MOVES));
  EACH_ROW(r) {
    int reached = 1;
    EACH_ITEM(i) {
      int next = 0;
      for (int m = 0; m < MOVES; m++)
        if (reached >> from[m] & 1 && moves[m].value == AT(word, i)) next |= 1 << to[m];
      reached = next;
    }
    t->at[r] = reached > 1;
  }
  return t;
}

static const term *graph(universe *u) {
  const list missing = random_absences(u), cut = random_absences(u);
  const bool has_nodes = below(u, 3), is_directed = below(u, 2), is_path = below(u, 2);
  plsat_formula nodes[ITEMS];
  plsat_edge edges[ITEMS];
  EACH_ITEM(i) {
    nodes[i] = plsat_not(u->ctx, formula(missing.of[i]));
    edges[i] = (plsat_edge){(uint32_t)i, (uint32_t)below(u, ITEMS), formula(cut.of[i])};
  }
  plsat_graph_handle *const g =
      plsat_graph(u->ctx, has_nodes ? nodes : NULL, ITEMS, edges, ITEMS, is_directed);
  term *const t = term_new(u, is_path ? plsat_graph_reaches(g, 0, 2) : plsat_graph_connected(g));
  plsat_graph_free(g);
  EACH_ROW(r) {
    int holding = 0;
    EACH_ITEM(i) holding |= (!has_nodes || !AT(missing, i)) << i;
    int reached = holding & (is_path ? 1 : -holding);
    EACH_ITEM(round) EACH_ITEM(i) {
      const int ends = 1 << edges[i].from | 1 << edges[i].to;
      const int sources = is_path && is_directed ? 1 << edges[i].from : ends;
      if (!AT(cut, i) && (holding & ends) == ends && reached & sources) reached |= ends;
    }
    t->at[r] = is_path ? reached >> 2 : reached == holding;
  }
  return t;
}

typedef struct {
  list start, duration, extra, absent; // `extra` is the demand or the kind
  plsat_task given[ITEMS];
} tasks;

static tasks random_tasks(universe *u) {
  tasks made;
  made.start = random_list(u, -1), made.duration = random_list(u, 0);
  made.extra = random_list(u, 1), made.absent = random_absences(u);
  EACH_ITEM(i) {
    made.given[i] =
        (plsat_task){made.start.handles[i], made.duration.handles[i], made.extra.handles[i],
                     made.extra.handles[i], formula(made.absent.of[i])};
  }
  return made;
}

static bool runs_at(const tasks *all, int i, int64_t time, int r) {
  return !AT(all->absent, i) && AT(all->start, i) <= time &&
         time < AT(all->start, i) + AT(all->duration, i);
}

static const term *no_overlap(universe *u) {
  const tasks all = random_tasks(u);
  const bool has_setups = below(u, 2);
  int64_t setup[3 * 3];
  for (size_t i = 0; i < LENGTH(setup); i++) setup[i] = below(u, 3);
  term *const t = true_term(
      u, plsat_no_overlap(u->ctx, all.given, ITEMS, has_setups ? setup : NULL, has_setups ? 3 : 0));
  EACH_ROW(r) {
    EACH_ITEM(i) {
      t->at[r] &=
          AT(all.absent, i) || (AT(all.duration, i) >= 0 && (!has_setups || AT(all.extra, i) >= 1));
    }
    for (int time = -1, last = -1; time < 6; time++) EACH_ITEM(i) {
        if (!t->at[r] || !runs_at(&all, i, time, r) || AT(all.start, i) != time) continue;
        if (last >= 0)
          t->at[r] = time - AT(all.start, last) - AT(all.duration, last) >=
                     (has_setups ? setup[3 * (AT(all.extra, last) - 1) + AT(all.extra, i) - 1] : 0);
        last = i;
      }
  }
  return t;
}

static const term *cumulative(universe *u) {
  const tasks all = random_tasks(u);
  const term *const capacity = random_leaf(u, 2);
  term *const t = true_term(u, plsat_cumulative(u->ctx, all.given, ITEMS, capacity->handle));
  EACH_ROW(r) for (int time = -1; time < 7; time++) {
    int64_t load = 0;
    EACH_ITEM(i) {
      t->at[r] &= AT(all.absent, i) || (AT(all.duration, i) >= 0 && AT(all.extra, i) >= 0);
      if (runs_at(&all, i, time, r)) load += AT(all.extra, i);
    }
    t->at[r] &= load <= capacity->at[r];
  }
  return t;
}

static bool meet(const tasks *all, int i, int j, int r) {
  for (int time = -1; time < 6; time++)
    if (runs_at(all, i, time, r) && runs_at(all, j, time, r)) return true;
  return false;
}

static const term *no_overlap_2d(universe *u) {
  const tasks x = random_tasks(u);
  tasks y = random_tasks(u);
  y.absent = x.absent;
  plsat_box boxes[ITEMS];
  EACH_ITEM(i) {
    boxes[i] = (plsat_box){x.given[i].start, y.given[i].start, x.given[i].duration,
                           y.given[i].duration, x.given[i].absent};
  }
  term *const t = true_term(u, plsat_no_overlap_2d(u->ctx, boxes, ITEMS));
  EACH_ROW(r) EACH_ITEM(i) {
    t->at[r] &= AT(x.absent, i) || (AT(x.duration, i) >= 0 && AT(y.duration, i) >= 0);
    t->at[r] &= !meet(&x, i, (i + 1) % ITEMS, r) || !meet(&y, i, (i + 1) % ITEMS, r);
  }
  return t;
}

static const term *reservoir(universe *u) {
  const list time = random_list(u, 0), change = random_list(u, -3), absent = random_absences(u);
  const int64_t least = below(u, 2) ? 1 : INT64_MIN, most = below(u, 3) ? 4 : INT64_MAX;
  plsat_event events[ITEMS];
  EACH_ITEM(i) events[i] = (plsat_event){time.handles[i], change.handles[i], formula(absent.of[i])};
  term *const t = true_term(u, plsat_reservoir(u->ctx, events, ITEMS, plsat_constant(u->ctx, least),
                                               plsat_constant(u->ctx, most)));
  EACH_ROW(r) EACH_ITEM(i) {
    int64_t level = 0;
    EACH_ITEM(j) level += !AT(absent, j) && AT(time, j) <= AT(time, i) ? AT(change, j) : 0;
    t->at[r] &= AT(absent, i) || (least <= level && level <= most);
  }
  return t;
}

static const int64_t periods[] = {3, 5, 0, 2};

static const term *fits(universe *u) {
  const term *const start = random_leaf(u, -1), *const duration = random_leaf(u, 0);
  plsat_calendar_handle *const open = plsat_calendar(u->ctx, periods, 2);
  term *const t = term_new(u, plsat_calendar_fits(open, start->handle, duration->handle));
  plsat_calendar_free(open);
  EACH_ROW(r) for (int p = 0; p < 4; p += 2) {
    t->at[r] |= duration->at[r] >= 0 && periods[p] <= start->at[r] &&
                start->at[r] + duration->at[r] <= periods[p + 1];
  }
  return t;
}

const term *random_finish(universe *u) {
  const term *const start = random_leaf(u, -1), *const work = random_leaf(u, 0);
  term *const t = term_new(
      u, plsat_calendar_finish(plsat_calendar(u->ctx, periods, 2), start->handle, work->handle));
  EACH_ROW(r) {
    int64_t time = start->at[r], left = work->at[r];
    for (; left > 0 && time < 5; time++) left -= time >= 0 && time != 2;
    t->at[r] = left ? UNDEFINED : time;
  }
  return t;
}

const term *random_global(universe *u) {
  static const term *(*const makers[])(universe *) = {
      all_different, one_of,     circuit,       inverse,   regular, graph,
      no_overlap,    cumulative, no_overlap_2d, reservoir, fits};
  return makers[below(u, LENGTH(makers))](u);
}
