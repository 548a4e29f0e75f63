#include "format/problem.h"

#include <stdarg.h>
#include <stdio.h>

const char *const pl_format_names[] = {"", "cnf", "wcnf", "opb", "wbo", "fzn", NULL};

static void clear(void *self) {
  problem *const p = self;
  context *const ctx = p->object.ctx;
  assert(!p->lock.user);
  pl_release(p->optimiser);
  pl_instance_free(ctx, &p->flat);
  pl_weights_free(ctx, &p->exact_weights);
  pl_extensions_free(ctx, &p->extensions);
  pl_drop_all(ctx, &p->vars);
  pl_drop_all(ctx, &p->shown);
  pl_drop_all(ctx, &p->hard);
  pl_soft_free(ctx, &p->soft);
  pl_flatzinc_free(ctx, &p->syntax);
  pl_remarks_free(ctx, &p->remarks);
  RELEASE(ctx, p->warnings, p->is_quoted);
}

problem *pl_problem_new(context *ctx, file_format format) {
  problem *const p = pl_object_new(ctx, sizeof *p, clear);
  if (p) p->format = format;
  return p;
}

void pl_problem_warn(problem *p, const char *format, ...) {
  if (!pl_ok(p->object.ctx)) return;
  char line[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  pl_put_line_safe(p->object.ctx, &p->warnings, line);
  pl_put(p->object.ctx, &p->warnings, "\n");
}

static ref make_variable(const problem *p, uint32_t v) {
  char name[DECIMAL_SIZE];
  const size_t length = (size_t)snprintf(name, sizeof name, "x%u", v);
  if (pl_is_dimacs(p->format))
    return pl_variable_with_serial(p->object.ctx, p->first_serial + v, name, length);
  return pl_fresh(p->object.ctx, name, length);
}

bool pl_problem_make_vars(problem *p) {
  context *const ctx = p->object.ctx;
  while (p->vars_made < p->variables && pl_spend(ctx, 10)) {
    const uint32_t v = p->vars_made + 1;
    if (v > p->vars.size) pl_keep(ctx, &p->vars, REF_FALSE);
    if (pl_ok(ctx) && pl_is_false(p->vars.at[v - 1])) {
      p->vars.at[v - 1] = pl_pin(ctx, make_variable(p, v));
      pl_unpin(ctx, REF_FALSE);
    }
    p->vars_made += pl_ok(ctx);
  }
  return pl_ok(ctx);
}

// The clause set mentions every variable, so that enumeration keeps those that are only declared.
ref pl_problem_hard(problem *p) {
  context *const ctx = p->object.ctx;
  if (!pl_problem_make_vars(p)) return REF_FALSE;
  const ref set = pl_clause_set(ctx, p->vars.at, p->vars.size, &p->flat.hard);
  const ref extended = pl_and(ctx, set, pl_extensions_formula(ctx, &p->extensions, p->vars.at));
  return pl_and(ctx, extended, pl_all(ctx, p->hard.at, p->hard.size));
}

bool pl_problem_make_soft(problem *p) {
  context *const ctx = p->object.ctx;
  if (p->has_soft || !pl_problem_make_vars(p)) return pl_ok(ctx);
  ref_array clause = {0};
  pl_weights_copy(ctx, &p->soft.weights, &p->exact_weights);
  for (size_t i = 0, at = 0; i < p->flat.soft.count && pl_spend(ctx, 5); i++, at++) {
    clause.size = 0;
    for (lit l = p->flat.soft.lits.at[at]; l; l = p->flat.soft.lits.at[++at])
      PUSH(ctx, clause, pl_negate_if(p->vars.at[pl_variable(l) - 1], pl_negated(l)));
    pl_keep(ctx, &p->soft.formulas, pl_any(ctx, clause.at, clause.size));
    if (!p->exact_weights.size) pl_weights_add_whole(ctx, &p->soft.weights, p->flat.weights.at[i]);
  }

  RELEASE(ctx, clause);
  p->has_soft = pl_ok(ctx);
  if (!p->has_soft) pl_soft_free(ctx, &p->soft);
  return p->has_soft;
}

bool pl_problem_make_shown(problem *p) {
  context *const ctx = p->object.ctx;
  const remarks *const r = &p->remarks;
  const shown_list *const list = &r->shown;
  if (r->objection.size) return pl_fail(ctx, PLSAT_ERROR_FILE, "%s", r->objection.at);
  if (!pl_problem_make_vars(p)) return false;
  while (p->shown.size < (list->is_given ? list->variables.size : p->vars.size) && pl_spend(ctx, 1))
    pl_keep(ctx, &p->shown,
            p->vars.at[list->is_given ? list->variables.at[p->shown.size] - 1 : p->shown.size]);
  return pl_ok(ctx);
}

static optimiser *as_read(problem *p, const query_options *options) {
  context *const ctx = p->object.ctx;
  const ref_array *const assumed = &options->assumed;
  optimiser *const o = pl_optimiser_new(ctx, &options->choice, options->preferred);
  if (!o) return NULL;

  if (pl_is_dimacs(p->format) && !assumed->size && !pl_has_hint(&options->hint) &&
      !options->has_check && !p->exact_weights.size && !p->extensions.lines.size) {
    o->given = &p->flat;
    o->first_serial = p->first_serial;
  } else if (pl_problem_make_soft(p)) {
    if (pl_is_dimacs(p->format)) pl_keep(ctx, &o->hard, pl_problem_hard(p));
    pl_keep_all(ctx, &o->hard, p->hard.at, p->hard.size);
    pl_keep_all(ctx, &o->hard, assumed->at, assumed->size);
    pl_weights_copy(ctx, &o->soft.weights, &p->soft.weights);
    pl_keep_all(ctx, &o->soft.formulas, p->soft.formulas.at, p->soft.formulas.size);
  }
  return o;
}

void pl_problem_ask(problem *p, maxsat_question *q) {
  q->keeper = pl_share(p);
  if (!pl_query_lock(&q->query, &p->lock, "problem's solver")) return;
  optimiser *const fresh = q->optimiser ? q->optimiser : as_read(p, &q->query.options);
  q->optimiser = q->query.options.has_check ? fresh : pl_optimiser_resume(&p->optimiser, fresh);
}

bool pl_problem_value(const problem *p, const model *m, uint32_t v) {
  if (pl_is_dimacs(p->format))
    return v <= p->flat.variables && pl_model_has(m, pl_serial_key(p->first_serial + v));
  return v <= p->vars.size && !pl_is_false(p->vars.at[v - 1]) &&
         pl_model_has(m, pl_node(p->object.ctx, p->vars.at[v - 1])->key);
}

bool pl_check_variable_count(scanner *in, wide count) {
  if (count <= MAX_FILE_VARIABLES) return true;
  in->token[in->token_size] = '\0';
  return pl_fail_at(in, PLSAT_ERROR_RANGE, "'%s' is past the limit of %d variables", in->token,
                    MAX_FILE_VARIABLES);
}

void pl_compare_with_header(const scanner *in, problem *p, const char *what, wide declared,
                            wide found) {
  char a[DECIMAL_SIZE], b[DECIMAL_SIZE];
  if (declared != found)
    pl_problem_warn(p, "%s: the header declares %s %s, but the file has %s", in->source->name,
                    pl_decimal(declared, a), what, pl_decimal(found, b));
}

void pl_warn_of_empty_file(const scanner *in, problem *p) {
  pl_problem_warn(p, "%s: the file is empty, or has only comments", in->source->name);
}
