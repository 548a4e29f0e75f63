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

// Whether they all fit, one after another, between the last of the starts and the first of the
// ends.
static bool have_room(const job *jobs, size_t count) {
  job all = {INT64_MIN, INT64_MAX, 0};
  for (size_t i = 0; i < count; i++)
    all = (job){MAX(all.earliest, jobs[i].earliest), MIN(all.latest, jobs[i].latest),
                all.length + jobs[i].length};
  return all.earliest + all.length <= all.latest;
}

// Shell's method, which needs no memory. The latest start comes first.
static void sort_jobs(job *jobs, size_t count) {
  static const size_t gaps[] = {57, 23, 10, 4, 1}; // Ciura's gaps
  for (const size_t *gap = gaps; gap < gaps + sizeof gaps / sizeof *gaps; gap++) {
    for (size_t i = *gap; i < count; i++) {
      const job next = jobs[i];
      size_t place = i;
      for (; place >= *gap && jobs[place - *gap].earliest < next.earliest; place -= *gap)
        jobs[place] = jobs[place - *gap];
      jobs[place] = next;
    }
  }
}

// Among the windows that end at `to`.
static window overload_before(const job *jobs, size_t count, int64_t to) {
  int64_t total = 0;
  for (size_t i = 0; i < count; i++) {
    if (jobs[i].latest > to) continue;
    total += jobs[i].length;
    if (total > to - jobs[i].earliest)
      return (window){jobs[i].earliest, to, total - (to - jobs[i].earliest)};
  }
  return (window){0};
}

static window find_overload(const theory *t, const rule *r, bool of_premises) {
  const size_t count = r->size / 2;
  job jobs[MOST_TASKS];
  assert(count <= MOST_TASKS);
  for (size_t i = 0; i < count; i++) jobs[i] = job_in(t, pl_operands(t, r) + 2 * i, of_premises);
  pl_spend(t->ctx, count / 2);
  if (have_room(jobs, count)) return (window){0};

  // No window that ends later than all the tasks can is overloaded.
  sort_jobs(jobs, count);
  int64_t all_done = INT64_MIN;
  for (size_t i = count; i--;) all_done = MAX(all_done, jobs[i].earliest) + jobs[i].length;

  window found = {0};
  size_t passes = 0;
  for (size_t i = 0; i < count && !found.excess; i++) {
    if (jobs[i].latest >= all_done || (i && jobs[i].latest == jobs[i - 1].latest)) continue;
    found = overload_before(jobs, count, jobs[i].latest);
    passes++;
  }
  pl_spend(t->ctx, count * (2 + passes / 8));
  return found;
}

static bool propagate(theory *t, uint32_t index) {
  const rule *const r = &t->constraints.at[index].rule;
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
