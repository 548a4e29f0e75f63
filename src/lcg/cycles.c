#include "lcg/cycles.h"

// Past these a step could overflow, and the attempt is given up.
enum { FACTOR_BITS = 31, CONSTANT_BITS = 90 };
// Each propagated change earns one credit. Long chains overtake each other all the time, and
// following each back in vain would be quadratic, so the search is limited by its credit.
enum { COST_OF_A_STEP = 4 };

// ahead * (the view that is being raised) >= behind * (an earlier view) + constant
typedef struct {
  wide ahead, behind, constant;
} chain;

static chain reduced(chain c) {
  const wide divisor = pl_wide_gcd(c.ahead, c.behind);
  assert(divisor > 0);
  if (divisor == 1) return c;
  return (chain){c.ahead / divisor, c.behind / divisor, pl_ceiling_divide(c.constant, divisor)};
}

static bool is_small(chain c) {
  return !(MAX(c.ahead, c.behind) >> FACTOR_BITS) && !(pl_magnitude(c.constant) >> CONSTANT_BITS);
}

// Returns the term that rose last before a change, and finds the term that the change bounded.
static const linear_term *find_driver(const theory *t, const constraint *r, uint32_t at,
                                      const linear_term **capped) {
  const linear_term *driver = NULL;
  uint32_t latest = 0;
  *capped = NULL;
  for (const linear_term *p = pl_linear_terms(t, r); p < pl_linear_terms(t, r) + r->size; p++) {
    const uint32_t own = pl_change_before(t, p->of, at);
    if (p->of == pl_mirror(t->changes.at[at].of) && !*capped) {
      *capped = p;
    } else if (own != NO_CHANGE && own >= latest) {
      driver = p;
      latest = own;
    }
  }
  return driver;
}

// Takes the chain one change further back, and records the bounds that this takes for granted.
// Returns that change, or NO_CHANGE.
static uint32_t step_back(theory *t, uint32_t at, chain *c) {
  const cause why = t->changes.at[at].why;
  if (why % CAUSES != BY_CONSTRAINT) return NO_CHANGE;
  const constraint *const r = &t->propagators.at[why / CAUSES].constraint;
  const linear_term *capped = NULL;
  const linear_term *const driver =
      r->kind == CONSTRAINT_INEQUALITY ? find_driver(t, r, at, &capped) : NULL;
  if (!driver || !capped) return NO_CHANGE;

  chain step = {capped->weight, driver->weight,
                (wide)capped->weight * t->width.at[capped->of] - r->most};
  for (const linear_term *p = pl_linear_terms(t, r); p < pl_linear_terms(t, r) + r->size; p++) {
    if (p == capped || p == driver) continue;
    const uint64_t least = pl_least_before(t, p->of, at);
    step.constant += (wide)p->weight * least;
    if (least > pl_root_least(t, p->of)) PUSH(t->ctx, t->recorded, (view_bound){p->of, least});
  }
  if (r->condition != LIT_TRUE) PUSH(t->ctx, t->recorded, pl_holding(r->condition));
  pl_tick_within(t->ctx, 3 + r->size);

  step = reduced(step);
  if (!is_small(step)) return NO_CHANGE;
  *c = reduced((chain){c->ahead * step.ahead, c->behind * step.behind,
                       c->behind * step.constant + step.ahead * c->constant});
  return is_small(*c) ? pl_change_before(t, driver->of, at) : NO_CHANGE;
}

bool pl_break_cycle(theory *t, uint32_t latest) {
  if (t->cycle_credit < 0) return true;
  const view v = t->changes.at[latest].of;
  const size_t first = t->recorded.size;
  const uint32_t earliest = t->levels.size ? LAST(t->levels).start.changes : 0;
  chain c = {1, 1, 0};
  uint32_t at = step_back(t, latest, &c);
  // A walk that is longer than the number of views has entered another cycle.
  size_t steps = 0;
  for (; at != NO_CHANGE && t->changes.at[at].of != v; steps++)
    at = at >= earliest && steps < t->sides.size ? step_back(t, at, &c) : NO_CHANGE;

  // Now (ahead - behind) * v >= constant.
  const wide net = c.ahead - c.behind;
  const bool is_new = net * (net > 0 ? pl_least(t, v) : pl_most(t, v)) < c.constant;
  if (at == NO_CHANGE || !is_new) {
    t->recorded.size = first;
    t->cycle_credit -= (int64_t)(COST_OF_A_STEP * steps);
    return true;
  }

  const cause why = pl_record(t, first);
  if (!net) return pl_clash(t, why);
  return net > 0 ? pl_raise(t, v, pl_ceiling_divide(c.constant, net), why)
                 : pl_cap(t, v, pl_floor_divide(c.constant, net), why);
}
