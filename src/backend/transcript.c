#include "backend/transcript.h"

#include <stdlib.h>
#include <string.h>

static void start_line(transcript *t) {
  const bool is_list = !strcmp(t->word, "[0") || !strcmp(t->word, "[0]");
  if (is_list || !strcmp(t->word, "v"))
    t->line = LINE_VALUES;
  else
    t->line = strcmp(t->word, "s") ? LINE_OTHER : LINE_VERDICT;
  t->has_model |= t->line == LINE_VALUES;
}

static void end_word(transcript *t) {
  if (!t->word_size) return;
  t->word[t->word_size] = '\0';
  t->word_size = 0;

  if (t->line == LINE_START) {
    start_line(t);
  } else if (t->line == LINE_VERDICT) {
    if (!strcmp(t->word, "SATISFIABLE")) t->claimed = ANSWER_SATISFIABLE;
    if (!strcmp(t->word, "UNSATISFIABLE")) t->claimed = ANSWER_UNSATISFIABLE;
  } else if (t->line == LINE_VALUES) {
    const long long number = strtoll(t->word, NULL, 10);
    if (number > 0 && (size_t)number < t->values.size) t->values.at[number] = 1;
  }
}

static void take_output(transcript *t, const char *bytes, size_t size) {
  for (const char *c = bytes; c < bytes + size; c++) {
    if ((unsigned char)*c <= ' ' || *c == ',')
      end_word(t);
    else if (t->word_size + 1 < WORD_SIZE)
      t->word[t->word_size++] = *c;
    if (*c == '\n') t->line = LINE_START;
  }
}

static void take_errors(transcript *t, const char *bytes, size_t size) {
  const size_t added = MIN(size, (size_t)ERRORS_SIZE);
  const size_t kept = MIN(t->errors_size, ERRORS_SIZE - added);
  t->errors_cut |= t->errors_size + size > ERRORS_SIZE;
  memmove(t->errors, t->errors + t->errors_size - kept, kept);
  memcpy(t->errors + kept, bytes + size - added, added);
  t->errors_size = kept + added;
}

void pl_transcribe(void *reader, process_stream from, const char *bytes, size_t size) {
  if (from == PROCESS_OUTPUT)
    take_output(reader, bytes, size);
  else
    take_errors(reader, bytes, size);
}

void pl_transcript_end(transcript *t) { end_word(t); }

void pl_put_errors(context *ctx, text *out, const transcript *t) {
  const char *start = t->errors, *end = start + t->errors_size;
  while (end > start && (unsigned char)end[-1] <= ' ') end--;
  if (start == end) return;
  const char *const first_break = t->errors_cut ? memchr(start, '\n', (size_t)(end - start)) : NULL;
  if (first_break) start = first_break + 1;

  pl_put(ctx, out, "; its standard error ends with:\n");
  for (const char *c = start; c < end; c++) {
    const bool printable = (unsigned char)*c >= ' ' || *c == '\n';
    PUSH(ctx, *out, (char)(printable ? *c : ' '));
  }
}
