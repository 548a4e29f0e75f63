// The symbol table of an OPB file.
//
// A term needs no coefficient and a product no operator, so a stray word can pass for a variable.
// The table keeps the evidence: a name is believed once it occurs where only a variable can stand.
#ifndef PLSAT_FORMAT_NAMES_H
#define PLSAT_FORMAT_NAMES_H

#include "format/scanner.h"
#include "formula/build.h"

typedef enum {
  DOUBT_NONE,
  DOUBT_SLIGHT, // an error only if the name occurs once, and all variables are xN
  DOUBT_STRONG,
} doubt;

typedef struct {
  bool believed, repeated, quoted; // `quoted` is set if some use of the name is in quotes
  doubt doubt;
  size_t line; // of the first of its strongest doubts
} evidence;

typedef struct {
  ref_array listed;         // pinned, in order of appearance
  ARRAY(evidence) evidence; // for each of those
  index_array slots;        // a hash table of indices into `listed`, plus 1
} name_table;

// Returns the variable's index in `listed`. The first use creates the variable, and checks the
// spelling unless the name is quoted. The name must be null-terminated.
uint32_t pl_use_name(scanner *in, name_table *table, const char *name, size_t length,
                     bool is_quoted);
// These two do nothing after an error.
void pl_believe_name(const context *ctx, name_table *table, uint32_t place);
void pl_doubt_name(const context *ctx, name_table *table, uint32_t place, doubt how_much,
                   size_t line);
// At the end of the file: fails if some name is still in doubt.
void pl_judge_names(scanner *in, const name_table *table);
void pl_names_free(context *ctx, name_table *table);

#endif
