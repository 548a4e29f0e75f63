#include "formula/print.h"

#include <stdlib.h>
#include <string.h>

enum {
  MAX_LENGTH = 2000,
  MAX_DEPTH = 200
}; // a screenful; written out, a shared graph can be exponential

// What the enclosing operator is, which decides on brackets.
typedef enum { IN_ANYTHING, IN_OR, IN_AND, IN_XOR } setting;

// A node that is being printed, and the child that comes next.
typedef struct {
  ref f;
  uint32_t next;
  bool bracketed;
} frame;

void pl_put_name(context *ctx, text *out, ref variable) {
  const node *const n = pl_node(ctx, variable);
  pl_put(ctx, out, n->name ? n->name : n->tag == VARIABLE_HELPER ? "_t" : "_v");
  if (!n->name) pl_put_number(ctx, out, n->key >> 32);
}

// The integer variable that a ladder encodes, known from its first rung, "name>=value".
typedef struct {
  const char *name; // null if the atom is something else
  size_t length;
  wide shift; // the atom's value is this plus the variable; negated, this minus it
} ladder_name;

static ladder_name name_of_ladder(const context *ctx, ref atom) {
  if (pl_kind(ctx, atom) != NODE_LADDER) return (ladder_name){0};
  const node *const ladder = pl_node(ctx, atom), *const rung = pl_node(ctx, pl_child(ladder, 0));
  const bool own = rung->kind == NODE_VARIABLE && !pl_is_false(rung->first) && rung->name &&
                   pl_arity(pl_node(ctx, rung->first)) == ladder->length;
  const char *const sign = own ? strrchr(rung->name, '>') : NULL;
  if (!sign || sign[1] != '=' ||
      memcmp(ladder->list->items, pl_node(ctx, rung->first)->list->items,
             ladder->length * sizeof(ref)) != 0)
    return (ladder_name){0};
  const wide low = (wide)strtoll(sign + 2, NULL, 10) - 1;
  return (ladder_name){rung->name, (size_t)(sign - rung->name),
                       pl_is_negation(atom) ? low + ladder->length : -low};
}

// What a sum is short of when its ladders are printed as their variables.
static wide shift_of_sum(context *ctx, ref sum) {
  const node *const n = pl_node(ctx, sum);
  wide shift = 0;
  for (uint32_t i = 0; i < pl_arity(n) && pl_spend(ctx, 1 + pl_height(ctx, pl_child(n, i)) / 16);
       i++)
    shift += pl_weights(n)[i] * name_of_ladder(ctx, pl_child(n, i)).shift;
  return shift;
}

// Prints the sign and the weight, and returns whether the atom is still to be printed.
static bool put_term(context *ctx, text *out, const node *sum, uint32_t i) {
  const ladder_name variable = name_of_ladder(ctx, pl_child(sum, i));
  if (variable.name && pl_is_negation(pl_child(sum, i)))
    pl_put(ctx, out, i ? " - " : "-");
  else if (i)
    pl_put(ctx, out, " + ");
  if (pl_weights(sum)[i] != 1) {
    pl_put_number(ctx, out, pl_weights(sum)[i]);
    pl_put(ctx, out, "*");
  }
  APPEND(ctx, *out, variable.name, variable.length);
  return !variable.name;
}

static void put_variable(context *ctx, text *out, ref f) {
  // The negation of a digit, such as a>=5.
  const bool bracketed = pl_is_negation(f) && !pl_is_false(pl_node(ctx, f)->first);
  pl_put(ctx, out, bracketed ? "-(" : pl_is_negation(f) ? "-" : "");
  pl_put_name(ctx, out, f);
  pl_put(ctx, out, bracketed ? ")" : "");
}

static void put_clause_set(context *ctx, text *out, ref f, size_t limit) {
  const clauses view = pl_clauses_of(ctx, f);
  pl_put(ctx, out, pl_is_negation(f) ? "-{" : "{");
  for (size_t i = 0; i < view.lits.size && out->size < limit; i++) {
    const lit l = view.lits.at[i];
    if (!i || !view.lits.at[i - 1])
      pl_put(ctx, out, i ? ", {" : "{");
    else if (l)
      pl_put(ctx, out, ", ");
    if (l)
      put_variable(ctx, out,
                   pl_negate_if(pl_child(pl_node(ctx, f), pl_variable(l) - 1), pl_negated(l)));
    else
      pl_put(ctx, out, "}");
  }
  if (out->size < limit) pl_put(ctx, out, "}");
}

static bool is_junction(node_kind kind) { return kind == NODE_AND || kind == NODE_ALL; }

static setting setting_of(const context *ctx, ref f) {
  const node_kind kind = pl_kind(ctx, f);
  if (is_junction(kind)) return pl_is_negation(f) ? IN_OR : IN_AND;
  if (kind == NODE_SUM) return IN_XOR;
  return kind == NODE_XOR && !pl_is_negation(f) ? IN_XOR : IN_ANYTHING;
}

// Prints a leaf whole, or the opening of anything else. Returns whether children follow.
static bool begin(context *ctx, text *out, frame *top, setting around, size_t limit) {
  const ref f = top->f;
  const node_kind kind = pl_kind(ctx, f);
  const setting own = setting_of(ctx, f);
  top->bracketed = true;
  switch (kind) {
  case NODE_FALSE: pl_put(ctx, out, pl_is_true(f) ? "1" : "0"); return false;
  case NODE_VARIABLE: put_variable(ctx, out, f); return false;
  case NODE_CLAUSES: put_clause_set(ctx, out, f, limit); return false;
  case NODE_LADDER: pl_put(ctx, out, "count("); return true;
  case NODE_ITE: pl_put(ctx, out, pl_is_negation(f) ? "-ite(" : "ite("); return true;
  case NODE_AT_LEAST: pl_put(ctx, out, "("); return true;
  default: break;
  }

  if (own == IN_ANYTHING) {
    pl_put(ctx, out, "iff(");
    return true;
  }

  top->bracketed = around != IN_ANYTHING && !(own == around && own != IN_XOR) &&
                   !(own == IN_AND && around == IN_OR);
  pl_put(ctx, out, top->bracketed ? "(" : "");
  return true;
}

static const char *separator(const context *ctx, ref f) {
  static const char *const separators[] = {", ", " + ", " * ", " ~ "};
  return separators[setting_of(ctx, f)];
}

static void put_nested(context *ctx, text *out, ref root) {
  const size_t limit = out->size + MAX_LENGTH;
  frame stack[MAX_DEPTH] = {{.f = root}};
  size_t depth = begin(ctx, out, &stack[0], IN_ANYTHING, limit);
  while (depth && out->size < limit && pl_ok(ctx)) {
    frame *const top = &stack[depth - 1];
    const node *const n = pl_node(ctx, top->f);
    if (top->next == pl_arity(n)) {
      if (n->kind == NODE_AT_LEAST) {
        pl_put(ctx, out, pl_is_negation(top->f) ? " <= " : " >= ");
        pl_put_number(ctx, out,
                      (wide)n->bound - pl_is_negation(top->f) - shift_of_sum(ctx, n->first));
      }
      pl_put(ctx, out, top->bracketed ? ")" : "");
      depth--;
      continue;
    }

    if (top->next && n->kind != NODE_SUM) pl_put(ctx, out, separator(ctx, top->f));
    if (n->kind == NODE_SUM && !put_term(ctx, out, n, top->next)) {
      top->next++;
      continue;
    }

    const bool flip =
        pl_is_negation(top->f) && (is_junction((node_kind)n->kind) || n->kind == NODE_LADDER);
    const ref child = pl_negate_if(pl_child(n, top->next++), flip);
    if (depth == MAX_DEPTH) {
      pl_put(ctx, out, "...");
      continue;
    }
    stack[depth] = (frame){.f = child};
    depth += begin(ctx, out, &stack[depth], setting_of(ctx, top->f), limit);
  }
  if (out->size >= limit) pl_put(ctx, out, " ...");
}

void pl_put_formula(context *ctx, text *out, ref f) { put_nested(ctx, out, f); }

void pl_put_integer(context *ctx, text *out, integer a) {
  a.constant += shift_of_sum(ctx, a.sum);
  if (pl_is_false(a.sum)) {
    pl_put_number(ctx, out, a.constant);
    return;
  }

  put_nested(ctx, out, a.sum);
  if (!a.constant) return;
  pl_put(ctx, out, a.constant < 0 ? " - " : " + ");
  pl_put_number(ctx, out, a.constant < 0 ? -a.constant : a.constant);
}
