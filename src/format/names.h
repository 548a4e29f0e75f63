// The variables of a file that names them.
#ifndef PLSAT_FORMAT_NAMES_H
#define PLSAT_FORMAT_NAMES_H

#include "formula/build.h"

typedef struct {
  ref_array listed;  // pinned, in order of appearance
  index_array slots; // a hash table of them
} name_table;

// Makes the variable on first use. The name must end with a null character.
ref pl_named_variable(context *ctx, name_table *table, const char *name, size_t length);
// N for the name xN, else 0.
uint64_t pl_name_number(const char *name);
void pl_names_free(context *ctx, name_table *table);

#endif
