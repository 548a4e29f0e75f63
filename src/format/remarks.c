#include "format/remarks.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 1000 }; // the rest of a longer line is taken for prose

void pl_remarks_free(context *ctx, remarks *r) {
  RELEASE(ctx, r->names);
  RELEASE(ctx, r->named);
  RELEASE(ctx, r->shown);
  RELEASE(ctx, r->objection);
}

static void object_at(const scanner *in, remarks *r, size_t line, const char *cause,
                      const char *word) {
  if (r->objection.size) return;
  char message[MESSAGE_SIZE];
  snprintf(message, sizeof message, "%s:%zu: %s '%s'", in->source->name, line, cause, word);
  pl_put(in->ctx, &r->objection, message);
  pl_terminate(in->ctx, &r->objection);
}

// Empty at the line's end.
static const char *next_word(scanner *in) {
  in->token_size = 0;
  return pl_skip_blanks(in) == END ? "" : pl_finish_word(in);
}

// The number that the word starts with, if `suffix` or nothing follows it; or else -1.
static int64_t number_in(const char *word, const char *suffix) {
  int64_t number = pl_is_digit(*word) ? 0 : -1;
  for (; pl_is_digit(*word) && number <= UINT32_MAX; word++) number = 10 * number + (*word - '0');
  return number <= UINT32_MAX && (!*word || !strcmp(word, suffix)) ? number : -1;
}

// Kconfig's tools mark a helper's number with '$'.
static void read_name(scanner *in, remarks *r, const char *word) {
  const int64_t variable = number_in(word, "$");
  const size_t start = r->names.size;
  if (variable <= 0 || pl_skip_blanks(in) == END) return;
  for (int c = pl_peek(in); c != END && c != in->newline && r->names.size - start <= LONGEST_NAME;
       c = pl_peek(in))
    if (!PUSH(in->ctx, r->names, (char)*in->at++)) return;
  while (r->names.size > start && pl_is_space(LAST(r->names))) r->names.size--;

  if (r->names.size - start <= LONGEST_NAME && PUSH(in->ctx, r->names, '\0'))
    PUSH(in->ctx, r->named, (named_variable){(uint32_t)variable, start});
  else
    r->names.size = start;
}

static void read_shown(scanner *in, remarks *r, const char *word) {
  r->has_shown = true;
  for (; *word && pl_ok(in->ctx); word = next_word(in)) {
    const int64_t variable = number_in(word, "");
    if (variable < 0) object_at(in, r, in->line, "a variable to show expected, got", word);
    if (variable > 0) PUSH(in->ctx, r->shown, (uint32_t)variable);
    if (variable <= r->highest) continue;
    r->highest = (uint32_t)variable;
    r->shown_line = in->line;
  }
}

static void read_declaration(scanner *in, remarks *r) {
  const char *const word = next_word(in);
  if (!strcmp(word, "show"))
    read_shown(in, r, next_word(in));
  else if (!strcmp(word, "weight") || !strcmp(word, "wmc") || !strcmp(word, "pwmc") ||
           !strcmp(word, "wpmc"))
    object_at(in, r, in->line, "models are not counted by weight, but the file has", word);
}

void pl_read_remark(scanner *in, remarks *r) {
  const char *word = strlen(next_word(in)) == 1 ? next_word(in) : "";
  if (!strcmp(word, "p") || !strcmp(word, "t")) {
    read_declaration(in, r);
  } else if (!strcmp(word, "ind")) {
    if (number_in(word = next_word(in), "") >= 0) read_shown(in, r, word);
  } else {
    read_name(in, r, strcmp(word, "var") ? word : next_word(in));
  }
  pl_skip_line(in);
}

void pl_judge_remarks(scanner *in, remarks *r, uint32_t variables) {
  char buffer[DECIMAL_SIZE];
  if (r->highest > variables)
    object_at(in, r, r->shown_line,
              "the file has no such variable to show:", pl_decimal(r->highest, buffer));
}
