// Branch and bound in the manner of MaxSatz (Li, Manyà and Planes, 2007), for instances that are
// mostly short soft clauses. Those have many small cores, which a node finds faster than a SAT
// solver counts them. Each depth keeps a residue of its own, so there is nothing to undo.
#include "optimise/strategies/strategies.h"
#include "optimise/strategies/subsets.h"

#include <string.h>

// So that no sum of weights overflows.
#define HEAVIEST_TOTAL ((uint64_t)1 << 40)

typedef struct {
  residue residue;
  size_t assigned; // before the decision
  size_t held;     // the size of the residues down to this one
  lit decision;
  bool last;      // its other side is done
  bool symmetric; // its other side is a mirror image, and needs no search
} level;

typedef struct {
  portfolio *portfolio;
  int64_t hard_weight;
  subsets subsets;
  ARRAY(level) levels;
  size_t depth, assigned;
  lit *trail;
  uint8_t *is_true, *values;
  int64_t *in_pairs, *in_longs; // by literal: the weight of those clauses that have it
} search;

static int64_t cost_to_beat(const search *s) {
  return (int64_t)MIN(s->portfolio->upper, (uint64_t)s->hard_weight);
}

static void assign(search *s, lit l) {
  if (s->is_true[l] || s->is_true[pl_not(l)]) return;
  s->is_true[l] = 1;
  s->trail[s->assigned++] = l;
}

static void weigh_literals(search *s, const residue *r) {
  memset(s->in_pairs, 0, pl_literal_count(r->variables) * sizeof *s->in_pairs);
  memset(s->in_longs, 0, pl_literal_count(r->variables) * sizeof *s->in_longs);
  for (const clause_pair *p = r->pairs.at; p < r->pairs.at + r->pairs.size; p++)
    for (lit side = 0; side < 2; side++) {
      s->in_pairs[p->a ^ side] += p->weight[side];
      s->in_pairs[p->b ^ side] += p->weight[side];
    }
  for (size_t i = 0; i < r->longs.size; i++)
    for (uint32_t k = 0; k < r->longs.at[i].size; k++)
      s->in_longs[r->lits.at[r->longs.at[i].first + k]] += r->longs.at[i].weight;
}

// Sets each literal whose unit is too heavy to lose, or as heavy as all that is against it.
static void assign_dominant(search *s, const residue *r) {
  const int64_t room = cost_to_beat(s) - r->paid;
  for (lit l = 2; l < pl_literal_count(r->variables); l++) {
    const lit other = pl_not(l);
    if (r->units[l] >= MIN(room, r->units[other] + s->in_pairs[other] + s->in_longs[other]))
      assign(s, l);
  }
}

// If the subsets were all chains and all clauses are binary, what the units imply satisfies every
// clause that it touches (Hammer, Hansen and Simeone's persistency, 1984).
static void assign_implied(search *s, const residue *r) {
  const subsets *const found = &s->subsets;
  const int64_t room = cost_to_beat(s) - found->bound;
  for (lit l = 2; l < pl_literal_count(r->variables); l++)
    if (found->spare[l] >= room) assign(s, l);
  for (uint32_t i = 0; i < found->assigned && found->bound == r->paid && !r->longs.size; i++)
    assign(s, found->trail[i]);
}

// Reduces the parent's residue into `r`, with all that can be inferred. False at a dead end.
static bool evaluate(search *s, residue *r, const residue *parent) {
  portfolio *const c = s->portfolio;
  for (const residue *from = parent;
       pl_tick(c->ctx, 5 + pl_residue_size(from)) && pl_residue_reserve(c->ctx, r, from);
       from = r) {
    const size_t assigned = s->assigned;
    pl_residue_reduce(r, from, s->is_true);
    if (r->paid >= cost_to_beat(s)) return false;
    weigh_literals(s, r);
    assign_dominant(s, r);
    if (s->assigned > assigned) continue;
    pl_find_subsets(&s->subsets, r, cost_to_beat(s));
    if (s->subsets.bound >= cost_to_beat(s)) return false;
    if (!s->depth) pl_prove(c, STRATEGY_LOOKAHEAD, (uint64_t)s->subsets.bound);
    assign_implied(s, r);
    if (s->assigned == assigned) return true;
  }
  return false;
}

static double importance(const search *s, const residue *r, lit l) {
  return 2 * (double)(r->units[l] + s->in_pairs[l]) + (double)s->in_longs[l];
}

// The weightier side of the variable that matters most on both, or none if all have a value.
static lit choose(const search *s, const residue *r) {
  lit best = LIT_FALSE;
  double most = -1;
  for (lit l = 2; l < pl_literal_count(r->variables); l += 2) {
    const double yes = importance(s, r, l), no = importance(s, r, pl_not(l));
    if (s->is_true[l] || s->is_true[pl_not(l)] || yes * no <= most) continue;
    most = yes * no;
    best = pl_flip_if(l, no > yes);
  }
  return best;
}

static void offer(const search *s) {
  for (uint32_t v = 1; v <= s->portfolio->matrix.variables; v++)
    s->values[v] = s->is_true[pl_positive(v)];
  pl_offer(s->portfolio, s->values);
}

// Turns to the nearest side that is not done. False if there is none.
static bool backtrack(search *s) {
  while (s->depth && s->levels.at[s->depth - 1].last) s->depth--;
  if (!s->depth) return false;
  level *const at = &s->levels.at[s->depth - 1];
  while (s->assigned > at->assigned) s->is_true[s->trail[--s->assigned]] = 0;
  at->last = true;
  assign(s, pl_not(at->decision));
  return true;
}

// False if the stack would be too large.
static bool descend(search *s, lit decision) {
  level *const at = &s->levels.at[s->depth];
  at->held = pl_residue_size(&at->residue) + (s->depth ? at[-1].held : 0);
  at->assigned = s->assigned;
  at->decision = decision;
  at->last = at->symmetric = pl_residue_is_symmetric(&at->residue);
  assign(s, decision);
  s->depth++;
  return at->held <= pl_tuning(s->portfolio->ctx)->lookahead.largest_stack &&
         EXTEND(s->portfolio->ctx, s->levels, s->depth + 1);
}

// It gets much of the work while the end of its tree, taken to be balanced, is within reach.
static void set_share(const search *s) {
  portfolio *const c = s->portfolio;
  double done = 0, part = 1;
  for (const level *at = s->levels.at; at < s->levels.at + s->depth; at++) {
    if (at->symmetric) continue;
    part /= 2;
    done += at->last ? part : 0;
  }

  const double work = (double)pl_work_done(c->ctx);
  const tuning *const tuned = pl_tuning(c->ctx);
  if (work < tuned->schedule.reach * done)
    c->share[STRATEGY_LOOKAHEAD] = tuned->share.finishing;
  else
    c->share[STRATEGY_LOOKAHEAD] = work < tuned->lookahead.probation ? 1 : tuned->share.trailing;
}

static void explore(search *s) {
  portfolio *const c = s->portfolio;
  while (pl_undecided(c)) {
    residue *const r = &s->levels.at[s->depth].residue;
    const residue *const parent = s->depth ? &s->levels.at[s->depth - 1].residue : r;
    const bool alive = evaluate(s, r, parent);
    if (!pl_undecided(c)) return;
    const lit decision = alive ? choose(s, r) : LIT_FALSE;
    if (alive && !decision) offer(s);
    if (decision && !descend(s, decision)) return;
    if (!decision && !backtrack(s)) pl_prove(c, STRATEGY_LOOKAHEAD, NO_COST);
    set_share(s);
  }
}

// The weight of a hard clause, or 0 if the instance does not suit.
static int64_t hard_weight_for(const portfolio *of) {
  const matrix *const m = &of->matrix;
  uint64_t total = 0;
  size_t short_soft = 0, others = 0;
  for (size_t i = 0; i < m->constraints.size; i++) {
    const constraint *const c = &m->constraints.at[i];
    if (c->degree != 1) return 0;
    total += c->weight;
    if (c->size <= 1) continue;
    const bool is_short_soft = c->weight && c->size <= 3;
    if (is_short_soft)
      short_soft++;
    else
      others++;
  }

  const bool fits =
      total < HEAVIEST_TOTAL && m->terms.size <= pl_tuning(of->ctx)->lookahead.most_terms;
  return fits && short_soft >= others ? (int64_t)total + 1 : 0;
}

void pl_look_ahead(void *argument) {
  portfolio *const c = argument;
  context *const ctx = c->ctx;
  search s = {.portfolio = c, .hard_weight = hard_weight_for(c)};
  if (s.hard_weight && EXTEND(ctx, s.levels, 1) &&
      pl_residue_init(ctx, &s.levels.at->residue, &c->matrix, s.hard_weight) &&
      pl_subsets_init(ctx, &s.subsets, &s.levels.at->residue)) {
    const size_t literals = pl_literal_count(c->matrix.variables);
    s.trail = TAKE(ctx, s.subsets.memory, lit, c->matrix.variables);
    s.is_true = TAKE(ctx, s.subsets.memory, uint8_t, literals);
    s.values = TAKE(ctx, s.subsets.memory, uint8_t, literals / 2);
    s.in_pairs = TAKE(ctx, s.subsets.memory, int64_t, literals);
    s.in_longs = TAKE(ctx, s.subsets.memory, int64_t, literals);
    explore(&s);
  }
  while (s.levels.size) pl_residue_free(ctx, &s.levels.at[--s.levels.size].residue);
  RELEASE(ctx, s.levels);
  pl_pool_free(ctx, &s.subsets.memory);
}
