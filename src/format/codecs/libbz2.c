#include "format/codecs/library.h"

#include <bzlib.h>

static void *take(void *ctx, int count, int size) {
  return pl_resize(ctx, NULL, (size_t)count, (size_t)size);
}

static bool start(void *stream, context *ctx, compression kind, bool compress) {
  (void)kind;
  bz_stream *const b = stream;
  *b = (bz_stream){.bzalloc = take, .bzfree = pl_codec_give_back, .opaque = ctx};
  return BZ_OK == (compress ? BZ2_bzCompressInit(b, 9, 0, 0) : BZ2_bzDecompressInit(b, 0, 0));
}

static codec_state step(void *stream, bool compress, window *in, window *out, bool last) {
  bz_stream *const b = stream;
  b->next_in = (char *)in->at;
  b->avail_in = (unsigned)in->size;
  b->next_out = (char *)out->at;
  b->avail_out = (unsigned)out->size;
  const int code = compress ? BZ2_bzCompress(b, last ? BZ_FINISH : BZ_RUN) : BZ2_bzDecompress(b);
  *in = (window){(uint8_t *)b->next_in, b->avail_in};
  *out = (window){(uint8_t *)b->next_out, b->avail_out};
  if (code == BZ_STREAM_END) return CODEC_END;
  return code >= BZ_OK ? CODEC_MORE : CODEC_DAMAGED;
}

static void end(void *stream, bool compress) {
  (compress ? BZ2_bzCompressEnd : BZ2_bzDecompressEnd)(stream);
}

const codec_library pl_libbz2 = {sizeof(bz_stream), start, step, end};
