#include "format/read.h"

#include "format/dimacs.h"
#include "format/guess.h"
#include "format/opb.h"

#include <string.h>

file_format pl_format_of_name(const char *path) {
  static const char *const suffixes[] = {NULL, ".cnf", ".wcnf", ".opb", ".wbo", ".fzn"};
  size_t length = strlen(path);
  pl_packing_of_name(path, &length);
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
    if (format == FORMAT_ANY && pl_looks_like_flatzinc(&in))
      p->format = FORMAT_FZN;
    else if (format == FORMAT_ANY && pl_looks_like_opb(&in))
      p->format = FORMAT_OPB;

    if (pl_is_dimacs(p->format))
      pl_parse_dimacs(&in, p);
    else if (p->format == FORMAT_FZN)
      pl_parse_flatzinc(&in, &p->syntax);
    else
      pl_parse_opb(&in, p);

    // The text after a '%' is not parsed, but an archive is still checked to its end.
    while (from->packing && pl_peek(&in) != END) in.at = in.end;
    if (from->has_trailer)
      pl_problem_warn(p, "%s: the bytes after the %s stream are ignored", from->name,
                      pl_packing_name(from->packing));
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
