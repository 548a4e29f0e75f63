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

// The options that are for whoever drives a call, and not for its question.
typedef struct {
  double yield_every;
  bool has_on_progress, has_on_model;
} controls;

// Raises an error that lists the known keys if the table has another. False if there is no table.
bool pl_check_keys(lua_State *L, int argument, unsigned known);
// Pushes the option's value; or nothing, and gives false.
bool pl_push_option(lua_State *L, int index, option o);
// Reads those of the `wanted` options that the table at `index` has. Errors blame `argument`. It
// only notes that there is a callback.
void pl_read_options(lua_State *L, int index, int argument, unsigned wanted, query_options *options,
                     controls *given);
// Pushes a copy of an options table, or nil, so that later changes to it do not count.
void pl_copy_options(lua_State *L, int index);
// Pushes a copy of any table.
void pl_copy_table(lua_State *L, int index);

// The `encoding` of an optional last table.
encoding pl_check_encoding(lua_State *L, int argument);

#endif
