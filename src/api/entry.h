// The entry and exit of every function of plsat.h. A function has this shape:
//
//   api_entry e = API_ENTER(ctx);
//   while (pl_api_attempt(&e)) ...
//   return pl_api_leave(&e);
//
// The body leaves an error pending, as the core does. If memory ran out and collecting the graph
// has made room, it runs once more, so a body that fails must change nothing. The graph is
// collected only before an attempt, so a body need not pin what it makes.
#ifndef PLSAT_API_ENTRY_H
#define PLSAT_API_ENTRY_H

#include "base/object.h"
#include "base/text.h"
#include "formula/graph.h"

typedef struct {
  context *ctx;     // If it is null, the function fails without a message.
  const char *name; // of the function, for messages
  unsigned attempts;
  bool is_inherited; // The error is that of an argument's making, whose message stays.
  pool scratch;      // It is freed after each attempt.
  uint64_t result;   // This is a formula or an integer that the body has given, or PLSAT_INVALID.
} api_entry;

api_entry pl_api_enter(context *ctx, const char *name);
#define API_ENTER(ctx) pl_api_enter(ctx, __func__)
// The same for a function whose first argument is an object, which may be null.
#define API_ENTER_WITH(self) pl_api_enter((self) ? ((const object *)(self))->ctx : NULL, __func__)

bool pl_api_attempt(api_entry *e);

// Each of these ends the function, and clears the pending error. The first returns that error.
plsat_status pl_api_leave(api_entry *e);
plsat_formula pl_api_formula_result(api_entry *e);
plsat_integer pl_api_integer_result(api_entry *e);
// Returns `length`, or the error.
int64_t pl_api_length_result(api_entry *e, size_t length);
// Turns the caller's share into a handle. After an error it releases the object, and returns null.
void *pl_api_object_result(api_entry *e, void *made);

// Fails with PLSAT_ERROR_MISUSE, and returns false.
#define MISUSE(e, ...) pl_fail((e)->ctx, PLSAT_ERROR_MISUSE, __VA_ARGS__)
// Fails if a list for results is null but has room. Returns whether there is no error.
bool pl_api_room(api_entry *e, const void *out, size_t room);
// Fails because an argument is the result of an earlier error.
void pl_api_inherit_error(api_entry *e);

#endif
