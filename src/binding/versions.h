// All that differs between Lua 5.1, 5.2, 5.3, 5.4, 5.5 and LuaJIT. The binding is written for 5.4,
// and this header emulates as much of that API as it can. The rest it exposes as feature flags.
//
// LuaJIT is treated as 5.1, and none of its extensions is linked to, so one module serves both.
// lua-compat-5.3 would not do: it stops at 5.3's API, and drops continuations silently.
#ifndef PLSAT_BINDING_VERSIONS_H
#define PLSAT_BINDING_VERSIONS_H

#include <inttypes.h>
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#if LUA_VERSION_NUM < 501 || LUA_VERSION_NUM > 505
#error "plsat needs a Lua from 5.1 to 5.5, or LuaJIT"
#endif
_Static_assert(sizeof(lua_Integer) == sizeof(int64_t) && sizeof(lua_Number) == sizeof(double),
               "plsat needs a Lua with 64-bit numbers; build Lua without LUA_32BITS");

enum {
  HAS_INTEGERS = LUA_VERSION_NUM >= 503, // and the operators `//`, `>>`, `~`, `&` and `|`
  // 5.2 has them too, but cannot say whether it may yield. See pausing.h.
  HAS_CONTINUATIONS = LUA_VERSION_NUM >= 503,
  HAS_CLOSING = LUA_VERSION_NUM >= 504, // of values, as their function ends
#if LUA_VERSION_NUM >= 504 && LUA_VERSION_RELEASE_NUM >= 50404
  KNOWS_FINALIZERS = true, // lua_gc says when one is running. See nesting.h.
#else
  KNOWS_FINALIZERS = false,
#endif
  // lua_close may unload a module while finalizers that call it have yet to run.
  UNLOADS_EARLY = LUA_VERSION_NUM == 501,
  // How much of a dead handle collector.h charges again, in halves. With less, the heap of a loop
  // that keeps nothing was seen to grow without end.
  HALVES_RECHARGED = LUA_VERSION_NUM == 503 || LUA_VERSION_NUM == 505 ? 6 : 1,
};

// Up to this, a double holds every whole number.
#define LARGEST_EXACT_DOUBLE (INT64_C(1) << 53)

// The whole numbers that are Lua numbers.
#define LARGEST_NUMBER (HAS_INTEGERS ? INT64_MAX : LARGEST_EXACT_DOUBLE)
#define SMALLEST_NUMBER (HAS_INTEGERS ? INT64_MIN : -LARGEST_EXACT_DOUBLE)

// Returns false unless the double is an integer in that range.
static inline bool pl_double_to_whole(double number, lua_Integer *whole) {
  const bool fits = HAS_INTEGERS ? number >= -0x1p63 && number < 0x1p63 : fabs(number) <= 0x1p53;
  if (fits) *whole = (lua_Integer)number;
  return fits && (double)*whole == number;
}

// What 5.1 lacks. LuaJIT's headers declare some of it, so each is renamed.
#if LUA_VERSION_NUM == 501
#ifndef LUA_OK
#define LUA_OK 0
#endif
#ifndef LUA_GCISRUNNING
#define LUA_GCISRUNNING 9 // LuaJIT 2.1 knows it. Others answer -1.
#endif

static inline int pl_absindex(lua_State *L, int index) {
  return index > 0 || index <= LUA_REGISTRYINDEX ? index : lua_gettop(L) + 1 + index;
}

#define lua_absindex pl_absindex
#define lua_rawlen lua_objlen
#define lua_getuservalue lua_getfenv
#define lua_setuservalue lua_setfenv
#define lua_pushglobaltable(L) lua_pushvalue(L, LUA_GLOBALSINDEX)
#define luaL_checkversion(L) ((void)(L))
#define luaL_loadbufferx(L, text, size, name, mode) luaL_loadbuffer(L, text, size, name)
#endif

// What 5.2 lacks too.
#if LUA_VERSION_NUM <= 502
typedef intptr_t lua_KContext;
typedef int (*lua_KFunction)(lua_State *L, int status, lua_KContext context);

static inline lua_Integer pl_tointegerx(lua_State *L, int index, int *is_whole) {
  lua_Integer whole = 0;
  const bool converts =
      lua_type(L, index) == LUA_TNUMBER && pl_double_to_whole(lua_tonumber(L, index), &whole);
  if (is_whole) *is_whole = converts;
  return whole;
}

static inline int pl_isinteger(lua_State *L, int index) {
  int is_whole = 0;
  pl_tointegerx(L, index, &is_whole);
  return is_whole;
}

static inline int pl_getfield(lua_State *L, int index, const char *key) {
  lua_getfield(L, index, key);
  return lua_type(L, -1);
}

static inline int pl_rawget(lua_State *L, int index) {
  lua_rawget(L, index);
  return lua_type(L, -1);
}

static inline int pl_rawgeti(lua_State *L, int index, lua_Integer i) {
  lua_rawgeti(L, index, (int)i);
  return lua_type(L, -1);
}

static inline int pl_getmetafield(lua_State *L, int index, const char *key) {
  return luaL_getmetafield(L, index, key) ? lua_type(L, -1) : LUA_TNIL;
}

static inline void pl_add_whole(luaL_Buffer *out, int64_t whole) {
  char digits[sizeof "-9223372036854775808"];
  snprintf(digits, sizeof digits, "%" PRId64, whole);
  luaL_addstring(out, digits);
}

// It supports only `%s`, `%d`, `%I` and `%%`.
static inline const char *pl_pushvfstring(lua_State *L, const char *format, va_list arguments) {
  luaL_Buffer out;
  luaL_buffinit(L, &out);
  for (const char *c = format; *c; c++) {
    if (*c != '%' || *++c == '%')
      luaL_addlstring(&out, c, 1);
    else if (*c == 's')
      luaL_addstring(&out, va_arg(arguments, const char *));
    else
      pl_add_whole(&out, *c == 'I' ? va_arg(arguments, lua_Integer) : va_arg(arguments, int));
  }
  luaL_pushresult(&out);
  return lua_tostring(L, -1);
}

static inline const char *pl_pushfstring(lua_State *L, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *const pushed = pl_pushvfstring(L, format, arguments);
  va_end(arguments);
  return pushed;
}

// The conversion of these Luas would round an integer to 14 digits.
static inline const char *pl_tolstring(lua_State *L, int index, size_t *length) {
  index = lua_absindex(L, index);
  if (pl_isinteger(L, index))
    pl_pushfstring(L, "%I", lua_tointeger(L, index));
  else if (lua_isstring(L, index))
    lua_pushvalue(L, index);
  else if (lua_isboolean(L, index))
    lua_pushstring(L, lua_toboolean(L, index) ? "true" : "false");
  else if (!luaL_callmeta(L, index, "__tostring"))
    lua_pushstring(L, luaL_typename(L, index));
  return lua_tolstring(L, -1, length);
}

#define lua_tointegerx pl_tointegerx
#define lua_isinteger pl_isinteger
#define lua_getfield pl_getfield
#define lua_rawget pl_rawget
#define lua_rawgeti pl_rawgeti
#define lua_rawseti(L, index, i) lua_rawseti(L, index, (int)(i))
#define luaL_getmetafield pl_getmetafield
#define lua_pushvfstring pl_pushvfstring
#define lua_pushfstring pl_pushfstring
#define luaL_tolstring pl_tolstring

// These are only for code that HAS_CONTINUATIONS guards.
#undef lua_pcall
#undef lua_yield
#if LUA_VERSION_NUM == 502
#define lua_pcall(L, arguments, results, handler) (lua_pcallk)(L, arguments, results, handler, 0, 0)
#define lua_yield(L, results) (lua_yieldk)(L, results, 0, 0)
#endif
#define lua_isyieldable(L) false
#define lua_pcallk(L, arguments, results, handler, context, continuation) LUA_ERRERR
#define lua_yieldk(L, results, context, continuation) 0
#endif

// What 5.3 lacks too. A userdata's single user value is a table of all its values.
#if LUA_VERSION_NUM <= 503
static inline void *lua_newuserdatauv(lua_State *L, size_t size, int values) {
  void *const made = lua_newuserdata(L, size);
  if (!values) return made;
  lua_createtable(L, values, 0);
  lua_setuservalue(L, -2);
  return made;
}

static inline int lua_getiuservalue(lua_State *L, int index, int n) {
  lua_getuservalue(L, index);
  const int kind = lua_rawgeti(L, -1, n);
  lua_remove(L, -2);
  return kind;
}

static inline void lua_setiuservalue(lua_State *L, int index, int n) {
  lua_getuservalue(L, index);
  lua_insert(L, -2);
  lua_rawseti(L, -2, n);
  lua_pop(L, 1);
}

#define lua_toclose(L, index) ((void)(L))
#endif

// Closes a value that lua_toclose has marked, which lua_settop would do too. But in 5.4.3 and 5.4.4
// that leaves a dangling top if the stack moves.
static inline void pl_close_slot(lua_State *L, int index) {
#if LUA_VERSION_NUM >= 504 && LUA_VERSION_RELEASE_NUM >= 50403
  lua_closeslot(L, index);
#else
  (void)L, (void)index;
#endif
}

// 5.4's lua_resume.
static inline int pl_resume(lua_State *thread, lua_State *from, int arguments, int *results) {
#if LUA_VERSION_NUM >= 504
  return lua_resume(thread, from, arguments, results);
#elif LUA_VERSION_NUM >= 502
  const int status = lua_resume(thread, from, arguments);
#else
  const int status = ((void)from, lua_resume(thread, arguments));
#endif
#if LUA_VERSION_NUM < 504
  *results = lua_gettop(thread);
  return status;
#endif
}

// Lua 5.1 cannot tell, so there this returns the main thread if it has been seen here, or else `L`.
static inline lua_State *pl_main_thread(lua_State *L) {
#if LUA_VERSION_NUM >= 502
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
#else
  if (lua_pushthread(L))
    lua_setfield(L, LUA_REGISTRYINDEX, "plsat.main");
  else
    lua_pop(L, 1);
  lua_getfield(L, LUA_REGISTRYINDEX, "plsat.main");
#endif
  lua_State *const thread = lua_tothread(L, -1);
  lua_pop(L, 1);
  return thread ? thread : L;
}

// Lua 5.1 cannot tell, and its collector is assumed to be running.
static inline bool pl_collector_runs(lua_State *L) { return lua_gc(L, LUA_GCISRUNNING, 0) != 0; }

// Steps the collector as if that much had been allocated. Lua 5.5 takes bytes, as a size_t, and
// does only one step of its own size however many they are.
static inline void pl_collector_step(lua_State *L, int kilobytes) {
#if LUA_VERSION_NUM >= 505
  enum { OWN_STEP = 8 }; // kilobytes, by default
  for (int left = kilobytes; left > 0; left -= OWN_STEP)
    if (lua_gc(L, LUA_GCSTEP, (size_t)(left < OWN_STEP ? left : OWN_STEP) * 1024)) return;
#else
  lua_gc(L, LUA_GCSTEP, kilobytes);
#endif
}

// Before 5.4.4 a stopped collector looks like a running finalizer, and a cycle inside a finalizer
// that lua_close runs may never end.
static inline void pl_collector_cycle(lua_State *L) {
  if (KNOWS_FINALIZERS || pl_collector_runs(L)) lua_gc(L, LUA_GCCOLLECT, 0);
}

// Pushes `package.loaded`, which the registry has whether or not that library is open.
static inline void pl_push_loaded(lua_State *L) {
#if LUA_VERSION_NUM >= 502
  luaL_getsubtable(L, LUA_REGISTRYINDEX, "_LOADED");
#else
  luaL_findtable(L, LUA_REGISTRYINDEX, "_LOADED", 1);
#endif
}

// 5.4's luaL_requiref.
static inline void pl_require(lua_State *L, const char *name, lua_CFunction open, bool is_global) {
#if LUA_VERSION_NUM >= 502
  luaL_requiref(L, name, open, is_global);
#else
  lua_pushcfunction(L, open);
  lua_pushstring(L, name);
  lua_call(L, 1, 1);
  pl_push_loaded(L);
  lua_pushvalue(L, -2);
  lua_setfield(L, -2, name);
  lua_pop(L, 1);
  if (!is_global) return;
  lua_pushvalue(L, -1);
  lua_setglobal(L, name);
#endif
}

// Pushes the message with a traceback from the caller of the running function. 5.1 needs its
// `debug` library for that.
static inline void pl_push_traceback(lua_State *L, const char *message) {
#if LUA_VERSION_NUM >= 502
  luaL_traceback(L, L, message, 1);
#else
  pl_push_loaded(L);
  lua_getfield(L, -1, LUA_DBLIBNAME);
  lua_getfield(L, -1, "traceback");
  lua_pushstring(L, message);
  lua_pushinteger(L, 2);
  lua_call(L, 2, 1);
#endif
}

// Before 5.4 Lua has no warnings. There they go to the function that the registry has under this
// key, which only the command sets.
#define WARNING_FUNCTION_KEY "plsat.warn"

static inline void pl_give_warning(lua_State *L, const char *message) {
#if LUA_VERSION_NUM >= 504
  lua_warning(L, message, false);
#else
  if (lua_getfield(L, LUA_REGISTRYINDEX, WARNING_FUNCTION_KEY) == LUA_TFUNCTION) {
    lua_pushstring(L, message);
    lua_call(L, 1, 1);
  }
  lua_pop(L, 1);
#endif
}

// Makes a state of `luaL_newstate` print its warnings. Before 5.4, `print` is called with each.
static inline void pl_show_warnings(lua_State *L, lua_CFunction print) {
#if LUA_VERSION_NUM >= 504
  (void)print;
  lua_warning(L, "@on", false);
#else
  lua_pushcfunction(L, print);
  lua_setfield(L, LUA_REGISTRYINDEX, WARNING_FUNCTION_KEY);
#endif
}

// Returns whether Lua code can yield inside `pcall`. Only 5.1 cannot, and only 5.1 lacks labels.
static inline bool pl_pcall_can_yield(lua_State *L) {
  const bool has_labels = luaL_loadstring(L, "::label::") == LUA_OK;
  lua_pop(L, 1);
  return has_labels;
}

// Returns whether the error on top says that a yield was not possible.
static inline bool pl_is_refused_yield(lua_State *L) {
  return lua_type(L, -1) == LUA_TSTRING && strstr(lua_tostring(L, -1), "attempt to yield ");
}

// 5.1 gives a level of the stack to each function that has ended in a tail call.
static inline bool pl_is_lost_frame(const lua_Debug *frame) { return *frame->what == 't'; }

#endif
