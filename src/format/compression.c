#include "format/compression.h"

#include "base/text.h"

#include <string.h>

typedef struct {
  const char *name, *signature, *suffix;
} description;

static const description readable[COMPRESSIONS] = {[COMPRESSION_NONE] = {"plain"},
                                                   [COMPRESSION_GZIP] = {"gzip", "\037\213", ".gz"},
                                                   [COMPRESSION_XZ] = {"xz", "\3757zXZ", ".xz"},
                                                   [COMPRESSION_BZIP2] = {"bzip2", "BZh", ".bz2"},
                                                   [COMPRESSION_LZMA] = {"lzma", NULL, ".lzma"}};

// The second signature of zstd is the skippable frame that pzstd starts with.
static const description unreadable[] = {{"zstd", "\050\265\057\375"}, {"zstd", "\120\052\115\030"},
                                         {"zip", "PK\003\004"},        {"zip", "PK\005\006"},
                                         {"zip", "PK\007\010"},        {"7z", "7z\274\257\047\034"},
                                         {"lz4", "\004\042\115\030"},  {"lzip", "LZIP\001"},
                                         {"compress", "\037\235"},     {"rar", "Rar!\032\007"}};

static bool starts_with(const uint8_t *start, size_t size, const char *signature) {
  return size >= strlen(signature) && !memcmp(start, signature, strlen(signature));
}

static uint64_t little_endian(const uint8_t *bytes, size_t size) {
  uint64_t value = 0;
  while (size--) value = value << 8 | bytes[size];
  return value;
}

// The .lzma format has no signature, so its header is tested as the xz command does: valid
// properties, a dictionary of 2^n or 3 * 2^n bytes, and a size that is unknown or below 256 GiB.
static bool is_lzma(const uint8_t *start, size_t size) {
  enum { PROPERTIES = 9 * 5 * 5, SMALLEST_DICTIONARY = 4096 };
  if (size < LONGEST_SIGNATURE || start[0] >= PROPERTIES) return false;
  const uint64_t dictionary = little_endian(start + 1, 4), unpacked = little_endian(start + 5, 8);
  if (dictionary < SMALLEST_DICTIONARY || (unpacked != UINT64_MAX && unpacked >> 38)) return false;
  const uint64_t odd_part = dictionary >> __builtin_ctzll(dictionary);
  return odd_part == 1 || odd_part == 3;
}

compression pl_compression_of_content(const uint8_t *start, size_t size) {
  if (starts_with(start, size, readable[COMPRESSION_GZIP].signature)) return COMPRESSION_GZIP;
  if (starts_with(start, size, readable[COMPRESSION_XZ].signature)) return COMPRESSION_XZ;
  // Text could start with these three letters, so the digit of the block size must follow.
  if (starts_with(start, size, readable[COMPRESSION_BZIP2].signature) && size > 3 &&
      start[3] >= '1' && start[3] <= '9')
    return COMPRESSION_BZIP2;
  return is_lzma(start, size) ? COMPRESSION_LZMA : COMPRESSION_NONE;
}

const char *pl_unreadable_compression(const uint8_t *start, size_t size) {
  for (size_t i = 0; i < sizeof unreadable / sizeof *unreadable; i++)
    if (starts_with(start, size, unreadable[i].signature)) return unreadable[i].name;
  return NULL;
}

bool pl_may_be_member(compression kind, const uint8_t *start, size_t size) {
  const char *const signature = readable[kind].signature;
  if (!signature) return false;
  return size <= strlen(signature) ? !memcmp(start, signature, size)
                                   : pl_compression_of_content(start, size) == kind;
}

compression pl_compression_of_name(const char *name, size_t *length) {
  for (compression kind = COMPRESSION_GZIP; kind < COMPRESSIONS; kind++) {
    if (!pl_ends_with(name, *length, readable[kind].suffix)) continue;
    *length -= strlen(readable[kind].suffix);
    return kind;
  }
  return COMPRESSION_NONE;
}

const char *pl_compression_name(compression kind) { return readable[kind].name; }
