// Parses an external solver's output: the "s" and "v" lines of the SAT competition's protocol, the
// list "[0,1,-2,...]" that Mallob 2.0 prints instead of "v" lines, and the end of standard error.
#ifndef PLSAT_BACKEND_TRANSCRIPT_H
#define PLSAT_BACKEND_TRANSCRIPT_H

#include "base/clauses.h"
#include "platform/process.h"

enum {
  WORD_SIZE = 32,                 // longer than any literal or verdict
  ERRORS_SIZE = MESSAGE_SIZE / 2, // leaves a message room for the cause
};

// A new transcript is zeroed, apart from `values`.
typedef struct {
  answer claimed;
  bool has_model;
  byte_array values; // by variable, zeroed; the reader ignores any past its size
  // The state of the parser.
  enum { LINE_START, LINE_VERDICT, LINE_VALUES, LINE_OTHER } line;
  char word[WORD_SIZE];
  size_t word_size;
  char errors[ERRORS_SIZE];
  size_t errors_size;
  bool errors_cut;
} transcript;

// This is an `output_handler`. The output may be cut into pieces anywhere.
void pl_transcribe(void *reader, process_stream from, const char *bytes, size_t size);
void pl_transcript_end(transcript *t);
// Appends the last lines of standard error as the end of a message, if there are any.
void pl_put_errors(context *ctx, text *out, const transcript *t);

#endif
