#include "format/guess.h"

#include "format/dimacs.h"

#include <string.h>

// The first byte, in UTF-8, of the Unicode signs that OPB has for relations.
#define SIGN_LEAD "\xe2"

static bool has_any(window line, const char *characters) {
  for (size_t i = 0; i < line.size; i++)
    if (line.at[i] && strchr(characters, line.at[i])) return true;
  return false;
}

static bool is_word(window word, const char *string) {
  return word.size == strlen(string) && !memcmp(word.at, string, word.size);
}

// A DIMACS comment starts with 'c', but so does an OPB row that starts with "cost".
static bool is_row(window line) {
  size_t word = 0;
  while (word < line.size && !pl_is_space(line.at[word])) word++;
  while (line.size && pl_is_space(line.at[line.size - 1])) line.size--;
  const bool labelled = word > 2 && line.at[word - 1] == ':';
  return has_any(line, "<>=" SIGN_LEAD) && (line.at[line.size - 1] == ';' || labelled);
}

// Whether a relation, a ';', a label or a quoted name comes before anything that only DIMACS has: a
// header, or a 0 that ends a clause.
static bool starts_with_statement(const uint8_t *start, const uint8_t *end) {
  for (const uint8_t *at = start; at < end;) {
    window word = {(uint8_t *)at, 0};
    while (at + word.size < end && !pl_is_space(at[word.size])) word.size++;
    if (is_word(word, "0") || pl_names_dimacs_dialect((const char *)word.at, word.size))
      return false;
    if (has_any(word, ";=<>:\"" SIGN_LEAD)) return true;
    at += MAX(word.size, (size_t)1);
  }
  return false;
}

// OPB opens with a '*' comment or a statement. Lines that may be DIMACS comments are passed over.
bool pl_looks_like_opb(scanner *in) {
  pl_skip_space(in);
  bool seen_row = false;
  for (const uint8_t *at = in->at; at < in->end;) {
    if (*at == '*' || *at == '[') return true;
    if (*at != 'c' && *at != 'C') return starts_with_statement(at, in->end);
    const uint8_t *const found = memchr(at, in->newline, (size_t)(in->end - at));
    const uint8_t *const line_end = found ? found : in->end;
    seen_row |= is_row((window){(uint8_t *)at, (size_t)(line_end - at)});
    for (at = line_end; at < in->end && pl_is_space(*at);) at++;
  }
  return seen_row;
}

static bool starts_with(window line, const char *string) {
  return line.size >= strlen(string) && !memcmp(line.at, string, strlen(string));
}

// A FlatZinc parameter looks like a labelled OPB row, so the first other line decides. Only
// FlatZinc can be JSON.
bool pl_looks_like_flatzinc(scanner *in) {
  if (pl_skip_space(in) == '{') return true;
  for (const uint8_t *at = in->at; at < in->end;) {
    const uint8_t *const found = memchr(at, in->newline, (size_t)(in->end - at));
    const window line = {(uint8_t *)at, (size_t)((found ? found : in->end) - at)};
    if (*at != '%' && !starts_with(line, "int:") && !starts_with(line, "bool:"))
      return starts_with(line, "array [") || starts_with(line, "set of ") ||
             starts_with(line, "solve satisfy") || starts_with(line, "var {") ||
             ((starts_with(line, "var ") || starts_with(line, "predicate ")) && has_any(line, ":"));
    for (at += line.size; at < in->end && pl_is_space(*at);) at++;
  }
  return false;
}
