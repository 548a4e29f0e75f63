#include "format/read.h"

#include "format/dimacs.h"
#include "format/opb.h"

#include <string.h>

file_format pl_format_of_name(const char *path) {
  static const char *const suffixes[] = {NULL, ".cnf", ".wcnf", ".opb", ".wbo"};
  size_t length = strlen(path);
  pl_packing_of_name(path, &length);
  for (file_format format = FORMAT_CNF; format <= FORMAT_WBO; format++)
    if (pl_ends_with(path, length, suffixes[format])) return format;
  return FORMAT_ANY;
}

// OPB opens with a '*' comment, or has a relation or a ';' in its first statement.
static bool looks_like_opb(scanner *in) {
  const int first = pl_skip_space(in);
  if (first == END || first == '*' || first == '[') return first != END;
  for (const uint8_t *at = in->at; at < in->end; at++) {
    const bool starts_word = at == in->at || pl_is_space(at[-1]);
    const bool lone = starts_word && (at + 1 == in->end || pl_is_space(at[1]));
    if ((*at == 'c' && at == in->at) || (lone && strchr("cph0", *at))) return false;
    if (strchr(";=<>:", *at) && *at) return true;
  }
  return false;
}

static problem *read_source(source *from, file_format format) {
  context *const ctx = from->ctx;
  problem *const p = NEW(ctx, problem, 1);
  if (p) {
    scanner in;
    pl_scanner_open(&in, from);
    *p = (problem){.ctx = ctx,
                   .format = format == FORMAT_ANY && looks_like_opb(&in) ? FORMAT_OPB : format};
    if (pl_is_dimacs(p->format))
      pl_parse_dimacs(&in, p);
    else
      pl_parse_opb(&in, p);
    // What follows a '%' is not parsed, but an archive must still be whole.
    while (from->packing && pl_peek(&in) != END) in.at = in.end;
    pl_scanner_close(&in);
  }
  pl_source_close(from);
  if (pl_ok(ctx)) return p;
  pl_problem_free(p);
  return NULL;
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
