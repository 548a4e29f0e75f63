// The global constraints on lists and graphs. Each function reads its arguments and calls a builder
// in src/constraints.
#include "binding/parts.h"
#include "binding/records.h"
#include "constraints/all_different.h"
#include "constraints/circuit/circuit.h"
#include "constraints/connectivity/connectivity.h"
#include "constraints/inverse.h"
#include "constraints/one_of.h"
#include "constraints/regular.h"

#include <string.h>

static int all_different(lua_State *L, context *ctx) {
  size_t count = 0;
  lua_settop(L, 1);
  const integer *const items = pl_integers_at(L, 1, pl_argument(1), &count);
  return pl_push_formula(L, pl_all_different(ctx, items, count));
}

static int one_of(lua_State *L, context *ctx) {
  size_t count = 0;
  lua_settop(L, 2);
  const integer *const items = pl_integers_at(L, 1, pl_argument(1), &count);
  const size_t rows = pl_list_at(L, 2, pl_argument(2));
  integer *const tuples = lua_newuserdatauv(L, rows * count * sizeof *tuples, 0);
  const int top = lua_gettop(L);
  for (lua_Integer i = 1; i <= (lua_Integer)rows && pl_tick(ctx, 20); i++, lua_settop(L, top)) {
    lua_rawgeti(L, 2, i);
    size_t size = 0;
    const place from = {2, lua_pushfstring(L, "tuple %I", i), 0};
    const integer *const given = pl_integers_at(L, top + 1, from, &size);
    if (size != count && pl_ok(ctx))
      pl_argument_error(L, 2, "tuple %I has %I values for %I integers", i, (lua_Integer)size,
                        (lua_Integer)count);
    memcpy(tuples + (size_t)(i - 1) * count, given, MIN(size, count) * sizeof *given);
  }
  return pl_ok(ctx) ? pl_push_formula(L, pl_one_of(ctx, items, count, tuples, rows)) : 0;
}

static int circuit(lua_State *L, context *ctx) {
  bool partial = false;
  if (!lua_isnoneornil(L, 2)) {
    table_record options = pl_check_record(L, 2, "table of options");
    pl_check_fields(L, &options, 0, (const char *const[]){"partial", NULL});
    partial = pl_boolean_field(L, &options, "partial");
  }
  size_t count = 0;
  const integer *const next = pl_integers_at(L, 1, pl_argument(1), &count);
  return pl_ok(ctx) ? pl_push_formula(L, pl_circuit(ctx, next, count, partial)) : 0;
}

static int inverse(lua_State *L, context *ctx) {
  size_t count = 0, other = 0;
  lua_settop(L, 2);
  const integer *const f = pl_integers_at(L, 1, pl_argument(1), &count);
  const integer *const g = pl_integers_at(L, 2, pl_argument(2), &other);
  if (!pl_ok(ctx)) return 0;
  if (count != other)
    pl_argument_error(L, 2, "the list has %I items, and the first has %I", (lua_Integer)other,
                      (lua_Integer)count);
  return pl_push_formula(L, pl_inverse(ctx, f, g, count));
}

// States are numbered as they are met.
typedef struct {
  int table; // on the stack: the number of each
  int64_t count;
} state_numbers;

// Pops a state, which is a whole number or a string.
static int64_t pop_state(lua_State *L, state_numbers *numbers, place from) {
  lua_Integer whole = 0;
  if (lua_type(L, -1) != LUA_TSTRING) {
    if (!pl_test_whole(L, -1, &whole))
      pl_type_error(L, -1, from, "state", "a state is a whole number or a string");
    lua_pop(L, 1);
    lua_pushinteger(L, whole);
  }

  lua_pushvalue(L, -1);
  const bool is_new = lua_rawget(L, numbers->table) == LUA_TNIL;
  const int64_t number = is_new ? numbers->count++ : lua_tointeger(L, -1);
  lua_pop(L, 1);
  lua_pushinteger(L, number);
  lua_rawset(L, numbers->table);
  return number;
}

// Pushes a userdata that holds the moves.
static const move *read_moves(lua_State *L, table_record *given, state_numbers *numbers,
                              size_t *count) {
  const place from = pl_push_field(L, given, "moves");
  const int list = lua_gettop(L);
  *count = pl_list_at(L, list, from);
  move *const moves = lua_newuserdatauv(L, *count * sizeof *moves, 0);
  for (size_t i = 0; i < *count && pl_tick(pl_state(L)->ctx, 50); i++) {
    table_record r = pl_push_record(L, list, from, "move", (lua_Integer)i + 1);
    pl_check_fields(L, &r, 3, (const char *const[]){NULL});
    moves[i].from = pop_state(L, numbers, pl_push_nth_field(L, &r, 1, "from"));
    moves[i].value = pl_whole_at(L, -1, pl_push_nth_field(L, &r, 2, "value"));
    moves[i].to = pop_state(L, numbers, pl_push_nth_field(L, &r, 3, "to"));
    lua_settop(L, list + 1);
  }
  return moves;
}

// Pushes a userdata of flags by state, with room for the states that only this list mentions.
static const int64_t *read_accepting(lua_State *L, table_record *given, state_numbers *numbers) {
  const place from = pl_push_field(L, given, "accept");
  const int list = lua_gettop(L);
  const size_t count = pl_list_at(L, list, from), room = (size_t)numbers->count + count;
  int64_t *const accepts = lua_newuserdatauv(L, room * sizeof *accepts, 0);
  for (size_t i = 0; i < room; i++) accepts[i] = false;
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(pl_state(L)->ctx, 10); i++) {
    lua_rawgeti(L, list, i);
    accepts[pop_state(L, numbers, pl_item(from, i))] = true;
  }
  return accepts;
}

static int regular(lua_State *L, context *ctx) {
  lua_settop(L, 2);
  size_t count = 0;
  const integer *const items = pl_integers_at(L, 1, pl_argument(1), &count);
  table_record given = pl_check_record(L, 2, "automaton");
  pl_check_fields(L, &given, 0, (const char *const[]){"start", "accept", "moves", NULL});

  lua_newtable(L);
  state_numbers numbers = {lua_gettop(L)};
  automaton made = {0};
  pop_state(L, &numbers, pl_push_field(L, &given, "start"));
  made.moves = read_moves(L, &given, &numbers, &made.move_count);
  made.accepts = read_accepting(L, &given, &numbers);
  made.states = (size_t)numbers.count;
  return pl_ok(ctx) ? pl_push_formula(L, pl_regular(ctx, items, count, made)) : 0;
}

static size_t node_at(lua_State *L, int index, place from, size_t nodes) {
  lua_Integer number = 0;
  index = lua_absindex(L, index);
  if (!pl_test_whole(L, index, &number) || number < 1 || (size_t)number > nodes)
    pl_type_error(L, index, from, lua_pushfstring(L, "node from 1 to %I", (lua_Integer)nodes),
                  NULL);
  return (size_t)number - 1;
}

// The field is on top: a list of formulas, or how many there are that always hold.
static size_t count_nodes(lua_State *L, place from) {
  lua_Integer count = 0;
  if (lua_istable(L, -1)) return pl_list_at(L, -1, from);
  if (!pl_test_whole(L, -1, &count) || count < 0 || count > MOST_GRAPH_NODES)
    pl_type_error(L, -1, from, "list of formulas or number of nodes", NULL);
  return (size_t)count;
}

// The handle's user value is a formula's handle, which pins the graph's node.
static int graph_new(lua_State *L, context *ctx) {
  static const place in_nodes = {1, "'nodes'", 0}, in_edges = {1, "'edges'", 0};
  enum { NODES = 2, EDGES };
  lua_settop(L, 1);
  table_record given = pl_check_record(L, 1, "table with nodes and edges");
  pl_check_fields(L, &given, 0, (const char *const[]){"nodes", "edges", "directed", NULL});
  topology shape = {.is_directed = pl_boolean_field(L, &given, "directed")};
  shape.nodes = count_nodes(L, pl_push_field(L, &given, "nodes"));
  shape.edges = pl_list_at(L, EDGES, pl_push_field(L, &given, "edges"));

  edge_ends *const ends = lua_newuserdatauv(L, shape.edges * sizeof *ends, 0);
  ref *const holding = lua_newuserdatauv(L, (shape.nodes + shape.edges) * sizeof *holding, 0);
  const int top = lua_gettop(L);
  for (lua_Integer i = 1; i <= (lua_Integer)shape.nodes && pl_tick(ctx, 3); i++) {
    holding[i - 1] = REF_TRUE;
    if (!lua_istable(L, NODES)) continue;
    lua_rawgeti(L, NODES, i);
    holding[i - 1] = pl_formula_at(L, -1, pl_item(in_nodes, i));
    lua_pop(L, 1);
  }

  for (size_t i = 0; i < shape.edges && pl_tick(ctx, 50); i++) {
    table_record r = pl_push_record(L, EDGES, in_edges, "edge", (lua_Integer)i + 1);
    pl_check_fields(L, &r, 3, (const char *const[]){NULL});
    ends[i].from = (int64_t)node_at(L, -1, pl_push_nth_field(L, &r, 1, "from"), shape.nodes);
    ends[i].to = (int64_t)node_at(L, -1, pl_push_nth_field(L, &r, 2, "to"), shape.nodes);
    const place from = pl_push_nth_field(L, &r, 3, "formula");
    holding[shape.nodes + i] = lua_isnil(L, -1) ? REF_TRUE : pl_formula_at(L, -1, from);
    lua_settop(L, top);
  }

  if (!pl_ok(ctx)) return 0;
  shape.ends = ends;
  pl_new_handle(L, TYPE_GRAPH, 0, 1);
  pl_push_formula(L, pl_graph(ctx, shape, holding));
  lua_setiuservalue(L, -2, 1);
  return 1;
}

static ref check_graph(lua_State *L) {
  if (!pl_test_handle(L, 1, TYPE_GRAPH)) pl_type_error(L, 1, pl_argument(1), "graph", NULL);
  lua_getiuservalue(L, 1, 1);
  const ref graph_node = pl_formula_at(L, -1, pl_argument(1));
  lua_pop(L, 1);
  return graph_node;
}

static int graph_connected(lua_State *L, context *ctx) {
  return pl_push_formula(L, pl_connected(ctx, check_graph(L)));
}

static int graph_reaches(lua_State *L, context *ctx) {
  const ref graph_node = check_graph(L);
  const size_t nodes = pl_topology_of(pl_node(ctx, graph_node)).nodes;
  lua_settop(L, 3);
  const size_t from = node_at(L, 2, pl_argument(2), nodes);
  return pl_push_formula(L,
                         pl_reaches(ctx, graph_node, from, node_at(L, 3, pl_argument(3), nodes)));
}

static int graph_tostring(lua_State *L, context *ctx) {
  const topology shape = pl_topology_of(pl_node(ctx, check_graph(L)));
  lua_pushfstring(L, "%sgraph of %I nodes and %I edges", shape.is_directed ? "directed " : "",
                  (lua_Integer)shape.nodes, (lua_Integer)shape.edges);
  return 1;
}

int pl_open_globals(lua_State *L) {
  static const entry metamethods[] = {{"__tostring", graph_tostring}, {NULL}};
  static const entry methods[] = {{"connected", graph_connected, .arguments = 1},
                                  {"reaches", graph_reaches, .arguments = 3},
                                  {NULL}};
  static const entry functions[] = {{"all_different", all_different, .arguments = 1},
                                    {"one_of", one_of, .arguments = 2},
                                    {"circuit", circuit, .arguments = 2},
                                    {"inverse", inverse, .arguments = 2},
                                    {"regular", regular, .arguments = 2},
                                    {"graph", graph_new, .arguments = 1},
                                    {NULL}};
  pl_define_type(L, TYPE_GRAPH, "plsat.graph", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
