// Paces Lua's garbage collector by the C memory that handles hold.
//
// The graph is collected only here: when a function is entered, before it is retried, and between
// the slices of a call. It is never collected inside a finalizer. So the formulas that a function
// has made but not yet pinned are safe.
#ifndef PLSAT_BINDING_COLLECTOR_H
#define PLSAT_BINDING_COLLECTOR_H

#include "binding/state.h"
#include "formula/graph.h"

enum {
  REPORT_EVERY = 64 << 10, // bytes; eight of the collector's own steps, so the call is rare
  HANDLE_SIZE = 40,        // about what Lua takes for the handle of a formula
};

// Runs Lua's collector in full, and then the graph's. Returns whether plsat had any garbage.
bool pl_collect_all(lua_State *L);
// Collects everything, and returns whether that may have cured an error with this remedy.
bool pl_make_room(lua_State *L, remedy wanted);
void pl_pace_collector(lua_State *L, state *st);

static inline bool pl_report_is_due(const state *st) {
  return st->ctx->bytes + st->accounts.owed > st->accounts.reported + REPORT_EVERY;
}

static inline bool pl_pacing_is_due(const state *st) {
  return pl_report_is_due(st) || pl_collection_due(st->ctx);
}

// A value with a finalizer survives the cycle that finds it dead, so Lua counts it as live when it
// paces the next cycle, and in a loop that keeps nothing each cycle would be longer than the last.
// So part of each dead handle is charged again when a later one is made. In 5.4 that part is half,
// and cycles settle at no more than twice their proper length. Charging all of it would slow a
// large build by a tenth.
static inline void pl_count_dead_handle(state *st) { st->accounts.finalized += HANDLE_SIZE; }

static inline void pl_count_new_handle(state *st) {
  accounts *const a = &st->accounts;
  // Lua already paces itself by the handles, so memory proportional to them is not reported again.
  a->prepaid = MIN(a->prepaid + 2 * sizeof(node), st->ctx->bytes);
  if (!a->finalized) return;
  a->finalized -= HANDLE_SIZE;
  a->owed += HANDLE_SIZE * HALVES_RECHARGED / 2;
}

#endif
