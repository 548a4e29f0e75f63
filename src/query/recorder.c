#include "query/recorder.h"

#include "base/numbers.h"

void pl_recorder_free(context *ctx, recorder *r) {
  pl_audit_free(ctx, &r->audit);
  pl_release(r->current);
  RELEASE(ctx, r->literals);
  *r = (recorder){0};
}

static bool is_up_to_date(const recorder *r, const session *s) {
  return r->has_seen_it && r->generation == s->generation && r->changes == s->changes &&
         r->variables == s->encoder.variables.size && r->integers == s->encoder.integers.size;
}

static void open_audit(recorder *r, const session *s, const ref_array *assumed) {
  context *const ctx = s->object.ctx;
  const encoder *const e = &s->encoder;
  ref_array listed = {0}, held = {0};
  APPEND(ctx, listed, e->variables.at, e->variables.size);
  for (size_t i = 0; i < e->variables.size; i++)
    PUSH(ctx, r->literals, pl_literal_of(e, e->variables.at[i]));
  for (size_t i = 0; i < e->integers.size; i++) PUSH(ctx, listed, e->integers.at[i].variable);
  r->current = pl_packed_model_new(ctx, &listed, e->variables.size);

  pl_session_formulas(s, &held);
  pl_keep_all(ctx, &held, assumed->at, assumed->size);
  if (r->current) pl_audit_open(&r->audit, r->current, &held);
  RELEASE(ctx, listed);
  pl_drop_all(ctx, &held);
}

static void read_booleans(recorder *r, const encoder *e, const uint8_t *values) {
  for (size_t first = 0; first < r->variables; first += 64) {
    const size_t count = MIN(r->variables - first, 64);
    uint64_t bits = 0, *const word = &r->current->words[first / 64];
    for (size_t i = 0; i < count; i++)
      bits |= (uint64_t)values[pl_variable(r->literals.at[first + i])] << i;

    for (uint64_t changed = bits ^ *word; changed; changed &= changed - 1)
      pl_audit_note(&r->audit, e->variables.at[first + (size_t)__builtin_ctzll(changed)]);
    *word = bits;
  }
}

static void read_integers(recorder *r, const session *s, const uint8_t *values) {
  uint64_t *const words = r->current->words + pl_words_for_bits(r->variables);
  for (size_t i = 0; i < r->integers; i++) {
    const encoded_integer own = s->encoder.integers.at[i];
    const uint64_t offset =
        pl_decode_integer(&s->encoder, own, values, pl_backend_numbers(s->backend));
    if (offset != words[i]) pl_audit_note(&r->audit, own.variable);
    words[i] = offset;
  }
}

model *pl_record_model(recorder *r, session *s, const ref_array *assumed) {
  context *const ctx = s->object.ctx;
  const encoder *const e = &s->encoder;
  if (!is_up_to_date(r, s)) {
    pl_recorder_free(ctx, r);
    *r = (recorder){s->generation, s->changes, e->variables.size, e->integers.size, true};
    return pl_session_model(s, assumed->at, assumed->size);
  }

  if (!r->current) open_audit(r, s, assumed);
  const uint8_t *const values =
      r->current ? pl_backend_values(s->backend, e->sink.variables) : NULL;
  if (values) {
    read_booleans(r, e, values);
    read_integers(r, s, values);
    pl_spend(ctx, r->variables / 8 + r->integers);
  }
  if (values && pl_audit_check(&r->audit)) return pl_packed_model_copy(r->current);
  pl_recorder_free(ctx, r);
  return NULL;
}
