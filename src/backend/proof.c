#include "backend/proof.h"

#include "platform/file.h"

#include <errno.h>

struct proof_files {
  context *ctx;
  FILE *stream;
  text path;         // of the proof
  int64_t concluded; // where the concluding line starts, or -1
  clauses given;
  uint32_t variables;
};

proof_files *pl_proof_open(context *ctx, const char *path) {
  proof_files *const p = NEW(ctx, proof_files, 1);
  if (!p) return NULL;
  *p = (proof_files){.ctx = ctx, .concluded = -1};
  pl_put(ctx, &p->path, path);
  if (pl_terminate(ctx, &p->path))
    pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_stream_create(path, &p->stream));
  if (p->stream) return p;
  pl_proof_close(p);
  return NULL;
}

void pl_proof_close(proof_files *p) {
  if (!p) return;
  if (p->stream) fclose(p->stream);
  RELEASE(p->ctx, p->path, p->given.lits);
  pl_free(p->ctx, p);
}

void *pl_proof_stream(const proof_files *p) { return p->stream; }

void pl_proof_resume(proof_files *p) {
  if (p->concluded < 0) return;
  pl_check_system(p->ctx, PLSAT_ERROR_FILE, p->path.at, pl_stream_cut(p->stream, p->concluded));
  p->concluded = -1;
}

void pl_proof_add(proof_files *p, const lit *lits, size_t size) {
  pl_proof_resume(p);
  p->variables = pl_highest_variable(p->variables, lits, size);
  pl_clauses_add(p->ctx, &p->given, lits, size);
}

// A stream remembers that a write failed, but errno may have forgotten why.
static int last_stream_error(void) { return errno ? errno : EIO; }

static void save(context *ctx, const char *path, const text *contents) {
  FILE *file = NULL;
  if (!pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_stream_create(path, &file))) return;
  const bool written = fwrite(contents->at, 1, contents->size, file) == contents->size;
  if (fclose(file) || !written) pl_check_system(ctx, PLSAT_ERROR_FILE, path, last_stream_error());
}

void pl_proof_conclude(proof_files *p, const lit *assumed, size_t count) {
  context *const ctx = p->ctx;
  p->concluded = pl_stream_position(p->stream);
  if (fputs("0\n", p->stream) < 0 || fflush(p->stream) || ferror(p->stream))
    pl_check_system(ctx, PLSAT_ERROR_FILE, p->path.at, last_stream_error());

  text contents = {0}, path = {0};
  p->variables = pl_highest_variable(p->variables, assumed, count);
  pl_put_dimacs(ctx, &contents, p->variables, &p->given, assumed, count);
  pl_put(ctx, &path, p->path.at);
  pl_put(ctx, &path, ".cnf");
  if (pl_terminate(ctx, &path)) save(ctx, path.at, &contents);
  RELEASE(ctx, contents, path);
}
