// The compression formats, and how each is recognised.
#ifndef PLSAT_FORMAT_COMPRESSION_H
#define PLSAT_FORMAT_COMPRESSION_H

#include "base/context.h"

typedef enum {
  COMPRESSION_NONE,
  COMPRESSION_GZIP,
  COMPRESSION_XZ,
  COMPRESSION_BZIP2,
  COMPRESSION_LZMA,
  COMPRESSIONS
} compression;

enum { LONGEST_SIGNATURE = 13 }; // the header of .lzma

// Give these the first LONGEST_SIGNATURE bytes, or all that there are.

compression pl_compression_of_content(const uint8_t *start, size_t size);
// Returns the name of a format that plsat recognises but cannot read, or null.
const char *pl_unreadable_compression(const uint8_t *start, size_t size);
// Returns whether the bytes after one member of an archive may start another, even a truncated one.
bool pl_may_be_member(compression kind, const uint8_t *start, size_t size);

// Recognises a suffix in any letter case, and subtracts it from `*length`.
compression pl_compression_of_name(const char *name, size_t *length);
const char *pl_compression_name(compression kind);

#endif
