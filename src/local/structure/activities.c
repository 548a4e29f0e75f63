// An *activity* is a variable that the schedule derives: the start of one or more tasks, or a time
// that precedes such a start. Its *arcs* are the inequalities `to >= from + lag` whose lag is not
// negative, as far as they form no cycle. A *disjunction* says that one of two such inequalities
// holds, which is how a machine or a set-up time is written pair by pair. An arc may also say that
// `to` is at least some function of `from`.
#include "base/sort.h"
#include "local/structure/steps.h"

typedef struct {
  structure *structure;
  // Until the activities are numbered, the ends of an arc are places in `variables`, from 1.
  ARRAY(declared_arc) candidates;
  uint8_t *is_activity; // by place in `variables`, from 1
  index_array found;    // These are the same places, as a list.
  sparse start_below;   // By node, this is the one such place that it depends on, or MANY_STARTS.
} finder;

#define MANY_STARTS UINT32_MAX

static uint32_t with_start(uint32_t known, uint32_t other) {
  return !known || known == other ? other : other ? MANY_STARTS : known;
}

// Returns the place of the one activity that the form depends on, or 0, or MANY_STARTS.
static uint32_t start_below(const finder *f, linear_form form) {
  uint32_t place = 0;
  for (uint32_t i = 0; i < form.count; i++)
    place = with_start(
        place,
        pl_peek_cell(&f->start_below, pl_index(pl_terms_of(f->structure, form)[i].atom)).value);
  return place;
}

static uint32_t place_of(const structure *s, linear_form f, uint32_t position) {
  if (position == UINT32_MAX) return 0;
  return pl_peek_cell(&s->cells, pl_index(pl_terms_of(s, f)[position].atom)).value;
}

static void add_activity(finder *f, uint32_t place) {
  if (!place || f->is_activity[place]) return;
  f->is_activity[place] = true;
  PUSH(f->structure->ctx, f->found, place);
}

static void find_starts_below(finder *f) {
  structure *const s = f->structure;
  for (size_t i = 0; i < s->nodes.size && pl_ok(s->ctx) && pl_tick(s->ctx, 2); i++) {
    const node n = *pl_node(s->ctx, s->nodes.at[i]);
    const uint32_t own = pl_peek_cell(&s->cells, pl_index(s->nodes.at[i])).value;
    uint32_t place = f->is_activity[own] ? own : 0;
    for (uint32_t k = 0; n.has_integer && k < pl_arity(&n); k++)
      place = with_start(place, pl_peek_cell(&f->start_below, pl_index(pl_child(&n, k))).value);
    if (place) pl_cell(s->ctx, &f->start_below, pl_index(s->nodes.at[i]))->value = place;
    pl_tick(s->ctx, pl_arity(&n) / 4);
  }
}

// Returns the variable that moves the start, and leaves the rest of it in `*offset`.
static uint32_t split_start(structure *s, integer start, linear_form *offset) {
  linear_form whole;
  if (pl_read_integer(s, start, true, &whole)) {
    const uint32_t position = pl_widest_term(s, whole, 1, VARIABLE_FREE);
    *offset = pl_form_without(s, whole, 1, position, UINT32_MAX);
    return place_of(s, whole, position);
  }
  *offset = (linear_form){(uint32_t)s->terms.size, 0, start.low};
  offset->count = PUSH(s->ctx, s->terms, (form_term){start.atom, 1});
  return 0;
}

// Boxes are packed towards the start of their longer axis, which is the open one in strip packing.
static void orient_boxes(structure *s) {
  wide widths[2] = {0};
  for (size_t i = 0; i < s->tasks.size && pl_tick(s->ctx, 1); i++)
    for (size_t axis = 0;
         axis < 2 && s->resources.at[s->tasks.at[i].resource].kind == RESOURCE_PLANE; axis++)
      widths[axis] += pl_width(s->ctx, s->tasks.at[i].given.start[axis].atom);
  for (size_t i = 0; widths[1] > widths[0] && i < s->tasks.size && pl_tick(s->ctx, 1); i++) {
    declared_task *const t = &s->tasks.at[i].given;
    if (s->resources.at[s->tasks.at[i].resource].kind == RESOURCE_PLANE)
      *t =
          (declared_task){t->present, {t->start[1], t->start[0]}, {t->duration[1], t->duration[0]}};
  }
}

static bool read_difference(structure *s, ref f, declared_arc *out) {
  linear_form whole;
  if (!pl_is_bound(s->ctx, f) || !pl_node(s->ctx, f)->has_integer ||
      !pl_read_comparison(s, f, true, &whole))
    return false;
  const uint32_t to = pl_widest_term(s, whole, 1, VARIABLE_FREE),
                 from = pl_widest_term(s, whole, -1, VARIABLE_FREE);
  *out = (declared_arc){place_of(s, whole, from), place_of(s, whole, to)};
  const bool is_difference = out->to && out->to != out->from;
  if (is_difference) out->lag.value = pl_form_without(s, whole, -1, to, from);
  if (!is_difference) s->terms.size = whole.first;
  return is_difference;
}

// If the time is a function of one start other than `own`, this makes it relative to that start,
// and returns the start's place. Otherwise it returns 0.
static uint32_t make_relative(const finder *f, linear_form *time, uint32_t own) {
  structure *const s = f->structure;
  const uint32_t from = start_below(f, *time);
  if (!from || from == MANY_STARTS || from == own) return 0;
  *time = pl_form_without(s, *time, 1, UINT32_MAX, UINT32_MAX);
  time->count += PUSH(s->ctx, s->terms, (form_term){s->variables.at[from - 1].variable, -1});
  return from;
}

static void curve(const finder *f, declared_arc *a) {
  if (a->from) return;
  a->from = make_relative(f, &a->lag.value, a->to);
  a->is_curved = a->from != 0;
}

// A lag that is a maximum plus a constant makes one arc for each operand.
static bool split_maximum(finder *f, declared_arc whole) {
  structure *const s = f->structure;
  const form_term t =
      whole.lag.value.count == 1 ? *pl_terms_of(s, whole.lag.value) : (form_term){0};
  if (whole.from || t.weight != 1 || pl_kind(s->ctx, t.atom) != NODE_MAX) return false;
  const node n = *pl_node(s->ctx, t.atom);
  const size_t before = f->candidates.size;
  for (uint32_t i = 0; i < n.length; i++) {
    integer operand = pl_operand(&n, i);
    const wide low =
        (wide)operand.low - pl_own_integer(s->ctx, t.atom).low + whole.lag.value.constant;
    if (pl_magnitude(low) > LARGEST_LOCAL_VALUE) break;
    operand.low = (int64_t)low;
    declared_arc part = whole;
    part.from = split_start(s, operand, &part.lag.value);
    curve(f, &part);
    PUSH(s->ctx, f->candidates, part);
  }
  if (f->candidates.size - before != n.length) f->candidates.size = before;
  return f->candidates.size != before;
}

static void read_conjunct(finder *f, uint32_t index) {
  structure *const s = f->structure;
  const short_clause c = pl_read_clause(s->ctx, s->conjuncts.at[index]);
  declared_arc arcs[LONGEST_READ_CLAUSE];
  uint32_t count = 0;
  unsigned read = 0;
  for (uint32_t i = 0; i < c.size; i++) {
    if (!read_difference(s, c.at[i], &arcs[count]) || (c.size > 1 && !arcs[count].from)) continue;
    read |= 1U << i;
    count++;
  }
  const bool is_disjunction =
      count == 2 && arcs[0].from == arcs[1].to && arcs[0].to == arcs[1].from;
  if (count != 1 && !is_disjunction) return;
  const linear_form unless = pl_other_disjuncts(s, &c, read);
  for (uint32_t i = 0; i < count; i++) {
    arcs[i].lag.unless = unless;
    arcs[i].lag.conjunct = index;
    if (is_disjunction) add_activity(f, arcs[i].to);
  }
  if (is_disjunction) APPEND(s->ctx, s->disjunctions, arcs, 2);
  if (is_disjunction || split_maximum(f, arcs[0])) return;
  curve(f, arcs);
  PUSH(s->ctx, f->candidates, arcs[0]);
}

// Offset values hide the variables' least values, so the lag is compared with their difference.
static bool leads_forwards(const structure *s, declared_arc a) {
  if (!a.from || a.is_curved) return true;
  wide least = (wide)a.lag.value.constant +
               pl_own_integer(s->ctx, s->variables.at[a.to - 1].variable).low -
               pl_own_integer(s->ctx, s->variables.at[a.from - 1].variable).low;
  for (uint32_t i = 0; i < a.lag.value.count; i++) {
    const form_term t = pl_terms_of(s, a.lag.value)[i];
    least += (wide)MIN(t.weight, 0) * pl_width(s->ctx, t.atom);
  }
  return least >= 0;
}

// Lists the candidates that lead forwards, by their heads. The value of each is its index.
static keyed_array sort_candidates(const finder *f) {
  keyed_array order = {0};
  for (size_t i = 0; i < f->candidates.size && pl_tick(f->structure->ctx, 3); i++)
    if (leads_forwards(f->structure, f->candidates.at[i]))
      PUSH(f->structure->ctx, order, (keyed){f->candidates.at[i].to, i});
  pl_sort_within(f->structure->ctx, order.at, order.size);
  return order;
}

// A depth-first search against the arcs finds the variables that precede a start, and numbers each
// activity after those that precede it. An arc that closes a cycle then leads to an earlier one.
static void number_activities(finder *f, const keyed_array *order) {
  structure *const s = f->structure;
  keyed_array stack = {0}; // Each has a variable, and the position of its next arc.
  for (size_t i = 0; i < f->found.size && pl_ok(s->ctx); i++) {
    for (uint32_t next = f->found.at[i];
         (next || stack.size) && pl_ok(s->ctx) && pl_tick(s->ctx, 5);) {
      if (next && s->variables.at[next - 1].role == VARIABLE_FREE) {
        s->variables.at[next - 1].role = VARIABLE_START;
        f->is_activity[next] = true;
        PUSH(s->ctx, stack, (keyed){next, pl_keys_below(order->at, order->size, next)});
      }
      next = 0;
      if (!stack.size) break;
      keyed *const top = &LAST(stack);
      if (top->value < order->size && order->at[top->value].key == top->key) {
        next = f->candidates.at[order->at[top->value++].value].from;
      } else if (PUSH(s->ctx, s->activities, (declared_activity){{(uint32_t)top->key}})) {
        s->variables.at[POP(stack).key - 1].owner = (uint32_t)s->activities.size - 1;
      }
    }
  }
  RELEASE(s->ctx, stack);
}

static uint32_t activity_at(const structure *s, uint32_t place) {
  const variable_info *const v = place ? &s->variables.at[place - 1] : NULL;
  return v && v->role == VARIABLE_START && !v->place ? v->owner + 1 : 0;
}

// A box's second start joins its activity, unless it belongs to another one.
static void attach_across(finder *f, placed_task *t) {
  structure *const s = f->structure;
  linear_form whole;
  t->offset[1] = (linear_form){(uint32_t)s->terms.size, 0, t->given.start[1].low};
  t->offset[1].count = PUSH(s->ctx, s->terms, (form_term){t->given.start[1].atom, 1});
  if (!t->activity || !pl_read_integer(s, t->given.start[1], true, &whole)) return;
  const uint32_t position = pl_widest_term(s, whole, 1, VARIABLE_START);
  const uint32_t place = place_of(s, whole, position);
  declared_activity *const a = &s->activities.at[t->activity - 1];
  variable_info *const v = place ? &s->variables.at[place - 1] : NULL;
  if (!a->coordinates[1] && pl_is_free_range(s, v)) {
    *a = (declared_activity){{a->coordinates[0], place}, {.constant = v->most}};
    v->role = VARIABLE_START;
    v->owner = t->activity - 1;
    v->place = 1;
    f->is_activity[place] = true;
  }
  t->moves_across = place && a->coordinates[1] == place;
  if (t->moves_across) t->offset[1] = pl_form_without(s, whole, 1, position, UINT32_MAX);
}

// A limit such as `y + height <= width` tells the schedule where not to put a box.
static void find_limit(const finder *f, ref conjunct) {
  structure *const s = f->structure;
  linear_form whole;
  if (!pl_is_bound(s->ctx, conjunct) || !pl_read_comparison(s, conjunct, true, &whole)) return;
  for (uint32_t i = 0; i < whole.count; i++) {
    const form_term t = pl_terms_of(s, whole)[i];
    const variable_info *const v = pl_info_of(s, t.atom);
    if (t.weight != -1 || !v || v->role != VARIABLE_START || !v->place) continue;
    const linear_form limit = pl_form_without(s, whole, 1, i, UINT32_MAX);
    if (!start_below(f, limit)) s->activities.at[v->owner].limit = limit;
    return;
  }
  s->terms.size = whole.first;
}

static bool is_usable(const finder *f, declared_arc a) {
  const structure *const s = f->structure;
  return activity_at(s, a.to) && (!a.from || activity_at(s, a.from)) &&
         start_below(f, a.lag.value) == (a.is_curved ? a.from : 0) && !start_below(f, a.lag.unless);
}

static declared_arc renumbered(const structure *s, declared_arc a) {
  return (declared_arc){activity_at(s, a.from), activity_at(s, a.to), a.lag};
}

// A conjunct is absorbed only if all of its arcs are kept.
static void keep_arcs(const finder *f) {
  structure *const s = f->structure;
  for (size_t i = 0, end = 0; i < f->candidates.size && pl_ok(s->ctx); i = end) {
    const uint32_t conjunct = f->candidates.at[i].lag.conjunct;
    bool has_all = true;
    for (; end < f->candidates.size && f->candidates.at[end].lag.conjunct == conjunct; end++) {
      const declared_arc a = f->candidates.at[end];
      const bool is_kept =
          is_usable(f, a) && leads_forwards(s, a) && activity_at(s, a.from) < activity_at(s, a.to);
      if (is_kept) PUSH(s->ctx, s->arcs, renumbered(s, a));
      has_all &= is_kept;
      pl_tick(s->ctx, 5);
    }
    s->is_absorbed.at[conjunct] = has_all;
  }

  size_t kept = 0;
  for (size_t i = 0; i < s->disjunctions.size && pl_tick(s->ctx, 5); i += 2) {
    const declared_arc a = s->disjunctions.at[i], b = s->disjunctions.at[i + 1];
    if (!is_usable(f, a) || !is_usable(f, b)) continue;
    s->is_absorbed.at[a.lag.conjunct] = true;
    s->disjunctions.at[kept++] = renumbered(s, a);
    s->disjunctions.at[kept++] = renumbered(s, b);
  }
  s->disjunctions.size = kept;
}

// Returns the variable that decides a presence, or the first of its group. Otherwise it returns the
// presence itself.
static ref decider_of(const structure *s, ref present) {
  const node *const n = pl_node(s->ctx, present);
  if (n->kind == NODE_EQUALS || n->kind == NODE_AT_LEAST) present = n->first;
  const variable_info *const v = pl_info_of(s, present);
  return v && v->role == VARIABLE_MEMBER
             ? s->variables.at[s->members.at[s->groups.at[v->owner].first]].variable
             : present;
}

// The optional tasks at fixed times get one activity for each decision, such as the room of a
// booking.
static void add_fixed_activities(structure *s) {
  sparse activity_of = {0};
  for (placed_task *t = s->tasks.at;
       t < s->tasks.at + s->tasks.size && pl_ok(s->ctx) && pl_tick(s->ctx, 3); t++) {
    if (!pl_is_fixed(t->given.start[0]) || pl_is_fixed(t->given.present) ||
        (s->resources.at[t->resource].kind != RESOURCE_CUMULATIVE &&
         s->resources.at[t->resource].kind != RESOURCE_SEQUENCE))
      continue;
    cell *const own = pl_cell(s->ctx, &activity_of, pl_index(decider_of(s, t->given.present.atom)));
    if (!own->value &&
        PUSH(s->ctx, s->activities, (declared_activity){.fixed_start = t->given.start[0].low}))
      own->value = (uint32_t)s->activities.size;
    t->activity = own->value;
  }
  pl_sparse_free(s->ctx, &activity_of);
}

static void find(finder *f) {
  structure *const s = f->structure;
  context *const ctx = s->ctx;
  orient_boxes(s);
  bool has_resource = false; // Calendars alone do not make a schedule.
  for (size_t i = 0; i < s->resources.size; i++)
    has_resource |= s->resources.at[i].kind != RESOURCE_CALENDAR;
  for (placed_task *t = s->tasks.at; t < s->tasks.at + s->tasks.size && pl_ok(ctx); t++) {
    t->activity = split_start(s, t->given.start[0], &t->offset[0]);
    if (has_resource) add_activity(f, t->activity);
  }
  if (f->found.size) find_starts_below(f);
  for (placed_task *t = s->tasks.at; t < s->tasks.at + s->tasks.size && pl_ok(ctx); t++)
    if (!t->activity && s->resources.at[t->resource].kind != RESOURCE_PLANE)
      t->activity = make_relative(f, &t->offset[0], 0);
  for (uint32_t i = 0; i < s->conjuncts.size && pl_ok(ctx) && pl_tick(ctx, 3); i++)
    if (!s->is_absorbed.at[i]) read_conjunct(f, i);

  keyed_array order = sort_candidates(f);
  number_activities(f, &order);
  RELEASE(ctx, order);
  bool has_boxes = false;
  for (placed_task *t = s->tasks.at; t < s->tasks.at + s->tasks.size && pl_ok(ctx); t++) {
    t->activity = activity_at(s, t->activity);
    has_boxes |= s->resources.at[t->resource].kind == RESOURCE_PLANE;
    if (s->resources.at[t->resource].kind == RESOURCE_PLANE) attach_across(f, t);
  }
  add_fixed_activities(s);
  if (!s->activities.size) return;
  find_starts_below(f);
  if (pl_ok(ctx)) keep_arcs(f);
  for (size_t i = 0; has_boxes && i < s->conjuncts.size && pl_tick(ctx, 2); i++)
    if (!s->is_absorbed.at[i]) find_limit(f, s->conjuncts.at[i]);
}

void pl_find_activities(structure *s) {
  finder f = {s, .is_activity = NEW(s->ctx, uint8_t, s->variables.size + 1)};
  if (f.is_activity) find(&f);
  pl_free(s->ctx, f.is_activity);
  RELEASE(s->ctx, f.candidates, f.found);
  pl_sparse_free(s->ctx, &f.start_below);
}
