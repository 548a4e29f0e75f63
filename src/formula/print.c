// Printing works through a stack of pieces. A piece that has parts is replaced by them.
#include "formula/print.h"

#include "formula/global.h"

// The output is limited to a screenful, because a shared graph can be exponential as text.
enum { MAX_LENGTH = 2000, MAX_DEPTH = 200 };

// What the enclosing operator is, which decides on brackets.
typedef enum { IN_ANYTHING, IN_OR, IN_AND, IN_XOR } setting;

typedef struct {
  enum { WORDS, VALUE, FORMULA, SHIFTED, OWN } kind;
  // A formula; an atom to which `value` is added; or a variable or operator at its own values.
  ref f;
  setting around;
  unsigned depth;
  const char *words;
  wide value;
} piece;

struct printer {
  context *ctx;
  text *out;
  size_t limit;
  unsigned depth; // of the parts
  ARRAY(piece) stack, parts;
};

static void part(printer *p, piece next) {
  next.depth = p->depth;
  PUSH(p->ctx, p->parts, next);
}

void pl_print_text(printer *p, const char *said) { part(p, (piece){.kind = WORDS, .words = said}); }
void pl_print_number(printer *p, wide number) { part(p, (piece){.kind = VALUE, .value = number}); }
static void formula(printer *p, ref f, setting around) { part(p, (piece){FORMULA, f, around}); }
static void operand(printer *p, integer a, setting around) {
  part(p, (piece){SHIFTED, a.atom, around, .value = a.low});
}

bool pl_printer_is_full(const printer *p) { return p->parts.size > 4 * (size_t)MAX_LENGTH; }

void pl_put_name(context *ctx, text *out, ref variable) {
  const node *const n = pl_node(ctx, variable);
  const bool is_digit = n->kind == NODE_AT_LEAST || n->kind == NODE_BIT;
  const node *const own = is_digit ? pl_node(ctx, n->first) : n;
  pl_put(ctx, out, pl_name(own) ? pl_name(own) : own->tag == VARIABLE_HELPER ? "_t" : "_v");
  if (!pl_name(own)) pl_put_number(ctx, out, own->key >> 32);
  if (!is_digit) return;

  const bool is_bit = n->kind == NODE_BIT;
  pl_put(ctx, out, is_bit ? ".bit" : ">=");
  pl_put_number(ctx, out, (wide)n->bound + (is_bit ? 0 : pl_own_integer(ctx, n->first).low));
}

// The terms of an atom, with each variable and operator at its own values. The caller frees them.
static linear own_terms(context *ctx, ref atom) {
  linear l = {0};
  pl_linear_add_terms(ctx, &l, atom, 1);
  pl_linear_flatten(ctx, &l, NULL, NULL);
  pl_linear_normalise(ctx, &l);
  for (term *t = l.terms.at; l.terms.size && t < l.terms.at + l.terms.size; t++) {
    if (pl_kind(ctx, t->atom) < NODE_INTEGER) continue;
    const integer own = pl_own_integer(ctx, t->atom);
    l.constant += t->weight * (pl_is_negation(t->atom) ? pl_high(ctx, own) : -(wide)own.low);
    if (pl_is_negation(t->atom)) *t = (term){own.atom, -t->weight};
  }
  return l;
}

static void list_terms(printer *p, const term_array *terms, setting around_lone) {
  for (size_t i = 0; i < terms->size && !pl_printer_is_full(p); i++) {
    const term t = terms->at[i];
    if (i || t.weight < 0) pl_print_text(p, t.weight > 0 ? " + " : i ? " - " : "-");
    if (pl_magnitude(t.weight) != 1) {
      pl_print_number(p, pl_magnitude(t.weight));
      pl_print_text(p, "*");
    }
    if (pl_is_number(pl_node(p->ctx, t.atom)))
      part(p, (piece){OWN, t.atom, t.weight == 1 || (t.weight == -1 && i) ? around_lone : IN_AND});
    else
      formula(p, t.atom, IN_XOR);
  }
}

static void expand_shifted(printer *p, const piece *it) {
  linear l = own_terms(p->ctx, it->f);
  const wide constant = l.constant + it->value;
  const bool is_lone = l.terms.size == 1 && l.terms.at[0].weight == 1 && !constant;
  const bool bracketed = it->around != IN_ANYTHING && l.terms.size && !is_lone;
  pl_print_text(p, bracketed ? "(" : "");
  list_terms(p, &l.terms, is_lone ? it->around : IN_ANYTHING);
  if (l.terms.size && constant) pl_print_text(p, constant < 0 ? " - " : " + ");
  if (!l.terms.size || constant)
    pl_print_number(p, l.terms.size ? pl_magnitude(constant) : constant);
  pl_print_text(p, bracketed ? ")" : "");
  RELEASE(p->ctx, l.terms);
}

static void expand_comparison(printer *p, ref f) {
  const node n = *pl_node(p->ctx, f);
  const bool negated = pl_is_negation(f), is_bound = n.kind == NODE_AT_LEAST;
  linear l = own_terms(p->ctx, n.first);
  pl_print_text(p, l.terms.size ? "(" : "(0");
  list_terms(p, &l.terms, IN_ANYTHING);
  pl_print_text(p, is_bound ? (negated ? " <= " : " >= ") : (negated ? " ~= " : " == "));
  pl_print_number(p, (wide)n.bound - (is_bound && negated) - l.constant);
  pl_print_text(p, ")");
  RELEASE(p->ctx, l.terms);
}

void pl_print_operands(printer *p, const char *before, const node *n, uint32_t from, uint32_t end,
                       const char *after) {
  pl_print_text(p, before);
  for (uint32_t i = from; i < end && !pl_printer_is_full(p); i++) {
    pl_print_text(p, i > from ? ", " : "");
    operand(p, pl_operand(n, i), IN_ANYTHING);
  }
  pl_print_text(p, after);
}

static void expand_element(printer *p, const node *n) {
  const integer index = pl_operand(n, 0);
  if (!pl_first_index(n)) {
    pl_print_text(p, "ite(");
    formula(p, index.atom, IN_ANYTHING);
    for (uint32_t i = 2; i; i--) {
      pl_print_text(p, ", ");
      operand(p, pl_operand(n, i), IN_ANYTHING);
    }
    pl_print_text(p, ")");
    return;
  }

  pl_print_text(p, "element(");
  part(p, (piece){SHIFTED, index.atom, .value = (wide)index.low - pl_first_index(n) + 1});
  pl_print_operands(p, ", {", n, 1, n->length, "})");
}

static void expand_own(printer *p, const piece *it) {
  static const char *const signs[] = {
      [NODE_PRODUCT] = " * ", [NODE_QUOTIENT] = " // ", [NODE_REMAINDER] = " % ",
      [NODE_MAX] = "max{",    [NODE_MIN] = "min{",      [NODE_ABS] = "abs("};
  const node *const n = pl_node(p->ctx, it->f);
  assert(n->kind >= NODE_INTEGER); // A caller's formula never contains a NODE_ORDER.
  if (n->kind == NODE_INTEGER) {
    pl_put_name(p->ctx, p->out, it->f);
  } else if (n->kind == NODE_ELEMENT) {
    expand_element(p, n);
  } else if (n->kind >= NODE_MAX) {
    pl_print_operands(p, signs[n->kind], n, 0, n->length, n->kind == NODE_ABS ? ")" : "}");
  } else {
    pl_print_text(p, it->around ? "(" : "");
    operand(p, pl_operand(n, 0), IN_AND);
    pl_print_text(p, signs[n->kind]);
    operand(p, pl_operand(n, 1), IN_AND);
    pl_print_text(p, it->around ? ")" : "");
  }
}

static void expand_clause_set(printer *p, ref f) {
  const clauses view = pl_clauses_of(p->ctx, f);
  pl_print_text(p, pl_is_negation(f) ? "-{" : "{");
  for (size_t i = 0; i < view.lits.size && !pl_printer_is_full(p); i++) {
    const lit l = view.lits.at[i];
    if (!i || !view.lits.at[i - 1])
      pl_print_text(p, i ? ", {" : "{");
    else if (l)
      pl_print_text(p, ", ");
    if (l)
      formula(p, pl_negate_if(pl_child(pl_node(p->ctx, f), pl_variable(l) - 1), pl_negated(l)),
              IN_ANYTHING);
    else
      pl_print_text(p, "}");
  }
  pl_print_text(p, "}");
}

void pl_print_integer(printer *p, integer a) { operand(p, a, IN_ANYTHING); }
void pl_print_formula(printer *p, ref f) { formula(p, f, IN_ANYTHING); }

static void expand_connective(printer *p, ref f, setting around) {
  static const char *const separators[] = {", ", " + ", " * ", " ~ "};
  const node *const n = pl_node(p->ctx, f);
  const bool negated = pl_is_negation(f), is_junction = n->kind == NODE_AND || n->kind == NODE_ALL;
  setting own = n->kind == NODE_XOR && !negated ? IN_XOR : IN_ANYTHING;
  if (is_junction) own = negated ? IN_OR : IN_AND;

  const bool merges = (own == around && own != IN_XOR) || (own == IN_AND && around == IN_OR);
  const bool bracketed = own == IN_ANYTHING || (around != IN_ANYTHING && !merges);
  if (own == IN_ANYTHING) pl_print_text(p, n->kind == NODE_XOR ? "iff" : negated ? "-ite" : "ite");
  pl_print_text(p, bracketed ? "(" : "");
  for (uint32_t i = 0; i < pl_arity(n) && !pl_printer_is_full(p); i++) {
    pl_print_text(p, i ? separators[own] : "");
    formula(p, pl_negate_if(pl_child(n, i), negated && is_junction), own);
  }
  pl_print_text(p, bracketed ? ")" : "");
}

static void expand_formula(printer *p, ref f, setting around) {
  switch (pl_kind(p->ctx, f)) {
  case NODE_FALSE: pl_print_text(p, pl_is_true(f) ? "1" : "0"); break;
  case NODE_VARIABLE:
  case NODE_BIT:
    pl_put(p->ctx, p->out, pl_is_negation(f) ? "-" : "");
    pl_put_name(p->ctx, p->out, f);
    break;
  case NODE_AT_LEAST:
  case NODE_EQUALS: expand_comparison(p, f); break;
  case NODE_CLAUSES: expand_clause_set(p, f); break;
  case NODE_GLOBAL:
    pl_print_text(p, pl_is_negation(f) ? "-" : "");
    pl_global_kind(pl_node(p->ctx, f))->print(p, pl_node(p->ctx, f));
    break;
  default: expand_connective(p, f, around); break;
  }
}

static void expand(printer *p, const piece *it) {
  if (it->kind == WORDS)
    pl_put(p->ctx, p->out, it->words);
  else if (it->kind == VALUE)
    pl_put_number(p->ctx, p->out, it->value);
  else if (it->depth >= MAX_DEPTH)
    pl_put(p->ctx, p->out, "...");
  else if (it->kind == FORMULA)
    expand_formula(p, it->f, it->around);
  else
    (it->kind == OWN ? expand_own : expand_shifted)(p, it);
}

static void put_piece(context *ctx, text *out, piece whole) {
  printer p = {.ctx = ctx, .out = out, .limit = out->size + MAX_LENGTH};
  PUSH(ctx, p.stack, whole);
  while (p.stack.size && out->size < p.limit && pl_spend(ctx, 2)) {
    const piece next = POP(p.stack);
    p.depth = next.depth + 1;
    expand(&p, &next);
    pl_spend(ctx, p.parts.size);
    while (p.parts.size && PUSH(ctx, p.stack, LAST(p.parts))) p.parts.size--;
  }

  if (out->size >= p.limit) pl_put(ctx, out, " ...");
  RELEASE(ctx, p.stack, p.parts);
}

void pl_put_formula(context *ctx, text *out, ref f) { put_piece(ctx, out, (piece){FORMULA, f}); }

void pl_put_integer(context *ctx, text *out, integer a) {
  if (pl_is_true(a.undefined))
    pl_put(ctx, out, "undefined");
  else
    put_piece(ctx, out, (piece){SHIFTED, a.atom, .value = a.low});
}
