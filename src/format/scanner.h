// Reads text a character at a time, without a line buffer. Only the scanner deals with byte-order
// marks, UTF-16 and line ends.
#ifndef PLSAT_FORMAT_SCANNER_H
#define PLSAT_FORMAT_SCANNER_H

#include "base/bigint.h"
#include "format/source.h"

enum { END = -1, TOKEN_SIZE = 48 };

typedef struct {
  context *ctx;
  source *source;
  const uint8_t *at, *end;
  uint8_t *buffer;
  enum { UTF8, UTF16_LITTLE, UTF16_BIG } charset;
  unsigned surrogate; // the first half of a pair, while the second is awaited
  uint8_t newline;    // a carriage return, in a file that has no line feeds
  size_t line;
  char token[TOKEN_SIZE]; // the start of the latest word, for messages
  size_t token_size;
  bigint huge; // the latest number that read as HUGE_NUMBER
} scanner;

void pl_scanner_open(scanner *in, source *from);
void pl_scanner_close(scanner *in);

int pl_refill(scanner *in);

// Returns END at the end of the input, and after an error.
static inline int pl_peek(scanner *in) { return in->at < in->end ? *in->at : pl_refill(in); }

// Whether the next character, which must have been peeked at, is this one in UTF-8. If so, all its
// bytes are in the buffer.
bool pl_is_next(scanner *in, const char *character);

static inline bool pl_is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline bool pl_ends_word(int c) { return c == END || pl_is_space(c); }
static inline bool pl_is_digit(int c) { return c >= '0' && c <= '9'; }

// Returns the next character.
static inline int pl_skip_space(scanner *in) {
  int c = pl_peek(in);
  for (; pl_is_space(c); c = pl_peek(in)) in->line += *in->at++ == in->newline;
  return c;
}

// Skips space within the line, and returns END at the end of the line.
int pl_skip_blanks(scanner *in);
// Stops before the line's end.
void pl_skip_line(scanner *in);

// Moves the next character, which must have been peeked at, to the token.
static inline void pl_take(scanner *in) {
  if (in->token_size < TOKEN_SIZE - 1) in->token[in->token_size++] = (char)*in->at;
  in->at++;
}

// Takes the rest of the word, and returns the token, with unprintable bytes as '?'.
const char *pl_finish_word(scanner *in);
// The same for the next word, which is empty at the end of the line.
const char *pl_next_word(scanner *in);

// Larger numbers are read as this value, and `huge` has their digits.
#define HUGE_NUMBER ((wide)1 << 100)
// Reads an optional sign and digits as a new token. Returns false if there are no digits.
bool pl_scan_number(scanner *in, wide *value);
// Sets `out` to the exact number that has just been read as `value`.
void pl_scanned_exactly(const scanner *in, wide value, bigint *out);
// Fails because the token has more than LONGEST_NUMBER digits.
bool pl_fail_digits(scanner *in);

// Fails with "name:line: ...".
bool pl_fail_at(scanner *in, plsat_status status, const char *format, ...) PRINTF_LIKE(3);
// Fails with "... expected, got '<the token>'".
bool pl_fail_expected(scanner *in, const char *what);

#endif
