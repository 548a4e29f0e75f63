#include "format/codecs/library.h"

#include <lzma.h>

enum {
  XZ_PRESET = 3,             // the highest of the fast ones
  XZ_MEMORY_LIMIT = 1 << 30, // sixteen times what `xz -9` needs
};

typedef struct {
  lzma_stream stream;
  lzma_allocator allocator;
} stream_and_allocator;

static void *take(void *ctx, size_t count, size_t size) {
  return pl_resize(ctx, NULL, count, size);
}

static lzma_ret start_kind(lzma_stream *x, compression kind, bool compress) {
  if (kind == COMPRESSION_XZ)
    return compress ? lzma_easy_encoder(x, XZ_PRESET, LZMA_CHECK_CRC64)
                    : lzma_stream_decoder(x, XZ_MEMORY_LIMIT, 0);
  if (!compress) return lzma_alone_decoder(x, XZ_MEMORY_LIMIT);

  lzma_options_lzma options;
  return lzma_lzma_preset(&options, XZ_PRESET) ? LZMA_OPTIONS_ERROR
                                               : lzma_alone_encoder(x, &options);
}

static bool start(void *stream, context *ctx, compression kind, bool compress) {
  stream_and_allocator *const both = stream;
  both->allocator = (lzma_allocator){take, pl_codec_give_back, ctx};
  both->stream.allocator = &both->allocator;
  if (start_kind(&both->stream, kind, compress) == LZMA_OK) return true;
  lzma_end(&both->stream);
  return false;
}

static codec_state step(void *stream, bool compress, window *in, window *out, bool last) {
  lzma_stream *const x = stream;
  x->next_in = in->at;
  x->avail_in = in->size;
  x->next_out = out->at;
  x->avail_out = out->size;
  const lzma_ret code = lzma_code(x, compress && last ? LZMA_FINISH : LZMA_RUN);
  *in = (window){in->at + (in->size - x->avail_in), x->avail_in};
  *out = (window){x->next_out, x->avail_out};
  if (code == LZMA_STREAM_END) return CODEC_END;
  return code == LZMA_OK || code == LZMA_BUF_ERROR ? CODEC_MORE : CODEC_DAMAGED;
}

static void end(void *stream, bool compress) {
  (void)compress;
  lzma_end(stream);
}

const codec_library pl_liblzma = {sizeof(stream_and_allocator), start, step, end};
