#include "binding/collector.h"

#include "binding/nesting.h"

#include <limits.h>

// A full cycle is not worth forcing for less: it is a small part of any host's memory.
enum { FULL_CYCLE_SLACK = 16 << 20 };

static size_t lua_heap(lua_State *L) {
  return (size_t)lua_gc(L, LUA_GCCOUNT, 0) * 1024 + (size_t)lua_gc(L, LUA_GCCOUNTB, 0);
}

bool pl_collect_all(lua_State *L) {
  if (pl_in_finalizer(L)) return false;
  state *const st = pl_state(L);
  const size_t before = st->ctx->bytes;
  pl_collector_cycle(L);
  const bool freed_nodes = pl_collect(st->ctx);
  st->accounts.reported = st->accounts.surviving = st->ctx->bytes;
  return freed_nodes || st->ctx->bytes < before;
}

// Two cycles are needed: the first finalizes a handle, and the second frees what that released.
bool pl_make_room(lua_State *L, remedy wanted) {
  if (wanted == REMEDY_NONE || pl_in_finalizer(L)) return false;
  const size_t heap = lua_heap(L);
  bool helped = pl_collect_all(L);
  helped |= pl_collect_all(L);
  // Other finalizers may allocate more than a dead call freed, so the retry is unconditional.
  if (wanted == REMEDY_DEAD_CALL) return true;
  return helped || (wanted == REMEDY_ANY_GARBAGE && lua_heap(L) < heap);
}

// Collector steps alone never start a major collection in generational mode. So a full cycle is
// forced once the memory has doubled, or has used a quarter of the room below the host's limit.
static bool full_cycle_is_due(lua_State *L, const state *st) {
  const context *const ctx = st->ctx;
  const size_t surviving = st->accounts.surviving;
  const size_t growth = ctx->bytes - MIN(ctx->bytes, surviving);
  const size_t room = ctx->memory_limit - MIN(ctx->memory_limit, surviving);
  if (ctx->memory_limit && growth > room / 4) return true;
  return growth > surviving + lua_heap(L) + FULL_CYCLE_SLACK;
}

static void report_growth(lua_State *L, state *st) {
  accounts *const a = &st->accounts;
  const size_t growth = st->ctx->bytes - MIN(st->ctx->bytes, a->reported);
  const size_t covered = MIN(growth, a->prepaid);
  const size_t kilobytes = (growth - covered + a->owed) / 1024;
  a->prepaid -= covered;
  a->reported = st->ctx->bytes;
  a->owed = 0;

  if (!pl_collector_runs(L)) return;
  if (full_cycle_is_due(L, st))
    pl_collect_all(L);
  else if (kilobytes)
    pl_collector_step(L, (int)MIN(kilobytes, (size_t)INT_MAX / 1024));
}

void pl_pace_collector(lua_State *L, state *st) {
  if (pl_in_finalizer(L)) return;
  if (pl_report_is_due(st)) report_growth(L, st);
  if (pl_collection_due(st->ctx)) pl_collect(st->ctx);
}
