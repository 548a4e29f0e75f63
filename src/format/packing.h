// The compression formats, and how each is recognised.
#ifndef PLSAT_FORMAT_PACKING_H
#define PLSAT_FORMAT_PACKING_H

#include "base/context.h"

typedef enum {
  PACKING_NONE,
  PACKING_GZIP,
  PACKING_XZ,
  PACKING_BZIP2,
  PACKING_LZMA,
  PACKINGS
} packing;

enum { LONGEST_SIGNATURE = 13 }; // the header of .lzma

// Give these the first LONGEST_SIGNATURE bytes, or all that there are.

packing pl_packing_of_content(const uint8_t *start, size_t size);
// Returns the name of a format that plsat recognises but cannot read, or null.
const char *pl_unreadable_packing(const uint8_t *start, size_t size);
// Returns whether the bytes after one member of an archive may start another, even a truncated one.
bool pl_may_be_member(packing kind, const uint8_t *start, size_t size);

// Recognises a suffix in any letter case, and subtracts it from `*length`.
packing pl_packing_of_name(const char *name, size_t *length);
const char *pl_packing_name(packing kind);

#endif
