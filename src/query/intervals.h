// The domains of some integers, each as ascending intervals that do not touch.
#ifndef PLSAT_QUERY_INTERVALS_H
#define PLSAT_QUERY_INTERVALS_H

#include "base/array.h"

// A zeroed list is empty.
typedef struct {
  ARRAY(int64_t) ends;  // Each interval has its least and its greatest value here.
  ARRAY(size_t) starts; // by domain: where its intervals start in `ends`
} domain_list;

static inline void pl_begin_domain(context *ctx, domain_list *l) {
  PUSH(ctx, l->starts, l->ends.size);
}

// The interval must lie above all that the last domain has.
static inline void pl_add_interval(context *ctx, domain_list *l, int64_t least, int64_t most) {
  if (!pl_ok(ctx)) return;
  const bool has_any = l->ends.size > LAST(l->starts);
  assert(least <= most && (!has_any || LAST(l->ends) < least));
  if (has_any && LAST(l->ends) == least - 1)
    LAST(l->ends) = most;
  else
    APPEND(ctx, l->ends, ((const int64_t[]){least, most}), 2);
}

static inline size_t pl_interval_count(const domain_list *l, size_t i) {
  return ((i + 1 < l->starts.size ? l->starts.at[i + 1] : l->ends.size) - l->starts.at[i]) / 2;
}

#endif
