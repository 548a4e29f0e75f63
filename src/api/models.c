// plsat.h: models.
#include "api/arguments.h"
#include "formula/names.h"

int plsat_model_value(plsat_model *m, plsat_formula f) {
  api_entry e = API_ENTER_WITH(m);
  bool holds = false;
  while (pl_api_attempt(&e)) holds = pl_evaluate(m, pl_api_formula(&e, pl_named("f"), f));
  return (int)pl_api_length_result(&e, holds);
}

plsat_status plsat_model_bits(plsat_model *m, const plsat_formula *items, size_t count,
                              uint8_t *out) {
  api_entry e = API_ENTER_WITH(m);
  while (pl_api_attempt(&e) && pl_api_list(&e, "items", items, count) &&
         pl_api_list(&e, "out", out, count))
    for (size_t i = 0; i < count && pl_ok(e.ctx); i++)
      out[i] = pl_evaluate(m, pl_api_formula(&e, pl_field("items", i, NULL), items[i]));
  return pl_api_leave(&e);
}

// Returns whether it is defined.
static bool evaluate(model *m, integer a, int64_t *value) {
  const bool is_defined = !pl_evaluate(m, a.undefined);
  *value = is_defined ? pl_evaluate_integer(m, a) : 0;
  return is_defined;
}

static plsat_status leave_with_values(api_entry *e, bool are_defined) {
  const plsat_status error = pl_api_leave(e);
  return error || are_defined ? error : PLSAT_UNDEFINED;
}

plsat_status plsat_model_integer(plsat_model *m, plsat_integer a, int64_t *value) {
  api_entry e = API_ENTER_WITH(m);
  bool is_defined = true;
  while (pl_api_attempt(&e) && pl_api_pointer(&e, "value", value))
    is_defined = evaluate(m, pl_api_integer(&e, pl_named("a"), a), value);
  return leave_with_values(&e, is_defined);
}

plsat_status plsat_model_values(plsat_model *m, const plsat_integer *items, size_t count,
                                int64_t *out) {
  api_entry e = API_ENTER_WITH(m);
  bool are_defined = true;
  while (pl_api_attempt(&e) && pl_api_list(&e, "items", items, count) &&
         pl_api_list(&e, "out", out, count)) {
    are_defined = true;
    for (size_t i = 0; i < count && pl_ok(e.ctx); i++)
      are_defined &= evaluate(m, pl_api_integer(&e, pl_field("items", i, NULL), items[i]), &out[i]);
  }
  return leave_with_values(&e, are_defined);
}

plsat_status plsat_model_number(plsat_model *m, const plsat_formula *bits, size_t width,
                                uint64_t *number) {
  api_entry e = API_ENTER_WITH(m);
  while (pl_api_attempt(&e) && pl_api_pointer(&e, "number", number)) {
    const ref *const given = pl_api_formulas(&e, "bits", bits, width);
    *number = 0;
    for (size_t i = 0; i < width && pl_ok(e.ctx); i++) {
      if (!pl_evaluate(m, given[i])) continue;
      if (i < 64)
        *number |= (uint64_t)1 << i;
      else
        pl_fail(e.ctx, PLSAT_ERROR_RANGE, "the number needs more than 64 bits");
    }
  }
  return pl_api_leave(&e);
}

const char *plsat_model_text(plsat_model *m) {
  api_entry e = API_ENTER_WITH(m);
  while (pl_api_attempt(&e)) {
    text *const out = pl_api_text(&e);
    if (out) pl_put_model(out, m);
  }
  return pl_api_text_result(&e);
}

void plsat_model_free(plsat_model *m) { pl_take_back(m); }
