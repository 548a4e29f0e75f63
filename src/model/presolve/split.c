#include "model/presolve/split.h"

#include "base/tuning.h"
#include "base/union_find.h"

uint32_t pl_next_batch(batcher *b, uint64_t size) {
  const tuning *const tuned = pl_tuning(b->ctx);
  const uint64_t tiny =
      MAX(tuned->presolve.tiny_component, b->total / tuned->presolve.most_components);
  if (size >= tiny) return b->count++;
  if (!b->room) {
    b->open_batch = b->count++;
    b->room = MAX(tiny, tuned->presolve.batch);
  }
  b->room -= MIN(size, b->room);
  return b->open_batch;
}

typedef struct {
  context *ctx;
  const instance *whole;
  component_array *parts;
  // These are by variable. A variable that is in no constraint has no parent.
  uint32_t *parent, *members, *part_of, *local;
} splitter;

// Joins the literal's component to that of `root`, unless that is 0. Returns the root of both.
static uint32_t join(const splitter *s, uint32_t root, lit l) {
  if (!s->parent[pl_variable(l)]) s->parent[pl_variable(l)] = pl_variable(l);
  const uint32_t other = pl_find_root(s->parent, pl_variable(l));
  return root ? pl_unite_roots(s->parent, root, other) : other;
}

static void connect_clauses(const splitter *s, const clauses *list) {
  uint32_t root = 0;
  for (size_t at = 0; at < list->lits.size && pl_tick(s->ctx, 1); at++)
    root = list->lits.at[at] ? join(s, root, list->lits.at[at]) : 0;
}

static void connect_rows(const splitter *s) {
  const instance *const p = s->whole;
  for (size_t r = 0; r < p->rows.size && pl_tick(s->ctx, p->rows.at[r].size); r++) {
    uint32_t root = 0;
    for (size_t i = 0; i < p->rows.at[r].size; i++)
      root = join(s, root, p->terms.at[p->rows.at[r].first + i].literal);
  }
}

// A root is its component's first variable, so it gets its part before the others need it.
static void deal_variables(splitter *s) {
  context *const ctx = s->ctx;
  const uint32_t variables = s->whole->variables;
  batcher batches = {ctx, variables};
  for (uint32_t v = 1; v <= variables && pl_tick(ctx, 1); v++)
    s->members[pl_find_root(s->parent, v)]++;

  for (uint32_t v = 1; v <= variables && pl_tick(ctx, 2); v++) {
    if (!s->parent[v]) continue;
    const uint32_t root = pl_find_root(s->parent, v);
    assert(root <= v);
    s->part_of[v] = root == v ? pl_next_batch(&batches, s->members[v]) : s->part_of[root];
    if (!EXTEND(ctx, *s->parts, batches.count)) return;
    component *const p = &s->parts->at[s->part_of[v]];
    PUSH(ctx, p->origin, v);
    s->local[v] = ++p->problem.variables;
  }
}

static instance *home_of(const splitter *s, lit l) {
  return &s->parts->at[s->part_of[pl_variable(l)]].problem;
}

static lit localise(const splitter *s, lit l) {
  return pl_flip_if(pl_positive(s->local[pl_variable(l)]), pl_negated(l));
}

static void deal_clauses(const splitter *s, bool are_soft) {
  const clauses *const list = are_soft ? &s->whole->soft : &s->whole->hard;
  const lit *l = list->lits.at;
  for (size_t i = 0; i < list->count && pl_tick(s->ctx, 3) && pl_ok(s->ctx); i++, l++) {
    assert(*l);
    instance *const p = home_of(s, *l);
    clauses *const to = are_soft ? &p->soft : &p->hard;
    for (; *l; l++) PUSH(s->ctx, to->lits, localise(s, *l));
    to->count += PUSH(s->ctx, to->lits, LIT_FALSE);
    if (are_soft) PUSH(s->ctx, p->weights, s->whole->weights.at[i]);
  }
}

static void deal_rows(const splitter *s) {
  for (size_t r = 0; r < s->whole->rows.size && pl_ok(s->ctx); r++) {
    const row whole = s->whole->rows.at[r];
    const weighted *const terms = s->whole->terms.at + whole.first;
    instance *const p = home_of(s, terms->literal);
    PUSH(s->ctx, p->rows, (row){p->terms.size, whole.size, whole.degree});
    for (size_t i = 0; i < whole.size; i++)
      PUSH(s->ctx, p->terms, (weighted){localise(s, terms[i].literal), terms[i].weight});
    pl_tick(s->ctx, whole.size);
  }
}

void pl_split_instance(context *ctx, const instance *whole, component_array *out) {
  const size_t slots = (size_t)whole->variables + 1;
  pool memory = {0};
  splitter s = {.ctx = ctx,
                .whole = whole,
                .parts = out,
                .parent = TAKE(ctx, memory, uint32_t, slots),
                .members = TAKE(ctx, memory, uint32_t, slots),
                .part_of = TAKE(ctx, memory, uint32_t, slots),
                .local = TAKE(ctx, memory, uint32_t, slots)};
  if (pl_ok(ctx)) {
    connect_clauses(&s, &whole->hard);
    connect_clauses(&s, &whole->soft);
    connect_rows(&s);
    deal_variables(&s);
    deal_clauses(&s, false);
    deal_clauses(&s, true);
    deal_rows(&s);
  }
  pl_pool_free(ctx, &memory);
}
