#include "count/components.h"

#include "count/ranking.h"

// A component as it is found. Its tail is the part of its key about constraints. Those are met in
// an order that depends on nothing but the component, since the walk starts at its first variable.
typedef struct group {
  size_t tail_end;
  uint32_t end; // of its variables, once they are sorted
} group;

enum { ALONE = UINT32_MAX, LONGEST_NUMBER = 10 };

// There must be room for it.
static inline void put_number(byte_array *out, uint64_t number) {
  for (; number >> 7; number >>= 7) out->at[out->size++] = (uint8_t)(number | 0x80);
  out->at[out->size++] = (uint8_t)number;
}

static inline uint32_t take_number(const uint8_t **from) {
  uint32_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    const uint8_t byte = *(*from)++;
    number |= (uint32_t)(byte & 0x7f) << shift;
    if (byte < 0x80) return number;
  }
}

// Each run is its length and the gap before it, and a length of 0 ends them.
static void push_component(component_stack *c, const uint32_t *ranks, size_t count,
                           const uint8_t *tail, size_t tail_size) {
  context *const ctx = c->assignment->ctx;
  const size_t start = c->keys.size;
  if (!RESERVE(ctx, c->keys, start + LONGEST_NUMBER * count + 1 + tail_size)) return;
  for (size_t i = 0, next = 0, passed = 0; i < count; passed = ranks[next - 1] + 1, i = next) {
    for (next = i + 1; next < count && ranks[next] == ranks[next - 1] + 1;) next++;
    put_number(&c->keys, next - i);
    put_number(&c->keys, ranks[i] - passed);
  }
  put_number(&c->keys, 0);
  APPEND(ctx, c->keys, tail, tail_size);
  PUSH(ctx, c->found, (component){start, c->keys.size - start});
}

void pl_read_component(component_stack *c, component whole) {
  const uint8_t *from = c->keys.at + whole.start;
  c->ranks.size = 0;
  for (uint32_t length = take_number(&from), rank = 0; length; length = take_number(&from))
    for (rank += take_number(&from); length--;) c->ranks.at[c->ranks.size++] = rank++;
}

void pl_pop_components(component_stack *c, size_t count) {
  if (count < c->found.size) c->keys.size = c->found.at[count].start;
  c->found.size = count;
}

void pl_components_open(component_stack *c, const assignment *a) {
  context *const ctx = a->ctx;
  const size_t variables = (size_t)a->ledger->variables + 1;
  *c = (component_stack){.assignment = a};
  pl_rank_variables(a, &c->ranked);
  c->variable_stamps = TAKE(ctx, c->owned, uint64_t, variables);
  c->constraint_stamps =
      TAKE(ctx, c->owned, uint64_t, a->clause_starts.size + a->ledger->rows.size);
  c->group_of = TAKE(ctx, c->owned, uint32_t, variables);
  if (!RESERVE(ctx, c->ranks, variables) || !RESERVE(ctx, c->queue, variables) ||
      !RESERVE(ctx, c->sorted, variables))
    return;
  for (uint32_t rank = 0; rank < c->ranked.size; rank++) c->ranks.at[c->ranks.size++] = rank;
  push_component(c, c->ranks.at, c->ranks.size, NULL, 0);
}

void pl_components_free(context *ctx, component_stack *c) {
  void *const arrays[] = {c->ranked.at, c->keys.at,  c->found.at,  c->ranks.at,
                          c->queue.at,  c->tails.at, c->groups.at, c->sorted.at};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) pl_free(ctx, arrays[i]);
  pl_pool_free(ctx, &c->owned);
  *c = (component_stack){0};
}

uint64_t pl_row_need(const assignment *a, uint32_t index) {
  const ledger_row given = a->ledger->rows.at[index];
  const row_term *const terms = a->ledger->terms.at + given.first;
  uint64_t need = given.degree;
  for (size_t i = 0; i < given.size && need; i++)
    if (a->is_true[terms[i].literal]) need -= MIN(need, terms[i].weight);
  pl_spend(a->ctx, given.size / 8);
  return need;
}

static bool clause_holds(const assignment *a, const lit *clause) {
  while (*clause && !a->is_true[*clause]) clause++;
  return *clause != LIT_FALSE;
}

bool pl_is_needed(const assignment *a, lit l) {
  for (const lit *other = pl_run_start(&a->pairs, l); other < pl_run_end(&a->pairs, l); other++)
    if (!a->is_true[*other]) return true;
  for (const uint32_t *n = pl_run_start(&a->occurrences, l); n < pl_run_end(&a->occurrences, l);
       n++)
    if (!clause_holds(a, pl_numbered_clause(a, *n))) return true;
  for (const uint32_t *i = pl_run_start(&a->terms, l); i < pl_run_end(&a->terms, l); i++)
    if (pl_row_need(a, a->row_of[*i])) return true;
  return false;
}

static inline void reach(component_stack *c, lit l) {
  const uint32_t v = pl_variable(l);
  if (c->variable_stamps[v] != c->splits) return;
  c->variable_stamps[v] = 0;
  c->queue.at[c->queue.size++] = v;
}

static void note(component_stack *c, uint64_t number) {
  if (RESERVE(c->assignment->ctx, c->tails, c->tails.size + LONGEST_NUMBER))
    put_number(&c->tails, number);
}

static void cross_clause(component_stack *c, uint32_t number) {
  const assignment *const a = c->assignment;
  const lit *l = pl_numbered_clause(a, number);
  if (clause_holds(a, l)) return;
  bool is_whole = true;
  for (; *l; l++) {
    is_whole &= !a->is_true[pl_not(*l)];
    reach(c, *l);
  }
  if (!is_whole) note(c, number);
}

static void cross_row(component_stack *c, uint32_t index) {
  const assignment *const a = c->assignment;
  const ledger_row given = a->ledger->rows.at[index];
  const uint64_t need = pl_row_need(a, index);
  if (!need) return;
  for (size_t i = 0; i < given.size; i++) reach(c, a->ledger->terms.at[given.first + i].literal);
  note(c, a->clause_starts.size + index);
  note(c, need);
}

static bool is_first_visit(component_stack *c, size_t number) {
  const bool is_first = c->constraint_stamps[number] != c->splits;
  c->constraint_stamps[number] = c->splits;
  return is_first;
}

// The runs of a variable's two literals are side by side. Returns the work.
static size_t spread_from(component_stack *c, uint32_t v) {
  const assignment *const a = c->assignment;
  const lit yes = pl_positive(v), no = pl_not(yes);
  const uint32_t *const pairs = pl_run_start(&a->pairs, yes), *const pairs_end =
                                                                  pl_run_end(&a->pairs, no);
  for (const lit *other = pairs; other < pairs_end; other++) reach(c, *other);

  const uint32_t *const longer = pl_run_start(&a->occurrences, yes);
  const uint32_t *const longer_end = pl_run_end(&a->occurrences, no);
  for (const uint32_t *number = longer; number < longer_end; number++)
    if (is_first_visit(c, *number)) cross_clause(c, *number);

  for (const uint32_t *i = pl_run_start(&a->terms, yes); i < pl_run_end(&a->terms, no); i++)
    if (is_first_visit(c, a->clause_starts.size + a->row_of[*i])) cross_row(c, a->row_of[*i]);
  return 1 + (size_t)(pairs_end - pairs) / 8 + (size_t)(longer_end - longer) / 2;
}

// False if the variable is alone.
static bool find_group(component_stack *c, uint32_t first, uint32_t *placed) {
  context *const ctx = c->assignment->ctx;
  const size_t tail_start = c->tails.size;
  c->queue.size = 0;
  reach(c, pl_positive(first));
  for (size_t i = 0; i < c->queue.size && pl_tick(ctx, spread_from(c, c->queue.at[i])); i++)
    c->group_of[c->queue.at[i]] = (uint32_t)c->groups.size;
  if (c->queue.size == 1 && c->tails.size == tail_start) {
    c->group_of[first] = ALONE;
    return false;
  }
  PUSH(ctx, c->groups, (group){c->tails.size, *placed});
  *placed += (uint32_t)c->queue.size;
  return true;
}

// A variable's stamp is the split's while it is open and has not been reached.
size_t pl_split_component(component_stack *c) {
  const assignment *const a = c->assignment;
  const uint32_t *const ranked = c->ranked.at;
  size_t open = 0, unconstrained = 0;
  c->splits++;
  for (size_t i = 0; i < c->ranks.size; i++) {
    if (!pl_is_unset(a, pl_positive(ranked[c->ranks.at[i]]))) continue;
    c->variable_stamps[ranked[c->ranks.at[i]]] = c->splits;
    c->ranks.at[open++] = c->ranks.at[i];
  }
  pl_spend(a->ctx, c->ranks.size / 2);

  uint32_t placed = 0;
  c->groups.size = c->tails.size = 0;
  for (size_t i = 0; i < open && pl_ok(a->ctx); i++) {
    const uint32_t v = ranked[c->ranks.at[i]];
    if (c->variable_stamps[v] == c->splits && !find_group(c, v, &placed))
      unconstrained += a->ledger->is_counted.at[v];
  }
  if (!pl_ok(a->ctx)) return 0;

  for (size_t i = 0; i < open; i++) {
    const uint32_t own = c->group_of[ranked[c->ranks.at[i]]];
    if (own != ALONE) c->sorted.at[c->groups.at[own].end++] = c->ranks.at[i];
  }
  group before = {0};
  for (size_t i = 0; i < c->groups.size; before = c->groups.at[i++])
    push_component(c, c->sorted.at + before.end, c->groups.at[i].end - before.end,
                   c->tails.at + before.tail_end, c->groups.at[i].tail_end - before.tail_end);
  return unconstrained;
}
