// gzip, xz, lzma and bzip2 behind one streaming interface, on the context's allocator.
#ifndef PLSAT_FORMAT_CODEC_H
#define PLSAT_FORMAT_CODEC_H

#include "format/codecs/library.h"

typedef struct codec codec;

// Fails, naming the file, if plsat was built without the library for that kind.
codec *pl_codec_new(context *ctx, const char *name, compression kind, bool compress);
void pl_codec_free(codec *c);
// Advances both windows, which must be under 4 GiB. `last` says that no input follows `in`.
codec_state pl_codec_step(codec *c, window *in, window *out, bool last);

#endif
