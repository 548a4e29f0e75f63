#include "local/compiler.h"

// These are the flags of a node's cell. A sum with one parent is visited but gets no expression,
// because its terms become part of that parent.
enum { IS_OPEN = 1, IS_VISITED = 2 };

// A sum of up to this many terms is copied into each parent, which saves a level at little cost.
enum { LONGEST_COPIED = 3 };

static cell *cell_of(compiler *c, ref f) { return pl_cell(c->ctx, &c->known, pl_index(f)); }

static void remember(compiler *c, ref f, expression e) {
  if (PUSH(c->ctx, c->expressions, e))
    *cell_of(c, f) = (cell){(uint32_t)c->expressions.size, IS_VISITED};
}

void pl_bind_variable(compiler *c, const variable_info *v, expression offset) {
  remember(c, v->variable, offset);
}

bool pl_is_compiled(const compiler *c, ref f, expression *out) {
  const uint32_t place = pl_peek_cell(&c->known, pl_index(f)).value;
  *out = place ? c->expressions.at[place - 1] : (expression){0};
  return place != 0;
}

decision pl_domain_of(compiler *c, const variable_info *v, int64_t low) {
  const node n = *pl_node(c->ctx, v->variable);
  c->builder.is_too_large |= pl_magnitude(low) + v->most > LARGEST_LOCAL_VALUE;
  if (c->builder.is_too_large) return (decision){.count = 1};
  decision made = {
      .least = low + v->least, .most = low + v->most, .count = (uint64_t)(v->most - v->least) + 1};
  const size_t listed = n.kind == NODE_INTEGER ? pl_offset_count(&n) : 0;
  int64_t *const values =
      listed ? TAKE(c->ctx, c->builder.graph->owned, int64_t, listed + 1) : NULL;
  if (!values) return made;

  made.count = 0;
  for (size_t i = 0; i <= listed; i++) {
    const uint64_t offset = i ? pl_offsets(&n)[i - 1] : 0;
    if (offset >= (uint64_t)v->least && offset <= (uint64_t)v->most)
      values[made.count++] = low + (int64_t)offset;
  }
  assert(made.count); // A lower bound is never in a hole.
  made.values = values;
  made.most = values[made.count - 1];
  pl_tick(c->ctx, listed);
  return made;
}

void pl_add_decision(compiler *c, decision made) {
  if (made.source && PUSH(c->ctx, *c->decisions, made))
    c->builder.graph->details.at[made.source].decision = (uint32_t)c->decisions->size;
}

static int64_t low_of(const context *ctx, ref variable) {
  return pl_kind(ctx, variable) == NODE_INTEGER ? pl_own_integer(ctx, variable).low : 0;
}

void pl_make_decision(compiler *c, variable_info *v) {
  const structure *const s = c->structure;
  for (uint32_t i = v->first_definition; i; i = s->definitions.at[i - 1].next)
    s->is_absorbed.at[s->definitions.at[i - 1].bound.conjunct] = false;
  v->role = VARIABLE_FREE;
  const int64_t low = low_of(c->ctx, v->variable);
  decision made = pl_domain_of(c, v, low);
  made.owner = (uint32_t)(v - s->variables.at);
  if (made.count > 1) made.source = pl_add_source(&c->builder, made.least, made.most);
  pl_add_decision(c, made);
  remember(c, v->variable,
           made.source ? pl_scale(&c->builder, pl_expression_of(made.source), 1, -(wide)low)
                       : pl_constant_expression(v->least));
}

void pl_add_atom(compiler *c, open_sum *sum, ref atom, wide factor) {
  context *const ctx = c->ctx;
  graph_builder *const b = &c->builder;
  c->terms.size = 0;
  for (bool is_top = true; pl_is_building(b); is_top = false) {
    b->is_too_large |= pl_magnitude(factor) > LARGEST_LOCAL_VALUE ||
                       pl_width(ctx, atom) > (uint64_t)LARGEST_LOCAL_VALUE;
    if (b->is_too_large) return;
    if (pl_is_negation(atom)) {
      sum->constant += factor * (pl_constant(atom) ? 1 : pl_width(ctx, atom));
      factor = -factor;
    }
    const node *const n = pl_node(ctx, atom);
    expression own;
    const bool is_known = pl_is_compiled(c, atom, &own);
    if (n->kind == NODE_SUM &&
        (!is_known ||
         (is_top && (n->length <= LONGEST_COPIED || pl_parents_of(c->structure, atom) <= 2)))) {
      for (uint32_t i = n->length; i--;) {
        const wide weight = factor * pl_weights(n)[i];
        b->is_too_large |= pl_magnitude(weight) > LARGEST_LOCAL_VALUE;
        PUSH(ctx, c->terms, (form_term){pl_child(n, i), (int64_t)weight});
      }
    } else {
      assert(is_known || pl_constant(atom));
      pl_add_to_sum(b, sum, own, factor);
    }
    if (!c->terms.size || !pl_tick(ctx, 3)) return;
    atom = LAST(c->terms).atom;
    factor = POP(c->terms).weight;
  }
}

static open_sum sum_of_integer(compiler *c, integer a, wide factor, wide constant) {
  open_sum sum = pl_begin_sum(&c->builder, factor * a.low + constant);
  pl_add_atom(c, &sum, a.atom, factor);
  return sum;
}

// The atom has been compiled.
static expression expression_of(compiler *c, integer a) {
  expression own;
  if (!pl_is_compiled(c, a.atom, &own))
    return pl_close_sum(&c->builder, sum_of_integer(c, a, 1, 0));
  return pl_is_negation(a.atom)
             ? pl_scale(&c->builder, own, -1, (wide)a.low + pl_width(c->ctx, a.atom))
             : pl_scale(&c->builder, own, 1, a.low);
}

static expression truth_of(compiler *c, ref f) { return expression_of(c, (integer){.atom = f}); }

static open_sum sum_of_form(compiler *c, linear_form f) {
  open_sum sum = pl_begin_sum(&c->builder, f.constant);
  for (uint32_t i = 0; i < f.count && pl_is_building(&c->builder); i++)
    pl_add_atom(c, &sum, pl_terms_of(c->structure, f)[i].atom,
                pl_terms_of(c->structure, f)[i].weight);
  return sum;
}

static open_sum sum_of_bound(compiler *c, guarded_bound bound, wide least) {
  graph_builder *const b = &c->builder;
  if (!bound.unless.count) return sum_of_form(c, bound.value);
  const expression value = pl_close_sum(b, sum_of_form(c, bound.value));
  const wide drop = MAX(pl_expression_range(b->graph, value).high - least, 0);
  open_sum sum = pl_sum_of(b, value);
  for (uint32_t i = 0; i < bound.unless.count; i++)
    pl_add_atom(c, &sum, pl_terms_of(c->structure, bound.unless)[i].atom, -drop);
  return sum;
}

// A bound that passes the variable's domain is a violation, and the variable stays at its end.
static expression least_value(compiler *c, const variable_info *v) {
  graph_builder *const b = &c->builder;
  const structure *const s = c->structure;
  const wide width = pl_width(c->ctx, v->variable), shift = v->is_mirrored ? width : 0;
  const wide least = v->is_mirrored ? width - v->most : v->least, most = least + v->most - v->least;
  c->scratch.size = 0;
  for (uint32_t i = v->first_definition; i && pl_is_building(b);
       i = s->definitions.at[i - 1].next) {
    const variable_definition d = s->definitions.at[i - 1];
    expression need = pl_close_sum(b, sum_of_bound(c, d.bound, d.divisor * (least - shift)));
    need = pl_scale(b, need, 1, d.divisor * shift);
    pl_require_range(b, pl_sum_of(b, need), -LARGEST_LOCAL_VALUE, d.divisor * most);
    if (d.divisor > 1 && most - least == 1)
      need = pl_scale(b, need, 1, least - d.divisor * least);
    else if (d.divisor > 1)
      need = pl_combine(b, INVARIANT_QUOTIENT, pl_scale(b, need, 1, d.divisor - 1),
                        pl_constant_expression(d.divisor));
    PUSH(c->ctx, c->scratch, need);
  }
  const expression need = c->scratch.size ? pl_greatest(b, c->scratch.at, c->scratch.size)
                                          : pl_constant_expression((int64_t)least);
  const expression own = pl_clamp_sum(b, pl_sum_of(b, need), least, most);
  return v->is_mirrored ? pl_scale(b, own, -1, width) : own;
}

static expression equal_value(compiler *c, const variable_info *v) {
  graph_builder *const b = &c->builder;
  const linear_form f = c->structure->definitions.at[v->first_definition - 1].bound.value;
  const expression value = pl_close_sum(b, sum_of_form(c, f));
  pl_require_range(b, pl_sum_of(b, value), v->least, v->most);
  return pl_clamp_sum(b, pl_sum_of(b, value), v->least, v->most);
}

// "No member of the group is true" is a test for one value of its decision.
static bool is_empty_group(compiler *c, const node *n, expression *out) {
  const variable_info *const first = pl_info_of(c->structure, pl_child(n, 0));
  if (!first || first->role != VARIABLE_MEMBER ||
      c->structure->groups.at[first->owner].count != pl_arity(n))
    return false;
  uint32_t source = 0;
  for (uint32_t i = 0; i < pl_arity(n); i++) {
    const variable_info *const v = pl_info_of(c->structure, pl_child(n, i));
    if (!pl_is_negation(pl_child(n, i)) || !v || v->role != VARIABLE_MEMBER ||
        v->owner != first->owner || !pl_is_compiled(c, v->variable, out))
      return false;
    source = MAX(source, out->term.of);
  }
  *out = pl_sum_is_zero(&c->builder, pl_sum_of(&c->builder, pl_expression_of(source)));
  return true;
}

static open_sum sum_of_children(compiler *c, const node *n, wide constant) {
  open_sum sum = pl_begin_sum(&c->builder, constant);
  for (uint32_t i = 0; i < pl_arity(n) && pl_tick(c->ctx, 2); i++)
    pl_add_atom(c, &sum, pl_child(n, i), n->kind == NODE_SUM ? pl_weights(n)[i] : 1);
  return sum;
}

static expression all_clauses(compiler *c, ref f, const node *n) {
  graph_builder *const b = &c->builder;
  const clauses list = pl_clauses_of(c->ctx, f);
  open_sum all = pl_begin_sum(b, 1);
  for (size_t at = 0; at < list.lits.size && pl_tick(c->ctx, 5); at = pl_next_clause(&list, at)) {
    open_sum any = pl_begin_sum(b, 0);
    for (const lit *l = list.lits.at + at; *l; l++)
      pl_add_atom(c, &any, pl_negate_if(pl_child(n, pl_variable(*l) - 1), pl_negated(*l)), 1);
    pl_add_to_sum(b, &all, pl_scale(b, pl_clamp_sum(b, any, 0, 1), 1, -1), 1);
  }
  return pl_clamp_sum(b, all, 0, 1);
}

typedef struct {
  external external;
  node constraint;
  uint32_t count;
  int64_t values[];
} measured_global;

static int64_t measure(external *self, invariant_graph *g, uint32_t index) {
  measured_global *const m = (measured_global *)self;
  for (uint32_t i = 0; i < m->count; i++)
    m->values[i] = pl_expression_value(g, pl_operands_of(g, index)[i]);
  g->steps += m->count;
  const int64_t violation =
      pl_global_kind(&m->constraint)->violation(g->ctx, &m->constraint, m->values);
  pl_report_steps(g);
  return MIN(violation, MOST_VIOLATION);
}

expression pl_measure_global(compiler *c, ref f) {
  const node given = *pl_node(c->ctx, f), n = *pl_holder_of_operands(c->ctx, &given);
  c->scratch.size = 0;
  for (uint32_t i = 0; i < n.length && pl_tick(c->ctx, 2); i++) {
    const expression operand = expression_of(c, pl_operand(&n, i));
    PUSH(c->ctx, c->scratch, operand);
  }
  measured_global *const m =
      pl_pool_take(c->ctx, &c->builder.graph->owned, 1, sizeof *m + n.length * sizeof *m->values);
  if (!m) return (expression){0};
  *m = (measured_global){{measure}, given, n.length};
  return pl_expression_of(pl_add_external(&c->builder, &m->external, c->scratch.at, n.length));
}

static expression extreme(compiler *c, const node *n) {
  graph_builder *const b = &c->builder;
  const bool is_max = n->kind == NODE_MAX;
  for (uint32_t i = 0; n->length == 2 && i < 2; i++) {
    const integer limit = pl_operand(n, i);
    if (pl_is_fixed(limit))
      return pl_clamp_sum(b, sum_of_integer(c, pl_operand(n, !i), 1, 0),
                          is_max ? limit.low : INT64_MIN, is_max ? INT64_MAX : limit.low);
  }
  c->scratch.size = 0;
  for (uint32_t i = 0; i < n->length && pl_tick(c->ctx, 2); i++) {
    const expression operand = pl_scale(b, expression_of(c, pl_operand(n, i)), is_max ? 1 : -1, 0);
    PUSH(c->ctx, c->scratch, operand);
  }
  if (!pl_ok(c->ctx)) return (expression){0};
  return pl_scale(b, pl_greatest(b, c->scratch.at, c->scratch.size), is_max ? 1 : -1, 0);
}

static expression element(compiler *c, const node *n) {
  graph_builder *const b = &c->builder;
  const uint32_t count = n->length - 1;
  const wide first = pl_first_index(n);
  uint32_t constants = 0;
  while (constants < count && pl_constant(pl_child(n, constants + 1))) constants++;
  if (constants == count)
    return pl_look_up(b, sum_of_integer(c, pl_operand(n, 0), 1, -first),
                      (const int64_t *)pl_words(n) + WORD_OPERANDS + 1, count);

  c->scratch.size = 0;
  for (uint32_t i = 1; i <= count && pl_tick(c->ctx, 2); i++) {
    const expression item = expression_of(c, pl_operand(n, i));
    PUSH(c->ctx, c->scratch, item);
  }
  const expression index = pl_close_sum(b, sum_of_integer(c, pl_operand(n, 0), 1, -first));
  return pl_ok(c->ctx) ? pl_select_item(b, index, c->scratch.at, count) : (expression){0};
}

static expression operate(compiler *c, const node *n) {
  if (n->kind == NODE_MAX || n->kind == NODE_MIN) return extreme(c, n);
  if (n->kind == NODE_ELEMENT) return element(c, n);
  if (n->kind == NODE_ABS)
    return pl_sum_magnitude(&c->builder, sum_of_integer(c, pl_operand(n, 0), 1, 0));
  const expression x = expression_of(c, pl_operand(n, 0)), y = expression_of(c, pl_operand(n, 1));
  return pl_combine(&c->builder,
                    n->kind == NODE_PRODUCT    ? INVARIANT_PRODUCT
                    : n->kind == NODE_QUOTIENT ? INVARIANT_QUOTIENT
                                               : INVARIANT_REMAINDER,
                    x, y);
}

static expression binary_digit(compiler *c, const node *n) {
  graph_builder *const b = &c->builder;
  const expression unit = pl_scale(b, pl_constant_expression(1), (wide)1 << n->bound, 0);
  const expression shifted = pl_combine(b, INVARIANT_QUOTIENT, truth_of(c, n->first), unit);
  return pl_combine(b, INVARIANT_REMAINDER, shifted, pl_constant_expression(2));
}

static expression choose(compiler *c, const node *n) {
  const expression items[] = {truth_of(c, n->rest[1]), truth_of(c, n->rest[0])};
  return pl_select_item(&c->builder, truth_of(c, n->first), items, 2);
}

// The node's children have been compiled.
static expression compute(compiler *c, ref f, const node *n) {
  graph_builder *const b = &c->builder;
  const variable_info *const v = pl_info_of(c->structure, f);
  expression special;
  switch (n->kind) {
  case NODE_VARIABLE:
  case NODE_INTEGER: return v->role == VARIABLE_EQUAL ? equal_value(c, v) : least_value(c, v);
  case NODE_AND:
  case NODE_ALL:
    if (is_empty_group(c, n, &special)) return special;
    return pl_clamp_sum(b, sum_of_children(c, n, 1 - (wide)pl_arity(n)), 0, 1);
  case NODE_XOR: return pl_sum_is_zero(b, sum_of_children(c, n, -1));
  case NODE_ITE: return choose(c, n);
  case NODE_AT_LEAST: return pl_clamp_sum(b, sum_of_children(c, n, 1 - (wide)n->bound), 0, 1);
  case NODE_EQUALS: return pl_sum_is_zero(b, sum_of_children(c, n, -(wide)n->bound));
  case NODE_BIT: return binary_digit(c, n);
  case NODE_CLAUSES: return all_clauses(c, f, n);
  case NODE_GLOBAL:
    if (pl_global_kind(n)->is_auxiliary) return (expression){0};
    return pl_sum_is_zero(b, pl_sum_of(b, pl_measure_global(c, f)));
  case NODE_ORDER:
  case NODE_SUM: return pl_close_sum(b, sum_of_children(c, n, 0));
  default: return pl_scale(b, operate(c, n), 1, -(wide)(int64_t)pl_words(n)[WORD_LOW]);
  }
}

static void push_unvisited(compiler *c, ref f) {
  if (!pl_constant(f) && !(pl_peek_cell(&c->known, pl_index(f)).flags & IS_VISITED))
    PUSH(c->ctx, c->stack, pl_plain(f));
}

static void push_form(compiler *c, linear_form f) {
  for (uint32_t i = 0; i < f.count && pl_tick(c->ctx, 1); i++)
    push_unvisited(c, pl_terms_of(c->structure, f)[i].atom);
}

static void push_children(compiler *c, ref f) {
  const structure *const s = c->structure;
  const node n = *pl_node(c->ctx, f);
  for (uint32_t i = pl_arity(&n); i--;) push_unvisited(c, pl_child(&n, i));
  pl_tick(c->ctx, pl_arity(&n) / 4);
  const variable_info *const v = pl_info_of(s, f);
  for (uint32_t i = v ? v->first_definition : 0; i; i = s->definitions.at[i - 1].next) {
    push_form(c, s->definitions.at[i - 1].bound.value);
    push_form(c, s->definitions.at[i - 1].bound.unless);
  }
}

// The newest open variable is on the cycle, so it becomes a decision.
static void break_cycle(compiler *c) {
  while (!pl_is_negation(LAST(c->stack)) || !pl_info_of(c->structure, LAST(c->stack))) {
    const ref f = POP(c->stack);
    if (pl_is_negation(f)) cell_of(c, f)->flags = 0;
  }
  pl_make_decision(c, pl_info_of(c->structure, POP(c->stack)));
}

static void finish(compiler *c, ref f) {
  const node n = *pl_node(c->ctx, f);
  if (n.kind == NODE_SUM && pl_parents_of(c->structure, f) <= 1)
    cell_of(c, f)->flags = IS_VISITED;
  else
    remember(c, f, compute(c, f, &n));
}

// It goes depth first. On the stack, the sign of a node says that its children have been pushed.
void pl_compile(compiler *c, ref atom) {
  c->stack.size = 0;
  push_unvisited(c, atom);
  while (c->stack.size && pl_is_building(&c->builder) && pl_tick(c->ctx, 5)) {
    const ref f = LAST(c->stack);
    variable_info *const v = pl_info_of(c->structure, f);
    cell *const own = cell_of(c, f);
    if (pl_is_negation(f)) {
      finish(c, pl_plain(POP(c->stack)));
    } else if (own->flags & IS_VISITED) {
      c->stack.size--;
    } else if (own->flags & IS_OPEN) {
      break_cycle(c);
    } else if (v && v->role != VARIABLE_EQUAL && v->role != VARIABLE_LEAST) {
      pl_make_decision(c, v);
    } else {
      own->flags = IS_OPEN;
      LAST(c->stack) = pl_negate(f);
      push_children(c, f);
    }
  }
}

expression pl_compile_integer(compiler *c, integer a) {
  pl_compile(c, a.atom);
  return expression_of(c, a);
}

static void compile_terms(compiler *c, linear_form f) {
  for (uint32_t i = 0; i < f.count && pl_is_building(&c->builder); i++)
    pl_compile(c, pl_terms_of(c->structure, f)[i].atom);
}

expression pl_compile_form(compiler *c, linear_form f) {
  compile_terms(c, f);
  return pl_close_sum(&c->builder, sum_of_form(c, f));
}

expression pl_compile_bound(compiler *c, guarded_bound bound, wide least) {
  compile_terms(c, bound.value);
  compile_terms(c, bound.unless);
  return pl_close_sum(&c->builder, sum_of_bound(c, bound, least));
}

void pl_compiler_free(compiler *c) {
  pl_builder_free(&c->builder);
  pl_sparse_free(c->ctx, &c->known);
  RELEASE(c->ctx, c->expressions, c->scratch, c->stack, c->terms);
}
