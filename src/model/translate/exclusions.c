#include "model/translate/exclusions.h"

// Disjunctions are short, such as the shifts of a day, and each is taken apart at every use.
enum { LONGEST_DISJUNCTION = 32 };

// A formula's cell has the last two groups that it is in, as a row and a column of a table would
// be.
void pl_note_exclusion(translator *t, ref f) {
  context *const ctx = t->encoder->sink.ctx;
  const node *const n = pl_node(ctx, f), *const sum = pl_node(ctx, n->first);
  const bool at_most_one = pl_is_negation(f) ? n->bound == 2 : n->bound + 1 == pl_arity(sum);
  if (sum->kind != NODE_SUM || pl_width(ctx, n->first) != sum->length || !at_most_one) return;

  for (uint32_t i = 0; i < sum->length; i++) {
    cell *const member =
        pl_cell(ctx, &t->exclusions, pl_negate_if(pl_child(sum, i), !pl_is_negation(f)).code);
    *member = (cell){f.code, member->value};
  }
  pl_spend(ctx, sum->length);
}

static bool is_conjunction(const context *ctx, ref f) {
  return !pl_is_negation(f) && (pl_kind(ctx, f) == NODE_AND || pl_kind(ctx, f) == NODE_ALL);
}

// Lists the disjuncts of the negation of a conjunction. Gives 0 if there are too many.
static size_t list_disjuncts(const context *ctx, ref conjunction, ref *out) {
  size_t count = 1;
  out[0] = pl_negate(conjunction);
  for (size_t i = 0; i < count;) {
    const node *const n = pl_node(ctx, out[i]);
    if (!is_conjunction(ctx, pl_negate(out[i]))) {
      i++;
      continue;
    }
    if (count + pl_arity(n) - 1 > LONGEST_DISJUNCTION) return 0;
    for (uint32_t k = 0; k < pl_arity(n); k++) out[k ? count++ : i] = pl_negate(pl_child(n, k));
  }
  return count;
}

static bool are_all_in(const translator *t, const ref *members, size_t count, uint32_t group) {
  for (size_t i = 0; i < count && group; i++) {
    const cell groups = pl_peek_cell(&t->exclusions, members[i].code);
    if (groups.value != group && groups.flags != group) return false;
    for (size_t k = 0; k < i; k++)
      if (pl_same(members[i], members[k])) return false;
  }
  return group != 0;
}

void pl_split_exclusive(const translator *t, linear *l) {
  context *const ctx = t->encoder->sink.ctx;
  for (size_t i = 0, count = t->exclusions.pages.size ? l->terms.size : 0; i < count; i++) {
    const term whole = l->terms.at[i];
    if (!is_conjunction(ctx, pl_plain(whole.atom))) continue;
    ref members[LONGEST_DISJUNCTION];
    const size_t size = list_disjuncts(ctx, pl_plain(whole.atom), members);
    const cell groups = size ? pl_peek_cell(&t->exclusions, members[0].code) : (cell){0};
    if (!are_all_in(t, members, size, groups.value) && !are_all_in(t, members, size, groups.flags))
      continue;

    const bool is_disjunction = pl_is_negation(whole.atom);
    l->terms.at[i].weight = 0;
    l->constant += is_disjunction ? 0 : whole.weight;
    for (size_t k = 0; k < size; k++)
      pl_linear_add(ctx, l, members[k], is_disjunction ? whole.weight : -whole.weight);
  }
}
