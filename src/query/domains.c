// The values of all the narrow integers are decided together, as the backbone of the formulas
// "item = value", since one model then shows a value of each. Wide integers are swept one by one.
#include "query/domains.h"

#include "base/tuning.h"
#include "formula/digits.h"
#include "query/backbone.h"
#include "query/propagation.h"
#include "query/sweep.h"

void pl_domains_add_item(domains_question *q, integer item) {
  if (PUSH(q->query.object.ctx, q->items, item)) pl_pin_integer(q->query.object.ctx, item);
}

// Returns how many values the item can take if it is narrow, and otherwise 0. A variable with holes
// has a literal for each value in any case.
static size_t few_values(const context *ctx, integer item) {
  if (pl_has_holes(pl_node(ctx, item.atom))) return pl_offset_count(pl_node(ctx, item.atom)) + 1;
  const uint64_t width = pl_width(ctx, item.atom);
  return width < pl_tuning(ctx)->domains.most_listed ? (size_t)width + 1 : 0;
}

static int64_t nth_value(const context *ctx, integer item, size_t i) {
  return (int64_t)((wide)item.low + pl_nth_offset(ctx, item.atom, i));
}

static void search(void *question) {
  domains_question *const q = question;
  context *const ctx = q->query.object.ctx;
  ref_array takes = {0}, candidates = {0};
  for (const integer *item = q->items.at; item < q->items.at + q->items.size; item++)
    for (size_t i = 0; i < few_values(ctx, *item) && pl_tick(ctx, 5); i++)
      pl_keep(ctx, &takes,
              pl_and(ctx, pl_negate(item->undefined),
                     pl_atom_equals(ctx, item->atom, pl_nth_offset(ctx, item->atom, i))));
  pl_keep_all(ctx, &candidates, takes.at, takes.size);
  byte_array is_forced = {0};
  const answer first = pl_find_backbone(&q->query, &candidates, &is_forced);

  size_t next = 0;
  for (size_t k = 0; k < q->items.size && first == ANSWER_SATISFIABLE && pl_tick(ctx, 1); k++) {
    const integer item = q->items.at[k];
    const size_t count = few_values(ctx, item);
    pl_begin_domain(ctx, &q->found);
    if (!count) pl_sweep_values(&q->query, item, &q->found);
    for (size_t i = 0; i < count; i++, next++) {
      assert(next < is_forced.size && next < takes.size);
      if (!is_forced.at[next] || pl_same(candidates.at[next], takes.at[next]))
        pl_add_interval(ctx, &q->found, nth_value(ctx, item, i), nth_value(ctx, item, i));
    }
  }
  if (pl_ok(ctx)) q->query.answer = first;
  pl_drop_all(ctx, &takes);
  pl_drop_all(ctx, &candidates);
  RELEASE(ctx, is_forced);
}

static void propagate(void *question) {
  domains_question *const q = question;
  const answer found = pl_propagate_domains(&q->query, q->items.at, q->items.size, &q->found);
  if (pl_ok(q->query.object.ctx)) q->query.answer = found;
}

static void clear(void *question) {
  domains_question *const q = question;
  context *const ctx = q->query.object.ctx;
  while (q->items.size) pl_unpin_integer(ctx, POP(q->items));
  RELEASE(ctx, q->items, q->found.ends, q->found.starts);
}

const question_kind pl_domains_kind = {sizeof(domains_question), search, pl_conclude_by_core,
                                       clear};
const question_kind pl_propagate_kind = {sizeof(domains_question), propagate, pl_conclude_by_core,
                                         clear};
