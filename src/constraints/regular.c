// The automaton is unrolled into one layer of states for each item, without the states that are on
// no accepting run. Unit propagation on the clauses then removes every unsupported value (Quimper
// and Walsh, 2007), so no propagator is needed.
#include "constraints/regular.h"

#include "base/sort.h"
#include "formula/predicate.h"
#include "formula/print.h"
#include "model/translate/terms.h"

enum { MOVE_WORDS = sizeof(move) / sizeof(int64_t) };

// The data are the number of states, whether each accepts, and the moves sorted by their states.
static automaton automaton_of(const node *n) {
  const int64_t *const data = pl_data(n);
  const size_t states = (size_t)data[0];
  return (automaton){states, (pl_data_count(n) - 1 - states) / MOVE_WORDS, data + 1,
                     (const move *)(data + 1 + states)};
}

static void print(printer *p, const node *n) {
  pl_print_operands(p, "regular({", n, 0, n->length, "}, {...})");
}

// A state's stamp is one more than the last number of items after which a run can be in it.
static bool check(model *solution, const node *n, const int64_t *word) {
  context *const ctx = solution->object.ctx;
  const automaton nfa = automaton_of(n);
  const size_t length = n->length;
  size_t *const stamps = NEW(ctx, size_t, 2 * nfa.states);
  if (!stamps) return false;
  stamps[0] = 1;
  for (size_t i = 0; i < length && pl_spend(ctx, 1 + nfa.move_count / 4); i++) {
    const size_t *const before = stamps + i % 2 * nfa.states;
    size_t *const after = stamps + (i + 1) % 2 * nfa.states;
    for (const move *m = nfa.moves; m < nfa.moves + nfa.move_count; m++)
      if (m->value == word[i] && before[m->from] == i + 1) after[m->to] = i + 2;
  }

  bool holds = false;
  for (size_t state = 0; state < nfa.states; state++)
    holds |= nfa.accepts[state] && stamps[length % 2 * nfa.states + state] == length + 1;
  pl_free(ctx, stamps);
  return holds;
}

// This is the Hamming distance to the nearest accepted word. For each state it keeps the fewest
// items that must change for a run to reach it.
static int64_t violation(context *ctx, const node *n, const int64_t *word) {
  const automaton nfa = automaton_of(n);
  const uint32_t never = n->length + 1;
  uint32_t *const both = NEW(ctx, uint32_t, 2 * nfa.states);
  if (!both) return 1;
  for (size_t state = 1; state < nfa.states; state++) both[state] = never;
  for (size_t i = 0; i < n->length && pl_spend(ctx, 1 + (nfa.move_count + nfa.states) / 8); i++) {
    const uint32_t *const before = both + i % 2 * nfa.states;
    uint32_t *const after = both + (i + 1) % 2 * nfa.states;
    for (size_t state = 0; state < nfa.states; state++) after[state] = never;
    for (const move *m = nfa.moves; m < nfa.moves + nfa.move_count; m++)
      after[m->to] = MIN(after[m->to], before[m->from] + (m->value != word[i]));
  }

  uint32_t fewest = never;
  for (size_t state = 0; state < nfa.states; state++)
    if (nfa.accepts[state]) fewest = MIN(fewest, both[n->length % 2 * nfa.states + state]);
  pl_free(ctx, both);
  return fewest;
}

typedef struct {
  encoder *encoder;
  node word;
  automaton nfa;
  lit guard;
  lit *states; // by layer and state; LIT_FALSE for one that is on no run
  // For one item: the transitions that leave each state, that enter it, and that take each value.
  keyed_array leaving, entering, taking;
  lit_array clause;
} unrolling;

static lit *layer_of(const unrolling *u, uint32_t i) { return u->states + i * u->nfa.states; }

static ref takes(const unrolling *u, uint32_t i, int64_t value) {
  return pl_has_value(u->encoder->sink.ctx, pl_operand(&u->word, i), value);
}

static bool is_on_a_run(const unrolling *u, uint32_t i, const move *m) {
  return layer_of(u, i)[m->from] && layer_of(u, i + 1)[m->to] &&
         !pl_is_false(takes(u, i, m->value));
}

// Makes a literal for each state that lies on some accepting run.
static void name_states(unrolling *u) {
  enum { REACHED = 1, USEFUL = 2 };
  context *const ctx = u->encoder->sink.ctx;
  const move *const first = u->nfa.moves, *const end = first + u->nfa.move_count;
  const uint32_t length = u->word.length;
  u->states[0] = REACHED;
  for (uint32_t i = 0; i < length && pl_tick(ctx, 1 + u->nfa.move_count); i++)
    for (const move *m = first; m < end; m++)
      if (layer_of(u, i)[m->from] && !pl_is_false(takes(u, i, m->value)))
        layer_of(u, i + 1)[m->to] = REACHED;

  for (size_t state = 0; state < u->nfa.states; state++)
    if (layer_of(u, length)[state] && u->nfa.accepts[state]) layer_of(u, length)[state] = USEFUL;
  for (uint32_t i = length + 1; i-- && pl_tick(ctx, u->nfa.states + u->nfa.move_count);) {
    lit *const layer = layer_of(u, i);
    for (const move *m = first; m < end && i < length; m++)
      if (is_on_a_run(u, i, m)) layer[m->from] = USEFUL;
    for (size_t state = 0; state < u->nfa.states; state++)
      layer[state] = layer[state] == USEFUL ? pl_new_lit(&u->encoder->sink) : LIT_FALSE;
  }
}

// For the negation, each reachable state's literal is implied, and no accepting one may be true.
static void reject(unrolling *u) {
  encoder *const e = u->encoder;
  if (u->states[0]) EMIT(&e->sink, u->states[0]);
  for (uint32_t i = 0; i < u->word.length; i++) {
    for (size_t k = 0; k < u->nfa.move_count && pl_tick(e->sink.ctx, 1); k++) {
      const move *const m = &u->nfa.moves[k];
      if (!is_on_a_run(u, i, m)) continue;
      const lit taken = pl_equivalent(e, takes(u, i, m->value));
      EMIT(&e->sink, pl_not(layer_of(u, i)[m->from]), pl_not(taken), layer_of(u, i + 1)[m->to]);
    }
  }
  for (size_t state = 0; state < u->nfa.states && pl_ok(e->sink.ctx); state++)
    EMIT(&e->sink, u->guard, pl_not(layer_of(u, u->word.length)[state]));
}

// Moves between the same two states share one transition literal. Returns the next move.
static size_t add_step(unrolling *u, uint32_t i, size_t first) {
  encoder *const e = u->encoder;
  context *const ctx = e->sink.ctx;
  const move *const moves = u->nfa.moves, own = moves[first];
  lit step = LIT_FALSE;
  size_t k = first;
  u->clause.size = 0;
  for (; k < u->nfa.move_count && moves[k].from == own.from && moves[k].to == own.to; k++) {
    if (!is_on_a_run(u, i, &moves[k])) continue;
    if (!step) step = pl_new_lit(&e->sink);
    const lit taken = pl_equivalent(e, takes(u, i, moves[k].value));
    const uint64_t offset = (uint64_t)((wide)moves[k].value - pl_operand(&u->word, i).low);
    PUSH(ctx, u->clause, taken);
    PUSH(ctx, u->taking, (keyed){offset, step});
  }
  if (!step || !PUSH(ctx, u->clause, pl_not(step))) return k;

  pl_emit(&e->sink, u->clause.at, u->clause.size);
  EMIT(&e->sink, pl_not(step), layer_of(u, i)[own.from]);
  EMIT(&e->sink, pl_not(step), layer_of(u, i + 1)[own.to]);
  PUSH(ctx, u->leaving, (keyed){layer_of(u, i)[own.from], step});
  PUSH(ctx, u->entering, (keyed){layer_of(u, i + 1)[own.to], step});
  return k;
}

// Each key is a literal, which implies one of the transitions listed under it. Empties the list.
static void require_supports(unrolling *u, keyed_array *steps, lit guard) {
  sink *const s = &u->encoder->sink;
  pl_sort(s->ctx, steps->at, steps->size);
  for (size_t k = 0; k < steps->size && pl_ok(s->ctx);) {
    const uint64_t key = steps->at[k].key;
    u->clause.size = 0;
    for (; k < steps->size && steps->at[k].key == key; k++)
      PUSH(s->ctx, u->clause, (lit)steps->at[k].value);
    if (APPEND(s->ctx, u->clause, ((const lit[]){pl_not((lit)key), guard}), 2))
      pl_emit(s, u->clause.at, u->clause.size);
  }
  steps->size = 0;
}

// The item must take a value that some transition has, and each such value needs a transition.
static void support_values(unrolling *u, uint32_t i) {
  encoder *const e = u->encoder;
  context *const ctx = e->sink.ctx;
  const integer item = pl_operand(&u->word, i);
  pl_sort(ctx, u->taking.at, u->taking.size);
  wide next = 0;
  for (size_t k = 0; k <= u->taking.size && pl_tick(ctx, 2); k++) {
    const wide offset = k < u->taking.size ? u->taking.at[k].key : (wide)UINT64_MAX + 1;
    if (offset > next) {
      const ref is_past = pl_atom_at_least(ctx, item.atom, offset);
      const ref outside = pl_implies(ctx, pl_atom_at_least(ctx, item.atom, next), is_past);
      pl_survey(e, outside);
      pl_conjoin(e, outside, u->guard);
    }
    next = offset + 1;
    if (k < u->taking.size)
      u->taking.at[k].key = pl_equivalent(e, takes(u, i, (int64_t)(item.low + offset)));
  }
  require_supports(u, &u->taking, u->guard);
}

// A state's literal implies a transition into the state and a transition out of it.
static void accept(unrolling *u) {
  context *const ctx = u->encoder->sink.ctx;
  EMIT(&u->encoder->sink, u->guard, u->states[0]);
  for (uint32_t i = 0; i < u->word.length && u->states[0] && pl_ok(ctx); i++) {
    for (size_t k = 0; k < u->nfa.move_count && pl_tick(ctx, 2);) k = add_step(u, i, k);
    require_supports(u, &u->leaving, LIT_FALSE);
    require_supports(u, &u->entering, LIT_FALSE);
    support_values(u, i);
  }
}

static bool is_deterministic(context *ctx, automaton nfa) {
  keyed_array leaving = {0};
  bool so_far = true;
  for (size_t k = 0; k < nfa.move_count && so_far && pl_tick(ctx, 5); k++) {
    const move m = nfa.moves[k];
    PUSH(ctx, leaving, (keyed){(uint64_t)m.value, (uint64_t)m.to});
    if (k + 1 < nfa.move_count && nfa.moves[k + 1].from == m.from) continue;
    pl_sort(ctx, leaving.at, leaving.size);
    for (const keyed *next = leaving.at + 1; next < leaving.at + leaving.size; next++)
      so_far &= next->key != next[-1].key || next->value == next[-1].value;
    leaving.size = 0;
  }
  RELEASE(ctx, leaving);
  return so_far;
}

// Each state gets the formula that some run is in it after each item. So the items read so far
// determine a whole layer, as in the subset construction. A model counter needs that to see that
// two prefixes leave the same problem, though it propagates less than the clauses above.
static void add_reachable_states(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  const automaton nfa = automaton_of(n);
  ref_array layer = {0}, next = {0}, accepting = {0};
  for (size_t state = 0; state < nfa.states; state++) pl_keep(ctx, &layer, pl_truth(!state));
  for (uint32_t i = 0; i < n->length && pl_ok(ctx); i++) {
    for (size_t state = 0; state < nfa.states; state++) pl_keep(ctx, &next, REF_FALSE);
    for (const move *m = nfa.moves; m < nfa.moves + nfa.move_count && pl_tick(ctx, 20); m++) {
      const ref taken =
          pl_and(ctx, layer.at[m->from], pl_has_value(ctx, pl_operand(n, i), m->value));
      const ref before = next.at[m->to];
      next.at[m->to] = pl_pin(ctx, pl_or(ctx, before, taken));
      pl_unpin(ctx, before);
    }
    pl_drop_all(ctx, &layer);
    layer = next;
    next = (ref_array){0};
  }
  for (size_t state = 0; state < nfa.states && pl_ok(ctx); state++)
    if (nfa.accepts[state]) PUSH(ctx, accepting, layer.at[state]);
  pl_add_part(d, pl_any(ctx, accepting.at, accepting.size));
  RELEASE(ctx, accepting);
  pl_drop_all(ctx, &layer);
}

static void decompose(decomposition *d, const node *n) {
  encoder *const e = d->encoder;
  context *const ctx = e->sink.ctx;
  const automaton nfa = automaton_of(n);
  for (uint32_t i = 0; i < n->length && pl_tick(ctx, 1); i++)
    pl_encode_values(e, pl_child(n, i), nfa.move_count);
  const bool must_accept = d->guard == LIT_FALSE && !pl_is_negation(d->f);
  if (e->defines_both_ways && !(must_accept && is_deterministic(ctx, nfa))) {
    add_reachable_states(d, n);
    return;
  }

  unrolling u = {e, *n, nfa, pl_take_guard(d)};

  u.states = pl_allocate(ctx, (size_t)u.word.length + 1, u.nfa.states * sizeof(lit));
  if (u.states) name_states(&u);
  if (u.states && pl_ok(ctx)) (pl_is_negation(d->f) ? reject : accept)(&u);
  pl_free(ctx, u.states);
  RELEASE(ctx, u.leaving, u.entering, u.taking, u.clause);
}

static void write_call(predicate_call *call, const node *n) {
  const automaton nfa = automaton_of(n);
  const int64_t *const words = (const int64_t *)nfa.moves;
  call->name = "plsat_automaton";
  pl_pass_operands(call, "x", AS_INTEGER, n, 0, 1, n->length);
  pl_pass_numbers(call, "accepts", nfa.accepts, nfa.states);
  pl_pass_column(call, "from", words, 0, MOVE_WORDS, nfa.move_count, 1);
  pl_pass_column(call, "value", words, 1, MOVE_WORDS, nfa.move_count, 0);
  pl_pass_column(call, "to", words, 2, MOVE_WORDS, nfa.move_count, 1);
}

static const global_kind kind = GLOBAL_KIND("regular", print, check, decompose,
                                            pl_prefer_decomposition, violation, NULL, write_call);

ref pl_regular(context *ctx, const integer *items, size_t count, automaton nfa) {
  if (!count) return pl_truth(nfa.accepts[0]);
  global_builder b = {0};
  pl_add_operands(ctx, &b, items, count);
  pl_add_data(ctx, &b, &(int64_t){(int64_t)nfa.states}, 1);
  pl_add_data(ctx, &b, nfa.accepts, nfa.states);

  keyed_array order = {0};
  for (size_t i = 0; i < nfa.move_count && pl_spend(ctx, 5); i++)
    PUSH(ctx, order, (keyed){(uint64_t)(nfa.moves[i].from << 32 | nfa.moves[i].to), i});
  pl_sort(ctx, order.at, order.size);
  for (size_t i = 0; i < order.size; i++)
    pl_add_data(ctx, &b, &nfa.moves[order.at[i].value], MOVE_WORDS);
  RELEASE(ctx, order);
  return pl_build_global(ctx, &b, &kind);
}
