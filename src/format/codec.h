// gzip, xz and bzip2 behind one streaming interface, on the context's allocator.
#ifndef PLSAT_FORMAT_CODEC_H
#define PLSAT_FORMAT_CODEC_H

#include "base/context.h"

typedef enum { PACKING_NONE, PACKING_GZIP, PACKING_XZ, PACKING_BZIP2 } packing;

typedef struct codec codec;

// Bytes that are yet to be read, or room that is yet to be filled.
typedef struct {
  uint8_t *at;
  size_t size;
} window;

typedef enum { CODEC_MORE, CODEC_END, CODEC_DAMAGED } codec_state;

packing pl_packing_of_content(const uint8_t *start, size_t size);
// Takes a compression suffix, in any letter case, off the length.
packing pl_packing_of_name(const char *name, size_t *length);
const char *pl_packing_name(packing kind);

codec *pl_codec_new(context *ctx, packing kind, bool compress);
void pl_codec_free(codec *c);
// Advances both windows, which must be under 4 GiB. `last` says that no input follows `in`.
codec_state pl_codec_step(codec *c, window *in, window *out, bool last);

#endif
