// What an activity's tasks and arcs depend on: a decision that is its mode, and its own start.
#include "local/schedule/schedule.h"

enum {
  MOST_MODES = 1024, // A decision with more values takes too long to try for every activity.
  DEEPEST_MODE = 4,  // A task's presence or duration is this few invariants away from its mode.
  // This allows for a calendar of ten years. A duration that depends on more is left to the graph.
  MOST_DEPENDANTS = 20000,
};

// Returns the decision, from 1, that is reached by always taking the first operand, or 0.
static uint32_t first_decision_below(const invariant_graph *g, const schedule *s, uint32_t index) {
  for (unsigned depth = 0; index && depth < DEEPEST_MODE; depth++) {
    const invariant_details *const d = &g->details.at[index];
    const decision *const own = d->decision ? &s->decisions->at[d->decision - 1] : NULL;
    if (own) return own->kind == DECISION_VALUE && own->count <= MOST_MODES ? d->decision : 0;
    index = d->count ? pl_read_of(g, index, 0).of : 0;
  }
  return 0;
}

typedef struct {
  const invariant_graph *graph;
  sparse seen_for; // By invariant, this is the last activity whose search has reached it.
  keyed_array found;
  uint32_t activity, start;
  bool has_start;
} search;

static void reach(search *n, uint32_t index) {
  const invariant *const own = &n->graph->at.at[index];
  n->has_start |= index == n->start;
  if (!own->is_late || own->is_derived || own->kind >= INVARIANT_EXTERNAL) return;
  cell *const seen = pl_cell(n->graph->ctx, &n->seen_for, index);
  if (seen->value != n->activity) PUSH(n->graph->ctx, n->found, (keyed){index});
  seen->value = n->activity;
}

// An invariant reads only earlier ones, so the order of the indices is an order of evaluation.
static void list_dependants(search *n, schedule *s) {
  context *const ctx = n->graph->ctx;
  for (size_t i = 0; i < n->found.size && n->found.size <= MOST_DEPENDANTS; i++) {
    const uint32_t index = (uint32_t)n->found.at[i].key;
    for (uint32_t k = 0; k < pl_reads_of(n->graph, index) && pl_tick(ctx, 2); k++)
      reach(n, pl_read_of(n->graph, index, k).of);
  }
  if (!n->has_start || n->found.size > MOST_DEPENDANTS) return;
  s->has_dependants = s->activities[n->activity].depends_on_start = true;
  pl_sort_within(ctx, n->found.at, n->found.size);
  for (size_t i = 0; i < n->found.size; i++) PUSH(ctx, s->dependants, (uint32_t)n->found.at[i].key);
}

// A duration such as `finish - start` makes the constraints seem to gain from a later start. So
// where a start has dependants, only the cost says whether it gains by waiting.
void pl_study_schedule(invariant_graph *g, schedule *s) {
  search n = {g};
  for (n.activity = 1; n.activity <= s->count && pl_tick(g->ctx, 5); n.activity++) {
    activity *const a = &s->activities[n.activity];
    n.start = a->coordinates[0].source;
    n.has_start = false;
    n.found.size = 0;
    for (const scheduled_task *t = s->tasks + a->first_task; t < s->tasks + a[1].first_task; t++) {
      const expression parts[] = {t->present,   t->duration[0], t->demand,
                                  t->offset[0], t->offset[1],   t->detail};
      for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        if (!a->mode) a->mode = first_decision_below(g, s, parts[i].term.of);
        reach(&n, parts[i].term.of);
      }
    }
    for (uint32_t i = a->first_out; i < a[1].first_out; i++) reach(&n, s->arcs_out[i].lag.term.of);
    list_dependants(&n, s);
    invariant_details *const start = &g->details.at[n.start];
    if (a->depends_on_start) start->polarity = start->cost_polarity | GAINS_BY_FALLING;
    if (start->polarity & GAINS_BY_RISING) s->gains_by_waiting = true;
    a[1].first_dependant = (uint32_t)s->dependants.size;
  }
  pl_sparse_free(g->ctx, &n.seen_for);
  RELEASE(g->ctx, n.found);
}
