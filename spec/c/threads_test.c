// Eight states on eight threads share nothing, and the main thread may interrupt each.
#include "check.h"
#include "plsat_lua.h"

#include <lauxlib.h>
#include <lualib.h>
#include <pthread.h>

enum { THREADS = 8 };

typedef struct {
  pthread_t thread;
  pthread_barrier_t *barrier;
  plsat_context *ctx;
} worker;

static void *work(void *argument) {
  worker *const w = argument;
  lua_State *const L = luaL_newstate();
  luaL_openlibs(L);
  luaL_requiref(L, "plsat", luaopen_plsat, 1);
  w->ctx = plsat_lua_context(L);
  CHECK(!luaL_dostring(
      L, PIGEONS
      "for _, solver in ipairs(plsat.solvers()) do for n = 2, 6 do "
      "  local x = plsat.vars(3 * n) "
      "  assert(plsat.sat(pigeons(n), {solver = solver}) == false) "
      "  assert(select(2, plsat.partialMaxSat(plsat.at_most(2, x), x)) == 2) "
      "  assert(plsat.maxsat{hard = plsat.at_most(n, x), soft = x, solver = solver}.cost == 2 * n) "
      "end end"));
  pthread_barrier_wait(w->barrier);
  CHECK(!luaL_dostring(L, "assert(select(2, plsat.sat(pigeons(14))) == 'interrupted')"));
  pthread_barrier_wait(w->barrier); // the context must outlive the call that interrupts it
  lua_close(L);
  return NULL;
}

int main(void) {
  pthread_barrier_t barrier;
  worker workers[THREADS];
  CHECK(!pthread_barrier_init(&barrier, NULL, THREADS + 1));
  for (int i = 0; i < THREADS; i++) {
    workers[i].barrier = &barrier;
    CHECK(!pthread_create(&workers[i].thread, NULL, work, &workers[i]));
  }
  pthread_barrier_wait(&barrier);
  nanosleep(&(struct timespec){0, 100000000}, NULL);
  for (int i = 0; i < THREADS; i++) plsat_interrupt(workers[i].ctx);
  pthread_barrier_wait(&barrier);
  for (int i = 0; i < THREADS; i++) CHECK(!pthread_join(workers[i].thread, NULL));
  pthread_barrier_destroy(&barrier);
  return 0;
}
