// plsat.h: contexts and formulas.
#include "api/checks.h"
#include "base/numbers.h"
#include "formula/adder.h"
#include "formula/linear.h"

#include <string.h>

plsat_context *plsat_new(plsat_allocator allocate, void *data) { return pl_open(allocate, data); }

void plsat_free(plsat_context *ctx) {
  if (ctx) pl_close(ctx);
}

const char *plsat_error(const plsat_context *ctx) { return ctx->message; }
void plsat_interrupt(plsat_context *ctx) { atomic_store(&ctx->interrupt, true); }
void plsat_set_memory_limit(plsat_context *ctx, size_t bytes) { ctx->memory_limit = bytes; }
void plsat_set_max_timeout(plsat_context *ctx, double seconds) { ctx->max_timeout = seconds; }
size_t plsat_memory_used(const plsat_context *ctx) { return ctx->bytes; }

void plsat_set_access(plsat_context *ctx, bool files, bool processes) {
  ctx->allow_files = files;
  ctx->allow_processes = processes;
}

void plsat_release(plsat_context *ctx, plsat_formula f) {
  if (!pl_constant((ref){f}) && pl_api_is_owned(ctx, f)) pl_unpin(ctx, (ref){f});
}

// The arguments of a builder. Each builder reads only the fields that it needs.
typedef struct {
  const plsat_formula *items, *bits;
  size_t count, width, least, most;
  const char *name;
  ref (*connective)(context *, ref, ref);
  ref (*junction)(context *, const ref *, size_t);
} operands;

static plsat_formula build(context *ctx, ref (*builder)(context *, const operands *),
                           operands given) {
  api_call call = pl_api_enter(ctx);
  ref made = builder(ctx, &given);
  if (pl_api_retry(&call)) made = builder(ctx, &given);
  if (pl_api_leave(ctx)) return PLSAT_INVALID;
  return pl_constant(made) ? made.code : pl_pin(ctx, made).code;
}

static ref make_variable(context *ctx, const operands *given) {
  return pl_fresh(ctx, given->name, given->name ? strlen(given->name) : 0);
}

static ref make_connective(context *ctx, const operands *given) {
  const ref a = pl_api_formula(ctx, given->items[0]), b = pl_api_formula(ctx, given->items[1]);
  return given->connective(ctx, a, b);
}

static ref make_ite(context *ctx, const operands *given) {
  const ref condition = pl_api_formula(ctx, given->items[0]);
  const ref then = pl_api_formula(ctx, given->items[1]);
  return pl_ite(ctx, condition, then, pl_api_formula(ctx, given->items[2]));
}

static ref make_junction(context *ctx, const operands *given) {
  ref_array items = {0};
  pl_api_formulas(ctx, given->items, given->count, &items);
  const ref made = given->junction(ctx, items.at, items.size);
  pl_drop_all(ctx, &items);
  return made;
}

static ref make_between(context *ctx, const operands *given) {
  ref_array items = {0};
  pl_api_formulas(ctx, given->items, given->count, &items);
  const ref enough =
      pl_count_compare(ctx, items.at, items.size, RELATION_GE, given->least, ENCODING_AUTO);
  const ref few_enough =
      pl_count_compare(ctx, items.at, items.size, RELATION_LE, given->most, ENCODING_AUTO);
  pl_drop_all(ctx, &items);
  return pl_and(ctx, enough, few_enough);
}

static ref make_sum(context *ctx, const operands *given) {
  ref_array unary = {0}, bits = {0};
  pl_api_formulas(ctx, given->items, given->count, &unary);
  pl_api_formulas(ctx, given->bits, given->width, &bits);
  const ref made = pl_sum_equals(ctx, unary.at, unary.size, bits.at, bits.size);
  pl_drop_all(ctx, &unary);
  pl_drop_all(ctx, &bits);
  return made;
}

static plsat_formula combine(context *ctx, ref (*connective)(context *, ref, ref), plsat_formula a,
                             plsat_formula b) {
  return build(ctx, make_connective,
               (operands){.items = (const plsat_formula[]){a, b}, .connective = connective});
}

plsat_formula plsat_var(plsat_context *ctx, const char *name) {
  return build(ctx, make_variable, (operands){.name = name});
}

plsat_formula plsat_not(plsat_context *ctx, plsat_formula a) {
  return combine(ctx, pl_xor, a, PLSAT_TRUE);
}
plsat_formula plsat_and(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_and, a, b);
}
plsat_formula plsat_or(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_or, a, b);
}
plsat_formula plsat_xor(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_xor, a, b);
}
plsat_formula plsat_iff(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_iff, a, b);
}
plsat_formula plsat_implies(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_implies, a, b);
}

plsat_formula plsat_ite(plsat_context *ctx, plsat_formula condition, plsat_formula then,
                        plsat_formula otherwise) {
  return build(ctx, make_ite,
               (operands){.items = (const plsat_formula[]){condition, then, otherwise}});
}

plsat_formula plsat_all(plsat_context *ctx, const plsat_formula *items, size_t count) {
  return build(ctx, make_junction, (operands){.items = items, .count = count, .junction = pl_all});
}

plsat_formula plsat_any(plsat_context *ctx, const plsat_formula *items, size_t count) {
  return build(ctx, make_junction, (operands){.items = items, .count = count, .junction = pl_any});
}

plsat_formula plsat_between(plsat_context *ctx, size_t least, size_t most,
                            const plsat_formula *items, size_t count) {
  return build(ctx, make_between,
               (operands){.items = items, .count = count, .least = least, .most = most});
}

plsat_formula plsat_sum(plsat_context *ctx, const plsat_formula *unary, size_t count,
                        const plsat_formula *bits, size_t width) {
  return build(ctx, make_sum,
               (operands){.items = unary, .count = count, .bits = bits, .width = width});
}

size_t plsat_sum_width(size_t count) { return pl_bit_width(count); }
