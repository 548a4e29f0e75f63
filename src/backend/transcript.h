// What an external solver has printed: the "s" and "v" lines of the SAT competition's protocol, the
// list "[0,1,-2,...]" that Mallob 2.0 prints in place of "v" lines, and its last complaints.
#ifndef PLSAT_BACKEND_TRANSCRIPT_H
#define PLSAT_BACKEND_TRANSCRIPT_H

#include "base/clauses.h"
#include "platform/process.h"

enum {
  WORD_SIZE = 32,                    // longer than any literal or verdict
  COMPLAINT_SIZE = MESSAGE_SIZE / 2, // leaves a message room for the cause
};

// Zeroed but for `values`, it is ready for use.
typedef struct {
  answer claimed;
  bool has_model;
  byte_array values; // by variable, zeroed; the reader ignores any past its size
  // The place in the output.
  enum { LINE_START, LINE_VERDICT, LINE_VALUES, LINE_OTHER } line;
  char word[WORD_SIZE];
  size_t word_size;
  // The end of standard error.
  char complaint[COMPLAINT_SIZE];
  size_t complaint_size;
  bool complaint_cut;
} transcript;

// An output_handler. The pieces may be cut anywhere.
void pl_transcribe(void *reader, process_stream from, const char *bytes, size_t size);
void pl_transcript_end(transcript *t);
// Appends the last lines of standard error as the end of a message, if there are any.
void pl_put_complaint(context *ctx, text *out, const transcript *t);

#endif
