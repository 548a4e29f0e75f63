// `plsat.graph`. Its handle's user value is a formula's handle, which pins the graph's node.
#include "binding/parts.h"
#include "binding/records.h"
#include "constraints/connectivity/connectivity.h"

// So that a node and an edge can each be numbered in 32 bits, with room for both of its ways.
enum { MOST_NODES = 1 << 28 };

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
  if (!pl_test_whole(L, -1, &count) || count < 0 || count > MOST_NODES)
    pl_type_error(L, -1, from, "list of formulas or number of nodes", NULL);
  return (size_t)count;
}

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

int pl_open_graphs(lua_State *L) {
  static const entry metamethods[] = {{"__tostring", graph_tostring}, {NULL}};
  static const entry methods[] = {{"connected", graph_connected, .arguments = 1},
                                  {"reaches", graph_reaches, .arguments = 3},
                                  {NULL}};
  static const entry functions[] = {{"graph", graph_new, .arguments = 1}, {NULL}};
  pl_define_type(L, TYPE_GRAPH, "plsat.graph", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
