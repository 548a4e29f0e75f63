// The rules are those of the Model Counting Competition's format. That has no `c ind` lines, so
// they apply only if its own lines leave the projection open. A file with contradictory lines is
// not counted, since either count could be the wrong one.
#include "format/shown.h"

static size_t count_distinct(context *ctx, const shown_list *list) {
  ARRAY(uint8_t) seen = {0}; // a bit for each variable
  size_t count = 0;
  if (!APPEND(ctx, seen, NULL, list->highest / 8 + 1)) return 0;
  for (size_t i = 0; i < list->variables.size && pl_tick(ctx, 1); i++) {
    const uint32_t v = list->variables.at[i];
    const uint8_t bit = (uint8_t)(1U << v % 8);
    count += !(seen.at[v / 8] & bit);
    seen.at[v / 8] |= bit;
  }
  RELEASE(ctx, seen);
  return count;
}

static void take_independent_support(const scanner *in, problem *p) {
  remarks *const r = &p->remarks;
  if (!r->independent.is_given) return;
  if (r->shown.is_given || r->type == COUNT_ALL) {
    pl_problem_warn(p, "%s: the 'c ind' lines are ignored, because the file has '%s'",
                    in->source->name, r->shown.is_given ? "c p show" : "c t mc");
    return;
  }
  r->shown = r->independent;
  r->independent = (shown_list){0};
}

void pl_choose_shown(scanner *in, problem *p, wide declared) {
  remarks *const r = &p->remarks;
  shown_list *const shown = &r->shown;
  take_independent_support(in, p);
  if (shown->objection.size && !r->objection.size) {
    r->objection = shown->objection;
    shown->objection = (text){0};
  }
  if (shown->highest > p->variables) {
    pl_note_objection(in, &r->objection, shown->line, "the file has no such variable to show: '%u'",
                      shown->highest);
    return;
  }

  if (r->type == COUNT_PROJECTED && !shown->is_given) {
    shown->is_given = true;
    if (declared > 0)
      pl_note_objection(in, &r->objection, r->type_line,
                        "the header declares variables to show, but no line lists them");
    else if (declared < 0)
      pl_problem_warn(p, "%s:%zu: no 'c p show' line goes with 'c t pmc', so the count is 0 or 1",
                      in->source->name, r->type_line);
  }
  if (!shown->is_given) return;

  const size_t count = count_distinct(in->ctx, shown);
  if (declared >= 0) pl_compare_with_header(in, p, "variables to show", declared, count);
  if (r->type == COUNT_ALL && count < p->variables)
    pl_note_objection(in, &r->objection, r->type_line,
                      "'c t mc' asks for all models, but line %zu shows only some variables; write "
                      "'c t pmc', or remove the 'c p show' lines",
                      shown->line);
}
