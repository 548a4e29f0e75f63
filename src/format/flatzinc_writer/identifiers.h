// The identifiers of a FlatZinc file, which are distinct and legal for the parsers of MiniZinc and
// Gecode. All names are claimed before the first identifier is introduced.
#ifndef PLSAT_FORMAT_FLATZINC_WRITER_IDENTIFIERS_H
#define PLSAT_FORMAT_FLATZINC_WRITER_IDENTIFIERS_H

#include "base/text.h"

// Zero stands for none.
typedef uint32_t identifier;

typedef struct {
  size_t start;     // in `spellings`
  uint32_t repeats; // of the spelling, each of which has got a suffix
} claimed_name;

typedef struct {
  text spellings; // each ends with a null character
  ARRAY(claimed_name) claimed;
  index_array slots; // a hash table of indices into `claimed`, plus 1
  uint32_t introduced;
} identifiers;

// Makes room for that many names.
void pl_identifiers_open(context *ctx, identifiers *all, size_t names);
void pl_identifiers_free(context *ctx, identifiers *all);

// Returns none if the name is not legal, or is taken.
identifier pl_claim_exactly(context *ctx, identifiers *all, const char *name);
// Returns an identifier that resembles the name, which may be any text.
identifier pl_claim_similar(context *ctx, identifiers *all, const char *name);
identifier pl_introduce(context *ctx, identifiers *all);
void pl_put_identifier(context *ctx, text *out, const identifiers *all, identifier id);

#endif
