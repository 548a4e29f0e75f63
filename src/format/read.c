#include "format/read.h"

#include "format/dimacs.h"
#include "format/opb.h"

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

// The two guesses look only at the first chunk, and consume only space. OPB opens with a '*'
// comment or a statement. Lines that may be DIMACS comments are passed over.
static bool looks_like_opb(scanner *in) {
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
static bool looks_like_flatzinc(scanner *in) {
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

file_format pl_format_of_name(const char *path) {
  static const char *const suffixes[] = {NULL, ".cnf", ".wcnf", ".opb", ".wbo", ".fzn"};
  size_t length = strlen(path);
  pl_compression_of_name(path, &length);
  for (file_format format = FORMAT_CNF; format < FORMATS; format++)
    if (pl_ends_with(path, length, suffixes[format])) return format;
  return FORMAT_ANY;
}

static problem *read_source(source *from, file_format format) {
  context *const ctx = from->ctx;
  problem *const p = pl_problem_new(ctx, format);
  if (p) {
    scanner in;
    pl_scanner_open(&in, from);
    if (format == FORMAT_ANY && looks_like_flatzinc(&in))
      p->format = FORMAT_FZN;
    else if (format == FORMAT_ANY && looks_like_opb(&in))
      p->format = FORMAT_OPB;

    if (pl_is_dimacs(p->format))
      pl_parse_dimacs(&in, p);
    else if (p->format == FORMAT_FZN)
      pl_parse_flatzinc(&in, &p->syntax);
    else
      pl_parse_opb(&in, p);

    // The text after a '%' is not parsed, but an archive is still checked to its end.
    while (from->compression && pl_peek(&in) != END) in.at = in.end;
    if (from->has_trailer)
      pl_problem_warn(p, "%s: the bytes after the %s stream are ignored", from->name,
                      pl_compression_name(from->compression));
    pl_scanner_close(&in);
  }

  pl_source_close(from);
  if (pl_ok(ctx)) return p;
  pl_release(p);
  return NULL;
}

bool pl_can_read_again(const context *ctx, const char *path) {
  return ctx->allow_files && strcmp(path, "-") != 0 && pl_file_is_regular(path);
}

problem *pl_read_file(context *ctx, const char *path, file_format format) {
  source from;
  pl_source_open(&from, ctx, path);
  return read_source(&from, format ? format : pl_format_of_name(path));
}

problem *pl_read_memory(context *ctx, const char *bytes, size_t size, file_format format) {
  source from;
  pl_source_open_memory(&from, ctx, "(text)", bytes, size);
  return read_source(&from, format);
}

static void search(void *question) {
  read_question *const q = question;
  context *const ctx = q->query.object.ctx;
  q->problem = q->path ? pl_read_file(ctx, q->path, q->format)
                       : pl_read_memory(ctx, q->text, q->length, q->format);
  if (q->problem && q->problem->format == FORMAT_FZN && q->refuses_flatzinc)
    pl_fail(ctx, PLSAT_ERROR_FILE, "%s: it is FlatZinc, which only Lua and the command read",
            q->path ? q->path : "(text)");
}

static void clear(void *question) {
  const read_question *const q = question;
  pl_free(q->query.object.ctx, q->path);
  pl_free(q->query.object.ctx, q->own_text);
  pl_release(q->problem);
}

const question_kind pl_read_kind = {sizeof(read_question), search, NULL, clear};
