// Some activities are freed, and the others form a *partial order schedule* (Godard, Laborie and
// Nuijten, 2005): they keep their order on each resource, and may only slide a little.
#include "base/numbers.h"
#include "engine/submodel/generators.h"

typedef struct {
  neighbourhood *neighbourhood;
  const structure *structure;
  keyed_array by_start; // The values are activities, from 0.
  uint8_t *is_chosen;   // by activity
  int64_t from, slide;  // What starts before `from` stays. The rest may move this far.
} partial_order;

static uint32_t start_variable(const structure *s, size_t a) {
  return s->activities.at[a].coordinates[0] - 1;
}

static int64_t start_of(const partial_order *p, size_t a) {
  if (!p->structure->activities.at[a].coordinates[0])
    return p->structure->activities.at[a].fixed_start;
  const uint32_t v = start_variable(p->structure, a);
  return pl_own_integer(p->structure->ctx, p->structure->variables.at[v].variable).low +
         (int64_t)pl_base_offset(p->neighbourhood, v);
}

static bool open_order(partial_order *p, neighbourhood *n) {
  const structure *const s = &n->structure;
  *p = (partial_order){n, s, .is_chosen = NEW(n->ctx, uint8_t, s->activities.size),
                       .from = INT64_MIN};
  for (size_t a = 0; a < s->activities.size && pl_tick(n->ctx, 10); a++)
    PUSH(n->ctx, p->by_start, (keyed){pl_signed_key(start_of(p, a)), a});
  pl_sort_within(n->ctx, p->by_start.at, p->by_start.size);
  return pl_ok(n->ctx);
}

static void free_within(const partial_order *p, size_t a, int64_t earliest, int64_t latest) {
  if (!p->structure->activities.at[a].coordinates[0]) return;
  neighbourhood *const n = p->neighbourhood;
  const uint32_t v = start_variable(p->structure, a);
  const variable_info *const own = &p->structure->variables.at[v];
  if (pl_offset_count(pl_node(n->ctx, own->variable))) {
    pl_free_variable(n, v, NULL);
    return;
  }
  const int64_t low = pl_own_integer(n->ctx, own->variable).low;
  const integer domain = pl_integer_variable(n->ctx, MAX(earliest - low, own->least),
                                             MIN(latest - low, own->most), NULL);
  pl_free_variable(n, v, &domain);
}

// A task holds some units of its resource, and passes them on when it ends.
typedef struct {
  const placed_task *task; // It is null for the units that no task has had yet.
  int64_t end, units;
} holder;

typedef ARRAY(holder) holder_array;

// The task takes its units from those that ended last, and keeps its place after each of them. This
// is the chaining of Policella, Cesta, Oddi and Smith (2007).
static void chain(const partial_order *p, const placed_task *t, int64_t start,
                  holder_array *holders) {
  neighbourhood *const n = p->neighbourhood;
  const int64_t demand = pl_evaluate_integer(n->base, t->given.demand);
  for (int64_t needed = demand; needed > 0 && pl_tick(n->ctx, 2 + holders->size);) {
    holder *latest = NULL;
    for (holder *h = holders->at; h < holders->at + holders->size; h++)
      if (h->end <= start && (!latest || h->end > latest->end)) latest = h;
    if (!latest) break;
    const int64_t taken = MIN(latest->units, needed);
    if (latest->task)
      PUSH(n->ctx, n->orders, (kept_order){latest->task->given.end, t->given.start[0]});
    needed -= taken;
    latest->units -= taken;
    if (!latest->units) *latest = POP(*holders);
  }
  const holder own = {t, start + pl_evaluate_integer(n->base, t->given.duration[0]), demand};
  if (demand > 0) PUSH(n->ctx, *holders, own);
}

// The tasks of a resource are declared in a row, which begins at `first`. Returns its end.
static size_t keep_order(const partial_order *p, size_t first) {
  neighbourhood *const n = p->neighbourhood;
  const structure *const s = p->structure;
  const declared_resource *const r = &s->resources.at[s->tasks.at[first].resource];
  keyed_array order = {0};
  holder_array holders = {0};
  size_t end = first;
  for (; end < s->tasks.size && s->tasks.at[end].resource == s->tasks.at[first].resource; end++) {
    const placed_task *const t = &s->tasks.at[end];
    if (r->kind == RESOURCE_PLANE || !t->activity || p->is_chosen[t->activity - 1] ||
        start_of(p, t->activity - 1) < p->from || !pl_evaluate_integer(n->base, t->given.present))
      continue;
    const keyed own = {pl_signed_key(pl_evaluate_integer(n->base, t->given.start[0])), end};
    PUSH(n->ctx, order, own);
  }
  pl_sort_within(n->ctx, order.at, order.size);
  const holder unused = {NULL, INT64_MIN, pl_evaluate_integer(n->base, r->capacity)};
  PUSH(n->ctx, holders, unused);
  for (size_t i = 0; i < order.size && pl_ok(n->ctx); i++)
    chain(p, &s->tasks.at[order.at[i].value], pl_signed_value(order.at[i].key), &holders);
  RELEASE(n->ctx, order, holders);
  return end;
}

// A chosen activity can go anywhere from `earliest` to `latest`, and change its mode.
static void free_all(partial_order *p, int64_t earliest, int64_t latest) {
  neighbourhood *const n = p->neighbourhood;
  const structure *const s = p->structure;
  for (size_t a = 0; a < s->activities.size && pl_ok(n->ctx); a++) {
    const int64_t start = start_of(p, a);
    if (p->is_chosen[a])
      free_within(p, a, earliest - p->slide, latest + p->slide);
    else if (start >= p->from)
      free_within(p, a, start - p->slide, start + p->slide);
    if (p->is_chosen[a] && s->activities.at[a].coordinates[1])
      pl_free_variable(n, s->activities.at[a].coordinates[1] - 1, NULL);
  }
  for (const placed_task *t = s->tasks.at; t < s->tasks.at + s->tasks.size && pl_tick(n->ctx, 2);
       t++) {
    if (!t->activity || !p->is_chosen[t->activity - 1]) continue;
    pl_free_below(n, t->given.present.atom);
    pl_free_below(n, t->given.duration[0].atom);
    pl_free_below(n, t->given.demand.atom);
  }
  for (size_t i = 0; i < s->resources.size && pl_tick(n->ctx, 2); i++)
    pl_free_below(n, s->resources.at[i].capacity.atom);
  for (size_t first = 0; first < s->tasks.size && pl_ok(n->ctx);) first = keep_order(p, first);
}

static int64_t start_at(const partial_order *p, size_t position) {
  assert(position < p->by_start.size);
  return pl_signed_value(p->by_start.at[position].key);
}

static void close_order(partial_order *p) {
  RELEASE(p->structure->ctx, p->by_start);
  pl_free(p->structure->ctx, p->is_chosen);
}

static void free_time_window(neighbourhood *n, uint64_t *random, size_t size) {
  partial_order p;
  if (open_order(&p, n)) {
    const size_t count = p.by_start.size, middle = pl_random_below(random, count);
    const size_t end = MIN(MAX(middle, size / 2) + (size + 1) / 2, count),
                 first = end - MIN(size, end);
    for (size_t i = first; i < end; i++) p.is_chosen[p.by_start.at[i].value] = true;
    p.from = start_at(&p, first);
    p.slide = (start_at(&p, end - 1) - p.from) / 2 + 1;
    free_all(&p, p.from, start_at(&p, end - 1));
  }
  close_order(&p);
}

// A resource with more tasks than are wanted gives a random part of them.
static void free_resources(neighbourhood *n, uint64_t *random, size_t size) {
  enum { SLIDES_PER_SPAN = 8 }; // One neighbourhood seldom gains more than this part of the whole.
  const structure *const s = &n->structure;
  partial_order p;
  if (open_order(&p, n)) {
    for (size_t tries = 0, chosen = 0; chosen < size && tries < size && pl_ok(n->ctx); tries++) {
      size_t first = pl_random_below(random, s->tasks.size), end = first;
      while (first && s->tasks.at[first - 1].resource == s->tasks.at[end].resource) first--;
      while (end < s->tasks.size && s->tasks.at[end].resource == s->tasks.at[first].resource) end++;
      for (const placed_task *t = s->tasks.at + first; t < s->tasks.at + end && pl_tick(n->ctx, 3);
           t++) {
        if (!t->activity || p.is_chosen[t->activity - 1] ||
            pl_random_below(random, end - first) >= size ||
            !pl_evaluate_integer(n->base, t->given.present))
          continue;
        p.is_chosen[t->activity - 1] = true;
        chosen++;
      }
    }
    const int64_t earliest = start_at(&p, 0), latest = start_at(&p, p.by_start.size - 1);
    p.slide = (latest - earliest) / SLIDES_PER_SPAN + 1;
    free_all(&p, earliest, latest);
  }
  close_order(&p);
}

static bool has_activities(const structure *s) { return s->activities.size; }
static bool has_tasks(const structure *s) { return s->activities.size && s->tasks.size; }

const submodel_generator pl_time_window = {has_activities, free_time_window};
const submodel_generator pl_some_resources = {has_tasks, free_resources};
