#include "binding/handles.h"

#include "binding/nesting.h"

#include <string.h>

void *pl_new_handle(lua_State *L, type t, size_t size, int user_values) {
  void *const handle = memset(lua_newuserdatauv(L, size, user_values), 0, size);
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->registered[t]);
  lua_setmetatable(L, -2);
  return handle;
}

void *pl_test_handle(lua_State *L, int index, type t) {
  void *const handle = lua_touserdata(L, index);
  if (!handle || !lua_getmetatable(L, index)) return NULL;
  const bool matches = lua_topointer(L, -1) == pl_state(L)->metatables[t];
  lua_pop(L, 1);
  return matches ? handle : NULL;
}

void pl_push_object(lua_State *L, type t, void *self, int user_values) {
  void **const handle = pl_new_handle(L, t, sizeof *handle, user_values);
  *handle = pl_hand_out(pl_share(self));
}

void pl_close_handle(void **handle) {
  void *const self = *handle;
  *handle = NULL;
  pl_take_back(self);
}

int pl_finalize_object(lua_State *L, context *ctx) {
  (void)ctx;
  pl_close_handle(lua_touserdata(L, 1));
  return 0;
}

// Finalizers do not nest, so inside one nothing needs borrowing, and the borrowed object belongs to
// the function that the collector interrupted.
void *pl_borrow(lua_State *L, void *self) {
  state *const st = pl_state(L);
  if (st->borrowed == self || pl_in_finalizer(L)) return self;
  pl_share(self);
  pl_release(st->borrowed);
  st->borrowed = self;
  return self;
}

void pl_return_borrowed(lua_State *L, state *st) {
  if (!st->borrowed || pl_in_finalizer(L)) return;
  pl_release(st->borrowed);
  st->borrowed = NULL;
}
