// What codec.c needs of each compression library. The build leaves out those that it does not find.
#ifndef PLSAT_FORMAT_CODECS_LIBRARY_H
#define PLSAT_FORMAT_CODECS_LIBRARY_H

#include "format/compression.h"

// Bytes that are yet to be read, or room that is yet to be filled.
typedef struct {
  uint8_t *at;
  size_t size;
} window;

typedef enum { CODEC_MORE, CODEC_END, CODEC_DAMAGED } codec_state;

typedef struct {
  size_t size; // of a stream, which starts as zeros
  // Returns false, with nothing allocated, if memory is refused.
  bool (*start)(void *stream, context *ctx, compression kind, bool compress);
  codec_state (*step)(void *stream, bool compress, window *in, window *out, bool last);
  void (*end)(void *stream, bool compress);
} codec_library;

extern const codec_library pl_zlib, pl_liblzma, pl_libbz2;

static inline void pl_codec_give_back(void *ctx, void *block) { pl_free(ctx, block); }

#endif
