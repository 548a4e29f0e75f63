// The contents go to a new file beside the target, which is then renamed over it.
#include "format/save.h"

#include "base/task.h"
#include "format/source.h"

#include <errno.h>
#include <string.h>

static void write_packed(context *ctx, const char *path, file_handle file, window rest,
                         compression kind) {
  codec *const c = pl_codec_new(ctx, path, kind, true);
  uint8_t *const buffer = NEW(ctx, uint8_t, CHUNK_SIZE);
  for (codec_state state = CODEC_MORE; state != CODEC_END && pl_tick(ctx, CHUNK_SIZE);) {
    window in = {rest.at, MIN(rest.size, (size_t)CHUNK_SIZE)}, out = {buffer, CHUNK_SIZE};
    const size_t offered = in.size;
    state = pl_codec_step(c, &in, &out, offered == rest.size);
    if (state == CODEC_DAMAGED)
      pl_fail(ctx, PLSAT_ERROR_FILE, "%s: %s could not pack it", path, pl_compression_name(kind));
    rest = (window){in.at, rest.size - (offered - in.size)};
    pl_write_all(ctx, path, file, buffer, CHUNK_SIZE - out.size);
  }
  pl_free(ctx, buffer);
  pl_codec_free(c);
}

// Tries successive names, skipping those that a crash or another writer has left.
static file_handle create_beside(context *ctx, const char *path, text *name) {
  file_handle file = NO_FILE;
  int code = EEXIST;
  for (uint64_t i = 0; code == EEXIST; i++) {
    name->size = 0;
    pl_put(ctx, name, path);
    pl_put(ctx, name, ".part");
    pl_put_number(ctx, name, i);
    if (!pl_tick(ctx, WORK_PER_MILLISECOND / 100) || !pl_terminate(ctx, name)) return NO_FILE;
    code = pl_file_create(name->at, path, &file);
  }
  pl_check_system(ctx, PLSAT_ERROR_FILE, path, code);
  return file;
}

void pl_save(context *ctx, const char *path, const text *contents) {
  text temporary = {0};
  const file_handle file = create_beside(ctx, path, &temporary);
  if (file != NO_FILE) {
    size_t length = strlen(path);
    const compression kind = pl_compression_of_name(path, &length);
    if (kind)
      write_packed(ctx, path, file, (window){(uint8_t *)contents->at, contents->size}, kind);
    else
      pl_write_all(ctx, path, file, contents->at, contents->size);

    if (pl_ok(ctx)) pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_file_sync(file));
    pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_file_close(file));
    if (pl_ok(ctx))
      pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_file_rename(temporary.at, path));
    if (!pl_ok(ctx)) pl_file_remove(temporary.at);
  }
  RELEASE(ctx, temporary);
}
