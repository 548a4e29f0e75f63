// Reads tables with named fields, and lists of them, such as tasks, boxes and search strategies.
#ifndef PLSAT_BINDING_RECORDS_H
#define PLSAT_BINDING_RECORDS_H

#include "binding/values.h"

// A table on the stack, and what messages call it: "task 3".
typedef struct {
  int index, argument;
  const char *noun;   // null for an argument itself
  lua_Integer number; // 0 for the only one
  char field[80];     // the buffer for the name of a field in messages
} table_record;

table_record pl_check_record(lua_State *L, int argument, const char *expected);
// Pushes the item of the list at `list`, which must be a table.
table_record pl_push_record(lua_State *L, int list, place from, const char *noun,
                            lua_Integer number);
// Pushes the field, or nil. The returned place is valid until the next field is pushed.
place pl_push_field(lua_State *L, table_record *r, const char *name);
// The same for a field that has a position.
place pl_push_nth_field(lua_State *L, table_record *r, lua_Integer position, const char *name);
// Raises an error if it has a key that is neither a position up to `positions` nor in `known`,
// which ends with null.
void pl_check_fields(lua_State *L, table_record *r, lua_Integer positions,
                     const char *const *known);

// Returns the index in `words` of the string at `index`. An error calls it an unknown `noun`.
unsigned pl_word_at(lua_State *L, int index, place from, const char *noun,
                    const char *const *words);
// Returns the index of the field's string among the null-terminated `words`, or 0 for nil.
unsigned pl_word_field(lua_State *L, table_record *r, const char *name, const char *const *words);
// A nil field counts as false.
bool pl_boolean_field(lua_State *L, table_record *r, const char *name);

#endif
