// The options table that solving calls take.
#ifndef PLSAT_BINDING_OPTIONS_H
#define PLSAT_BINDING_OPTIONS_H

#include "binding/values.h"
#include "query/query.h"

typedef enum {
  OPTION_HARD,
  OPTION_SOFT,
  OPTION_SOLVER,
  OPTION_ASSUME,
  OPTION_TIMEOUT,
  OPTION_CONFLICTS,
  OPTION_SEED,
  OPTION_ON_PROGRESS,
  OPTION_YIELD_EVERY,
  OPTION_PROOF,
  OPTION_ENCODING,
  OPTION_SEARCH,
  OPTION_MEMORY,
  OPTION_HINT,
  OPTION_WEIGHTS,
  OPTION_ON_MODEL,
  OPTION_FORMAT,
  OPTION_HEADER,
  OPTION_GAP,
  OPTION_TARGET,
  OPTION_STALL,
  OPTION_DECOMPOSE,
  OPTION_CHECK,
  OPTION_SMALLEST,
  OPTION_UNIFORM,
  OPTIONS
} option;

#define KEY(o) (1U << (o))
// For any call that can take long.
#define CONTROL_KEYS                                                                               \
  (KEY(OPTION_TIMEOUT) | KEY(OPTION_MEMORY) | KEY(OPTION_ON_PROGRESS) | KEY(OPTION_YIELD_EVERY))
// For a call on a session.
#define SEARCH_KEYS (CONTROL_KEYS | KEY(OPTION_ASSUME) | KEY(OPTION_HINT) | KEY(OPTION_CONFLICTS))
// For a call that makes its own solver.
#define SOLVING_KEYS                                                                               \
  (SEARCH_KEYS | KEY(OPTION_SOLVER) | KEY(OPTION_SEED) | KEY(OPTION_PROOF) |                       \
   KEY(OPTION_ENCODING) | KEY(OPTION_SEARCH))
// A call that optimises takes these too.
#define GOAL_KEYS (KEY(OPTION_GAP) | KEY(OPTION_TARGET) | KEY(OPTION_STALL))

// The options that control how a call is driven, and that its query does not see.
typedef struct {
  double yield_every;
  bool has_on_progress, has_on_model;
} controls;

// Raises an error, listing the known keys, if the table has another. Returns false without a table.
bool pl_check_keys(lua_State *L, int argument, unsigned known);
// The same for a table at `index`, which errors call that argument.
bool pl_check_keys_at(lua_State *L, int index, int argument, unsigned known);
const char *pl_option_name(option o);
// Pushes the option's value. If it is nil, this pushes nothing and returns false.
bool pl_push_option(lua_State *L, int index, option o);
// Returns an option that is a boolean, and is false if it or the whole table is left out.
bool pl_flag_option(lua_State *L, int argument, option o);
// Reads the `wanted` options from the table at `index`. Errors name `argument`. For a callback it
// only records that there is one.
void pl_read_options(lua_State *L, int index, int argument, unsigned wanted, query_options *options,
                     controls *given);
// Pushes a copy of an options table, or nil, so that later changes to it do not count.
void pl_copy_options(lua_State *L, int index);
void pl_copy_table(lua_State *L, int index);

// Returns the `encoding` field of an optional table of options.
encoding pl_check_encoding(lua_State *L, int argument);
// Reads the value of `search`, which is on top. A userdata must own `out`.
void pl_read_strategy(lua_State *L, int argument, strategy *out);

#endif
