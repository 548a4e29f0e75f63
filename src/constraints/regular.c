// The automaton is unrolled into one layer of states for each item, without the states that are on
// no accepting run. Unit propagation on the clauses then removes every unsupported value (Quimper
// and Walsh, 2007), so no propagator is needed.
#include "constraints/regular.h"

#include "base/sort.h"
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
  const automaton rules = automaton_of(n);
  const size_t length = n->length;
  size_t *const stamps = NEW(ctx, size_t, 2 * rules.states);
  if (!stamps) return false;
  stamps[0] = 1;
  for (size_t i = 0; i < length && pl_spend(ctx, 1 + rules.move_count / 4); i++) {
    const size_t *const before = stamps + i % 2 * rules.states;
    size_t *const after = stamps + (i + 1) % 2 * rules.states;
    for (const move *m = rules.moves; m < rules.moves + rules.move_count; m++)
      if (m->value == word[i] && before[m->from] == i + 1) after[m->to] = i + 2;
  }

  bool holds = false;
  for (size_t state = 0; state < rules.states; state++)
    holds |= rules.accepts[state] && stamps[length % 2 * rules.states + state] == length + 1;
  pl_free(ctx, stamps);
  return holds;
}

typedef struct {
  encoder *encoder;
  node word;
  automaton rules;
  lit guard;
  lit *states; // by layer and state; LIT_FALSE for one that is on no run
  // For one item: the steps that leave each state, that enter it, and that take each level.
  keyed_array leaving, entering, taking;
  lit_array clause;
} unrolling;

static lit *layer_of(const unrolling *u, uint32_t i) { return u->states + i * u->rules.states; }

static ref takes(const unrolling *u, uint32_t i, int64_t value) {
  return pl_has_value(u->encoder->sink.ctx, pl_operand(&u->word, i), value);
}

static bool is_on_a_run(const unrolling *u, uint32_t i, const move *m) {
  return layer_of(u, i)[m->from] && layer_of(u, i + 1)[m->to] &&
         !pl_is_false(takes(u, i, m->value));
}

// Leaves a literal for each state that a run can reach, and from which it can end well.
static void name_states(unrolling *u) {
  enum { REACHED = 1, USEFUL = 2 };
  context *const ctx = u->encoder->sink.ctx;
  const move *const first = u->rules.moves, *const end = first + u->rules.move_count;
  const uint32_t length = u->word.length;
  u->states[0] = REACHED;
  for (uint32_t i = 0; i < length && pl_tick(ctx, 1 + u->rules.move_count); i++)
    for (const move *m = first; m < end; m++)
      if (layer_of(u, i)[m->from] && !pl_is_false(takes(u, i, m->value)))
        layer_of(u, i + 1)[m->to] = REACHED;

  for (size_t state = 0; state < u->rules.states; state++)
    if (layer_of(u, length)[state] && u->rules.accepts[state]) layer_of(u, length)[state] = USEFUL;
  for (uint32_t i = length + 1; i-- && pl_tick(ctx, u->rules.states + u->rules.move_count);) {
    lit *const layer = layer_of(u, i);
    for (const move *m = first; m < end && i < length; m++)
      if (is_on_a_run(u, i, m)) layer[m->from] = USEFUL;
    for (size_t state = 0; state < u->rules.states; state++)
      layer[state] = layer[state] == USEFUL ? pl_new_lit(&u->encoder->sink) : LIT_FALSE;
  }
}

// A state's literal follows from each run that reaches it, and none that accepts may hold.
static void reject(unrolling *u) {
  encoder *const e = u->encoder;
  if (u->states[0]) EMIT(&e->sink, u->states[0]);
  for (uint32_t i = 0; i < u->word.length; i++) {
    for (size_t k = 0; k < u->rules.move_count && pl_tick(e->sink.ctx, 1); k++) {
      const move *const m = &u->rules.moves[k];
      if (!is_on_a_run(u, i, m)) continue;
      const lit taken = pl_equivalent(e, takes(u, i, m->value));
      EMIT(&e->sink, pl_not(layer_of(u, i)[m->from]), pl_not(taken), layer_of(u, i + 1)[m->to]);
    }
  }
  for (size_t state = 0; state < u->rules.states && pl_ok(e->sink.ctx); state++)
    EMIT(&e->sink, u->guard, pl_not(layer_of(u, u->word.length)[state]));
}

// The moves from `first` that join the same two states are one step. Gives the next move.
static size_t add_step(unrolling *u, uint32_t i, size_t first) {
  encoder *const e = u->encoder;
  context *const ctx = e->sink.ctx;
  const move *const moves = u->rules.moves, own = moves[first];
  lit step = LIT_FALSE;
  size_t k = first;
  u->clause.size = 0;
  for (; k < u->rules.move_count && moves[k].from == own.from && moves[k].to == own.to; k++) {
    if (!is_on_a_run(u, i, &moves[k])) continue;
    if (!step) step = pl_new_lit(&e->sink);
    const lit taken = pl_equivalent(e, takes(u, i, moves[k].value));
    const uint64_t level = (uint64_t)((wide)moves[k].value - pl_operand(&u->word, i).low);
    PUSH(ctx, u->clause, taken);
    PUSH(ctx, u->taking, (keyed){level, step});
  }
  if (!step || !PUSH(ctx, u->clause, pl_not(step))) return k;

  pl_emit(&e->sink, u->clause.at, u->clause.size);
  EMIT(&e->sink, pl_not(step), layer_of(u, i)[own.from]);
  EMIT(&e->sink, pl_not(step), layer_of(u, i + 1)[own.to]);
  PUSH(ctx, u->leaving, (keyed){layer_of(u, i)[own.from], step});
  PUSH(ctx, u->entering, (keyed){layer_of(u, i + 1)[own.to], step});
  return k;
}

// Each key is a literal, which needs one of the steps that are filed under it. Empties the list.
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

// The item is in none of the gaps between the levels that the steps take. Then each of those needs
// a step.
static void support_levels(unrolling *u, uint32_t i) {
  encoder *const e = u->encoder;
  context *const ctx = e->sink.ctx;
  const integer item = pl_operand(&u->word, i);
  pl_sort(ctx, u->taking.at, u->taking.size);
  wide next = 0;
  for (size_t k = 0; k <= u->taking.size && pl_tick(ctx, 2); k++) {
    const wide level = k < u->taking.size ? u->taking.at[k].key : (wide)UINT64_MAX + 1;
    if (level > next) {
      const ref is_past = pl_atom_at_least(ctx, item.atom, level);
      const ref outside = pl_implies(ctx, pl_atom_at_least(ctx, item.atom, next), is_past);
      pl_survey(e, outside);
      pl_conjoin(e, outside, u->guard);
    }
    next = level + 1;
    if (k < u->taking.size)
      u->taking.at[k].key = pl_equivalent(e, takes(u, i, (int64_t)(item.low + level)));
  }
  require_supports(u, &u->taking, u->guard);
}

// A state's literal needs a step into it and a step out of it.
static void accept(unrolling *u) {
  context *const ctx = u->encoder->sink.ctx;
  EMIT(&u->encoder->sink, u->guard, u->states[0]);
  for (uint32_t i = 0; i < u->word.length && u->states[0] && pl_ok(ctx); i++) {
    for (size_t k = 0; k < u->rules.move_count && pl_tick(ctx, 2);) k = add_step(u, i, k);
    require_supports(u, &u->leaving, LIT_FALSE);
    require_supports(u, &u->entering, LIT_FALSE);
    support_levels(u, i);
  }
}

static void decompose(decomposition *d, const node *n) {
  encoder *const e = d->encoder;
  context *const ctx = e->sink.ctx;
  unrolling u = {e, *n, automaton_of(n), pl_take_guard(d)};
  for (uint32_t i = 0; i < u.word.length && pl_tick(ctx, 1); i++)
    pl_encode_values(e, pl_child(&u.word, i), u.rules.move_count);

  u.states = pl_allocate(ctx, (size_t)u.word.length + 1, u.rules.states * sizeof(lit));
  if (u.states) name_states(&u);
  if (u.states && pl_ok(ctx)) (pl_is_negation(d->f) ? reject : accept)(&u);
  pl_free(ctx, u.states);
  RELEASE(ctx, u.leaving);
  RELEASE(ctx, u.entering);
  RELEASE(ctx, u.taking);
  RELEASE(ctx, u.clause);
}

static const global_kind kind =
    GLOBAL_KIND("regular", print, check, decompose, pl_prefer_decomposition);

ref pl_regular(context *ctx, const integer *items, size_t count, automaton rules) {
  if (!count) return pl_truth(rules.accepts[0]);
  global_builder b = {0};
  pl_add_operands(ctx, &b, items, count);
  pl_add_data(ctx, &b, &(int64_t){(int64_t)rules.states}, 1);
  pl_add_data(ctx, &b, rules.accepts, rules.states);

  keyed_array order = {0};
  for (size_t i = 0; i < rules.move_count && pl_spend(ctx, 5); i++)
    PUSH(ctx, order, (keyed){(uint64_t)(rules.moves[i].from << 32 | rules.moves[i].to), i});
  pl_sort(ctx, order.at, order.size);
  for (size_t i = 0; i < order.size; i++)
    pl_add_data(ctx, &b, &rules.moves[order.at[i].value], MOVE_WORDS);
  RELEASE(ctx, order);
  return pl_build_global(ctx, &b, &kind);
}
