// Tries every input of a circuit, a thousand at a time in the bits of some words. Its time depends
// only on the number of inputs and the size, so it settles arithmetic of a few dozen bits, on which
// clause learning does worse than enumeration.
#include "base/numbers.h"
#include "optimise/gates.h"
#include "optimise/strategies/strategies.h"

enum { WORDS = (1 << BATCH_INPUTS) / 64, COST_BITS = 64 };

// A bit for each assignment of a batch.
typedef struct {
  uint64_t words[WORDS];
} lanes;

// In which lanes all of some literals are false.
typedef struct {
  uint32_t gate; // is true there; 0 if the clause is only checked
  uint32_t size;
  bool is_first;   // of the gate's
  uint64_t weight; // of a soft clause
} instruction;

typedef struct {
  portfolio *portfolio;
  uint64_t limit; // only solutions that cost less are tried
  netlist circuit;
  ARRAY(instruction) program;
  lit_array operands;
  lanes *values; // by variable; 0 is true where a hard clause is broken
  lanes costs[COST_BITS];
  unsigned cost_bits;
  uint8_t *solution;
} simulator;

// The literal of the clause that is last in the order.
static lit last_of(const simulator *s, const constraint *c) {
  const weighted *const terms = pl_terms(&s->portfolio->matrix, c);
  lit last = terms->literal;
  for (uint32_t i = 1; i < c->size; i++)
    if (s->circuit.ranks[pl_variable(terms[i].literal)] > s->circuit.ranks[pl_variable(last)])
      last = terms[i].literal;
  return last;
}

static void compile_clause(simulator *s, const constraint *c, instruction made) {
  context *const ctx = s->portfolio->ctx;
  const weighted *const terms = pl_terms(&s->portfolio->matrix, c);
  for (uint32_t i = 0; i < c->size; i++)
    if (pl_variable(terms[i].literal) != made.gate)
      made.size += PUSH(ctx, s->operands, terms[i].literal);
  PUSH(ctx, s->program, made);
}

// Whether each of the last instructions, from the operand `first` on, has the negation of one of
// the clause's literals. Then the clause holds wherever they make their gate true.
static bool is_opposed(const simulator *s, const constraint *c, size_t instructions, size_t first) {
  const weighted *const terms = pl_terms(&s->portfolio->matrix, c);
  const size_t work = (s->operands.size - first) * c->size;
  if (work > pl_tuning(s->portfolio->ctx)->schedule.turn) return false; // it is checked instead
  pl_tick_within(s->portfolio->ctx, work);
  for (size_t k = s->program.size - instructions; k < s->program.size; k++) {
    bool clashes = false;
    for (const size_t end = first + s->program.at[k].size; first < end; first++)
      for (uint32_t i = 0; i < c->size; i++)
        clashes |= s->operands.at[first] == pl_not(terms[i].literal);
    if (!clashes) return false;
  }
  return true;
}

// It is true just where one of its clauses needs that. Marks the clauses that then always hold.
static void compile_gate(simulator *s, uint32_t gate, uint8_t *always_holds) {
  context *const ctx = s->portfolio->ctx;
  const matrix *const m = &s->portfolio->matrix;
  const size_t before = s->program.size, first = s->operands.size;
  for (lit l = pl_positive(gate); pl_variable(l) == gate; l++) {
    for (const occurrence *o = pl_first_use(m, l); o < pl_end_of_uses(m, l); o++) {
      const constraint *const c = &m->constraints.at[o->constraint];
      if (!pl_tick(ctx, c->size) || !pl_ok(ctx) || !pl_can_define(c, s->limit) ||
          last_of(s, c) != l)
        continue;
      if (!pl_negated(l))
        compile_clause(s, c, (instruction){gate, .is_first = s->program.size == before});
      always_holds[o->constraint] =
          !pl_negated(l) || is_opposed(s, c, s->program.size - before, first);
    }
  }
}

static void compile(simulator *s) {
  context *const ctx = s->portfolio->ctx;
  const matrix *const m = &s->portfolio->matrix;
  uint8_t *const always_holds = NEW(ctx, uint8_t, m->constraints.size);
  for (size_t i = 0; i < s->circuit.gates.size && pl_ok(ctx); i++)
    compile_gate(s, s->circuit.gates.at[i], always_holds);

  uint64_t total = 0;
  for (size_t i = 0; i < m->constraints.size && pl_tick(ctx, 3) && pl_ok(ctx); i++) {
    const constraint *const c = &m->constraints.at[i];
    if (!always_holds[i]) compile_clause(s, c, (instruction){.weight = c->weight});
    total += c->weight;
  }
  s->cost_bits = pl_bit_width(total);
  pl_free(ctx, always_holds);
}

// Each bit of the costs has lanes of its own, and the weight is added as in a ripple-carry adder.
static void add_cost(simulator *s, lanes holds, uint64_t weight) {
  lanes carry = {0};
  for (unsigned bit = 0; bit < s->cost_bits; bit++) {
    const uint64_t has_bit = 0 - (weight >> bit & 1U);
    for (size_t w = 0; w < WORDS; w++) {
      const uint64_t added = ~holds.words[w] & has_bit, old = s->costs[bit].words[w];
      s->costs[bit].words[w] = old ^ added ^ carry.words[w];
      carry.words[w] = (old & added) | (carry.words[w] & (old ^ added));
    }
  }
}

static lanes any_of(const lanes *values, const lit *literals, uint32_t count) {
  lanes holds;
  for (size_t w = 0; w < WORDS; w++) holds.words[w] = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint64_t *const words = values[pl_variable(literals[i])].words;
    const uint64_t flip = 0 - (uint64_t)pl_negated(literals[i]);
    for (size_t w = 0; w < WORDS; w++) holds.words[w] |= words[w] ^ flip;
  }
  return holds;
}

static void run_batch(simulator *s, uint64_t batch) {
  for (size_t i = 0; i < s->circuit.inputs.size; i++)
    for (size_t w = 0; w < WORDS; w++)
      s->values[s->circuit.inputs.at[i]].words[w] = pl_input_word(i, batch * WORDS + w);
  for (unsigned bit = 0; bit < s->cost_bits; bit++) s->costs[bit] = (lanes){0};
  s->values[0] = (lanes){0};

  const lit *operands = s->operands.at;
  for (size_t k = 0; k < s->program.size; k++) {
    const instruction step = s->program.at[k];
    const lanes holds = any_of(s->values, operands, step.size);
    operands += step.size;
    if (step.weight) {
      add_cost(s, holds, step.weight);
      continue;
    }
    uint64_t *const gate = s->values[step.gate].words;
    const uint64_t kept = (uint64_t)step.is_first - 1;
    for (size_t w = 0; w < WORDS; w++) gate[w] = (gate[w] & kept) | ~holds.words[w];
  }
}

// Narrows the lanes of a word to the cheapest, and gives their cost.
static uint64_t keep_cheapest(const simulator *s, size_t w, uint64_t *kept) {
  uint64_t cost = 0;
  for (unsigned bit = s->cost_bits; bit--;) {
    const uint64_t cheaper = *kept & ~s->costs[bit].words[w];
    if (cheaper) *kept = cheaper;
    cost = 2 * cost + !cheaper;
  }
  return cost;
}

static void offer_best(simulator *s) {
  portfolio *const c = s->portfolio;
  for (size_t w = 0; w < WORDS; w++) {
    uint64_t kept = ~s->values[0].words[w];
    if (!kept || keep_cheapest(s, w, &kept) >= c->upper) continue;
    for (uint32_t v = 1; v <= c->matrix.variables; v++)
      s->solution[v] = s->values[v].words[w] >> __builtin_ctzll(kept) & 1U;
    pl_offer(c, s->solution);
  }
}

static void simulate(simulator *s) {
  portfolio *const c = s->portfolio;
  s->values = NEW(c->ctx, lanes, (size_t)c->matrix.variables + 1);
  s->solution = NEW(c->ctx, uint8_t, (size_t)c->matrix.variables + 1);
  c->share[STRATEGY_SIMULATION] = pl_tuning(c->ctx)->share.dominant;
  for (uint64_t batch = 0;
       batch < s->circuit.batches && pl_tick(c->ctx, s->circuit.work) && pl_undecided(c); batch++) {
    run_batch(s, batch);
    offer_best(s);
  }
  pl_prove(c, STRATEGY_SIMULATION, NO_COST);
}

// As the best cost falls, soft clauses come to be as good as hard, and may complete the circuit.
static bool await_circuit(simulator *s) {
  portfolio *const c = s->portfolio;
  uint64_t heaviest = 0;
  for (size_t i = c->matrix.hard_count; i < c->matrix.constraints.size; i++)
    if (pl_can_define(&c->matrix.constraints.at[i], 0))
      heaviest = MAX(heaviest, c->matrix.constraints.at[i].weight);

  c->share[STRATEGY_SIMULATION] = pl_tuning(c->ctx)->share.trailing;
  for (s->limit = c->upper; !pl_find_gates(c->ctx, &c->matrix, s->limit, &s->circuit);
       s->limit = c->upper) {
    pl_netlist_free(c->ctx, &s->circuit);
    while (c->upper == s->limit || c->upper > heaviest)
      if (heaviest <= c->lower || !pl_await_others(c)) return false;
  }
  return true;
}

void pl_simulate(void *argument) {
  portfolio *const c = argument;
  simulator s = {.portfolio = c};
  if (!c->problem->rows.size && await_circuit(&s)) {
    compile(&s);
    if (pl_ok(c->ctx)) simulate(&s);
  }
  pl_netlist_free(c->ctx, &s.circuit);
  RELEASE(c->ctx, s.program);
  RELEASE(c->ctx, s.operands);
  pl_free(c->ctx, s.values);
  pl_free(c->ctx, s.solution);
}
