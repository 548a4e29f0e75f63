// Tasks that never overlap, beside the disjunctions that say so for each pair. Those cannot see
// that ten tasks do not fit into a window without trying every order of them.
//
// It wakes when a start rises or an end falls. It infers nothing, but fails if the tasks that must
// lie within some window are longer than it. The reason is that they lie within the widest such
// window.
#include "propagate/constraints.h"

typedef struct {
  int64_t earliest, latest, length; // its start, its end, and what lies between
} job;

typedef struct {
  int64_t from, to, excess; // the tasks within it are too long by `excess`, if that is positive
} window;

static job job_in(const theory *t, const operand *pair, bool of_premises) {
  const view v = pair->of;
  const wide least = of_premises ? pl_least_in(t, BOX_PREMISES, v) : pl_least(t, v);
  const wide most = of_premises ? pl_most_in(t, BOX_PREMISES, v) : pl_most(t, v);
  return (job){(int64_t)(least + pair[0].offset), (int64_t)(most + pair[1].offset),
               (int64_t)(pair[1].offset - pair[0].offset)};
}

// The latest start comes first.
static void sort_jobs(const theory *t, const rule *r, bool of_premises, job *jobs) {
  for (size_t i = 0; i < r->size / 2; i++) {
    const job next = job_in(t, pl_operands(t, r) + 2 * i, of_premises);
    size_t place = i;
    for (; place && jobs[place - 1].earliest < next.earliest; place--)
      jobs[place] = jobs[place - 1];
    jobs[place] = next;
  }
}

static window find_overload(const theory *t, const rule *r, bool of_premises) {
  const size_t count = r->size / 2;
  job jobs[MOST_TASKS];
  assert(count <= MOST_TASKS);
  sort_jobs(t, r, of_premises, jobs);

  // No window that ends later than all the tasks can is overloaded.
  int64_t all_done = INT64_MIN;
  for (size_t i = count; i--;) all_done = MAX(all_done, jobs[i].earliest) + jobs[i].length;

  for (size_t last = 0; last < count; last++) {
    const int64_t to = jobs[last].latest;
    int64_t total = 0;
    for (size_t i = 0; i < count && to < all_done; i++) {
      if (jobs[i].latest > to) continue;
      total += jobs[i].length;
      if (total > to - jobs[i].earliest)
        return (window){jobs[i].earliest, to, total - (to - jobs[i].earliest)};
    }
  }
  return (window){0};
}

static bool propagate(theory *t, uint32_t index) {
  const rule *const r = &t->constraints.at[index].rule;
  pl_spend(t->ctx, r->size + (size_t)r->size * r->size / 32);
  return !find_overload(t, r, false).excess || pl_clash(t, pl_cause(BY_CONSTRAINT, index));
}

// Only a conflict is ever explained, and that at once, so the bounds are those of now.
static void explain(theory *t, const rule *r) {
  const window w = find_overload(t, r, false);
  assert(w.excess > 0);
  for (const operand *pair = pl_operands(t, r); pair < pl_operands(t, r) + r->size; pair += 2) {
    const job own = job_in(t, pair, false);
    if (own.earliest < w.from || own.latest > w.to) continue;
    const wide most = w.to + w.excess - 1 - pair[1].offset;
    pl_because(t, pair->of, w.from - pair[0].offset);
    pl_because(t, pl_mirror(pair->of), t->height.at[pair->of] - most);
  }
}

// A guess that overloads a window breaks one of the disjunctions too, which is cheaper to see.
static bool excludes(const theory *t, const rule *r, box within) {
  return within == BOX_PREMISES && find_overload(t, r, true).excess;
}

const propagator_kind pl_overload = {propagate, explain, excludes};
