#include "format/remarks.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 1000 }; // the rest of a longer line is taken for prose

void pl_remarks_free(context *ctx, remarks *r) {
  RELEASE(ctx, r->names, r->named, r->shown.variables, r->shown.objection);
  RELEASE(ctx, r->independent.variables, r->independent.objection, r->objection);
}

void pl_note_objection(const scanner *in, text *objection, size_t line, const char *format, ...) {
  if (objection->size) return;
  char cause[MESSAGE_SIZE / 2], message[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  snprintf(message, sizeof message, "%s:%zu: %s", in->source->name, line, cause);
  pl_put(in->ctx, objection, message);
  pl_terminate(in->ctx, objection);
}

// Returns the number that the word starts with if `suffix` or nothing follows it, or else -1.
static int64_t number_in(const char *word, const char *suffix) {
  int64_t number = pl_is_digit(*word) ? 0 : -1;
  for (; pl_is_digit(*word) && number <= UINT32_MAX; word++) number = 10 * number + (*word - '0');
  return number <= UINT32_MAX && (!*word || !strcmp(word, suffix)) ? number : -1;
}

void pl_read_name(scanner *in, remarks *r, uint32_t variable) {
  const size_t start = r->names.size;
  if (pl_skip_blanks(in) == END) return;
  for (int c = pl_peek(in); c != END && c != in->newline && r->names.size - start <= LONGEST_NAME;
       c = pl_peek(in))
    if (!PUSH(in->ctx, r->names, (char)*in->at++)) return;
  while (r->names.size > start && pl_is_space(LAST(r->names))) r->names.size--;

  if (r->names.size - start <= LONGEST_NAME && PUSH(in->ctx, r->names, '\0'))
    PUSH(in->ctx, r->named, (named_variable){variable, start});
  else
    r->names.size = start;
}

static void read_list(scanner *in, shown_list *list, const char *word) {
  if (!list->is_given) list->line = in->line;
  list->is_given = true;
  for (; *word && pl_ok(in->ctx); word = pl_next_word(in)) {
    const int64_t variable = number_in(word, "");
    if (variable < 0)
      pl_note_objection(in, &list->objection, in->line, "a variable to show expected, got '%s'",
                        word);
    if (variable > 0) PUSH(in->ctx, list->variables, (uint32_t)variable);
    if (variable <= list->highest) continue;
    list->highest = (uint32_t)variable;
    list->line = in->line;
  }
}

void pl_read_shown(scanner *in, remarks *r) { read_list(in, &r->shown, pl_next_word(in)); }

// The competition's keywords are in lower case, but any case is accepted.
static const char *next_keyword(scanner *in) {
  const char *const word = pl_next_word(in);
  for (size_t i = 0; i < in->token_size; i++)
    if (in->token[i] >= 'A' && in->token[i] <= 'Z') in->token[i] |= 0x20;
  return word;
}

static void object_to_weights(scanner *in, remarks *r, const char *word) {
  pl_note_objection(in, &r->objection, in->line,
                    "models are not counted by weight, but the file has '%s'", word);
}

// The name of every type ends in "mc", perhaps before a hyphen, as "amc-complex" does.
static bool is_name_of_type(const char *word) {
  const size_t stem = strcspn(word, "-");
  return stem >= 2 && !strncmp(word + stem - 2, "mc", 2);
}

// A line that names no type is prose, as in "c t is the time".
static void read_type(scanner *in, remarks *r) {
  const char *const word = next_keyword(in);
  const count_type type = !strcmp(word, "mc")    ? COUNT_ALL
                          : !strcmp(word, "pmc") ? COUNT_PROJECTED
                                                 : COUNT_UNSTATED;
  if (type && r->type && type != r->type) {
    pl_note_objection(in, &r->objection, in->line, "'c t %s' contradicts the type on line %zu",
                      word, r->type_line);
  } else if (type) {
    r->type = type;
    r->type_line = in->line;
  } else if (!strcmp(word, "wmc") || !strcmp(word, "pwmc") || !strcmp(word, "wpmc")) {
    object_to_weights(in, r, word);
  } else if (is_name_of_type(word)) {
    pl_note_objection(in, &r->objection, in->line,
                      "only the types mc and pmc are counted, but the file has '%s'", word);
  }
}

static void read_declaration(scanner *in, remarks *r) {
  const char *const word = next_keyword(in);
  if (!strcmp(word, "show"))
    pl_read_shown(in, r);
  else if (!strcmp(word, "weight"))
    object_to_weights(in, r, word);
}

// "ind" and "weights" may also start a line of prose, which no number follows.
static bool starts_like_number(const char *word) {
  return pl_is_digit(word[*word == '-' || *word == '.']);
}

void pl_read_remark(scanner *in, remarks *r) {
  const char *word = strlen(pl_next_word(in)) == 1 ? next_keyword(in) : "";
  if (!strcmp(word, "p")) {
    read_declaration(in, r);
  } else if (!strcmp(word, "t")) {
    read_type(in, r);
  } else if (!strcmp(word, "ind")) {
    if (starts_like_number(word = pl_next_word(in))) read_list(in, &r->independent, word);
  } else if (!strcmp(word, "weights")) {                         // as miniC2D and PySDD read them
    const bool has_first = starts_like_number(pl_next_word(in)); // each variable has two
    if (has_first && starts_like_number(pl_next_word(in))) object_to_weights(in, r, "weights");
  } else {
    // Kconfig's tools mark the number of an auxiliary variable with '$'.
    const int64_t variable = number_in(strcmp(word, "var") ? word : pl_next_word(in), "$");
    if (variable > 0) pl_read_name(in, r, (uint32_t)variable);
  }
  pl_skip_line(in);
}
