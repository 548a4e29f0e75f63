#include "local/moves/min_conflicts.h"

#include <math.h>

// Of a wider domain, only a random window of this many values is scored. That takes some 5 µs.
enum { MOST_SCORED = 512 };

// Adds what a plain use of the decision would cost at each of `count` values from `least` on.
static void score_use(const invariant_graph *g, invariant_use use, int64_t present, int64_t least,
                      size_t count, double *scores) {
  const invariant *const n = &g->at.at[use.target];
  if (n->kind == INVARIANT_NONZERO) {
    const int64_t steps = use.factor == 1    ? n->input
                          : use.factor == -1 ? -n->input
                                             : n->input / use.factor;
    const uint64_t forbidden = (uint64_t)(present - steps - least);
    if (forbidden < count && steps * use.factor == n->input) scores[forbidden] += n->weight;
  } else if (n->kind == INVARIANT_RANGE) {
    for (size_t i = 0; i < count; i++)
      scores[i] +=
          n->weight * (double)pl_apply(n, n->input + use.factor * (least + (int64_t)i - present));
  } else if (n->kind == INVARIANT_SCATTER && n[1].is_hard) {
    const expression e = pl_operands_of(g, use.target)[use.factor];
    for (size_t i = 0; i < count; i++) {
      const invariant *const bucket =
          &g->at.at[pl_bucket_of(g, use.target, e.constant + e.term.factor * (least + (int64_t)i))];
      scores[i] +=
          bucket->weight *
          (double)(pl_apply(bucket, bucket->input + n->weights[use.factor]) - bucket->value);
    }
  }
}

int64_t pl_least_conflicting(mover *m, const decision *d) {
  invariant_graph *const g = m->graph;
  const invariant *const own = &g->at.at[d->source];
  const size_t count = (size_t)MIN(d->most - d->least + 1, MOST_SCORED);
  const int64_t least =
      d->least + (int64_t)pl_random_up_to(&m->random, (uint64_t)(d->most - d->least + 1) - count);
  double scores[MOST_SCORED];
  for (size_t i = 0; i < count; i++) scores[i] = 0;
  for (const invariant_use *use = g->uses.at + own->first_use; use < g->uses.at + own->plain_end;
       use++) {
    score_use(g, *use, own->value, least, count, scores);
    g->steps += g->at.at[use->target].kind == INVARIANT_RANGE ||
                        g->at.at[use->target].kind == INVARIANT_SCATTER
                    ? count / 4
                    : 0;
  }
  const use_run all = {pl_uses_at(g, d->source, least).first,
                       pl_uses_at(g, d->source, least + (int64_t)count - 1).end};
  for (const invariant_use *use = all.first; use < all.end; use++) {
    const invariant *const n = &g->at.at[use->target];
    if (pl_is_constraint(n))
      scores[own->low + use->when - 1 - least] +=
          n->weight * (double)(pl_apply(n, n->input + use->factor) - n->value);
  }
  g->steps += (own->plain_end - own->first_use + (size_t)(all.end - all.first) + count) / 2;

  int64_t best = own->value;
  double lowest = INFINITY;
  for (size_t i = 0, ties = 0; i < count; i++) {
    const int64_t value = least + (int64_t)i;
    if (scores[i] > lowest || value == own->value || (d->values && !pl_can_take(d, value)))
      continue;
    ties = scores[i] < lowest ? 1 : ties + 1;
    lowest = scores[i];
    if (ties == 1 || !pl_draw(m, ties)) best = value;
  }
  return best;
}
