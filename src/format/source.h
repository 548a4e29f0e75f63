// A source supplies the decompressed bytes of a file, of standard input, or of memory.
#ifndef PLSAT_FORMAT_SOURCE_H
#define PLSAT_FORMAT_SOURCE_H

#include "format/codec.h"
#include "platform/file.h"

enum { CHUNK_SIZE = 1 << 16 };

typedef struct {
  context *ctx;
  const char *name;
  file_handle file; // or NO_FILE for memory
  const char *memory;
  size_t memory_size;
  compression compression;
  codec *codec;    // null between the members of an archive
  uint8_t *buffer; // what has been read but not unpacked
  window waiting;
  bool exhausted;
  uint64_t members; // that have been started
  bool padded;      // zeros followed the last member
  bool has_trailer; // other bytes followed it, and are ignored
  uint64_t packed, unpacked;
} source;

// The path "-" is standard input. Close the source even if opening fails.
void pl_source_open(source *s, context *ctx, const char *path);
void pl_source_open_memory(source *s, context *ctx, const char *name, const char *bytes,
                           size_t size);
void pl_source_close(source *s);
// Reads less than `size` only at the end, or after an error. It may pause.
size_t pl_source_read(source *s, uint8_t *out, size_t size);

#endif
