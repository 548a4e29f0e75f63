#include "base/statistics.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

enum { LINE = STATISTICS_LINE_SIZE };

void pl_add_statistics(statistics *s, subsolver_statistics more) {
  subsolver_statistics *own = s->subsolvers;
  while (own < s->subsolvers + s->count && own->name != more.name) own++;
  assert(own < s->subsolvers + MOST_SUBSOLVERS);
  if (own == s->subsolvers + s->count)
    s->subsolvers[s->count++] = (subsolver_statistics){more.name};
  own->seconds += more.seconds;
  own->work += more.work;
  own->solutions += more.solutions;
  own->bounds += more.bounds;
}

static char *put_size(char *at, const char *prefix, const char *name, model_size s) {
  return at +
         snprintf(at, LINE,
                  "\n%s%-16s %10" PRIu64 " %10" PRIu64 " %10" PRIu64 " %11" PRIu64 " %10" PRIu64,
                  prefix, name, s.booleans, s.integers, s.clauses, s.constraints, s.components);
}

const char *pl_format_statistics(const statistics *s, const char *prefix,
                                 char out[STATISTICS_TEXT_SIZE]) {
  char *at = out;
  at +=
      snprintf(at, LINE, "%s%.3f seconds, %" PRIu64 " conflicts", prefix, s->seconds, s->conflicts);
  at += snprintf(at, LINE,
                 "\n%smodel              booleans   integers    clauses constraints components",
                 prefix);
  at = put_size(at, prefix, "before presolve", s->before);
  at = put_size(at, prefix, "after presolve", s->after);
  at += snprintf(at, LINE, "\n%ssubsolver           seconds       work  solutions      bounds",
                 prefix);
  for (const subsolver_statistics *r = s->subsolvers; r < s->subsolvers + s->count; r++)
    at += snprintf(at, LINE, "\n%s%-16s %10.3f %10" PRIu64 " %10" PRIu64 " %11" PRIu64, prefix,
                   r->name, r->seconds, r->work, r->solutions, r->bounds);
  return out;
}
