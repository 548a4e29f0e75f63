#include "query/propagation.h"

#include "base/sort.h"
#include "formula/digits.h"
#include "lcg/domains.h"
#include "model/translate/terms.h"

// A session that has only grown keeps its propagating solver.
static session *propagating_session(session *s) {
  context *const ctx = s->object.ctx;
  ref_array held = {0};
  pl_session_formulas(s, &held);
  if (s->propagating && !pl_extends(&held, &s->propagating->layers.at->formulas)) {
    pl_release(s->propagating);
    s->propagating = NULL;
  }
  if (!s->propagating)
    s->propagating = pl_session_aside(ctx, &(solver_choice){.kind = SOLVER_MINISAT}, ENCODING_AUTO);
  if (pl_ok(ctx)) {
    const size_t known = s->propagating->layers.at->formulas.size;
    if (held.size > known) pl_session_add(s->propagating, held.at + known, held.size - known);
    pl_session_begin(s->propagating, NULL);
  }
  pl_drop_all(ctx, &held);
  return pl_ok(ctx) ? s->propagating : NULL;
}

// The solver's assignment once it has propagated.
typedef struct {
  session *session;
  const uint8_t *values;
  // For each "atom != offset" that must hold, this has the atom's index and the offset.
  keyed_array holes;
} fixpoint;

static bool is_false(const fixpoint *p, lit l) {
  const backend *const b = p->session->backend;
  return l == LIT_FALSE ||
         (l != LIT_TRUE && !b->driver->trail->is_open(b->solver, l) && !pl_holds(p->values, l));
}

// The encoding may be one-sided. Even so, each model of the formulas has an extension in which each
// literal equals its formula. So a literal that propagation has made false refutes its formula.
static bool is_refuted(const fixpoint *p, ref f) {
  const encoder *const e = &p->session->encoder;
  const bool has_literal =
      pl_constant(f) || pl_has_literal(e, f) || pl_has_literal(e, pl_negate(f));
  return has_literal && is_false(p, pl_literal_of(e, f));
}

// The holes end up sorted by atom, and then by offset.
static void list_holes(fixpoint *p) {
  context *const ctx = p->session->object.ctx;
  const translator *const t = p->session->translator;
  for (size_t i = 0; i < t->disequalities.size && pl_tick(ctx, 1); i++) {
    const obligation o = t->disequalities.at[i];
    const node *const n = pl_node(ctx, o.f);
    if (is_false(p, o.guard)) PUSH(ctx, p->holes, (keyed){n->bound, pl_index(n->first)});
  }
  pl_sort_within(ctx, p->holes.at, p->holes.size);
  for (keyed *k = p->holes.at; k < p->holes.at + p->holes.size; k++) *k = (keyed){k->value, k->key};
  pl_sort_within(ctx, p->holes.at, p->holes.size);
}

typedef ARRAY(uint64_t) offset_array;

static void add_range(context *ctx, offset_array *ranges, uint64_t least, uint64_t most) {
  if (least <= most) APPEND(ctx, *ranges, ((const uint64_t[]){least, most}), 2);
}

// Appends ranges of offset values for an atom that is not negated, without regard to holes.
static void list_ranges(const fixpoint *p, ref atom, offset_array *ranges) {
  const session *const s = p->session;
  context *const ctx = s->object.ctx;
  const node n = *pl_node(ctx, atom);
  if (!pl_is_number(&n)) {
    add_range(ctx, ranges, is_refuted(p, pl_negate(atom)), !is_refuted(p, atom));
  } else if (pl_is_order_encoded(s->translator, atom)) {
    const lit first = pl_digits_of(&s->encoder, atom);
    const size_t digits = pl_digit_count(&n);
    for (size_t i = 0; i <= digits && pl_tick(ctx, 5); i++) {
      const uint64_t offset = pl_nth_offset(ctx, atom, i);
      const bool is_in_bounds = !(i && is_false(p, pl_nth_digit(first, i - 1))) &&
                                !(i < digits && is_false(p, pl_not(pl_nth_digit(first, i))));
      if (is_in_bounds && !is_refuted(p, pl_atom_equals(ctx, atom, offset)))
        add_range(ctx, ranges, offset, offset);
    }
  } else {
    const view own = pl_session_view(s, atom);
    const theory *const t = s->backend->theory;
    add_range(ctx, ranges, own ? pl_least(t, own) : 0, own ? pl_most(t, own) : pl_width(ctx, atom));
  }
}

static void cut_holes(const fixpoint *p, ref atom, const offset_array *ranges, offset_array *out) {
  context *const ctx = p->session->object.ctx;
  const keyed *hole = p->holes.at + pl_keys_below(p->holes.at, p->holes.size, pl_index(atom));
  const keyed *const end =
      p->holes.at + pl_keys_below(p->holes.at, p->holes.size, pl_index(atom) + 1);
  for (size_t i = 0; i < ranges->size && pl_tick(ctx, 1); i += 2) {
    uint64_t least = ranges->at[i];
    const uint64_t most = ranges->at[i + 1];
    for (; hole < end && hole->value <= most; hole++) {
      if (hole->value < least) continue;
      add_range(ctx, out, least, hole->value - 1); // A hole is never at either end of the atom.
      least = hole->value + 1;
    }
    add_range(ctx, out, least, most);
  }
}

static void read_domain(const fixpoint *p, integer item, domain_list *out) {
  context *const ctx = p->session->object.ctx;
  offset_array ranges = {0}, left = {0};
  pl_begin_domain(ctx, out);
  if (!is_refuted(p, pl_negate(item.undefined))) list_ranges(p, pl_plain(item.atom), &ranges);
  cut_holes(p, item.atom, &ranges, &left);

  const bool counts_down = pl_is_negation(item.atom);
  const wide high = pl_high(ctx, item);
  for (size_t i = 0; i < left.size; i += 2) {
    if (counts_down)
      pl_add_interval(ctx, out, (int64_t)(high - left.at[left.size - 1 - i]),
                      (int64_t)(high - left.at[left.size - 2 - i]));
    else
      pl_add_interval(ctx, out, (int64_t)((wide)item.low + left.at[i]),
                      (int64_t)((wide)item.low + left.at[i + 1]));
  }
  RELEASE(ctx, ranges, left);
}

answer pl_propagate_domains(query *q, const integer *items, size_t count, domain_list *out) {
  context *const ctx = q->object.ctx;
  const ref_array *const assumed = &q->options.assumed;
  session *const s = propagating_session(q->session);
  ref_array needed = {0};
  APPEND(ctx, needed, assumed->at, assumed->size);
  for (size_t i = 0; i < count; i++) {
    const ref atom = pl_plain(items[i].atom);
    APPEND(ctx, needed, ((const ref[]){atom, items[i].undefined, pl_negate(items[i].undefined)}),
           3);
    if (!pl_is_number(pl_node(ctx, atom))) PUSH(ctx, needed, pl_negate(atom));
  }
  const bool is_loaded = s && pl_ok(ctx) && pl_session_load(s, needed.at, needed.size);
  RELEASE(ctx, needed);
  if (!is_loaded) return ANSWER_UNKNOWN;

  if (pl_session_probe(s, assumed) == ANSWER_UNSATISFIABLE) {
    q->session->core.size = 0;
    APPEND(ctx, q->session->core, s->core.at, s->core.size);
    return ANSWER_UNSATISFIABLE;
  }
  fixpoint p = {s, pl_backend_values(s->backend, s->encoder.sink.variables)};
  if (pl_ok(ctx)) list_holes(&p);
  for (size_t i = 0; i < count && pl_ok(ctx); i++) read_domain(&p, items[i], out);
  RELEASE(ctx, p.holes);
  return ANSWER_SATISFIABLE;
}
