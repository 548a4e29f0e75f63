#include "local/tours.h"

static variable_info *with_role(const compiler *c, ref atom, variable_role role, uint32_t owner,
                                uint32_t place) {
  variable_info *const v = pl_info_of(c->structure, atom);
  return v && v->role == role && v->owner == owner && v->place == place ? v : NULL;
}

static value_range linked_range(const compiler *c, const variable_info *v) {
  const wide width = pl_width(c->ctx, v->variable);
  return v->is_mirrored ? (value_range){width - v->most, width - v->least}
                        : (value_range){v->least, v->most};
}

// A successor can name any node, so its variable's domain becomes a constraint.
static void require_domain(compiler *c, const decision *d) {
  graph_builder *const b = &c->builder;
  const expression own = pl_expression_of(d->source);
  if (!d->values) {
    pl_require_range(b, pl_sum_of(b, own), d->least, d->most);
    return;
  }
  open_sum any = pl_begin_sum(b, 0);
  for (uint64_t i = 0; i < d->count && pl_tick(c->ctx, 3); i++)
    pl_add_to_sum(b, &any, pl_sum_is_zero(b, pl_sum_of(b, pl_scale(b, own, 1, -d->values[i]))), 1);
  pl_require_range(b, any, 1, LARGEST_LOCAL_VALUE);
}

static uint32_t add_sources(compiler *c, uint32_t count, bool are_successors) {
  uint32_t first = 0;
  for (uint32_t i = 0; i < count && pl_is_building(&c->builder) && pl_tick(c->ctx, 3); i++) {
    const uint32_t source = pl_add_source(&c->builder, are_successors, count);
    if (source && are_successors) c->builder.graph->at.at[source].value = i + 1;
    if (!i) first = source;
  }
  return first;
}

void pl_bind_tour(compiler *c, uint32_t index, tour *out) {
  graph_builder *const b = &c->builder;
  const structure *const s = c->structure;
  const item_run run = s->tours.at[index].successors;
  *out = (tour){run.count, s->tours.at[index].is_partial, (uint32_t)c->decisions->size};
  out->successors = add_sources(c, run.count, true);
  out->predecessors = add_sources(c, run.count, false);
  for (uint32_t i = 0; i < run.count && pl_is_building(b); i++) {
    const integer item = s->items.at[run.first + i];
    const variable_info *const v = with_role(c, item.atom, VARIABLE_SUCCESSOR, index, i);
    decision made = {.least = 1, .most = run.count, .count = run.count};
    if (v) made = pl_domain_of(c, v, item.low);
    if (pl_is_fixed(item) && item.low >= 1 && item.low <= run.count)
      made = (decision){.least = item.low, .most = item.low, .count = 1};
    made.source = out->successors + i;
    made.kind = DECISION_SUCCESSOR;
    made.owner = index;
    made.place = i;
    pl_add_decision(c, made);
    b->graph->details.at[out->predecessors + i].decision = (uint32_t)c->decisions->size;
    require_domain(c, &made);
    if (v) pl_bind_variable(c, v, pl_scale(b, pl_expression_of(made.source), 1, -(wide)item.low));
  }

  for (size_t i = 0; i < s->variables.size && pl_is_building(b) && pl_tick(c->ctx, 1); i++) {
    const variable_info *const v = &s->variables.at[i];
    if (v->role != VARIABLE_LINKED || v->owner != index) continue;
    const value_range values = linked_range(c, v);
    const expression own = pl_expression_of(pl_add_feedback(b, values.low, values.high));
    pl_bind_variable(c, v,
                     v->is_mirrored ? pl_scale(b, own, -1, pl_width(c->ctx, v->variable)) : own);
  }
}

// This says that a linked variable, as it is mirrored, is at least the expression.
typedef struct {
  expression need;
  uint32_t next; // of the same variable, from 1
} arrival;

typedef struct {
  compiler *compiler;
  const tour *tour;
  uint32_t index;
  expression *items; // These are by predecessor, from 1.
  ARRAY(arrival) arrivals;
  uint32_t *first_arrival; // by variable, from 1
} linker;

static expression select_by_predecessor(linker *l, uint32_t stop) {
  pl_tick(l->compiler->ctx, l->tour->size);
  return pl_select_item(&l->compiler->builder, pl_expression_of(l->tour->predecessors + stop),
                        l->items, (size_t)l->tour->size + 1);
}

static void add_arrival(linker *l, const variable_info *v, expression need) {
  uint32_t *const first = &l->first_arrival[v - l->compiler->structure->variables.at];
  if (PUSH(l->compiler->ctx, l->arrivals, (arrival){need, *first}))
    *first = (uint32_t)l->arrivals.size;
}

static wide least_signed(const context *ctx, integer a, int sign) {
  return sign > 0 ? a.low : -(wide)pl_high(ctx, a);
}

static void compile_link(linker *l, const tour_link *link) {
  compiler *const c = l->compiler;
  graph_builder *const b = &c->builder;
  const uint32_t size = l->tour->size;
  wide least = LARGEST_LOCAL_VALUE;
  for (uint32_t j = 0; j < size; j++) {
    const integer item = c->structure->items.at[link->items.first + j];
    if (!pl_is_true(item.undefined)) least = MIN(least, least_signed(c->ctx, item, link->sign));
  }
  l->items[0] = pl_scale(b, (expression){0}, 0, least);
  for (uint32_t i = 0; i < size && pl_is_building(b); i++)
    l->items[i + 1] =
        link->bounds[i].conjunct ? pl_compile_bound(c, link->bounds[i], least) : l->items[0];

  for (uint32_t j = 0; j < size && pl_is_building(b); j++) {
    const integer item = c->structure->items.at[link->items.first + j];
    if (pl_is_true(item.undefined)) continue;
    const variable_info *const v = with_role(c, item.atom, VARIABLE_LINKED, l->index, j);
    const expression need = select_by_predecessor(l, j);
    if (v && v->is_mirrored == (pl_is_negation(item.atom) != (link->sign < 0))) {
      add_arrival(l, v, pl_scale(b, need, 1, -least_signed(c->ctx, item, link->sign)));
      continue;
    }
    open_sum slack = pl_sum_of(b, pl_scale(b, pl_compile_integer(c, item), link->sign, 0));
    pl_add_to_sum(b, &slack, need, -1);
    pl_require_range(b, slack, 0, LARGEST_LOCAL_VALUE);
  }
}

// These are the variable's bounds that each belong to one arc.
static void compile_arcs(linker *l, const variable_info *v) {
  compiler *const c = l->compiler;
  graph_builder *const b = &c->builder;
  const wide least = linked_range(c, v).low;
  const wide shift = v->is_mirrored ? pl_width(c->ctx, v->variable) : 0;
  const expression none = pl_scale(b, (expression){0}, 0, least);
  for (uint32_t i = 0; i <= l->tour->size; i++) l->items[i] = none;
  for (uint32_t i = v->first_definition; i && pl_is_building(b);) {
    const variable_definition d = c->structure->definitions.at[i - 1];
    expression both[] = {pl_scale(b, pl_compile_bound(c, d.bound, least - shift), 1, shift),
                         l->items[d.from + 1]};
    const bool is_first = !both[1].term.of && both[1].constant == least;
    l->items[d.from + 1] = is_first ? both[0] : pl_greatest(b, both, 2);
    i = d.next;
  }
  add_arrival(l, v, select_by_predecessor(l, v->place));
}

// What passes the variable's domain is a violation, and is not passed on. For times, that is the
// *time warp* of Nagata, Bräysy and Dullaert (2010).
static void define_linked(linker *l, const variable_info *v) {
  compiler *const c = l->compiler;
  graph_builder *const b = &c->builder;
  if (v->first_definition) compile_arcs(l, v);
  expression own;
  pl_is_compiled(c, v->variable, &own);
  c->scratch.size = 0;
  for (uint32_t i = l->first_arrival[v - c->structure->variables.at]; i;
       i = l->arrivals.at[i - 1].next) {
    assert(i <= l->arrivals.size);
    PUSH(c->ctx, c->scratch, l->arrivals.at[i - 1].need);
  }
  if (!pl_is_building(b) || !c->scratch.size) return;
  const expression need = pl_greatest(b, c->scratch.at, c->scratch.size);
  pl_require_range(b, pl_sum_of(b, need), -LARGEST_LOCAL_VALUE, linked_range(c, v).high);
  pl_define_feedback(b, own.term.of, need);
}

void pl_compile_tour(compiler *c, uint32_t index, tour *t) {
  graph_builder *const b = &c->builder;
  const structure *const s = c->structure;
  for (uint32_t i = 0; i < t->size && pl_is_building(b) && pl_tick(c->ctx, 2); i++) {
    const integer item = s->items.at[s->tours.at[index].successors.first + i];
    if (with_role(c, item.atom, VARIABLE_SUCCESSOR, index, i)) continue;
    open_sum difference = pl_sum_of(b, pl_compile_integer(c, item));
    pl_add_to_sum(b, &difference, pl_expression_of(t->successors + i), -1);
    pl_require_range(b, difference, 0, 0);
  }

  linker l = {c, t, index, NEW(c->ctx, expression, (size_t)t->size + 1),
              .first_arrival = NEW(c->ctx, uint32_t, s->variables.size + 1)};
  for (size_t i = 0; i < s->links.size && pl_is_building(b); i++)
    if (s->links.at[i].tour == index) compile_link(&l, &s->links.at[i]);
  for (size_t i = 0; i < s->variables.size && pl_is_building(b) && pl_tick(c->ctx, 1); i++)
    if (s->variables.at[i].role == VARIABLE_LINKED && s->variables.at[i].owner == index)
      define_linked(&l, &s->variables.at[i]);
  pl_free(c->ctx, l.items);
  pl_free(c->ctx, l.first_arrival);
  RELEASE(c->ctx, l.arrivals);
}

void pl_follow_successors(invariant_graph *g, const tour *t, const uint32_t *next) {
  enum { HAS_ARC_IN = 1, IS_PASSED = 2 };
  uint8_t *const flags = NEW(g->ctx, uint8_t, (size_t)t->size + 1);
  if (!flags) return;
  flags[t->size] = IS_PASSED;
  for (uint32_t i = 0; i < t->size; i++) {
    flags[next[i]] |= next[i] != i ? HAS_ARC_IN : t->is_partial ? IS_PASSED : 0;
    if (next[i] == i) pl_set_arc(g, t, i, i);
  }

  // The paths come first, each from its first node. What is left after them is cycles.
  uint32_t first = t->size, last = t->size;
  for (unsigned takes_cycles = 0; takes_cycles < 2; takes_cycles++) {
    for (uint32_t i = 0; i < t->size; i++) {
      if (flags[i] & HAS_ARC_IN && !takes_cycles) continue;
      for (uint32_t at = i; !(flags[at] & IS_PASSED) && pl_report_steps(g); at = next[at]) {
        flags[at] |= IS_PASSED;
        if (last == t->size)
          first = at;
        else
          pl_set_arc(g, t, last, at);
        last = at;
      }
    }
  }
  if (last < t->size) pl_set_arc(g, t, last, first);
  pl_free(g->ctx, flags);
}

// A node passes a quantity on if its item is late in an element that a predecessor indexes.
void pl_find_depots(const invariant_graph *g, tour *t) {
  enum { RECEIVES = 1, PASSES_ON = 2 };
  uint8_t *const roles = t->is_depot;
  bool has_links = false;
  for (uint32_t j = 0; j < t->size && pl_tick(g->ctx, 2); j++) {
    const invariant *const predecessor = &g->at.at[t->predecessors + j];
    for (uint32_t u = predecessor->first_use; u < predecessor->plain_end; u++) {
      const invariant_details *const d = &g->details.at[g->uses.at[u].target];
      for (uint32_t i = 1; i < d->items; i++) {
        if (!g->at.at[g->operands.at[d->first_item + i].term.of].is_late) continue;
        roles[i - 1] |= PASSES_ON;
        roles[j] |= RECEIVES;
        has_links = true;
      }
      pl_tick(g->ctx, d->items / 2);
    }
  }
  for (uint32_t i = 0; i < t->size; i++) {
    t->is_depot[i] = has_links && roles[i] != (RECEIVES | PASSES_ON);
    if (t->is_depot[i]) PUSH(g->ctx, t->depots, i);
  }
}
