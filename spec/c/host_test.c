// The controls that a host has over a script.
#include "check.h"
#include "states.h"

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
  open_plsat(L);
  CHECK(!luaL_dostring(L, PIGEONS));
  return L;
}

// Whether the script ends as `status` says, with `expected` as its last result or in its error.
static bool ends_with(lua_State *L, const char *script, int status, const char *expected) {
  lua_settop(L, 0);
  CHECK(!luaL_loadbuffer(L, script, strlen(script), "=script"));
  const int got = lua_pcall(L, 0, LUA_MULTRET, 0);
  const char *const said = lua_gettop(L) ? luaL_tolstring(L, -1, NULL) : "";
  const bool matches =
      got == status && (got ? strstr(said, expected) != NULL : !strcmp(said, expected));
  if (!matches) fprintf(stderr, "%s\n%s: %s\n", script, got ? "raised" : "gave", said);
  return matches;
}

static bool gives(lua_State *L, const char *script, const char *result) {
  return ends_with(L, script, LUA_OK, result);
}

static bool raises(lua_State *L, const char *script, const char *error) {
  return ends_with(L, script, LUA_ERRRUN, error);
}

#define OUT_OF_MEMORY "not enough memory (the host's limit is 2097152 bytes)"
enum { MEMORY_LIMIT = 2 << 20 };

static void test_access_follows_the_libraries_unless_the_host_says_otherwise(void) {
  lua_State *L = sandbox();
  CHECK(raises(L, "return plsat.read 'absent.cnf'", "denied access to files"));
  CHECK(raises(L, "return plsat.write('absent/a.cnf', 1)", "denied access to files"));
  CHECK(raises(L, "return plsat.sat(1, {proof = 'absent/p'})", "denied access to files"));
  CHECK(raises(L, "return plsat.sat(1, {solver = {command = {'true'}}})",
               "denied access to processes"));
  CHECK(gives(L, "return plsat.parse 'p cnf 1 1 \\n 1 0':solve().status", "optimal"));
  CHECK(gives(L, "return plsat.sat(plsat.all_different{plsat.element(plsat.int(1, 2), {4, 5}), 4})",
              "true"));
  plsat_set_access(plsat_lua_context(L), true, true);
  CHECK(gives(L, "earlier = plsat.solver{solver = {command = {'true'}}}:add(plsat.var())", ""));
  plsat_set_access(plsat_lua_context(L), true, false);
  CHECK(raises(L, "earlier:solve()", "denied access to processes"));
  CHECK(gives(L, "return plsat.read 'absent.cnf'", "absent.cnf: No such file or directory"));
  lua_close(L);

  L = luaL_newstate();
  luaL_openlibs(L);
  CHECK(!luaL_dostring(L, "os = nil"));
  open_plsat(L);
  CHECK(gives(L, "return plsat.read 'absent.cnf'", "absent.cnf: No such file or directory"));
  CHECK(raises(L, "return plsat.sat(1, {solver = {command = {'true'}}})",
               "denied access to processes"));
  lua_close(L);
}

static void test_a_script_cannot_raise_the_maximum_timeout(void) {
  lua_State *const L = sandbox();
  plsat_set_max_timeout(plsat_lua_context(L), 0.05);
  CHECK(gives(L, "return plsat.sat(pigeons(14), {timeout = 1e9})", "timeout"));
  CHECK(gives(L, "return plsat.sat(pigeons(14))", "timeout"));
  lua_close(L);
}

static void test_the_memory_limit_is_an_error_that_the_state_survives(void) {
  lua_State *const L = sandbox();
  plsat_context *const ctx = plsat_lua_context(L);
  plsat_set_memory_limit(ctx, MEMORY_LIMIT);
  CHECK(raises(L, "local f = plsat.var() for i = 1, 1e7 do f = f:xor(plsat.var()) end",
               OUT_OF_MEMORY));
  CHECK(gives(L, "return plsat.sat(pigeons(4))", "false"));
  CHECK(gives(
      L, "for i = 1, 300 do plsat.solver():add(pigeons(6)):solve{conflicts = 5} end return 'fits'",
      "fits"));
  for (int i = 1; i <= 2; i++) {
    lua_pushinteger(L, i);
    lua_setglobal(L, "which");
    CHECK(raises(
        L, "s = plsat.solver{solver = plsat.solvers()[which]} s:push():add(pigeons(15)):solve()",
        OUT_OF_MEMORY));
    CHECK(gives(L, "return s:pop():solve() and 'usable'", "usable"));
    CHECK(plsat_memory_used(ctx) <= MEMORY_LIMIT);
  }
  lua_close(L);
}

static void test_garbage_goes_before_the_limit_is_hit(void) {
  lua_State *const L = sandbox();
  plsat_set_memory_limit(plsat_lua_context(L), MEMORY_LIMIT);
  if (KNOWS_FINALIZERS) lua_gc(L, LUA_GCSTOP, 0); // an older Lua's is left alone then
  CHECK(gives(L,
              "local n = plsat.int(0, 9) for i = 1, 1e5 do local _ = n:eq(i % 10):xor(plsat.var()) "
              "end return 1",
              "1"));
  CHECK(gives(L, "for i = 1, 50 do plsat.cnf(plsat.exactly(100, plsat.vars(200))) end return 2",
              "2"));
  // A new coroutine's stack is small, so that it moves as the first attempt is closed.
  for (int i = 0; i < 50; i++) {
    lua_State *const thread = lua_newthread(L);
    CHECK(gives(thread, "return plsat.sat(plsat.exactly(100, plsat.vars(200)), {assume = {0}})",
                "false"));
    lua_settop(L, 0);
  }
  lua_close(L);
}

// For being there at all, and for tables that it sizes by its highest variable.
static void test_a_solver_is_charged_in_advance(void) {
  lua_State *const L = sandbox();
  plsat_set_memory_limit(plsat_lua_context(L), MEMORY_LIMIT);
  for (int i = 1; i <= 2; i++) {
    lua_pushinteger(L, i);
    lua_setglobal(L, "which");
    CHECK(gives(L, "options = {solver = plsat.solvers()[which]} held = {}", ""));
    CHECK(raises(
        L,
        "for i = 1, 2000 do held[i] = plsat.solver(options):add(plsat.var()) held[i]:solve() end",
        OUT_OF_MEMORY));
    CHECK(gives(L,
                "held = nil text = 'p cnf 60000 20000\\n' for i = 60000, 1, -3 do text = text .. i "
                ".. ' 0 ' end",
                ""));
    CHECK(raises(L, "plsat.parse(text):solve(options)", OUT_OF_MEMORY));
  }
  lua_close(L);
}

static void test_every_builder_stops_at_the_maximum_timeout(void) {
  static const char *const builders[] = {"plsat.vars(3e6)",
                                         "plsat.all(v)",
                                         "plsat.count(v)",
                                         "plsat.linear(v)",
                                         "plsat.at_most(9, v)",
                                         "plsat.sum(v)",
                                         "plsat.max(numbers)",
                                         "plsat.min(numbers)",
                                         "plsat.all_different(numbers)",
                                         "plsat.element(index, numbers)",
                                         "plsat.one_of({index}, tuples)",
                                         "plsat.from_dimacs(tuples)",
                                         "plsat.dot(chain)",
                                         "big:clauses()",
                                         "big:dimacs()",
                                         "model:bits(v)",
                                         "_ = model[chain]",
                                         "_ = problem.vars",
                                         "_ = problem.soft"};
  lua_State *const L = sandbox();
  CHECK(gives(L,
              "v, numbers, tuples, chain = plsat.vars(50000), {}, {}, 1 "
              "for i = 1, #v do chain = v[i]:xor(chain) tuples[i] = {i} end "
              "for i = 1, 2000 do numbers[i] = plsat.int(i, i + 99) end "
              "index, big, model = plsat.int(1, #numbers), plsat.cnf(chain), plsat.solve(1) "
              "problem = plsat.parse(big:dimacs(), 'wcnf')",
              ""));
  plsat_set_max_timeout(plsat_lua_context(L), 1e-6);
  for (size_t i = 0; i < sizeof builders / sizeof *builders; i++)
    CHECK(raises(L, builders[i], "script:1: timeout (the host's limit for one call is 1e-06 s)"));
  // A search is stopped while it is being stated as it would be later.
  CHECK(gives(L, "return plsat.partialMaxSat(1, v)", "timeout"));
  CHECK(gives(L, "return plsat.maxsat{soft = v}.reason", "timeout"));
  plsat_set_max_timeout(plsat_lua_context(L), 0);
  CHECK(gives(L, "return #problem.soft == #big and plsat.sat(plsat.all(v))", "true"));
  lua_close(L);
}

// The solvers allocate for themselves, so only the system can refuse them.
static void test_a_solver_that_runs_out_of_memory_raises_an_error(void) {
// The sanitizers need the address space, and neither an emulator nor macOS enforces the limit.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) && !defined(EMULATED) &&       \
    !defined(__APPLE__)
  const pid_t child = fork();
  if (!child) {
    lua_State *const L = sandbox();
    CHECK(
        !luaL_dostring(L, "big = plsat.at_most(20000, plsat.vars(40000), {encoding = 'network'})"));
    CHECK(!setrlimit(RLIMIT_AS, &(struct rlimit){200 << 20, 200 << 20}));
    CHECK(raises(L, "return plsat.sat(big)", "not enough memory"));
    CHECK(raises(L, "return plsat.sat(big, {solver = plsat.solvers()[2]})", "not enough memory"));
    CHECK(gives(L, "return plsat.sat(pigeons(4))", "false"));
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
  CHECK(gives(L, "return plsat.sat(plsat.cnf(plsat.var()))", "interrupted"));
  CHECK(gives(L, "return plsat.sat(1)", "true"));
  plsat_interrupt(alarmed);
  CHECK(raises(L, "plsat.vars(1e8)", "script:1: interrupted"));
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
  setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 50000}}, NULL);
  CHECK(gives(L, "return plsat.sat(pigeons(14))", "interrupted"));
  lua_close(L);
}

static bool is_blocked(int number) {
  sigset_t mask;
  CHECK(!pthread_sigmask(SIG_BLOCK, NULL, &mask));
  return sigismember(&mask, number);
}

static void test_the_signal_mask_is_the_hosts_while_a_search_waits(void) {
  lua_State *const L = sandbox();
  lua_State *const script = lua_newthread(L);
  CHECK(!luaL_loadstring(script, "plsat.maxsat{hard = pigeons(14), yield_every = 0}"));
  sigset_t one;
  sigemptyset(&one);
  sigaddset(&one, SIGUSR1);
  for (int i = 0, results = 0; i < 10; i++) {
    pthread_sigmask(i % 2 ? SIG_UNBLOCK : SIG_BLOCK, &one, NULL);
    if (i % 2 == 0) raise(SIGUSR1); // fatal, if the search unblocks it even for a moment
    CHECK(pl_resume(script, L, 0, &results) == LUA_YIELD && is_blocked(SIGUSR1) == (i % 2 == 0));
    if (i % 2 == 0) CHECK(!sigwait(&one, &results));
  }
  lua_close(L);
}

static void *allocate_off_by_8(void *data, void *block, size_t old_size, size_t new_size) {
  (void)data, (void)old_size;
  char *const start = block ? (char *)block - 8 : NULL;
  if (!new_size) return free(start), NULL;
  char *const moved = realloc(start, new_size + 8);
  return moved ? moved + 8 : NULL;
}

static void test_an_allocator_need_only_align_to_8_bytes(void) {
  lua_State *const L = new_state(allocate_off_by_8, NULL);
  open_plsat(L);
  CHECK(gives(L,
              "local n = plsat.int(-9, 2 ^ 40) return (plsat.minimize(3 * n, n:ne(-9), "
              "{on_progress = plsat.solvers}))",
              "-24"));
  CHECK(gives(L, "return plsat.parse 'max: 5 a +4 b; 3 a +2 b <= 4;':solve().objective", "5"));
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
  for (int i = 0, results = 0; i < 20; i++) CHECK(pl_resume(script, L, 0, &results) == LUA_YIELD);
  lua_close(L);
}

int main(void) {
  test_access_follows_the_libraries_unless_the_host_says_otherwise();
  test_a_script_cannot_raise_the_maximum_timeout();
  test_the_memory_limit_is_an_error_that_the_state_survives();
  test_garbage_goes_before_the_limit_is_hit();
  test_a_solver_is_charged_in_advance();
  test_every_builder_stops_at_the_maximum_timeout();
  test_the_signal_mask_is_the_hosts_while_a_search_waits();
  test_an_allocator_need_only_align_to_8_bytes();
  test_a_solver_that_runs_out_of_memory_raises_an_error();
  test_an_interrupt_is_latched_and_safe_in_a_signal_handler();
  test_a_hook_may_yield_and_the_state_close_in_mid_search();
  return 0;
}
