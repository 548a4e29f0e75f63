// Fails each allocation of a typical script in turn. Each must end in an error, leave the state
// usable, and leak nothing.
#include "check.h"
#include "failing_heap.h"
#include "states.h"

#include <string.h>

#if LUA_VERSION_NUM >= 504
#define CLOSED "<close>"
#else
#define CLOSED ""
#endif

static const char *const scripts[] = {
    "local v = plsat.pool() local X, Y = v.X, v('y', 1) "
    "local m, n = plsat.partialMaxSat(X + Y, {X * Y, X:iff(Y), X:xor(Y), -X + Y, -X, -Y, X}) "
    "local cnf = plsat.cnf(plsat.ite(X, Y, plsat.var 'z') + X * -Y) "
    "plsat.maximize({X, Y}, cnf) "
    "return n == 4 and m[X] and plsat.sat(cnf:clauses()) and #cnf:dimacs() > #tostring(X) and "
    "#plsat.dot(X:xor(Y)) > 0",

    "local a, b, c = plsat.int(1, 3, 'a'), plsat.int(1, 3), plsat.int(0, 2000) local n = 0 "
    "for m in plsat.models(plsat.all_different{a, b} * (a * b + c):eq(7), {a, b}) do n = n + 1 end "
    "local x = plsat.vars(14) local s " CLOSED " = plsat.solver{on_progress = function() end} "
    "s:add(plsat.at_most(1, x), plsat.at_most(3, x, {encoding = 'network'})):push():add(x[1]) "
    "return n == 6 and not s:solve{assume = {x[2]}} and #s:core() == 1 and "
    "s:pop():maximize(plsat.count(x)) == 1 "
    "and #plsat.explain{p = x[1], q = -x[1], r = x[2]} == 2 and #plsat.backbone(x[1] * (x[2] + "
    "x[3])) == 1",

    "local v, a = plsat.pool(), plsat.int(0, 9, 'a') "
    "local rules = {p = v(1, 2), q = -v(1, 2), r = a:ge(4) * v(1)} "
    "local names, m = plsat.relax(rules, {weights = {p = 2.5}, target = 0.1}) "
    "local hint = plsat.hint({v, a}, m:values{v, a}) "
    "local r = plsat.maxsat{hard = rules.r, soft = {size = {a, 3}}, hint = hint} "
    "local big = plsat.maxsat{hard = rules.r, soft = {{a, '100000000000000000000'}}, gap = 0} "
    "return names[1] == 'q' and #hint == 3 and r.costs.size == 12 and #tostring(m) > 20 and "
    "big.cost == '400000000000000000000'",

    "local p = assert(plsat.parse 'min: 2 a +3 b -1 c d +2 d; 2 a +3 b +4 c +1 d >= 5; 1 a +1 c <= "
    "1;') "
    "local w = assert(plsat.parse 'p wcnf 3 4 9 \\n 9 1 2 0 3 -1 3 0 2 -2 0 4 -3 0') "
    "return p:solve().cost == 1 and w:solve().cost == 2 and plsat.maxsat{hard = w.hard, soft = "
    "w.soft}.cost == 2",

    "local x = plsat.ints(3, 0, 5000, 'x') local a, b, c = x[1], x[2], x[3] local k = plsat.int{2, "
    "3, 9} "
    "local rule = (7 * a + 11 * b):eq(13 * c + 1) * (a:div(k) + plsat.element(k, {b, c, "
    "4})):ge(50) "
    "local s " CLOSED " = plsat.solver():add(rule, plsat.max{a * k, plsat.abs(b - c)}:le(900)) "
    "return not s:solve{assume = {a:lt(b), b:lt(a)}} and s:solve()[rule] and #tostring(rule) > 0 "
    "and #plsat.cnf((a % k):eq(1)) > 0",

    "local x = plsat.ints(5, 0, 5000) local function sum(...) local w = {...} "
    "for i = 1, 5 do w[i] = {w[i], x[i]} end return plsat.linear(w) end "
    "local rule = sum(31, 17, 23, 41, 13):le(90001) * sum(11, 37, 29, 7, 43):le(80003) "
    "local goal = plsat.lexicographic{sum(52, 61, 59, 57, 60), x[1]} "
    "local best, _, status, bound = plsat.maximize(goal, rule) "
    "return status == 'optimal' and best[1] == bound[1]",

    "local x, rule = plsat.ints(5, 0, 5000), plsat.TRUE for i = 1, 5 do for j = 1, i - 1 do "
    "rule = rule * ((x[i] + 100):le(x[j]) + (x[j] + 100):le(x[i])) end end "
    "return plsat.minimize(plsat.max(x) - plsat.min(x), rule * plsat.max(x):le(400)) == 400",

    "local t, e = {}, {} for i = 1, 4 do "
    "t[i] = {start = plsat.int(0, 9), duration = 2, demand = 2, x = plsat.int(0, 2), y = 0, width "
    "= 1, height = (i - i % 2) / 2} "
    "e[i] = t[i].start end local f = plsat.vars(3) "
    "local g = plsat.graph{nodes = f, edges = {{1, 2}, {2, 3}}} "
    "local rule = plsat.no_overlap(t) * plsat.cumulative(t, 3) * plsat.no_overlap_2d(t) * "
    "g:connected() "
    "return plsat.minimize(plsat.max(e), rule * g:reaches(1, 3), {on_model = function() end}) == 6 "
    "and #plsat.cnf(-rule) > 0",

    "local x, legs = plsat.ints(4, 1, 4), {} "
    "for i = 1, 4 do legs[i] = plsat.element(x[i], i < 3 and {1, 1, 7, 9} or {8, 6, 1, 1}) end "
    "local word = plsat.regular({x[1]}, {start = 1, accept = {1}, moves = {{1, 2, 1}, {1, 3, 1}}}) "
    "return plsat.minimize(plsat.linear(legs), plsat.circuit(x) * word * -plsat.inverse(x, x), "
    "{search = {{over = x, pick = 'narrowest'}}}) == 15",

    "local x, far = plsat.ints(3, 1, 3), plsat.int(1, 1e6) "
    "local rule = plsat.one_of(x, {{1, 2, 3}, {2, 2, 1}, {3, 1, 2}}) * plsat.all_different(x) * "
    "-plsat.one_of({x[1], x[2]}, {{1, 2}, {2, 2}}) * plsat.one_of({x[3]}, {{x[2] + 1}}) "
    "return plsat.solve(rule * plsat.all_different{x[1], x[2], far} * far:le(3))[far] == 2",

    "local x, a = plsat.vars(32), plsat.int(0, 5000) local rules = {few = plsat.at_most(2, x), "
    "a:lt(3) + x[1]} "
    "local m = plsat.sample(rules, {seed = 1, weights = {{x[1], 0}, {a:eq(1), 9}}}) "
    "local n = 0 for _ in plsat.models(rules, {x[1], x[2], plsat.min{a, 3}}, {hint = m}) do n = n "
    "+ 1 end "
    "return n == 14 and plsat.solve({r = rules, x[1]}, {hint = m})[x[1]] and "
    "plsat.maxsat{hard = rules, soft = {x[1], x[2], x[3]}, hint = {{a, 9}}}.cost == 1",

    "local x, a, b = plsat.vars(32), plsat.int(0, 99), plsat.int(0, 99) "
    "local s " CLOSED " = plsat.solver():add(plsat.at_most(1, x), plsat.any{x[1], x[2], x[3]}) "
    "local n = 0 s:push():add(-x[1]) for _ in s:models{x[1], x[2]} do n = n + 1 if n == 1 then "
    "s:pop() end end "
    "return n == 3 and #s:backbone(x) == 29 and #s:backbone(x, {assume = {x[1]}}) == 32 and "
    "s:count_models() == 3 and plsat.count_models((a + b):lt(100)) == 5050 and "
    "plsat.parse 'c 1 a \\n c p show 1 0 \\n p cnf 2 0'.names[1] == 'a'",

    "local a, w = plsat.int(1, 4), plsat.int(0, 1e6) "
    "local s " CLOSED " = plsat.solver():add((w + 9 * a):le(5000), w:ne(7), a:ne(2)) "
    "local d, p = s:domains{a, w}, s:propagate({w}, {assume = {a:eq(4)}}) local x = plsat.vars(3) "
    "return #d[1] == 2 and d[2][2][2] == 4991 and p[1][2][2] == 4964 and "
    "#plsat.explain({x[1], x[1]:implies(x[2]), -x[2], -x[1]}, {smallest = true}) == 2",

    "local a, b = plsat.int(0, 2), plsat.int(0, 2) local rule, n = (a + b):ge(2), 0 "
    "local function check(m) return m[a] > 0 or m[b] == 2 and a:ne(0) end "
    "for _ in plsat.pareto({a, b}, rule, {check = check}) do n = n + 1 end "
    "for _ in plsat.ranked(a, rule, {a}) do n = n + 1 end "
    "return n == 5 and plsat.solve(rule, {check = function(m) return m[a] * m[b] == 4 end})[a] == "
    "2 "
    "and plsat.sample(rule * a:lt(b), {uniform = true, seed = 1})[b] == 2",

    "return plsat.parse [[var 1..9: x; var int: y; constraint int_times(x, x, y) :: "
    "defines_var(y); "
    "constraint int_le(y, 50); solve maximize x;]]:solve().objective == 7"};

static int open_and_run(lua_State *L) {
  const char *const script = *(const char **)lua_touserdata(L, lua_upvalueindex(1));
  open_plsat(L);
  if (luaL_loadstring(L, script)) lua_error(L);
  lua_call(L, 0, 1);
  return 1;
}

// The place for the script and `open_and_run` are on the stack, since pushing anything new could
// fail.
static int run(lua_State *L, const char *script) {
  *(const char **)lua_touserdata(L, 1) = script;
  lua_settop(L, 2);
  lua_pushvalue(L, 2);
  return lua_pcall(L, 0, 1, 0);
}

// Returns whether the script reached the allocation that fails.
static bool fail_once(const char *script, long at) {
  // The failure persists, so that Lua's second try, after collecting, fails too.
  heap h = {.countdown = -1, .persists = true};
  lua_State *const L = new_state(allocate_or_fail, &h);
  lua_newuserdatauv(L, sizeof script, 0);
  lua_pushvalue(L, 1);
  lua_pushcclosure(L, open_and_run, 1);
  pl_require(L, "_G", luaopen_base, true);
  // Opening the module is covered once. But if Lua 5.1 cannot grow its registry, that loses
  // entries.
  if (script != scripts[0] || LUA_VERSION_NUM == 501) run(L, "");
  h.countdown = at;
  const int status = run(L, script);
  h.countdown = -1;
  CHECK(status == LUA_OK ? lua_toboolean(L, -1)
                         : h.has_failed && strstr(lua_tostring(L, -1), "not enough memory"));
  const int again = run(L, at % 16 ? "return plsat.sat(plsat.var())" : script);
  if (again != LUA_OK) fprintf(stderr, "after allocation %ld: %s\n", at, lua_tostring(L, -1));
  CHECK(again == LUA_OK && lua_toboolean(L, -1));
  lua_close(L);
  // LuaJIT forgets the size of a table that it could grow only in part.
  CHECK(h.blocks == 0 && (h.bytes == 0 || LUA_VERSION_NUM == 501));
  return h.has_failed;
}

// It may be told to fail only every so many.
int main(int count, char **arguments) {
  const long stride = count > 1 ? strtol(arguments[1], NULL, 10) : 1;
  for (size_t i = 0; i < sizeof scripts / sizeof *scripts; i++) {
    long at = 0;
    while (fail_once(scripts[i], at)) at += stride;
    printf("script %zu: failed %ld of its allocations\n", i + 1, at / stride);
    CHECK(at > 100);
  }
  return 0;
}
