#include "format/codec.h"

struct codec {
  context *ctx;
  const codec_library *library;
  bool compress;
  max_align_t stream[];
};

static const codec_library *library_for(compression kind) {
  switch (kind) {
#ifdef PLSAT_HAVE_ZLIB
  case COMPRESSION_GZIP: return &pl_zlib;
#endif
#ifdef PLSAT_HAVE_LIBLZMA
  case COMPRESSION_XZ:
  case COMPRESSION_LZMA: return &pl_liblzma;
#endif
#ifdef PLSAT_HAVE_LIBBZ2
  case COMPRESSION_BZIP2: return &pl_libbz2;
#endif
  default: return NULL;
  }
}

codec *pl_codec_new(context *ctx, const char *name, compression kind, bool compress) {
  static const char *const library_names[COMPRESSIONS] = {[COMPRESSION_GZIP] = "zlib",
                                                          [COMPRESSION_XZ] = "liblzma",
                                                          [COMPRESSION_LZMA] = "liblzma",
                                                          [COMPRESSION_BZIP2] = "libbz2"};
  const codec_library *const library = library_for(kind);
  if (!library) {
    pl_fail(ctx, PLSAT_ERROR_FILE, "%s: %s needs %s, and this plsat was built without it; %s", name,
            pl_compression_name(kind), library_names[kind],
            compress ? "write a plain file" : "unpack the file");
    return NULL;
  }

  codec *const c = pl_allocate(ctx, 1, sizeof *c + library->size);
  if (!c) return NULL;
  *c = (codec){ctx, library, compress};
  if (library->start(c->stream, ctx, kind, compress)) return c;
  pl_fail_memory(ctx);
  pl_free(ctx, c);
  return NULL;
}

void pl_codec_free(codec *c) {
  if (!c) return;
  c->library->end(c->stream, c->compress);
  pl_free(c->ctx, c);
}

codec_state pl_codec_step(codec *c, window *in, window *out, bool last) {
  return c->library->step(c->stream, c->compress, in, out, last);
}
