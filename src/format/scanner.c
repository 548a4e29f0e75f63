#include "format/scanner.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static uint8_t *put_utf8(uint8_t *out, unsigned code) {
  static const uint8_t leads[] = {0x00, 0xc0, 0xe0, 0xf0};
  const unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  *out++ = (uint8_t)(leads[more] | code >> 6 * more);
  for (unsigned i = more; i--;) *out++ = (uint8_t)(0x80 | (code >> 6 * i & 0x3f));
  return out;
}

// Chunks are read into the last third of the buffer, which leaves room for them to grow as UTF-8.
static uint8_t *chunk_of(const scanner *in) { return in->buffer + (size_t)2 * CHUNK_SIZE; }

static void decode(scanner *in, const uint8_t *from, size_t size) {
  in->at = from;
  in->end = from + size;
  if (in->charset == UTF8) return;
  const size_t high = in->charset == UTF16_LITTLE;
  uint8_t *out = in->buffer;
  for (size_t i = 0; i + 1 < size; i += 2) {
    const unsigned unit = (unsigned)from[i + high] << 8 | from[i + 1 - high];
    if (unit >> 10 == 0x37 && in->surrogate)
      out = put_utf8(out, 0x10000 + ((in->surrogate & 0x3ff) << 10) + (unit & 0x3ff));
    else if (unit >> 10 != 0x36)
      out = put_utf8(out, unit);
    in->surrogate = unit >> 10 == 0x36 ? unit : 0;
  }
  in->at = in->buffer;
  in->end = out;
}

void pl_scanner_open(scanner *in, source *from) {
  *in = (scanner){.ctx = from->ctx, .source = from, .newline = '\n', .line = 1};
  in->buffer = pl_resize(in->ctx, NULL, 3, CHUNK_SIZE);
  if (!in->buffer) return;
  uint8_t *const start = chunk_of(in);
  const size_t size = pl_source_read(from, start, CHUNK_SIZE);

  // Without a byte-order mark, UTF-16 is recognised by the zero bytes of the first two characters.
  if (size >= 2 &&
      (!memcmp(start, "\xff\xfe", 2) || (size >= 4 && start[0] && !start[1] && !start[3])))
    in->charset = UTF16_LITTLE;
  if (size >= 2 &&
      (!memcmp(start, "\xfe\xff", 2) || (size >= 4 && start[1] && !start[0] && !start[2])))
    in->charset = UTF16_BIG;
  decode(in, start, size);

  const size_t length = (size_t)(in->end - in->at);
  if (length && !memchr(in->at, '\n', length) && memchr(in->at, '\r', length - 1))
    in->newline = '\r';
  while (in->end - in->at >= 3 && !memcmp(in->at, "\xef\xbb\xbf", 3)) in->at += 3;
}

void pl_scanner_close(scanner *in) {
  pl_free(in->ctx, in->buffer);
  pl_bigint_free(in->ctx, &in->huge);
}

int pl_refill(scanner *in) {
  while (in->at == in->end) {
    const size_t size = pl_ok(in->ctx) ? pl_source_read(in->source, chunk_of(in), CHUNK_SIZE) : 0;
    if (!size) return END;
    decode(in, chunk_of(in), size);
  }
  return *in->at;
}

// UTF-16 is decoded into whole characters, but a chunk of UTF-8 may end inside one. Its first bytes
// then move to just before the next chunk.
bool pl_is_next(scanner *in, const char *character) {
  const size_t length = strlen(character);
  size_t kept = (size_t)(in->end - in->at);
  if (memcmp(in->at, character, MIN(kept, length)) != 0) return false;
  while (kept < length && in->charset == UTF8 && pl_ok(in->ctx)) {
    in->at = memmove(chunk_of(in) - kept, in->at, kept);
    const size_t size = pl_source_read(in->source, chunk_of(in), CHUNK_SIZE);
    in->end = chunk_of(in) + size;
    if (!size) break;
    kept += size;
  }
  return kept >= length && !memcmp(in->at, character, length);
}

int pl_skip_blanks(scanner *in) {
  int c = pl_peek(in);
  for (; pl_is_space(c) && c != in->newline; c = pl_peek(in)) in->at++;
  return c == in->newline ? END : c;
}

void pl_skip_line(scanner *in) {
  while (pl_peek(in) != END) {
    const uint8_t *const found = memchr(in->at, in->newline, (size_t)(in->end - in->at));
    in->at = found ? found : in->end;
    if (found) return;
  }
}

const char *pl_finish_word(scanner *in) {
  while (in->token_size < TOKEN_SIZE - 1 && pl_peek(in) != END && !pl_is_space(pl_peek(in)))
    pl_take(in);
  for (size_t i = 0; i < in->token_size; i++)
    if ((unsigned char)in->token[i] < ' ' || (unsigned char)in->token[i] > '~') in->token[i] = '?';
  in->token[in->token_size] = '\0';
  return in->token;
}

const char *pl_next_word(scanner *in) {
  in->token_size = 0;
  return pl_skip_blanks(in) == END ? "" : pl_finish_word(in);
}

bool pl_fail_digits(scanner *in) {
  return pl_fail_at(in, PLSAT_ERROR_RANGE, "'%.20s...' has more than %d digits", pl_finish_word(in),
                    LONGEST_NUMBER);
}

// Reads the rest of a number that has grown past HUGE_NUMBER, and so has 31 digits.
static void scan_huge(scanner *in, wide so_far) {
  pl_bigint_set(in->ctx, &in->huge, so_far);
  for (size_t digits = 31; pl_is_digit(pl_peek(in)); digits++) {
    if (digits == LONGEST_NUMBER) {
      pl_fail_digits(in);
      return;
    }
    pl_bigint_scale(in->ctx, &in->huge, 10, (uint32_t)(pl_peek(in) - '0'));
    pl_take(in);
  }
}

void pl_scanned_exactly(const scanner *in, wide value, bigint *out) {
  if (pl_magnitude(value) < HUGE_NUMBER) {
    pl_bigint_set(in->ctx, out, value);
    return;
  }
  pl_bigint_copy(in->ctx, out, &in->huge);
  if (value < 0) pl_bigint_negate(out);
}

bool pl_scan_number(scanner *in, wide *value) {
  in->token_size = 0;
  const int sign = pl_peek(in);
  if (sign == '-' || sign == '+') pl_take(in);
  if (!pl_is_digit(pl_peek(in))) return false;
  wide magnitude = 0;
  for (int c = pl_peek(in); pl_is_digit(c) && magnitude < HUGE_NUMBER; c = pl_peek(in)) {
    magnitude = magnitude * 10 + (c - '0');
    pl_take(in);
  }
  if (magnitude >= HUGE_NUMBER) scan_huge(in, magnitude);
  magnitude = MIN(magnitude, HUGE_NUMBER);
  *value = sign == '-' ? -magnitude : magnitude;
  return true;
}

bool pl_fail_at(scanner *in, plsat_status status, const char *format, ...) {
  char cause[MESSAGE_SIZE / 2];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  return pl_fail(in->ctx, status, "%s:%zu: %s", in->source->name, in->line, cause);
}

bool pl_fail_expected(scanner *in, const char *what) {
  const char *const got = pl_finish_word(in);
  if (*got) return pl_fail_at(in, PLSAT_ERROR_FILE, "%s expected, got '%s'", what, got);
  return pl_fail_at(in, PLSAT_ERROR_FILE, "%s expected, got the end of the %s", what,
                    pl_peek(in) == END ? "file" : "line");
}
