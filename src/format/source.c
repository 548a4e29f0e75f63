#include "format/source.h"

#include "base/task.h"

#include <errno.h>
#include <string.h>

// Real instances stay under a few GiB, and compress by a few hundred to one at best.
#define MAX_UNPACKED ((uint64_t)16 << 30)
enum { RATIO_APPLIES_FROM = 256 << 20, MAX_RATIO = 900 };

enum { STARTING_A_CODEC = 1000 }; // work; an archive may have any number of empty members

// It waits in short polls, so that a silent pipe cannot outlast a timeout.
static size_t read_some(source *s, uint8_t *out, size_t size) {
  if (s->file == NO_FILE) {
    size = MIN(size, s->memory_size);
    if (size) memcpy(out, s->memory, size);
    s->memory += size;
    s->memory_size -= size;
    return size;
  }

  do {
    size_t got = 0;
    const int code = pl_file_read(s->file, out, size, &got);
    if (!code) return got;
    if (code != EAGAIN) pl_check_system(s->ctx, PLSAT_ERROR_FILE, s->name, code);
  } while (pl_tick(s->ctx, WAIT_MILLISECONDS * WORK_PER_MILLISECOND));
  return 0;
}

static void top_up(source *s) {
  if (s->waiting.size >= LONGEST_SIGNATURE || s->exhausted) return;
  memmove(s->buffer, s->waiting.at, s->waiting.size);
  s->waiting.at = s->buffer;
  while (s->waiting.size < LONGEST_SIGNATURE && !s->exhausted) {
    const size_t got = read_some(s, s->buffer + s->waiting.size, CHUNK_SIZE - s->waiting.size);
    s->waiting.size += got;
    s->packed += got;
    s->exhausted = !got;
  }
}

static void begin(source *s) {
  s->buffer = s->waiting.at = pl_resize(s->ctx, NULL, CHUNK_SIZE, 1);
  if (!s->buffer) return;
  top_up(s);

  s->compression = pl_compression_of_content(s->waiting.at, s->waiting.size);
  const char *const unreadable = pl_unreadable_compression(s->waiting.at, s->waiting.size);
  if (unreadable)
    pl_fail(s->ctx, PLSAT_ERROR_FILE,
            "%s: a %s archive cannot be read; unpack it, or pack it with gzip, xz or bzip2",
            s->name, unreadable);
}

void pl_source_open(source *s, context *ctx, const char *path) {
  const bool standard = !strcmp(path, "-");
  *s = (source){.ctx = ctx, .name = standard ? "(standard input)" : path, .file = NO_FILE};
  if (!ctx->allow_files) {
    pl_fail(ctx, PLSAT_ERROR_DENIED, "the host has denied access to files");
    return;
  }
  if (pl_check_system(ctx, PLSAT_ERROR_FILE, s->name,
                      pl_file_open(standard ? NULL : path, &s->file)))
    begin(s);
}

void pl_source_open_memory(source *s, context *ctx, const char *name, const char *bytes,
                           size_t size) {
  *s = (source){.ctx = ctx, .name = name, .file = NO_FILE, .memory = bytes, .memory_size = size};
  begin(s);
}

void pl_source_close(source *s) {
  if (s->file != NO_FILE) pl_file_close(s->file);
  pl_codec_free(s->codec);
  pl_free(s->ctx, s->buffer);
}

static void fail_archive(const source *s, const char *cause) {
  pl_fail(s->ctx, PLSAT_ERROR_FILE, "%s: the %s archive is %s", s->name,
          pl_compression_name(s->compression), cause);
}

// Handles the bytes between members as the compressors' own commands do. gzip and xz skip zeros,
// though only xz reads on after them. gzip and bzip2 ignore any other bytes, with a warning.
static void look_for_member(source *s) {
  const bool takes_padding = s->compression == COMPRESSION_GZIP || s->compression == COMPRESSION_XZ;
  if (s->members && takes_padding && !*s->waiting.at) {
    s->waiting = (window){s->waiting.at + 1, s->waiting.size - 1};
    s->padded = true;
    return;
  }

  const bool may_go_on = !s->padded || s->compression == COMPRESSION_XZ;
  if (!s->members ||
      (may_go_on && pl_may_be_member(s->compression, s->waiting.at, s->waiting.size))) {
    s->codec = pl_codec_new(s->ctx, s->name, s->compression, false);
    s->members++;
    pl_spend(s->ctx, STARTING_A_CODEC);
  } else if (s->compression == COMPRESSION_GZIP || s->compression == COMPRESSION_BZIP2) {
    s->has_trailer = s->exhausted = true;
    s->waiting.size = 0;
  } else {
    fail_archive(s, "damaged");
  }
}

static void unpack(source *s, window *room) {
  if (!s->codec) look_for_member(s);
  if (!s->codec) return;

  const size_t before = room->size + s->waiting.size;
  const codec_state state = pl_codec_step(s->codec, &s->waiting, room, s->exhausted);
  if (state == CODEC_DAMAGED) fail_archive(s, "damaged");
  if (state == CODEC_MORE && room->size + s->waiting.size == before) fail_archive(s, "cut off");
  pl_spend(s->ctx, before - room->size - s->waiting.size);
  if (state != CODEC_END) return;
  pl_codec_free(s->codec);
  s->codec = NULL;
}

size_t pl_source_read(source *s, uint8_t *out, size_t size) {
  window room = {out, size};
  while (room.size && pl_tick(s->ctx, 1)) {
    top_up(s);
    if (!s->waiting.size && !s->codec) break;
    if (s->compression) {
      unpack(s, &room);
      continue;
    }
    const size_t moved = MIN(room.size, s->waiting.size);
    memcpy(room.at, s->waiting.at, moved);
    room = (window){room.at + moved, room.size - moved};
    s->waiting = (window){s->waiting.at + moved, s->waiting.size - moved};
  }

  s->unpacked += size - room.size;
  if (s->unpacked > MAX_UNPACKED)
    pl_fail(s->ctx, PLSAT_ERROR_RANGE, "%s: larger than the limit of 16 GiB", s->name);
  if (s->unpacked > RATIO_APPLIES_FROM && s->unpacked / MAX_RATIO > s->packed - s->waiting.size)
    pl_fail(s->ctx, PLSAT_ERROR_RANGE, "%s: unpacks to over 256 MiB at more than %d times its size",
            s->name, MAX_RATIO);
  return pl_tick(s->ctx, size / 4) ? size - room.size : 0;
}
