// plsat.h: reading a problem, and what it holds.
#include "api/arguments.h"
#include "api/call.h"
#include "format/read.h"

#include <string.h>

struct plsat_problem {
  object object;
  problem *read; // has a share
  text weights;  // Each weight that is no int64_t is written here once, with a null character.
  bool has_weights;
};

static void clear(void *self) {
  plsat_problem *const p = self;
  pl_release(p->read);
  RELEASE(p->object.ctx, p->weights);
}

static plsat_call *read_call(api_entry e, const char *path, const char *bytes, size_t size,
                             const char *format) {
  static const char *const formats[] = {"cnf", "wcnf", "opb", "wbo", NULL};
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) {
    pl_release(c);
    if (!path && !bytes) MISUSE(&e, "there is nothing to read: the path or the text is null");
    if (size > PTRDIFF_MAX)
      pl_fail(e.ctx, PLSAT_ERROR_RANGE, "size is %zu, and no text is that long", size);
    const file_format named =
        format ? FORMAT_CNF + pl_api_word(&e, pl_named("the format"), format, formats) : FORMAT_ANY;
    c = pl_call_new(&e, &pl_read_kind, 0, NULL);
    if (!c) continue;
    read_question *const q = (read_question *)c->query;
    q->format = named;
    q->refuses_flatzinc = true;
    if (path) q->path = pl_copy_string(e.ctx, path, strlen(path));
    if (bytes) q->text = q->own_text = pl_copy_string(e.ctx, bytes, q->length = size);
  }
  return pl_api_object_result(&e, c);
}

plsat_call *plsat_read(plsat_context *ctx, const char *path, const char *format) {
  return read_call(API_ENTER(ctx), path, NULL, 0, format);
}

plsat_call *plsat_parse(plsat_context *ctx, const char *bytes, size_t size, const char *format) {
  return read_call(API_ENTER(ctx), NULL, bytes || size ? bytes : "", size, format);
}

plsat_problem *plsat_call_problem(plsat_call *call) {
  api_entry e = API_ENTER_WITH(call);
  plsat_problem *p = NULL;
  while (pl_api_attempt(&e) &&
         pl_call_require(&e, call,
                         pl_call_is(call, &pl_read_kind) && call->state == CALL_OVER &&
                             call->status == PLSAT_OK,
                         "problem")) {
    problem *const found = ((read_question *)call->query)->problem;
    p = pl_terminate(e.ctx, &found->warnings) ? pl_object_new(e.ctx, sizeof *p, clear) : NULL;
    if (p) p->read = pl_share(found);
  }
  return pl_api_object_result(&e, p);
}

static void bind_problem(plsat_call *c) {
  problem *const p = (problem *)c->subject;
  if (p->maximize) pl_bigint_negate(&c->query->options.goals.target.digits); // as the cost is
  pl_problem_ask(p, (maxsat_question *)c->query);
}

plsat_call *plsat_problem_solve(plsat_problem *p) {
  api_entry e = API_ENTER_WITH(p);
  plsat_call *c = NULL;
  while (pl_api_attempt(&e)) {
    c = pl_call_new(&e, &pl_maxsat_kind, TAKES_OWN_SOLVER, bind_problem);
    if (c) c->subject = pl_share(p->read);
  }
  return pl_api_object_result(&e, c);
}

plsat_formula plsat_problem_hard(plsat_problem *p) {
  api_entry e = API_ENTER_WITH(p);
  while (pl_api_attempt(&e)) pl_api_give_formula(&e, pl_problem_hard(p->read));
  return pl_api_formula_result(&e);
}

// Returns whether the weight fits, and otherwise leaves it in `exact`.
static bool read_weight(const plsat_problem *p, size_t i, decimal *exact, int64_t *whole) {
  pl_weight_at(p->object.ctx, &p->read->soft.weights, i, &exact->digits);
  exact->places = p->read->soft.weights.places;
  pl_decimal_trim(p->object.ctx, exact);
  return pl_decimal_fits(exact, whole);
}

// The first pass writes the weights that are text, so that nothing can fail once formulas are
// given.
static void give_soft(api_entry *e, plsat_problem *p, plsat_soft *out, size_t room) {
  context *const ctx = e->ctx;
  const ref_array *const formulas = &p->read->soft.formulas;
  int64_t *const wholes = TAKE(ctx, e->scratch, int64_t, formulas->size);
  bool *const fits = TAKE(ctx, e->scratch, bool, formulas->size);
  decimal exact = {0};
  if (!p->has_weights) p->weights.size = 0;
  for (size_t i = 0; i < formulas->size && pl_ok(ctx) && pl_tick(ctx, 10); i++) {
    fits[i] = read_weight(p, i, &exact, &wholes[i]);
    if (fits[i] || p->has_weights) continue;
    pl_put_bigint(ctx, &p->weights, &exact.digits, exact.places);
    PUSH(ctx, p->weights, '\0');
  }
  pl_bigint_free(ctx, &exact.digits);
  if (!pl_ok(ctx)) return;

  p->has_weights = true;
  const char *written = p->weights.at;
  for (size_t i = 0; i < MIN(formulas->size, room); i++) {
    out[i] =
        (plsat_soft){pl_formula_handle(ctx, formulas->at[i]), .weight = fits[i] ? wholes[i] : 0,
                     .weight_text = fits[i] ? NULL : written};
    if (!fits[i]) written += strlen(written) + 1;
  }
}

int64_t plsat_problem_soft(plsat_problem *p, plsat_soft *out, size_t room) {
  api_entry e = API_ENTER_WITH(p);
  while (pl_api_attempt(&e))
    if (pl_api_room(&e, out, room) && pl_problem_make_soft(p->read) && room)
      give_soft(&e, p, out, room);
  return pl_api_length_result(&e, p ? p->read->soft.formulas.size : 0);
}

int64_t plsat_problem_vars(plsat_problem *p, plsat_formula *out, size_t room) {
  api_entry e = API_ENTER_WITH(p);
  while (pl_api_attempt(&e))
    if (pl_problem_make_vars(p->read))
      pl_api_give_formulas(&e, p->read->vars.at, p->read->vars.size, out, room);
  return pl_api_length_result(&e, p ? p->read->vars.size : 0);
}

int64_t plsat_problem_shown(plsat_problem *p, plsat_formula *out, size_t room) {
  api_entry e = API_ENTER_WITH(p);
  while (pl_api_attempt(&e))
    if (pl_problem_make_shown(p->read))
      pl_api_give_formulas(&e, p->read->shown.at, p->read->shown.size, out, room);
  return pl_api_length_result(&e, p ? p->read->shown.size : 0);
}

// A variable that is named twice has its first name.
int64_t plsat_problem_names(plsat_problem *p, const char **out, size_t room) {
  api_entry e = API_ENTER_WITH(p);
  if (!p || !pl_api_room(&e, out, room)) return pl_api_leave(&e);
  const remarks *const r = &p->read->remarks;
  const size_t given = MIN(room, p->read->variables);
  for (size_t i = 0; i < given; i++) out[i] = NULL;
  for (size_t i = r->named.size; i--;)
    if (r->named.at[i].variable - 1 < given)
      out[r->named.at[i].variable - 1] = r->names.at + r->named.at[i].start;
  return pl_api_length_result(&e, p->read->variables);
}

const char *plsat_problem_format(plsat_problem *p) {
  return p ? pl_format_names[p->read->format] : NULL;
}
const char *plsat_problem_warnings(plsat_problem *p) { return p ? p->read->warnings.at : NULL; }
void plsat_problem_free(plsat_problem *p) { pl_take_back(p); }
