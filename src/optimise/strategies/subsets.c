// Unit propagation and failed literals find the subsets (Li, Manyà and Planes, "New inference rules
// for Max-SAT", 2007). A subset that is a chain of implications between two units is an augmenting
// path: its weight is paid and its links are mirrored, which the whole subtree inherits. So does a
// chain from a unit into a triangle. Any other subset counts at this node only.
#include "optimise/strategies/subsets.h"

#include "base/task.h"

#include <string.h>

enum { NO_CLAUSE = 0 };

bool pl_subsets_init(context *ctx, subsets *s, const residue *root) {
  const size_t literals = pl_literal_count(root->variables),
               room = 2 * (root->pairs.size + root->longs.size), most = literals + 2 * room;
  *s = (subsets){.ctx = ctx, .room = room, .first_pair = (uint32_t)literals};
  s->spare = TAKE(ctx, s->memory, int64_t, most);
  s->trail = TAKE(ctx, s->memory, lit, root->variables);
  s->watches = TAKE(ctx, s->memory, watch, 4 * room + root->lits.size);
  s->starts = TAKE(ctx, s->memory, uint32_t, 2 * literals + 1);
  s->reasons = TAKE(ctx, s->memory, uint32_t, literals);
  s->is_true = TAKE(ctx, s->memory, uint8_t, literals);
  s->harmless = TAKE(ctx, s->memory, uint8_t, literals);
  s->in_subset = TAKE(ctx, s->memory, uint8_t, most);
  s->subset = TAKE(ctx, s->memory, uint32_t, literals);
  return pl_ok(ctx);
}

static void index_clauses(subsets *s) {
  const residue *const r = s->residue;
  uint32_t *const starts = s->starts;
  s->first_long = s->first_pair + 2 * (uint32_t)r->pairs.size;
  memcpy(s->spare, r->units, s->first_pair * sizeof *s->spare);
  memset(starts, 0, (2 * (size_t)s->first_pair + 1) * sizeof *starts);

  for (size_t i = 0; i < r->pairs.size; i++) {
    starts[2 * (r->pairs.at[i].a | 1U)]++;
    starts[2 * (r->pairs.at[i].b | 1U)]++;
  }

  for (size_t l = 2; l < s->first_pair; l += 2) starts[2 * l] = starts[2 * l + 2];
  for (size_t i = 0; i < r->lits.size; i++) starts[2 * pl_not(r->lits.at[i]) + 1]++;
  for (size_t i = 0; i < 2 * (size_t)s->first_pair; i++) starts[i + 1] += starts[i];
  for (uint32_t i = 0; i < 2 * r->pairs.size; i++) {
    const clause_pair *const p = &r->pairs.at[i / 2];
    const lit a = p->a ^ i % 2, b = p->b ^ i % 2;
    s->spare[s->first_pair + i] = p->weight[i % 2];
    s->watches[--starts[2 * pl_not(a)]] = (watch){b, s->first_pair + i};
    s->watches[--starts[2 * pl_not(b)]] = (watch){a, s->first_pair + i};
  }

  for (uint32_t i = 0; i < r->longs.size; i++) {
    const long_clause c = r->longs.at[i];
    s->spare[s->first_long + i] = c.weight;
    for (uint32_t k = c.first; k < c.first + c.size; k++)
      s->watches[--starts[2 * pl_not(r->lits.at[k]) + 1]].clause = s->first_long + i;
  }
}

// Returns the clause that this falsifies, if any: the reason itself, or the opposite unit.
static uint32_t imply(subsets *s, lit l, uint32_t reason) {
  if (s->is_true[pl_not(l)]) return reason;
  s->is_true[l] = 1;
  s->reasons[l] = reason;
  s->trail[s->assigned++] = l;
  return s->spare[pl_not(l)] ? pl_not(l) : NO_CLAUSE;
}

static uint32_t visit_long(subsets *s, uint32_t clause) {
  const long_clause c = s->residue->longs.at[clause - s->first_long];
  const lit *const lits = s->residue->lits.at + c.first;
  uint32_t left = 0;
  lit last = *lits;
  for (uint32_t i = 0; i < c.size; i++) {
    const bool possible = !s->is_true[pl_not(lits[i])];
    left += possible;
    last = possible ? lits[i] : last;
  }
  return left > 1 || s->is_true[last] ? NO_CLAUSE : imply(s, last, clause);
}

// Binary clauses go first, as their subsets are the smaller. Returns a falsified clause, if any.
static uint32_t propagate(subsets *s, lit source, uint32_t reason) {
  uint32_t next[2] = {s->assigned,
                      s->assigned}; // on the trail: for binary clauses, and for long ones
  uint32_t clash = imply(s, source, reason), work = 0;
  while (!clash && next[1] < s->assigned) {
    const bool is_long = next[0] == s->assigned;
    const uint32_t *const span = s->starts + 2 * (size_t)s->trail[next[is_long]++] + is_long;
    work += span[1] - span[0];
    for (const watch *w = s->watches + span[0]; w < s->watches + span[1] && !clash; w++) {
      if (is_long)
        clash = s->spare[w->clause] ? visit_long(s, w->clause) : NO_CLAUSE;
      else if ((s->spare[w->clause] != 0) & !s->is_true[w->implied])
        clash = imply(s, w->implied, w->clause);
    }
  }
  pl_spend(s->ctx, 1 + work / 3);
  return clash;
}

static void retract(subsets *s, uint32_t assigned) {
  while (s->assigned > assigned) s->is_true[s->trail[--s->assigned]] = 0;
}

static void include(subsets *s, uint32_t clause, uint8_t side) {
  if (!clause || s->in_subset[clause] == side) return;
  s->in_subset[clause] = side;
  s->subset[s->subset_size++] = clause;
}

static void blame(subsets *s, lit l, uint8_t side) {
  if (s->is_true[pl_not(l)]) include(s, s->reasons[pl_not(l)], side);
}

static lit member(const subsets *s, uint32_t binary, bool second) {
  const clause_pair *const p = &s->residue->pairs.at[(binary - s->first_pair) / 2];
  return (second ? p->b : p->a) ^ binary % 2;
}

// Adds the clauses behind a clash, breadth first. One that both sides of a failed variable need is
// listed twice.
static void trace(subsets *s, uint32_t clash, uint8_t side) {
  const residue *const r = s->residue;
  uint32_t next = s->subset_size;
  for (include(s, clash, side); next < s->subset_size; next++) {
    const uint32_t clause = s->subset[next];
    if (clause < s->first_pair) {
      blame(s, clause, side);
    } else if (clause < s->first_long) {
      blame(s, member(s, clause, false), side);
      blame(s, member(s, clause, true), side);
    } else {
      const long_clause c = r->longs.at[clause - s->first_long];
      for (uint32_t i = c.first; i < c.first + c.size; i++) blame(s, r->lits.at[i], side);
    }
  }
}

static void forget(subsets *s) {
  while (s->subset_size) s->in_subset[s->subset[--s->subset_size]] = 0;
}

// Pays for the subset for good. Its binary clauses from `first_link` on leave their mirrors.
static void pay(subsets *s, int64_t weight, uint32_t first_link) {
  residue *const r = s->residue;
  r->paid += weight;
  for (uint32_t i = 0; i < s->subset_size; i++) {
    const uint32_t clause = s->subset[i];
    if (clause < s->first_pair) {
      r->units[clause] -= weight;
      continue;
    }
    int64_t *const both = r->pairs.at[(clause - s->first_pair) / 2].weight;
    both[clause % 2] -= weight;
    if (i < first_link) continue;
    both[!(clause % 2)] += weight;
    s->spare[clause ^ 1U] += weight;
  }
}

static lit cause_of(const subsets *s, uint32_t binary) {
  return pl_not(member(s, binary, s->is_true[member(s, binary, false)]));
}

// The subset is one clash's, and has no long clause. Where x implies both "not a" and "not b", the
// three clauses leave "x or a or b" and its mirror.
static void try_to_pay(subsets *s, int64_t weight) {
  residue *const r = s->residue;
  const uint32_t *const at = s->subset;
  if (at[0] < s->first_pair) {
    pay(s, weight, 0);
  } else if (at[1] >= s->first_pair && at[2] >= s->first_pair &&
             cause_of(s, at[1]) == cause_of(s, at[2]) &&
             r->pairs.size + r->longs.size + 2 <= s->room) {
    pay(s, weight, 3);
    for (lit side = 0; side < 2; side++) {
      const lit left[] = {cause_of(s, at[1]) ^ side, member(s, at[0], false) ^ side,
                          member(s, at[0], true) ^ side};
      if (APPEND(s->ctx, r->lits, left, 3))
        PUSH(s->ctx, r->longs, (long_clause){(uint32_t)r->lits.size - 3, 3, weight});
    }
  }
}

static void spend(subsets *s, bool from_one_clash) {
  int64_t weight = INT64_MAX;
  bool all_short = true;
  for (uint32_t i = 0; i < s->subset_size; i++) {
    weight = MIN(weight, s->spare[s->subset[i]]);
    all_short &= s->subset[i] < s->first_long;
  }
  assert(weight > 0);

  if (from_one_clash && all_short) try_to_pay(s, weight);
  for (uint32_t i = 0; i < s->subset_size; i++) {
    if (s->in_subset[s->subset[i]]) s->spare[s->subset[i]] -= weight;
    s->in_subset[s->subset[i]] = 0;
  }
  pl_spend(s->ctx, s->subset_size);
  s->subset_size = 0;
  s->bound += weight;
}

// Retracts each unit, with all that came after it, that led to a clause which is now used up.
// Returns the first such unit, or else `otherwise`.
static lit retract_spent(subsets *s, lit otherwise) {
  for (uint32_t i = 0, source = 0; i < s->assigned; i++) {
    if (s->reasons[s->trail[i]] < s->first_pair) source = i;
    if (s->spare[s->reasons[s->trail[i]]]) continue;
    retract(s, source);
    return s->trail[source];
  }
  return otherwise;
}

static void propagate_units(subsets *s, lit from, int64_t enough) {
  for (lit l = from; l < s->first_pair && s->bound < enough;) {
    const uint32_t assigned = s->assigned;
    const uint32_t clash = s->spare[l] && !s->is_true[l] ? propagate(s, l, l) : NO_CLAUSE;
    if (!clash) {
      l++;
      continue;
    }
    trace(s, clash, 1);
    spend(s, true);
    retract(s, assigned);
    // With binary clauses alone, nothing that was implied earlier can take part in a clash.
    if (s->has_longs) l = retract_spent(s, l);
    if (!pl_tick(s->ctx, 1)) return;
  }
}

static bool fails(subsets *s, lit l, uint8_t side) {
  const uint32_t assigned = s->assigned, clash = propagate(s, l, NO_CLAUSE);
  if (clash) trace(s, clash, side);
  for (uint32_t i = assigned; !clash && i < s->assigned; i++)
    s->harmless[pl_variable(s->trail[i])] = 1;
  retract(s, assigned);
  return clash;
}

static void probe_variables(subsets *s, int64_t enough) {
  memset(s->harmless, 0, s->first_pair / 2);
  for (lit l = 2; l < s->first_pair && s->bound < enough && pl_tick(s->ctx, 0);) {
    const bool worth_trying = !s->harmless[pl_variable(l)] && !s->is_true[l] &&
                              !s->is_true[pl_not(l)] && s->starts[2 * l] < s->starts[2 * l + 1];
    if (worth_trying && fails(s, l, 1) && fails(s, pl_not(l), 2)) {
      spend(s, false);
      if (s->has_longs) propagate_units(s, retract_spent(s, s->first_pair), enough);
    } else {
      forget(s);
      l += 2;
    }
  }
}

void pl_find_subsets(subsets *s, residue *r, int64_t enough) {
  retract(s, 0);
  s->residue = r;
  s->bound = r->paid;
  s->has_longs = r->longs.size;
  index_clauses(s);
  propagate_units(s, 2, enough);
  probe_variables(s, enough);
}
