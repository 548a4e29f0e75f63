// The contents go to a new file beside the target, which is then renamed over it.
#include "format/save.h"

#include "base/task.h"
#include "format/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void write_all(context *ctx, const char *path, int file, window bytes) {
  while (bytes.size && pl_tick(ctx, CHUNK_SIZE / 8)) {
    const ssize_t written = write(file, bytes.at, MIN(bytes.size, (size_t)CHUNK_SIZE));
    if (written >= 0)
      bytes = (window){bytes.at + written, bytes.size - (size_t)written};
    else if (errno != EINTR)
      pl_fail_errno(ctx, PLSAT_ERROR_FILE, path, errno);
  }
}

static void write_packed(context *ctx, const char *path, int file, window rest, packing kind) {
  codec *const c = pl_codec_new(ctx, kind, true);
  uint8_t *const buffer = NEW(ctx, uint8_t, CHUNK_SIZE);
  for (codec_state state = CODEC_MORE; state != CODEC_END && pl_tick(ctx, CHUNK_SIZE);) {
    window in = {rest.at, MIN(rest.size, (size_t)CHUNK_SIZE)}, out = {buffer, CHUNK_SIZE};
    const size_t offered = in.size;
    state = pl_codec_step(c, &in, &out, offered == rest.size);
    if (state == CODEC_DAMAGED)
      pl_fail(ctx, PLSAT_ERROR_FILE, "%s: %s could not pack it", path, pl_packing_name(kind));
    rest = (window){in.at, rest.size - (offered - in.size)};
    write_all(ctx, path, file, (window){buffer, CHUNK_SIZE - out.size});
  }
  pl_free(ctx, buffer);
  pl_codec_free(c);
}

// Unlike mkstemp, this gives the file the permissions that the umask allows.
static int create_beside(context *ctx, const char *path, text *name) {
  enum { ATTEMPTS = 1000 };
  int file = -1;
  errno = EEXIST;
  for (int i = 0; i < ATTEMPTS && file < 0 && errno == EEXIST; i++) {
    name->size = 0;
    pl_put(ctx, name, path);
    pl_put(ctx, name, ".part");
    pl_put_number(ctx, name, i);
    if (!pl_terminate(ctx, name)) return -1;
    file = open(name->at, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  }
  if (file < 0) pl_fail_errno(ctx, PLSAT_ERROR_FILE, path, errno);
  return file;
}

void pl_save(context *ctx, const char *path, const text *contents) {
  text temporary = {0};
  const int file = create_beside(ctx, path, &temporary);
  if (file >= 0) {
    struct stat old;
    if (!stat(path, &old)) fchmod(file, old.st_mode & 0777);
    size_t length = strlen(path);
    const packing kind = pl_packing_of_name(path, &length);
    const window bytes = {(uint8_t *)contents->at, contents->size};
    if (kind)
      write_packed(ctx, path, file, bytes, kind);
    else
      write_all(ctx, path, file, bytes);
    if (pl_ok(ctx) && fsync(file)) pl_fail_errno(ctx, PLSAT_ERROR_FILE, path, errno);
    if (close(file) || (pl_ok(ctx) && rename(temporary.at, path)))
      pl_fail_errno(ctx, PLSAT_ERROR_FILE, path, errno);
    if (!pl_ok(ctx)) unlink(temporary.at);
  }
  RELEASE(ctx, temporary);
}
