// `read`, `parse` and `write`.
#include "binding/call.h"
#include "binding/collector.h"
#include "binding/parts.h"
#include "binding/problem.h"
#include "binding/records.h"
#include "binding/statement.h"
#include "format/read.h"
#include "format/write.h"

#include <string.h>

static file_format format_at(lua_State *L, int index, place from) {
  return FORMAT_CNF + pl_word_at(L, index, from, "format", pl_format_names + FORMAT_CNF);
}

static int finish_read(lua_State *L, call *c) {
  const read_question *const q = (const read_question *)c->query;
  if (!q->problem) return pl_push_failure(L, &q->query);
  pl_push_problem(L, q->problem);
  return 1;
}

// The second argument is a format, or a table of options. Returns null after an error.
static call *begin_reading(lua_State *L) {
  const bool names_format = lua_type(L, 2) == LUA_TSTRING;
  const int options = names_format ? 3 : 2;
  lua_settop(L, 2);
  read_question *const q =
      pl_new_call(L, &pl_read_kind, options, CONTROL_KEYS | KEY(OPTION_FORMAT));
  if (!q) return NULL;

  if (names_format)
    q->format = format_at(L, 2, pl_argument(2));
  else if (lua_istable(L, 2) && pl_push_option(L, 2, OPTION_FORMAT))
    q->format = format_at(L, -1, (place){2, "'format'", 0});
  call *const c = pl_call_after(L, options);
  c->returns_errors = true;
  return c;
}

static int file_read(lua_State *L, context *ctx) {
  const char *const path = pl_string_at(L, 1, pl_argument(1));
  // A pipe cannot be read twice, so garbage is collected before the only attempt.
  const bool once = !pl_can_read_again(ctx, path);
  if (once && ctx->memory_limit) pl_collect_all(L);

  call *const c = begin_reading(L);
  if (!c) return 0;
  c->repeatable &= !once;
  ((read_question *)c->query)->path = pl_copy_string(ctx, path, strlen(path));
  return pl_run_call(L, c, finish_read);
}

static int file_parse(lua_State *L, UNUSED context *ctx) {
  if (lua_type(L, 1) != LUA_TSTRING) pl_type_error(L, 1, pl_argument(1), "string", NULL);
  call *const c = begin_reading(L);
  if (!c) return 0;
  read_question *const q = (read_question *)c->query;
  q->text = lua_tolstring(L, 1, &q->length);
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, c->index, CALL_INPUT);
  return pl_run_call(L, c, finish_read);
}

static int finish_write(lua_State *L, call *c) {
  if (!((const write_question *)c->query)->written) return pl_push_failure(L, c->query);
  lua_pushboolean(L, true);
  return 1;
}

static opb_header header_option(lua_State *L, int argument) {
  if (!lua_istable(L, argument) || !pl_push_option(L, argument, OPTION_HEADER)) return HEADER_2024;
  const opb_header header =
      pl_word_at(L, -1, (place){argument, "'header'", 0}, "header", pl_header_names);
  lua_pop(L, 1);
  return header;
}

static int file_write(lua_State *L, context *ctx) {
  write_question *const q =
      pl_new_call(L, &pl_write_kind, 3,
                  CONTROL_KEYS | KEY(OPTION_ENCODING) | KEY(OPTION_HEADER) | KEY(OPTION_DECOMPOSE));
  if (!pl_ok(ctx)) return 0; // an `__index` of the contents may call the module
  call *const c = pl_call_after(L, 3);
  c->returns_errors = true;
  const char *const path = pl_string_at(L, 1, pl_argument(1));
  q->options.header = header_option(L, 3);
  q->options.decomposes = pl_flag_option(L, 3, OPTION_DECOMPOSE);

  pl_read_contents(L, pl_format_of_name(path) == FORMAT_FZN, &q->what);
  q->path = pl_copy_string(ctx, path, strlen(path));
  return pl_run_call(L, c, finish_write);
}

int pl_open_files(lua_State *L) {
  static const entry functions[] = {{"read", file_read, MAKES_CALL, .arguments = 2},
                                    {"parse", file_parse, MAKES_CALL, .arguments = 2},
                                    {"write", file_write, MAKES_CALL, .arguments = 3},
                                    {NULL}};
  pl_register(L, functions);
  return 0;
}
