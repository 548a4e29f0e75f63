#include "format/codec.h"

#include <bzlib.h>
#include <lzma.h>

#include <zlib.h>

enum {
  GZIP_WINDOW = 15 + 16,     // the largest, with a gzip header
  XZ_PRESET = 3,             // the highest of the fast ones
  XZ_MEMORY_LIMIT = 1 << 30, // sixteen times what `xz -9` needs
};

struct codec {
  context *ctx;
  packing kind;
  bool compress, started;
  lzma_allocator allocator;
  union {
    z_stream gzip;
    lzma_stream xz;
    bz_stream bzip2;
  };
};

static void *take_for_gzip(void *ctx, unsigned count, unsigned size) {
  return pl_resize(ctx, NULL, count, size);
}
static void *take_for_xz(void *ctx, size_t count, size_t size) {
  return pl_resize(ctx, NULL, count, size);
}
static void *take_for_bzip2(void *ctx, int count, int size) {
  return pl_resize(ctx, NULL, (size_t)count, (size_t)size);
}
static void give_back(void *ctx, void *block) { pl_free(ctx, block); }

static bool uses_liblzma(const codec *c) {
  return c->kind == PACKING_XZ || c->kind == PACKING_LZMA;
}

static lzma_ret start_liblzma(codec *c) {
  c->allocator = (lzma_allocator){take_for_xz, give_back, c->ctx};
  c->xz = (lzma_stream){.allocator = &c->allocator};
  if (c->kind == PACKING_XZ)
    return c->compress ? lzma_easy_encoder(&c->xz, XZ_PRESET, LZMA_CHECK_CRC64)
                       : lzma_stream_decoder(&c->xz, XZ_MEMORY_LIMIT, 0);
  if (!c->compress) return lzma_alone_decoder(&c->xz, XZ_MEMORY_LIMIT);

  lzma_options_lzma options;
  return lzma_lzma_preset(&options, XZ_PRESET) ? LZMA_OPTIONS_ERROR
                                               : lzma_alone_encoder(&c->xz, &options);
}

static bool start(codec *c) {
  if (uses_liblzma(c)) return start_liblzma(c) == LZMA_OK;
  if (c->kind == PACKING_GZIP) {
    c->gzip = (z_stream){.zalloc = take_for_gzip, .zfree = give_back, .opaque = c->ctx};
    return Z_OK == (c->compress ? deflateInit2(&c->gzip, Z_DEFAULT_COMPRESSION, Z_DEFLATED,
                                               GZIP_WINDOW, 8, Z_DEFAULT_STRATEGY)
                                : inflateInit2(&c->gzip, GZIP_WINDOW));
  }

  c->bzip2 = (bz_stream){.bzalloc = take_for_bzip2, .bzfree = give_back, .opaque = c->ctx};
  return BZ_OK == (c->compress ? BZ2_bzCompressInit(&c->bzip2, 9, 0, 0)
                               : BZ2_bzDecompressInit(&c->bzip2, 0, 0));
}

codec *pl_codec_new(context *ctx, packing kind, bool compress) {
  codec *const c = NEW(ctx, codec, 1);
  if (!c) return NULL;
  c->ctx = ctx;
  c->kind = kind;
  c->compress = compress;
  c->started = start(c);
  if (c->started) return c;
  pl_fail_memory(ctx);
  pl_codec_free(c);
  return NULL;
}

void pl_codec_free(codec *c) {
  if (!c) return;
  if (uses_liblzma(c))
    lzma_end(&c->xz);
  else if (c->started && c->kind == PACKING_GZIP)
    (c->compress ? deflateEnd : inflateEnd)(&c->gzip);
  else if (c->started)
    (c->compress ? BZ2_bzCompressEnd : BZ2_bzDecompressEnd)(&c->bzip2);
  pl_free(c->ctx, c);
}

static codec_state step_gzip(z_stream *z, bool compress, window *in, window *out, bool last) {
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

static codec_state step_xz(lzma_stream *x, bool finish, window *in, window *out) {
  x->next_in = in->at;
  x->avail_in = in->size;
  x->next_out = out->at;
  x->avail_out = out->size;
  const lzma_ret code = lzma_code(x, finish ? LZMA_FINISH : LZMA_RUN);
  *in = (window){in->at + (in->size - x->avail_in), x->avail_in};
  *out = (window){x->next_out, x->avail_out};
  if (code == LZMA_STREAM_END) return CODEC_END;
  return code == LZMA_OK || code == LZMA_BUF_ERROR ? CODEC_MORE : CODEC_DAMAGED;
}

static codec_state step_bzip2(bz_stream *b, bool compress, window *in, window *out, bool last) {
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

codec_state pl_codec_step(codec *c, window *in, window *out, bool last) {
  if (c->kind == PACKING_GZIP) return step_gzip(&c->gzip, c->compress, in, out, last);
  if (uses_liblzma(c)) return step_xz(&c->xz, c->compress && last, in, out);
  return step_bzip2(&c->bzip2, c->compress, in, out, last);
}
