// Reads tables with named fields, and lists of them, such as tasks, boxes and search strategies.
#ifndef PLSAT_BINDING_RECORDS_H
#define PLSAT_BINDING_RECORDS_H

#include "binding/values.h"
#include "formula/global.h"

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
integer pl_integer_field(lua_State *L, table_record *r, const char *name);
// Raises an error if the value on top is a negative number. An integer may be negative, which makes
// its constraint false.
void pl_check_not_negative(lua_State *L, place from);
// Reads an integer, which must not be a negative number.
integer pl_size_field(lua_State *L, table_record *r, const char *name);
// Reads an integer. Nil, and infinity or the extreme integer with that sign, stand for no limit.
optional_integer pl_limit_at(lua_State *L, int index, place from, int sign);
// Reads the formula `present`, which is true if it is left out.
ref pl_presence_field(lua_State *L, table_record *r);
// Raises an error if the record has a key that is nearly `name`, or is one of the null-terminated
// `mistakes`. This is for records that may have fields of the caller's own, where a wrong name
// would go unnoticed.
void pl_check_spelling(lua_State *L, const table_record *r, const char *name,
                       const char *const *mistakes);
// A nil field counts as false.
bool pl_boolean_field(lua_State *L, table_record *r, const char *name);

#endif
