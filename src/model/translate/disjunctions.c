// Detects the disjunctive constraints in a model that says "a ends before b starts, or b before a"
// for each pair of tasks. They are the cliques in the graph of those disjunctions.
#include "base/sort.h"
#include "formula/operators.h"
#include "model/translate/steps.h"

enum {
  // With fewer tasks, clause learning soon tries all the orders.
  LEAST_TASKS = 5,
  // Growing a clique takes quadratic time.
  MOST_TASKS = 256,
  // This makes the times of a clique add up within 62 bits.
  TIME_BITS = 52,
  // Cliques that share no pair take about one look-up per pair. Other graphs may take this many.
  LOOKUPS_PER_PAIR = 20,
};

static bool is_time(const context *ctx, ref atom) {
  if (pl_kind(ctx, atom) != NODE_INTEGER || pl_width(ctx, atom) < 2) return false;
  const wide reach = pl_magnitude(pl_own_integer(ctx, pl_plain(atom)).low) + pl_width(ctx, atom);
  return !(reach >> TIME_BITS);
}

// The gap is not positive unless the formula is "first + gap <= second", for two variables.
static precedence as_precedence(const context *ctx, ref f) {
  const node *const n = pl_node(ctx, f);
  const node *const sum = n->kind == NODE_AT_LEAST ? pl_node(ctx, n->first) : n;
  if (sum->kind != NODE_SUM || sum->length != 2) return (precedence){0};
  const ref a = pl_negate_if(pl_child(sum, 0), pl_is_negation(f));
  const ref b = pl_negate_if(pl_child(sum, 1), pl_is_negation(f));
  if (pl_weights(sum)[0] != 1 || pl_weights(sum)[1] != 1 || !is_time(ctx, a) || !is_time(ctx, b) ||
      pl_is_negation(a) == pl_is_negation(b))
    return (precedence){0};

  const ref first = pl_plain(pl_is_negation(a) ? a : b), second = pl_is_negation(a) ? b : a;
  const wide least = pl_is_negation(f) ? pl_sum_total(ctx, n->first) - n->bound + 1 : n->bound;
  const wide gap =
      least + pl_own_integer(ctx, second).low - pl_high(ctx, pl_own_integer(ctx, first));
  return (precedence){first, second, .gap = (int64_t)gap};
}

void pl_note_disjunction(translator *t, ref f) {
  context *const ctx = pl_context_of(t);
  const node *const n = pl_node(ctx, f);
  const bool is_connective = n->kind == NODE_AND || n->kind == NODE_ALL;
  if (!pl_is_negation(f) || !is_connective || pl_arity(n) != 2) return;

  const precedence orders[] = {as_precedence(ctx, pl_negate(pl_child(n, 0))),
                               as_precedence(ctx, pl_negate(pl_child(n, 1)))};
  if (orders[0].gap > 0 && orders[1].gap > 0 && pl_same(orders[0].first, orders[1].second) &&
      pl_same(orders[0].second, orders[1].first))
    APPEND(ctx, t->precedences, orders, 2);
}

typedef struct {
  translator *translator;
  keyed_array index; // of the precedences, by their two tasks
  uint64_t lookups;
  ref_array tasks; // of the clique that is being grown
} clique_finder;

static uint64_t key_of(ref first, ref second) { return (uint64_t)first.code << 32 | second.code; }

static size_t place_from(clique_finder *f, uint64_t key) {
  f->lookups++;
  pl_spend(pl_context_of(f->translator), 3);
  return pl_keys_below(f->index.at, f->index.size, key);
}

static precedence *precedence_at(const clique_finder *f, size_t place) {
  return &f->translator->precedences.at[f->index.at[place].value];
}

// Returns null if the two tasks may overlap.
static precedence *look_up(clique_finder *f, ref first, ref second) {
  const size_t place = place_from(f, key_of(first, second));
  const bool is_there = place < f->index.size && f->index.at[place].key == key_of(first, second);
  return is_there ? precedence_at(f, place) : NULL;
}

static void grow_clique(clique_finder *f, precedence seed) {
  context *const ctx = pl_context_of(f->translator);
  f->tasks.size = 0;
  APPEND(ctx, f->tasks, ((const ref[]){seed.first, seed.second}), 2);
  for (size_t place = place_from(f, key_of(seed.first, (ref){0}));
       place < f->index.size && f->tasks.size < MOST_TASKS && pl_tick(ctx, 1); place++) {
    const precedence next = *precedence_at(f, place);
    if (!pl_same(next.first, seed.first)) return;
    size_t apart = 1;
    while (apart < f->tasks.size && look_up(f, next.second, f->tasks.at[apart])) apart++;
    if (apart == f->tasks.size) PUSH(ctx, f->tasks, next.second);
  }
}

// With set-up times, the gaps after a task differ, and its duration is the least of them. This also
// marks the task's pairs as covered.
static int64_t duration_of(clique_finder *f, ref own) {
  int64_t least = INT64_MAX;
  for (size_t i = 0; i < f->tasks.size; i++) {
    precedence *const p = look_up(f, own, f->tasks.at[i]);
    if (!p) continue;
    p->is_covered = true;
    least = MIN(least, p->gap);
  }
  return least;
}

static void post_clique(clique_finder *f) {
  translator *const t = f->translator;
  context *const ctx = pl_context_of(t);
  int64_t durations[MOST_TASKS];
  for (size_t i = 0; i < f->tasks.size && pl_tick(ctx, 1); i++)
    durations[i] = duration_of(f, f->tasks.at[i]);
  if (f->tasks.size >= LEAST_TASKS && pl_ok(ctx))
    pl_post_implied_disjunctive(t, f->tasks.at, durations, f->tasks.size);
}

// Cliques are grown greedily, from each pair that no clique covers yet.
void pl_find_disjunctives(translator *t) {
  context *const ctx = pl_context_of(t);
  clique_finder f = {.translator = t};
  for (size_t i = 0; i < t->precedences.size && pl_tick(ctx, 1); i++)
    PUSH(ctx, f.index, (keyed){key_of(t->precedences.at[i].first, t->precedences.at[i].second), i});
  pl_sort(ctx, f.index.at, f.index.size);

  for (size_t i = 0;
       i < f.index.size && f.lookups < LOOKUPS_PER_PAIR * f.index.size && pl_tick(ctx, 1); i++) {
    const precedence seed = t->precedences.at[i];
    if (look_up(&f, seed.first, seed.second)->is_covered) continue;
    grow_clique(&f, seed);
    post_clique(&f);
  }
  RELEASE(ctx, f.index, f.tasks, t->precedences);
}
