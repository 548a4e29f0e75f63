#include "format/codecs/library.h"

#include <zlib.h>

enum { GZIP_WINDOW = 15 + 16 }; // the largest, with a gzip header

static void *take(void *ctx, unsigned count, unsigned size) {
  return pl_resize(ctx, NULL, count, size);
}

static bool start(void *stream, context *ctx, compression kind, bool compress) {
  (void)kind;
  z_stream *const z = stream;
  *z = (z_stream){.zalloc = take, .zfree = pl_codec_give_back, .opaque = ctx};
  return Z_OK == (compress ? deflateInit2(z, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, 8,
                                          Z_DEFAULT_STRATEGY)
                           : inflateInit2(z, GZIP_WINDOW));
}

static codec_state step(void *stream, bool compress, window *in, window *out, bool last) {
  z_stream *const z = stream;
  z->next_in = in->at;
  z->avail_in = (uInt)in->size;
  z->next_out = out->at;
  z->avail_out = (uInt)out->size;
  const int code = compress ? deflate(z, last ? Z_FINISH : Z_NO_FLUSH) : inflate(z, Z_NO_FLUSH);
  *in = (window){z->next_in, z->avail_in};
  *out = (window){z->next_out, z->avail_out};
  if (code == Z_STREAM_END) return CODEC_END;
  return code == Z_OK || code == Z_BUF_ERROR ? CODEC_MORE : CODEC_DAMAGED;
}

static void end(void *stream, bool compress) { (compress ? deflateEnd : inflateEnd)(stream); }

const codec_library pl_zlib = {sizeof(z_stream), start, step, end};
