// gzip, xz, lzma and bzip2 behind one streaming interface, on the context's allocator.
#ifndef PLSAT_FORMAT_CODEC_H
#define PLSAT_FORMAT_CODEC_H

#include "format/packing.h"

typedef struct codec codec;

// Bytes that are yet to be read, or room that is yet to be filled.
typedef struct {
  uint8_t *at;
  size_t size;
} window;

typedef enum { CODEC_MORE, CODEC_END, CODEC_DAMAGED } codec_state;

codec *pl_codec_new(context *ctx, packing kind, bool compress);
void pl_codec_free(codec *c);
// Advances both windows, which must be under 4 GiB. `last` says that no input follows `in`.
codec_state pl_codec_step(codec *c, window *in, window *out, bool last);

#endif
