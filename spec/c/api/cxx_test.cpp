// Both headers compile as C++, and their functions link from it.
#include "plsat.h"
#include "plsat_lua.h"

extern "C" {
#include <lauxlib.h>
}

#include <cstdio>
#include <vector>

// Tasks of lengths 2, 3 and 4 on one machine end at 9 at the earliest.
static int64_t shortest_schedule(plsat_context *ctx) {
  std::vector<plsat_task> tasks;
  std::vector<plsat_integer> ends;
  for (int length = 2; length <= 4; length++) {
    plsat_task task{};
    task.start = plsat_int(ctx, 0, 20, nullptr);
    task.duration = plsat_constant(ctx, length);
    tasks.push_back(task);
    ends.push_back(plsat_add(ctx, task.start, task.duration));
  }
  const plsat_integer last = plsat_max(ctx, ends.data(), ends.size());
  plsat_call *const call = plsat_minimize_call(
      ctx, &last, 1, plsat_no_overlap(ctx, tasks.data(), tasks.size(), nullptr, 0));
  int64_t best = -1;
  plsat_call_set_on_model(
      call,
      [](void *data, plsat_call *running) {
        return plsat_call_value(running, 0, static_cast<int64_t *>(data)) == PLSAT_OK;
      },
      &best);
  return plsat_run(call) == PLSAT_OPTIMAL ? best : -1;
}

int main() {
  lua_State *const L = luaL_newstate();
  lua_pushcfunction(L, luaopen_plsat);
  lua_call(L, 0, 0);
  const int64_t best = shortest_schedule(plsat_lua_context(L));
  if (best != 9)
    std::fprintf(stderr, "got %d: %s\n", static_cast<int>(best), plsat_error(plsat_lua_context(L)));
  lua_close(L);
  return best != 9;
}
