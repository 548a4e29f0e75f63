#include "query/sweep.h"

#include "base/tuning.h"
#include "query/shifts.h"
#include "query/value_search.h"

// A piece is a model that the solver has found, which the shifts turn into a family of models.
typedef struct {
  model *base; // has a share
  uint64_t offset;
  // If pieces i and j have this flag, the pieces from i to j - 1 cover every value from that of i
  // up to that of j. So they can be repeated as a pattern.
  bool starts_pattern;
} piece;

typedef struct {
  shift by;
  size_t first_piece, end_piece;
} applied_shift;

// The pieces cover an interval that ends at `covered`. The first is the anchor of Brent's method,
// which moves on once there are `window` pieces.
typedef struct {
  shift_space space;
  ARRAY(piece) pieces;
  ARRAY(applied_shift) shifts;
  ARRAY(const shift *) scratch;
  uint64_t covered;
  size_t window;
} sweep;

static void forget_pieces(sweep *w) {
  while (w->pieces.size) pl_release(POP(w->pieces).base);
  for (; w->shifts.size; w->shifts.size--) RELEASE(w->space.ctx, LAST(w->shifts).by.variables);
}

// The family is valid until the next call.
static family family_of(sweep *w, size_t i) {
  w->scratch.size = 0;
  for (const applied_shift *a = w->shifts.at; a < w->shifts.at + w->shifts.size; a++)
    if (a->first_piece <= i && i < a->end_piece) PUSH(w->space.ctx, w->scratch, &a->by);
  pl_tick(w->space.ctx, 1 + w->shifts.size / 4);
  return (family){w->pieces.at[i].base, w->pieces.at[i].offset, w->scratch.at, w->scratch.size};
}

// Repeats the pattern that starts at that piece as often as it can, and returns whether it could. A
// proof costs as much as several models, so evaluation first tests that it will gain enough. It
// takes over the shift.
static bool repeat(sweep *w, size_t first, shift by) {
  context *const ctx = w->space.ctx;
  const uint64_t wanted = 1 + pl_tuning(ctx)->domains.least_jump / by.stride;
  by.times = UINT64_MAX;
  for (size_t i = first; i < w->pieces.size && by.times; i++)
    if (!pl_survives_shift(&w->space, family_of(w, i), &by, 1) ||
        !pl_survives_shift(&w->space, family_of(w, i), &by, wanted + 1))
      by.times = 0;
  for (size_t i = first; i < w->pieces.size && by.times; i++)
    by.times = pl_reach_of_shift(&w->space, family_of(w, i), &by, by.times);

  if (!by.times || !pl_ok(ctx) ||
      !PUSH(ctx, w->shifts, (applied_shift){by, first, w->pieces.size})) {
    RELEASE(ctx, by.variables);
    return false;
  }
  for (size_t i = first + 1; i < w->pieces.size; i++) w->pieces.at[i].starts_pattern = false;
  w->covered += by.times * by.stride;
  return true;
}

// The model has the value that follows the covered ones.
static bool repeat_up_to(sweep *w, size_t first, const model *next) {
  const piece start = w->pieces.at[first];
  return repeat(w, first,
                pl_shift_between(&w->space, start.base, next, w->covered + 1 - start.offset));
}

static void take_model(sweep *w, model *m, uint64_t offset) {
  context *const ctx = w->space.ctx;
  if (w->pieces.size && offset == w->covered + 1) {
    size_t last = w->pieces.size - 1;
    while (!w->pieces.at[last].starts_pattern) last--;
    if (repeat_up_to(w, last, m) || (last && repeat_up_to(w, 0, m))) return;
  } else {
    forget_pieces(w);
    w->window = 2;
  }

  if (w->pieces.size == w->window) {
    forget_pieces(w);
    if (w->window * m->slots < pl_tuning(ctx)->domains.most_kept_values) w->window *= 2;
  }
  if (!PUSH(ctx, w->pieces, (piece){m, offset, true})) return;
  pl_share(m);
  w->covered = offset;
  repeat(w, w->pieces.size - 1, pl_shift_of_item(&w->space));
  pl_model_forget(m);
}

void pl_sweep_values(query *q, integer item, domain_list *out) {
  context *const ctx = q->object.ctx;
  ref_array *const assumed = &q->options.assumed, formulas = {0};
  const size_t given = assumed->size;
  pl_keep(ctx, assumed, pl_negate(item.undefined));
  pl_session_formulas(q->session, &formulas);
  pl_keep_all(ctx, &formulas, assumed->at, assumed->size);
  sweep w = {{ctx, &formulas, item.atom}};
  pl_shift_space_open(&w.space);

  model *found = NULL;
  const value_search search = {q, NULL, item.atom};
  for (uint64_t from = 0, offset = 0;
       pl_ok(ctx) && pl_find_least_value(search, from, &found, &offset) == ANSWER_SATISFIABLE;) {
    take_model(&w, found, offset);
    pl_add_interval(ctx, out, (int64_t)((wide)item.low + offset),
                    (int64_t)((wide)item.low + w.covered));
    if (w.covered == pl_width(ctx, item.atom)) break;
    from = w.covered + 1;
  }

  pl_release(found);
  forget_pieces(&w);
  RELEASE(ctx, w.pieces, w.shifts, w.scratch);
  pl_shift_space_free(&w.space);
  pl_drop_all(ctx, &formulas);
  pl_drop_from(ctx, assumed, given);
}
