#include "backend/cutting_planes/watches.h"

#include "backend/cutting_planes/vsids.h"

static void add_watch(pb_solver *s, watch_list *list, watch w) {
  if (list->size == list->capacity) {
    const uint32_t capacity = 2 * list->capacity + 1;
    watch *const grown = pl_resize(s->ctx, list->at, capacity, sizeof *grown);
    if (!grown) return;
    *list = (watch_list){grown, list->size, capacity};
    s->work += 4;
  }
  list->at[list->size++] = w;
}

void pl_pb_assign(pb_solver *s, lit l, pb_constraint *reason) {
  assert(pl_pb_open(s, l) && s->trail.size < s->trail.capacity);
  variable_state *const state = pl_state_of(s, l);
  state->reason = s->level_starts.size ? reason : NULL;
  state->level = (uint32_t)s->level_starts.size;
  state->position = (uint32_t)s->trail.size;
  s->is_true.at[l] = 1;
  s->trail.at[s->trail.size++] = l;
}

void pl_pb_undo(pb_solver *s) {
  const lit l = POP(s->trail);
  if (s->propagated > s->trail.size) {
    const watch_list rows = s->watches.at[pl_not(l)].rows;
    for (uint32_t i = 0; i < rows.size; i++)
      rows.at[i].of->slack += rows.at[i].of->terms[rows.at[i].place].weight;
    s->propagated--;
    s->work += 1 + rows.size;
  }

  variable_state *const state = pl_state_of(s, l);
  if (!state->is_preferred) state->phase = !pl_negated(l);
  s->is_true.at[l] = 0;
  pl_vsids_insert(s, pl_variable(l));
  s->level_starts.size -= LAST(s->level_starts) == s->trail.size;
  s->undone++;
  s->work++;
}

// An assumption that was already true has an empty level.
void pl_pb_backtrack(pb_solver *s, size_t level) {
  while (s->level_starts.size > level) {
    if (LAST(s->level_starts) == s->trail.size)
      s->level_starts.size--;
    else
      pl_pb_undo(s);
  }
}

static void watch_term(pb_solver *s, pb_constraint *p, uint32_t place) {
  pb_term *const t = &p->terms[place];
  t->is_watched = true;
  if (!pl_pb_false(s, t->literal)) p->slack += t->weight;
  add_watch(s, &s->watches.at[t->literal].rows, (watch){p, place});
}

// Propagates the terms whose weight exceeds the slack.
static void propagate_row(pb_solver *s, pb_constraint *p) {
  if (p->as_of != s->undone) p->assigned = 0;
  p->as_of = s->undone;
  const uint32_t first = p->assigned;
  for (; p->assigned < p->size && p->terms[p->assigned].weight > p->slack; p->assigned++)
    if (pl_pb_open(s, p->terms[p->assigned].literal))
      pl_pb_assign(s, p->terms[p->assigned].literal, p);
  s->work += p->assigned - first;
}

// Among false terms it watches the latest, since backtracking unassigns those first.
static void attach_row(pb_solver *s, pb_constraint *p) {
  const int64_t largest = p->terms[0].weight;
  p->slack = -p->degree;
  s->order.size = 0;
  for (uint32_t i = 0; i < p->size && p->slack < largest; i++) {
    const lit l = p->terms[i].literal;
    if (pl_pb_false(s, l))
      PUSH(s->ctx, s->order, (keyed){~(uint64_t)pl_state_of(s, l)->position, i});
    else
      watch_term(s, p, i);
  }
  if (p->slack >= largest) return;

  pl_sort_within(s->ctx, s->order.at, s->order.size);
  int64_t watched = p->slack;
  for (size_t i = 0; i < s->order.size && watched < largest; i++) {
    watch_term(s, p, (uint32_t)s->order.at[i].value);
    watched += p->terms[s->order.at[i].value].weight;
  }
  assert(p->slack >= 0);
  propagate_row(s, p);
}

static uint64_t lateness(const pb_solver *s, lit l) {
  return pl_pb_false(s, l) ? pl_state_of(s, l)->position : UINT64_MAX;
}

static void swap_literals(pb_constraint *p, uint32_t a, uint32_t b) {
  const lit first = p->terms[a].literal;
  p->terms[a].literal = p->terms[b].literal;
  p->terms[b].literal = first;
}

static void attach_clause(pb_solver *s, pb_constraint *p) {
  for (uint32_t k = 0; k < MIN(p->size, 2); k++)
    for (uint32_t i = k + 1; i < p->size && pl_pb_false(s, p->terms[k].literal); i++)
      if (lateness(s, p->terms[i].literal) > lateness(s, p->terms[k].literal))
        swap_literals(p, i, k);

  for (uint32_t k = 0; k < 2 && p->size > 1; k++)
    add_watch(s, &s->watches.at[p->terms[k].literal].clauses, (watch){p, p->terms[!k].literal});
  const bool is_unit = p->size == 1 || pl_pb_false(s, p->terms[1].literal);
  if (is_unit && pl_pb_open(s, p->terms[0].literal)) pl_pb_assign(s, p->terms[0].literal, p);
}

void pl_pb_attach(pb_solver *s, pb_constraint *p) {
  assert(s->propagated == s->trail.size && p->size);
  s->work += 4 + p->size / 2;
  if (p->degree == 1)
    attach_clause(s, p);
  else
    attach_row(s, p);
}

static void sweep_list(pb_solver *s, watch_list *list) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < list->size; i++)
    if (!list->at[i].of->is_dropped) list->at[kept++] = list->at[i];
  s->work += list->size;
  list->size = kept;
}

static size_t free_dropped(context *ctx, pb_constraint **list, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (list[i]->is_dropped)
      pl_free(ctx, list[i]);
    else
      list[kept++] = list[i];
  }
  return kept;
}

void pl_pb_sweep(pb_solver *s) {
  assert(!s->level_starts.size);
  for (size_t l = 0; l < s->watches.size; l++) {
    sweep_list(s, &s->watches.at[l].rows);
    sweep_list(s, &s->watches.at[l].clauses);
    if (!pl_pb_tick(s)) return;
  }
  s->given.size = free_dropped(s->ctx, s->given.at, s->given.size);
  s->learnt.size = free_dropped(s->ctx, s->learnt.at, s->learnt.size);
}

// Watches more terms. Returns false if the slack is still too small to unwatch a false term.
static bool watch_more(pb_solver *s, pb_constraint *p) {
  const int64_t largest = p->terms[0].weight;
  uint32_t tried = 0;
  for (; tried < p->size && p->slack < largest; tried++) {
    const pb_term *const t = &p->terms[p->next];
    if (!t->is_watched && !pl_pb_false(s, t->literal)) watch_term(s, p, p->next);
    if (++p->next == p->size) p->next = 0;
  }
  s->work += tried / 2;
  return p->slack >= largest;
}

// Every slack is updated even after a conflict, because backtracking restores them all.
static pb_constraint *visit_rows(pb_solver *s, watch_list *list) {
  pb_constraint *violated = NULL;
  uint32_t kept = 0;
  for (uint32_t i = 0; i < list->size; i++) {
    const watch w = list->at[i];
    pb_constraint *const p = w.of;
    const bool may_have_more = p->slack >= p->terms[0].weight;
    p->slack -= p->terms[w.place].weight;
    if (!violated && may_have_more && watch_more(s, p)) {
      p->terms[w.place].is_watched = false;
      continue;
    }

    list->at[kept++] = w;
    if (violated) continue;
    if (p->slack < 0)
      violated = p;
    else
      propagate_row(s, p);
  }
  s->work += 2 * (size_t)list->size;
  list->size = kept;
  return violated;
}

// Moves the clause's second watch, which is false, to another literal if it can.
static bool move_watch(pb_solver *s, pb_constraint *p) {
  for (uint32_t tried = 2; tried < p->size; tried++, p->next++) {
    if (p->next < 2 || p->next >= p->size) p->next = 2;
    if (pl_pb_false(s, p->terms[p->next].literal)) continue;
    swap_literals(p, 1, p->next);
    add_watch(s, &s->watches.at[p->terms[1].literal].clauses, (watch){p, p->terms[0].literal});
    s->work += tried / 4;
    return true;
  }
  s->work += p->size / 4;
  return false;
}

static pb_constraint *visit_clauses(pb_solver *s, watch_list *list, lit lost) {
  pb_constraint *violated = NULL;
  uint32_t kept = 0;
  for (uint32_t i = 0; i < list->size; i++) {
    watch w = list->at[i];
    if (!violated && !s->is_true.at[w.place]) {
      if (w.of->terms[0].literal == lost) swap_literals(w.of, 0, 1);
      const lit other = w.place = w.of->terms[0].literal;
      s->work += 2;
      if (!s->is_true.at[other] && move_watch(s, w.of)) continue;
      if (pl_pb_false(s, other))
        violated = w.of;
      else if (!s->is_true.at[other])
        pl_pb_assign(s, other, w.of);
    }
    list->at[kept++] = w;
  }
  s->work += list->size / 4;
  list->size = kept;
  return violated;
}

pb_constraint *pl_pb_propagate(pb_solver *s) {
  pb_constraint *violated = NULL;
  while (!violated && s->propagated < s->trail.size && pl_pb_tick(s)) {
    const lit lost = pl_not(s->trail.at[s->propagated++]);
    violated = visit_rows(s, &s->watches.at[lost].rows);
    if (!violated) violated = visit_clauses(s, &s->watches.at[lost].clauses, lost);
    s->work += 4;
  }
  return pl_ok(s->ctx) ? violated : NULL;
}
