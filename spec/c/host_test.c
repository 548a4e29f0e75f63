// The controls that a host has over a script.
#include "check.h"
#include "plsat_lua.h"

#include <lauxlib.h>
#include <lualib.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

// A state with no library at all.
static lua_State *sandbox(void) {
  lua_State *const L = luaL_newstate();
  CHECK(!plsat_lua_context(L));
  luaL_requiref(L, "plsat", luaopen_plsat, 1);
  CHECK(!luaL_dostring(L, PIGEONS));
  return L;
}

// Whether the script's last result, or its error, contains `expected`.
static bool says(lua_State *L, const char *script, const char *expected) {
  lua_settop(L, 0);
  (void)luaL_dostring(L, script);
  const char *const said = luaL_tolstring(L, -1, NULL);
  if (!strstr(said, expected)) fprintf(stderr, "got: %s\n", said);
  return strstr(said, expected) != NULL;
}

static void test_access_follows_the_libraries_unless_the_host_says_otherwise(void) {
  lua_State *L = sandbox();
  CHECK(says(L, "return plsat.read 'absent.cnf'", "denied access to files"));
  CHECK(says(L, "return plsat.write('absent/a.cnf', 1)", "denied access to files"));
  CHECK(says(L, "return plsat.sat(1, {proof = 'absent/p'})", "denied access to files"));
  CHECK(says(L, "return plsat.sat(1, {solver = {command = {'true'}}})",
             "denied access to processes"));
  CHECK(says(L, "return plsat.parse 'p cnf 1 1 \\n 1 0':solve().status", "optimal"));
  CHECK(says(L, "return plsat.sat(plsat.all_different{plsat.element(plsat.int(1, 2), {4, 5}), 4})",
             "true"));
  plsat_set_access(plsat_lua_context(L), true, false);
  CHECK(says(L, "return plsat.read 'absent.cnf'", "No such file"));
  lua_close(L);

  L = luaL_newstate();
  luaL_openlibs(L);
  CHECK(!luaL_dostring(L, "os = nil"));
  luaL_requiref(L, "plsat", luaopen_plsat, 1);
  CHECK(says(L, "return plsat.read 'absent.cnf'", "No such file"));
  CHECK(says(L, "return plsat.sat(1, {solver = {command = {'true'}}})",
             "denied access to processes"));
  lua_close(L);
}

static void test_a_script_cannot_raise_the_maximum_timeout(void) {
  lua_State *const L = sandbox();
  plsat_set_max_timeout(plsat_lua_context(L), 0.05);
  CHECK(says(L, "return plsat.sat(pigeons(14), {timeout = 1e9})", "timeout"));
  CHECK(says(L, "return plsat.sat(pigeons(14))", "timeout"));
  lua_close(L);
}

static void test_the_memory_limit_is_an_error_that_the_state_survives(void) {
  lua_State *const L = sandbox();
  plsat_context *const ctx = plsat_lua_context(L);
  plsat_set_memory_limit(ctx, 2 << 20);
  CHECK(says(L, "local f = plsat.var() for i = 1, 1e7 do f = f ~ plsat.var() end",
             "the host's limit"));
  CHECK(says(L, "return plsat.sat(pigeons(4))", "false"));
  CHECK(says(
      L, "for i = 1, 300 do plsat.solver():add(pigeons(6)):solve{conflicts = 5} end return 'fits'",
      "fits"));
  for (int i = 1; i <= 2; i++) {
    lua_pushinteger(L, i);
    lua_setglobal(L, "which");
    CHECK(says(
        L, "s = plsat.solver{solver = plsat.solvers()[which]} s:push():add(pigeons(15)):solve()",
        "the host's limit"));
    CHECK(says(L, "return s:pop():solve() and 'usable'", "usable"));
    CHECK(plsat_memory_used(ctx) <= 2 << 20);
  }
  lua_close(L);
}

// The solvers allocate for themselves, so only the system can refuse them.
static void test_a_solver_that_runs_out_of_memory_raises_an_error(void) {
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) // they need the address space
  const pid_t child = fork();
  if (!child) {
    lua_State *const L = sandbox();
    CHECK(
        !luaL_dostring(L, "big = plsat.at_most(20000, plsat.vars(40000), {encoding = 'network'})"));
    CHECK(!setrlimit(RLIMIT_AS, &(struct rlimit){200 << 20, 200 << 20}));
    CHECK(says(L, "return plsat.sat(big)", "not enough memory"));
    CHECK(says(L, "return plsat.sat(big, {solver = plsat.solvers()[2]})", "not enough memory"));
    CHECK(says(L, "return plsat.sat(pigeons(4))", "false"));
    _exit(0);
  }
  int status = 1;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
#endif
}

static plsat_context *volatile alarmed;

static void on_alarm(int number) {
  (void)number;
  plsat_interrupt(alarmed);
}

static void test_an_interrupt_is_latched_and_safe_in_a_signal_handler(void) {
  lua_State *const L = sandbox();
  alarmed = plsat_lua_context(L);
  plsat_interrupt(alarmed);
  CHECK(says(L, "return plsat.sat(plsat.cnf(plsat.var()))", "interrupted"));
  CHECK(says(L, "return plsat.sat(1)", "true"));
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
  setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 50000}}, NULL);
  CHECK(says(L, "return plsat.sat(pigeons(14))", "interrupted"));
  lua_close(L);
}

static void preempt(lua_State *L, lua_Debug *frame) {
  (void)frame;
  lua_yield(L, 0);
}

static void test_a_hook_may_yield_and_the_state_close_in_mid_search(void) {
  lua_State *const L = sandbox();
  CHECK(!luaL_dostring(L, "hard = pigeons(14)"));
  lua_State *const script = lua_newthread(L);
  CHECK(!luaL_loadstring(script, "return plsat.maxsat{hard = hard}"));
  lua_sethook(script, preempt, LUA_MASKCOUNT, 100000);
  for (int i = 0, results = 0; i < 20; i++) CHECK(lua_resume(script, L, 0, &results) == LUA_YIELD);
  lua_close(L);
}

int main(void) {
  test_access_follows_the_libraries_unless_the_host_says_otherwise();
  test_a_script_cannot_raise_the_maximum_timeout();
  test_the_memory_limit_is_an_error_that_the_state_survives();
  test_a_solver_that_runs_out_of_memory_raises_an_error();
  test_an_interrupt_is_latched_and_safe_in_a_signal_handler();
  test_a_hook_may_yield_and_the_state_close_in_mid_search();
  return 0;
}
