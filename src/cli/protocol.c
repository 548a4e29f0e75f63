#include "cli/protocol.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_LINE = 4096 }; // the SAT competition's limit, which its checkers rely on

void pl_print_cost(FILE *to, const problem *p, const bigint *cost) {
  bigint shown = *cost; // shares its digits
  text spelt = {0};
  if (p->maximize) pl_bigint_negate(&shown);
  pl_put_bigint(p->object.ctx, &spelt, &shown, p->exact_weights.places);
  if (spelt.size) fwrite(spelt.at, 1, spelt.size, to);
  RELEASE(p->object.ctx, spelt);
}

void pl_print_warnings(const problem *p, const char *opening) {
  const text *const lines = &p->warnings;
  for (size_t i = 0; i < lines->size; i++) {
    if (!i || lines->at[i - 1] == '\n') printf("%s warning: ", opening);
    putchar(lines->at[i]);
  }
}

// The MaxSAT Evaluation takes the bits as one word.
static void print_bits(const problem *p, const model *m) {
  if (p->variables) putchar(' ');
  for (uint32_t v = 1; v <= p->variables; v++) putchar('0' + pl_problem_value(p, m, v));
}

// Starts another "v" line if the word does not fit, with the line's end, on this one.
static void print_word(size_t *column, const char *prefix, const char *name, const char *quote) {
  const size_t size = 1 + strlen(prefix) + strlen(name) + 2 * strlen(quote);
  if (*column > 1 && *column + size >= LONGEST_LINE) {
    fputs("\nv", stdout);
    *column = 1;
  }
  putchar(' ');
  fputs(prefix, stdout);
  fputs(quote, stdout);
  fputs(name, stdout);
  fputs(quote, stdout);
  *column += size;
}

static void print_literals(const problem *p, const model *m) {
  size_t column = 1;
  for (uint32_t v = 1; v <= p->variables; v++) {
    char buffer[DECIMAL_SIZE];
    const bool value = pl_problem_value(p, m, v);
    if (p->format == FORMAT_CNF)
      print_word(&column, value ? "" : "-", pl_decimal(v, buffer), "");
    else if (v <= p->vars.size && !pl_is_false(p->vars.at[v - 1]))
      print_word(&column, value ? "" : "-", pl_node(p->object.ctx, p->vars.at[v - 1])->name,
                 v <= p->is_quoted.size && p->is_quoted.at[v - 1] ? "\"" : "");
    else
      print_word(&column, value ? "x" : "-x", pl_decimal(v, buffer), "");
  }
  if (p->format == FORMAT_CNF) print_word(&column, "", "0", "");
}

void pl_print_model(const problem *p, const model *m) {
  putchar('v');
  if (p->format == FORMAT_WCNF)
    print_bits(p, m);
  else
    print_literals(p, m);
  putchar('\n');
}
