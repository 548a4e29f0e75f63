// Reads the arguments of plsat.h. After an error these return harmless values, or null for a list.
#ifndef PLSAT_API_ARGUMENTS_H
#define PLSAT_API_ARGUMENTS_H

#include "api/handles.h"
#include "formula/global.h"
#include "query/soft_rules.h"

// No node has more operands. A longer list is as a rule a negative count.
enum { LONGEST_LIST = 1 << 29 };

// Messages call a value `name`, `name[index]` or `name[index].field`.
typedef struct {
  const char *name;
  bool is_item;
  size_t index;
  const char *field; // It may be null.
} origin;

static inline origin pl_named(const char *name) { return (origin){name}; }
static inline origin pl_field(const char *list, size_t index, const char *field) {
  return (origin){list, true, index, field};
}

// Fails with a message that starts with the origin. Returns false.
bool pl_api_reject(api_entry *e, origin from, const char *format, ...) PRINTF_LIKE(3);

ref pl_api_formula(api_entry *e, origin from, plsat_formula f);
integer pl_api_integer(api_entry *e, origin from, plsat_integer a);
// Also fails if the integer is a negative constant.
integer pl_api_size(api_entry *e, origin from, plsat_integer a);
// Also fails if the integer is a constant that is not from 1 to `rows`.
integer pl_api_row(api_entry *e, origin from, plsat_integer a, size_t rows);
// The constant `none` stands for no limit.
optional_integer pl_limit_unless(integer a, int64_t none);
// Fails unless the object belongs to the context, and returns whether there is no error. A null one
// is taken as the result of an earlier error.
bool pl_api_object(api_entry *e, const char *name, const void *self);
// Fails if the pointer is null. Returns whether there is no error.
bool pl_api_pointer(api_entry *e, const char *name, const void *pointer);
// Returns the position of the word among the null-terminated `words`.
unsigned pl_api_word(api_entry *e, origin from, const char *word, const char *const *words);
// Fails unless the position is below `count`. Returns whether there is no error.
bool pl_api_position(api_entry *e, origin from, size_t position, size_t count);

// Fails if the list is null but not empty, or absurdly long. Returns whether there is no error.
bool pl_api_list(api_entry *e, const char *name, const void *items, size_t count);
// Fails unless that many bytes are zero.
void pl_api_reserved(api_entry *e, const char *list, size_t index, const void *bytes, size_t size);
// Checks a list, and returns scratch space with an element of that size for each item.
void *pl_api_room_for(api_entry *e, const char *name, const void *items, size_t count, size_t size);

// These return scratch space, which is not pinned.
ref *pl_api_formulas(api_entry *e, const char *name, const plsat_formula *items, size_t count);
integer *pl_api_integers(api_entry *e, const char *name, const plsat_integer *items, size_t count);
// This appends the formulas to `out`, pinned.
void pl_api_keep_formulas(api_entry *e, const char *name, const plsat_formula *items, size_t count,
                          ref_array *out);

// Returns the name of the variable at that position of a list, or null without a prefix.
const char *pl_api_numbered_name(context *ctx, const char *prefix, size_t position, text *buffer);

// Returns the node of a matrix that is stored row by row.
integer pl_api_matrix(api_entry *e, const char *name, const int64_t *entries, size_t rows);
// The caller frees what these leave in `out`, also after an error.
void pl_api_decimal(api_entry *e, origin from, const char *written, decimal *out);
void pl_api_soft_rules(api_entry *e, const plsat_soft *rules, size_t count, soft_rules *out);
void pl_api_strategy(api_entry *e, const plsat_stage *stages, size_t count, bool is_strict,
                     strategy *out);

#endif
