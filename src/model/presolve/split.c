// Connected components, by union-find. Tiny ones are solved in batches, because a part has a set-up
// cost; larger ones apart, because their search times would multiply.
#include "model/presolve/split.h"

#include "base/tuning.h"

typedef struct {
  context *ctx;
  const instance *whole;
  part_array *parts;
  // By variable. One that is in no constraint has no parent.
  uint32_t *parent, *members, *part_of, *local;
  uint32_t tiny;              // a component with fewer variables joins a batch
  uint32_t batch, batch_size; // the part that is taking those
} splitter;

static uint32_t root_of(const splitter *s, uint32_t v) {
  for (; s->parent[v] != v; v = s->parent[v]) s->parent[v] = s->parent[s->parent[v]];
  return v;
}

// Joins the literal's component to that of `root`, unless that is 0. Gives the root of both.
static uint32_t join(const splitter *s, uint32_t root, lit l) {
  if (!s->parent[pl_variable(l)]) s->parent[pl_variable(l)] = pl_variable(l);
  const uint32_t other = root_of(s, pl_variable(l));
  if (!root) return other;
  return s->parent[MAX(root, other)] = MIN(root, other);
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

// Gives a component its part. False if there is no memory.
static bool house_component(splitter *s, uint32_t root) {
  context *const ctx = s->ctx;
  const bool is_tiny = s->members[root] < s->tiny;
  const bool batch_is_full = s->batch_size >= MAX(s->tiny, pl_tuning(ctx)->presolve.batch);
  if ((!is_tiny || batch_is_full) && !PUSH(ctx, *s->parts, (part){0})) return false;

  const uint32_t newest = (uint32_t)s->parts->size - 1;
  if (is_tiny && batch_is_full) {
    s->batch = newest;
    s->batch_size = 0;
  }
  if (is_tiny) s->batch_size += s->members[root];
  s->part_of[root] = is_tiny ? s->batch : newest;
  return true;
}

// A root is its component's first variable, so it gets its part before the others need it.
static void deal_variables(splitter *s) {
  context *const ctx = s->ctx;
  const uint32_t variables = s->whole->variables;
  s->tiny =
      MAX(pl_tuning(ctx)->presolve.tiny_part, variables / pl_tuning(ctx)->presolve.most_parts);
  s->batch_size = UINT32_MAX;
  for (uint32_t v = 1; v <= variables && pl_tick(ctx, 1); v++) s->members[root_of(s, v)]++;

  for (uint32_t v = 1; v <= variables && pl_tick(ctx, 2); v++) {
    if (!s->parent[v]) continue;
    const uint32_t root = root_of(s, v);
    assert(root <= v);
    if (root == v && !house_component(s, root)) return;

    s->part_of[v] = s->part_of[root];
    part *const p = &s->parts->at[s->part_of[v]];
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

void pl_split(context *ctx, const instance *whole, part_array *parts) {
  const size_t slots = (size_t)whole->variables + 1;
  pool memory = {0};
  splitter s = {.ctx = ctx,
                .whole = whole,
                .parts = parts,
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
