#include "engine/submodel/neighbourhood.h"

#include "local/structure/analysis.h"

// Images are sums and differences of values, which must not overflow.
enum { WIDEST_BITS = 48 };

static ref root_at(const neighbourhood *n, size_t root) {
  const structure *const s = &n->structure;
  return root < s->conjuncts.size ? s->conjuncts.at[root]
                                  : s->given->soft.formulas.at[root - s->conjuncts.size];
}

// The first pass counts the parents of each place, and the second writes them from the back.
static bool list_parents(neighbourhood *n, bool writes) {
  const ref_array *const nodes = &n->structure.nodes;
  for (uint32_t place = 0; place < nodes->size && pl_ok(n->ctx) && pl_tick(n->ctx, 3); place++) {
    const node own = *pl_node(n->ctx, nodes->at[place]);
    if (pl_width(n->ctx, nodes->at[place]) >> WIDEST_BITS ||
        (own.kind >= NODE_INTEGER &&
         pl_magnitude(pl_own_integer(n->ctx, nodes->at[place]).low) >> WIDEST_BITS))
      return false;
    pl_cell(n->ctx, &n->place_of, pl_index(nodes->at[place]))->value = place + 1;
    for (uint32_t i = 0; i < pl_arity(&own) && pl_ok(n->ctx); i++) {
      if (pl_constant(pl_child(&own, i)) || !pl_tick(n->ctx, 1)) continue;
      uint32_t *const first = &n->first_parent.at[pl_place_of(n, pl_child(&own, i))];
      if (writes)
        n->parents.at[--*first] = place;
      else
        ++*first;
    }
    pl_tick(n->ctx, pl_arity(&own) / 8);
  }
  return pl_ok(n->ctx);
}

static void list_roots(neighbourhood *n) {
  const structure *const s = &n->structure;
  const size_t roots = s->conjuncts.size + s->given->soft.formulas.size;
  if (!EXTEND(n->ctx, n->first_root, s->nodes.size) || !EXTEND(n->ctx, n->next_root, roots) ||
      !EXTEND(n->ctx, n->defined_by, s->conjuncts.size))
    return;
  for (uint32_t i = 0; i < roots && pl_tick(n->ctx, 2); i++) {
    if (pl_constant(root_at(n, i))) continue;
    uint32_t *const first = &n->first_root.at[pl_place_of(n, root_at(n, i))];
    n->next_root.at[i] = *first;
    *first = i + 1;
  }
  for (uint32_t v = 0; v < s->variables.size && pl_tick(n->ctx, 1); v++) {
    const variable_info *const own = &s->variables.at[v];
    for (uint32_t i = own->role == VARIABLE_LINKED ? 0 : own->first_definition; i;
         i = s->definitions.at[i - 1].next)
      n->defined_by.at[s->definitions.at[i - 1].bound.conjunct] = v + 1;
  }
}

bool pl_neighbourhood_open(neighbourhood *n, context *ctx, const formulation *given) {
  *n = (neighbourhood){ctx};
  pl_analyse(&n->structure, ctx, given, true);
  if (!pl_ok(ctx) || !EXTEND(ctx, n->first_parent, n->structure.nodes.size + 1) ||
      !list_parents(n, false))
    return false;
  for (size_t i = 1; i < n->first_parent.size; i++)
    n->first_parent.at[i] += n->first_parent.at[i - 1];
  if (APPEND_WITHIN(ctx, n->parents, NULL, LAST(n->first_parent)) && list_parents(n, true))
    list_roots(n);
  return pl_ok(ctx);
}

void pl_neighbourhood_reset(neighbourhood *n, model *base) {
  pl_share(base);
  pl_release(n->base);
  n->base = base;
  while (n->images.size) pl_unpin_integer(n->ctx, POP(n->images));
  pl_sparse_free(n->ctx, &n->image_of);
  n->free.size = n->cone.size = n->orders.size = 0;
}

void pl_neighbourhood_close(neighbourhood *n) {
  pl_neighbourhood_reset(n, NULL);
  pl_sparse_free(n->ctx, &n->place_of);
  RELEASE(n->ctx, n->first_parent, n->parents, n->first_root, n->next_root, n->defined_by);
  RELEASE(n->ctx, n->free, n->cone, n->images, n->orders);
  pl_structure_free(&n->structure);
}

static void set_image(neighbourhood *n, uint32_t place, integer image) {
  cell *const own = pl_cell(n->ctx, &n->image_of, place);
  if (!pl_ok(n->ctx) || !PUSH(n->ctx, n->images, image)) return;
  pl_pin_integer(n->ctx, image);
  own->value = (uint32_t)n->images.size;
}

static void add_to_cone(neighbourhood *n, uint32_t place) {
  cell *const own = pl_cell(n->ctx, &n->image_of, place);
  if (!own->flags) own->flags = PUSH(n->ctx, n->cone, place);
}

void pl_free_variable(neighbourhood *n, uint32_t variable, const integer *domain) {
  const ref own = n->structure.variables.at[variable].variable;
  if (pl_is_free(n, variable) || !PUSH(n->ctx, n->free, variable)) return;
  set_image(n, pl_place_of(n, own), domain ? *domain : (integer){.atom = own});
  add_to_cone(n, pl_place_of(n, own));
  pl_tick(n->ctx, 10);
}

static void close_cone(neighbourhood *n) {
  for (size_t i = 0; i < n->cone.size && pl_ok(n->ctx); i++) {
    const uint32_t place = n->cone.at[i];
    for (uint32_t k = n->first_parent.at[place];
         k < n->first_parent.at[place + 1] && pl_tick(n->ctx, 2); k++)
      add_to_cone(n, n->parents.at[k]);
    for (uint32_t root = n->first_root.at[place]; root; root = n->next_root.at[root - 1])
      if (root <= n->defined_by.size && n->defined_by.at[root - 1])
        pl_free_variable(n, n->defined_by.at[root - 1] - 1, NULL);
  }
}

// A node outside the cone has been evaluated, and its image is that constant. It is cached in the
// base, so this does not pause.
static integer image_of(void *owner, ref atom) {
  const neighbourhood *const n = owner;
  const uint32_t index = pl_peek_cell(&n->image_of, pl_place_of(n, atom)).value;
  return index ? n->images.at[index - 1]
               : pl_integer_constant((int64_t)pl_known_value(n->base, atom));
}

// The base's cache can be emptied during a pause, so this goes on until a pass finds all it needs.
static void evaluate_children(neighbourhood *n, ref f) {
  const node own = *pl_node(n->ctx, f);
  for (bool has_all = false; !has_all && pl_ok(n->ctx);) {
    has_all = true;
    for (uint32_t i = 0; i < pl_arity(&own) && pl_spend(n->ctx, 1); i++) {
      const ref child = pl_child(&own, i);
      if (pl_is_evaluated(n->base, child) ||
          pl_peek_cell(&n->image_of, pl_place_of(n, child)).value)
        continue;
      pl_evaluate_atom(n->base, child);
      has_all = false;
    }
  }
}

static integer integer_image(neighbourhood *n, integer a) {
  const bool is_fixed =
      pl_constant(a.atom) || !pl_peek_cell(&n->image_of, pl_place_of(n, a.atom)).value;
  integer made = is_fixed ? pl_integer_constant((int64_t)pl_evaluate_atom(n->base, a.atom))
                          : pl_image_of(n->ctx, (image_source){image_of, n}, a.atom);
  made.low += a.low;
  return made;
}

static void rebuild_cone(neighbourhood *n, formulation *out, wide *cost_outside) {
  context *const ctx = n->ctx;
  const structure *const s = &n->structure;
  const image_source images = {image_of, n};
  keyed *const order = NEW(ctx, keyed, n->cone.size + 1);
  for (size_t i = 0; order && i < n->cone.size; i++) order[i].key = n->cone.at[i];
  if (order) pl_sort_within(ctx, order, n->cone.size);
  for (size_t i = 0; i < n->cone.size && pl_ok(ctx) && pl_tick(ctx, 20); i++) {
    const uint32_t place = (uint32_t)order[i].key;
    const bool is_variable = pl_peek_cell(&n->image_of, place).value;
    if (!is_variable) evaluate_children(n, s->nodes.at[place]);
    if (!is_variable && pl_ok(ctx))
      set_image(n, place, pl_rebuild_node(ctx, images, s->nodes.at[place]));
    for (uint32_t root = n->first_root.at[place]; root-- && pl_ok(ctx);
         root = n->next_root.at[root]) {
      const ref image = pl_formula_image(ctx, images, root_at(n, root));
      if (root < s->conjuncts.size) {
        if (!pl_is_true(image)) pl_keep(ctx, &out->hard, image);
        continue;
      }
      const wide weight = s->given->soft.weights.at[root - s->conjuncts.size];
      pl_soft_add(ctx, &out->soft, image, weight);
      if (!pl_evaluate(n->base, root_at(n, root))) *cost_outside -= weight;
    }
  }
  pl_free(ctx, order);
}

static model *base_of_submodel(neighbourhood *n) {
  model *const made = pl_model_new(n->ctx, n->free.size, true);
  for (size_t i = 0; made && i < n->free.size && pl_tick(n->ctx, 5); i++) {
    const integer image = image_of(n, n->structure.variables.at[n->free.at[i]].variable);
    if (!pl_is_fixed(image))
      pl_model_set(made, pl_node(n->ctx, image.atom)->key,
                   pl_base_offset(n, n->free.at[i]) - (uint64_t)image.low);
  }
  return made;
}

void pl_extract_submodel(neighbourhood *n, wide base_cost, formulation *out, model **start) {
  context *const ctx = n->ctx;
  const ref objective = n->structure.given->objective;
  *out = (formulation){.constant = base_cost - pl_evaluate_atom(n->base, objective)};
  close_cone(n);
  rebuild_cone(n, out, &out->constant);
  for (size_t i = 0; i < n->orders.size && pl_ok(ctx) && pl_tick(ctx, 20); i++) {
    const integer end = integer_image(n, n->orders.at[i].end),
                  start_after = integer_image(n, n->orders.at[i].start);
    const ref order = pl_is_at_most(ctx, end, start_after);
    if (!pl_is_true(order)) pl_keep(ctx, &out->hard, order);
  }
  const integer cost =
      pl_ok(ctx) ? integer_image(n, (integer){.atom = objective}) : pl_integer_constant(0);
  pl_set_objective(ctx, out, cost.atom);
  out->constant += cost.low;
  *start = pl_ok(ctx) ? base_of_submodel(n) : NULL;
}

model *pl_merge_solution(neighbourhood *n, model *inner, size_t spare) {
  const structure *const s = &n->structure;
  size_t count = spare + n->free.size;
  for (uint32_t v = 0; v < s->variables.size && pl_tick(n->ctx, 2); v++)
    count += pl_base_offset(n, v) != 0;
  model *const made = pl_ok(n->ctx) ? pl_model_new(n->ctx, count, true) : NULL;
  for (uint32_t v = 0; made && v < s->variables.size && pl_tick(n->ctx, 3); v++) {
    const ref own = s->variables.at[v].variable;
    const uint64_t offset = pl_is_free(n, v)
                                ? (uint64_t)pl_evaluate_integer(inner, image_of(n, own))
                                : pl_base_offset(n, v);
    pl_model_set(made, pl_node(n->ctx, own)->key, offset);
  }
  if (pl_ok(n->ctx)) return made;
  pl_release(made);
  return NULL;
}
