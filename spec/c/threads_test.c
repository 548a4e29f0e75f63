// Eight states on eight threads share nothing, and the main thread may interrupt each.
#include "check.h"
#include "states.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

enum { THREADS = 8 };

typedef struct {
  pthread_t thread;
  atomic_int *arrivals;
  plsat_context *ctx;
} worker;

// Waits until the main thread and all the workers have come this often. macOS has no barriers.
static void meet(atomic_int *arrivals, int times) {
  ++*arrivals;
  while (*arrivals < times * (THREADS + 1)) nanosleep(&(struct timespec){0, 1000000}, NULL);
}

static void *work(void *argument) {
  worker *const w = argument;
  lua_State *const L = luaL_newstate();
  luaL_openlibs(L);
  open_plsat(L);
  w->ctx = plsat_lua_context(L);
  CHECK(!luaL_dostring(
      L, PIGEONS
      "for _, solver in ipairs(plsat.solvers()) do for n = 2, 6 do "
      "  local x = plsat.vars(3 * n) "
      "  assert(plsat.sat(pigeons(n), {solver = solver}) == false) "
      "  assert(select(2, plsat.partialMaxSat(plsat.at_most(2, x), x)) == 2) "
      "  assert(plsat.maxsat{hard = plsat.at_most(n, x), soft = x, solver = solver}.cost == 2 * n) "
      "end end"));
  meet(w->arrivals, 1);
  CHECK(!luaL_dostring(L, "assert(select(2, plsat.sat(pigeons(14))) == 'interrupted')"));
  meet(w->arrivals, 2); // the context must outlive the call that interrupts it
  lua_close(L);
  return NULL;
}

int main(void) {
  atomic_int arrivals = 0;
  worker workers[THREADS];
  for (int i = 0; i < THREADS; i++) {
    workers[i].arrivals = &arrivals;
    CHECK(!pthread_create(&workers[i].thread, NULL, work, &workers[i]));
  }
  meet(&arrivals, 1);
  nanosleep(&(struct timespec){0, 100000000}, NULL);
  for (int i = 0; i < THREADS; i++) plsat_interrupt(workers[i].ctx);
  meet(&arrivals, 2);
  for (int i = 0; i < THREADS; i++) CHECK(!pthread_join(workers[i].thread, NULL));
  return 0;
}
