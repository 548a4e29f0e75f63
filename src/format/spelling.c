#include "format/spelling.h"

#include <string.h>

typedef struct {
  uint32_t first, last;
} code_range;

// The characters that are not letters, by Unicode block. A table of every letter would be a
// thousand times the size, and go out of date.
static const code_range signs[] = {
    {0x7f, 0xa9},     // Latin-1's controls, no-break space and signs...
    {0xab, 0xb4},     // ...which have three letters among them
    {0xb6, 0xb9},     //
    {0xbb, 0xbf},     //
    {0xd7, 0xd7},     // times
    {0xf7, 0xf7},     // divided by
    {0x2c2, 0x2c5},   // small arrowheads
    {0x2d2, 0x2df},   // small plus, minus and tilde
    {0x37e, 0x37e},   // Greek question mark, which looks like ';'
    {0x58a, 0x58a},   // Armenian hyphen
    {0x5be, 0x5be},   // Hebrew hyphen
    {0x60c, 0x60c},   // Arabic comma
    {0x61b, 0x61c},   // Arabic semicolon and direction mark
    {0x1680, 0x1680}, // Ogham space
    {0x2000, 0x200b}, // spaces; the two joiners that follow belong in Persian and Indic words
    {0x200e, 0x207e}, // dashes, quotation marks, invisible operators, superscripts
    {0x208a, 0x208e}, // subscript signs
    {0x20a0, 0x20cf}, // currencies
    {0x2190, 0x2bff}, // arrows, mathematical operators, shapes, dingbats
    {0x2e00, 0x2e7f}, // more punctuation
    {0x3000, 0x3004}, // ideographic space and punctuation
    {0x3008, 0x3020}, // its brackets and wave dash
    {0x3030, 0x3030}, // wavy dash
    {0xfe10, 0xfe1f}, // vertical punctuation
    {0xfe30, 0xfe6f}, // small signs
    {0xfeff, 0xff0f}, // a byte-order mark in mid-file; full-width signs...
    {0xff1a, 0xff20}, //
    {0xff3b, 0xff3e}, //
    {0xff5b, 0xff65}, //
    {0xffe0, 0xffff}, // ...and the mark of a lost character
};

// Digits, joiners and combining marks: part of a name, but never its start.
static const code_range followers[] = {{0x300, 0x36f},  {0x660, 0x669},   {0x6f0, 0x6f9},
                                       {0x966, 0x96f},  {0x200c, 0x200d}, {0x2080, 0x2089},
                                       {0xff10, 0xff19}};

static bool is_among(uint32_t code, const code_range *ranges, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (code >= ranges[i].first && code <= ranges[i].last) return true;
  return false;
}

// A byte that is not UTF-8 belongs to some older code page. The bytes tested here are the quotation
// marks, dashes, tilde, no-break space and "not" of Windows-1252. Any other counts as a letter.
static uint32_t legacy_character(unsigned char byte) {
  const bool is_sign = (byte >= 0x91 && byte <= 0x98) || byte == 0xa0 || byte == 0xac;
  return is_sign ? byte : 'a';
}

static uint32_t take_character(const char **at) {
  const unsigned char *const bytes = (const unsigned char *)(*at)++;
  if (*bytes < 0x80) return *bytes;
  if (*bytes < 0xc2 || *bytes > 0xf4) return legacy_character(*bytes);

  const unsigned more = *bytes < 0xe0 ? 1 : *bytes < 0xf0 ? 2 : 3;
  uint32_t code = *bytes & (0x3fU >> more);
  for (unsigned i = 1; i <= more; i++) {
    if (bytes[i] >> 6 != 2) return legacy_character(*bytes);
    code = code << 6 | (bytes[i] & 0x3fU);
  }
  *at += more;
  return code;
}

static bool is_sign(uint32_t code) {
  return code >= signs[0].first && is_among(code, signs, sizeof signs / sizeof *signs);
}

bool pl_starts_like_name(const char *word) {
  const uint32_t code = take_character(&word);
  if (code < 0x80)
    return ((code | 0x20) >= 'a' && (code | 0x20) <= 'z') || code == '_' || code == '$';
  return !is_sign(code) && !is_among(code, followers, sizeof followers / sizeof *followers);
}

uint64_t pl_name_number(const char *name) {
  enum { MOST_DIGITS = 12 }; // far past any count of variables, and no overflow
  if (name[0] != 'x' || name[1] == '0') return 0;
  uint64_t number = 0;
  for (size_t i = 1; name[i]; i++) {
    if (!pl_is_digit(name[i]) || i > MOST_DIGITS) return 0;
    number = number * 10 + (uint64_t)(name[i] - '0');
  }
  return number;
}

// Accepts "a[1,2]", "libc6:amd64" and "dev-libs/foo"; not "x1,", "x2)", "a,b", "a//note" or "x1^2".
static bool is_well_punctuated(const char *word) {
  const size_t digits = *word == 'x' ? strspn(word + 1, "0123456789") : 0;
  if (digits && word[digits + 1] && strchr("^/#&|%\\", word[digits + 1])) return false;

  size_t depth = 0;
  for (const char *c = word; *c; c++) {
    const bool closes = strchr(")]}", *c) != NULL;
    if (!depth && (closes || *c == ',' || !strncmp(c, "//", 2))) return false;
    if (!c[1] && strchr(".:-/#&|^\\", *c)) return false;
    if (strchr("([{", *c)) depth++;
    if (closes) depth--;
  }
  return !depth;
}

bool pl_check_name(scanner *in, const char *word) {
  if (pl_name_number(word)) return true;
  for (const char *at = word; *at;) {
    const uint32_t code = take_character(&at);
    if (is_sign(code))
      return pl_fail_at(in, PLSAT_ERROR_FILE,
                        "'%.40s' has the character U+%04X, which is no part of a name; write signs "
                        "and spaces in ASCII",
                        word, code);
  }
  if (pl_starts_like_name(word) && is_well_punctuated(word)) return true;

  return pl_fail_at(in, PLSAT_ERROR_FILE,
                    "'%.40s' is neither a term nor a name (a comment is a line that starts with "
                    "'*', and a sum has no commas or brackets)",
                    word);
}
