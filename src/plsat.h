// plsat's C interface. It needs no Lua, and a function does what Lua's of the same name does. The
// library never prints, exits or installs a signal handler.
//
// Everything belongs to one context, which one thread may use at a time. Its objects may be freed
// in any order, also from a callback. Each `_free` function takes null.
//
// A function that fails gives PLSAT_INVALID, null or a negative status, and `plsat_error` says why.
// A function that is given such a value fails too, so one check at the end is enough. But a session
// stays as it was after an error, so check each function that changes one.
//
// No function keeps a pointer that it is given, except to a callback and its data. A position in an
// array counts from 0. A position that is the value of an integer counts from 1, as it does in Lua.
// Zero each struct, and then set what you need: later fields will take the place of `reserved`.
#ifndef PLSAT_H
#define PLSAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PLSAT_VERSION "0.3.0"

typedef struct plsat_context plsat_context;
typedef struct plsat_cnf plsat_cnf;
typedef struct plsat_model plsat_model;
typedef struct plsat_session plsat_session;
typedef struct plsat_call plsat_call;
typedef struct plsat_problem plsat_problem;
typedef struct plsat_graph_handle plsat_graph_handle;
typedef struct plsat_calendar_handle plsat_calendar_handle;
typedef struct plsat_routes_handle plsat_routes_handle;

// It has 32 bits. Errors are negative.
typedef enum {
  PLSAT_OK = 0,
  // These seven are the reasons for which a call is cut short.
  PLSAT_TIMEOUT = 1,
  PLSAT_CONFLICTS = 2,
  PLSAT_INTERRUPTED = 3,
  PLSAT_GAP = 4,
  PLSAT_TARGET = 5,
  PLSAT_STALL = 6,
  PLSAT_MEMORY = 7,    // This is the call's own limit; the host's gives PLSAT_ERROR_MEMORY.
  PLSAT_RUNNING = 8,   // The call has had its slice of time, and is not over.
  PLSAT_UNDEFINED = 9, // An integer has no value in the model.
  PLSAT_SATISFIABLE = 10,
  PLSAT_UNSATISFIABLE = 20,
  PLSAT_OPTIMAL = 30,
  PLSAT_ERROR_MEMORY = -1,
  PLSAT_ERROR_MISUSE = -2,
  PLSAT_ERROR_RANGE = -3,  // a number or a size past plsat's limits
  PLSAT_ERROR_DENIED = -4, // see plsat_set_access
  PLSAT_ERROR_FILE = -5,
  PLSAT_ERROR_SOLVER = -6, // a solver could not be run, died or gave a wrong model
  // A function that is no search ran past the maximum timeout, or ran long and was interrupted.
  PLSAT_ERROR_STOPPED = -7,
} plsat_status;

// These three give static strings. A status has a name such as "optimal" or "timeout".
const char *plsat_version(void);
const char *plsat_status_name(plsat_status status);
// The names of the built-in solvers end with null.
const char *const *plsat_solvers(void);

// --- Contexts ---

// The contract of lua_Alloc: it frees when `new_size` is 0, and otherwise acts like realloc.
typedef void *(*plsat_allocator)(void *data, void *block, size_t old_size, size_t new_size);

// With a null allocator it uses malloc. Null if there is no memory.
plsat_context *plsat_new(plsat_allocator allocate, void *data);
// Also frees every formula, integer and object that is left. A callback must not call it.
void plsat_free(plsat_context *ctx);
// These describe the latest error. A function that is given the result of an earlier error returns
// PLSAT_ERROR_MISUSE, and leaves both as they are.
const char *plsat_error(const plsat_context *ctx);
plsat_status plsat_error_status(const plsat_context *ctx);

// Stops the call that is running, or else the next one. Safe from any thread or signal handler.
void plsat_interrupt(plsat_context *ctx);
// For both, 0 means no limit, which is the default.
void plsat_set_memory_limit(plsat_context *ctx, size_t bytes);
void plsat_set_max_timeout(plsat_context *ctx, double seconds);
void plsat_set_access(plsat_context *ctx, bool files, bool processes);
// The bytes that count against the limit. The second first reclaims what has been released.
size_t plsat_memory_used(const plsat_context *ctx);
size_t plsat_memory(plsat_context *ctx);

// --- Formulas ---

// Equal formulas have equal values. You own each one that a function gives you, until you release
// it or free the context; passing one in does not use it up. Never use one after releasing it, or
// in another context: plsat cannot always detect that.
typedef uint32_t plsat_formula;
// An integer is owned in the same way. It is a handle and not a number, so `a + 1` is no integer,
// and nor is 5: write `plsat_add(ctx, a, plsat_constant(ctx, 1))`.
typedef uint64_t plsat_integer;

#define PLSAT_FALSE 0U
#define PLSAT_TRUE 1U
#define PLSAT_INVALID 0xffffffffU
// These two serve in place of the macros. The second takes a formula or an integer.
plsat_formula plsat_const(bool truth);
bool plsat_is_valid(uint64_t handle);

// Always a fresh variable. `name` may be null.
plsat_formula plsat_var(plsat_context *ctx, const char *name);
// Fills `out` with variables, named by `prefix` and a number from 1 unless `prefix` is null.
plsat_status plsat_vars(plsat_context *ctx, size_t count, const char *prefix, plsat_formula *out);
plsat_formula plsat_not(plsat_context *ctx, plsat_formula a);
plsat_formula plsat_and(plsat_context *ctx, plsat_formula a, plsat_formula b);
plsat_formula plsat_or(plsat_context *ctx, plsat_formula a, plsat_formula b);
plsat_formula plsat_xor(plsat_context *ctx, plsat_formula a, plsat_formula b);
plsat_formula plsat_iff(plsat_context *ctx, plsat_formula a, plsat_formula b);
plsat_formula plsat_implies(plsat_context *ctx, plsat_formula a, plsat_formula b);
plsat_formula plsat_ite(plsat_context *ctx, plsat_formula condition, plsat_formula then,
                        plsat_formula otherwise);
plsat_formula plsat_all(plsat_context *ctx, const plsat_formula *items, size_t count);
plsat_formula plsat_any(plsat_context *ctx, const plsat_formula *items, size_t count);
plsat_formula plsat_at_most(plsat_context *ctx, int64_t k, const plsat_formula *items,
                            size_t count);
plsat_formula plsat_at_least(plsat_context *ctx, int64_t k, const plsat_formula *items,
                             size_t count);
plsat_formula plsat_exactly(plsat_context *ctx, int64_t k, const plsat_formula *items,
                            size_t count);
// From `least` to `most` of the items are true.
plsat_formula plsat_between(plsat_context *ctx, size_t least, size_t most,
                            const plsat_formula *items, size_t count);
// The `width` given `bits`, least significant first, spell how many `unary` inputs are true.
plsat_formula plsat_sum(plsat_context *ctx, const plsat_formula *unary, size_t count,
                        const plsat_formula *bits, size_t width);
// The fewest bits that hold `count`.
size_t plsat_sum_width(size_t count);
void plsat_release(plsat_context *ctx, plsat_formula f);

// --- Integers ---

// Every result must fit 64 bits whatever its variables' values; if not, PLSAT_ERROR_RANGE is the
// error.

// One that fits 32 bits takes no memory, and need not be released.
plsat_integer plsat_constant(plsat_context *ctx, int64_t value);
plsat_integer plsat_int(plsat_context *ctx, int64_t least, int64_t most, const char *name);
// A variable over just these values.
plsat_integer plsat_int_among(plsat_context *ctx, const int64_t *values, size_t count,
                              const char *name);
plsat_status plsat_ints(plsat_context *ctx, size_t count, int64_t least, int64_t most,
                        const char *prefix, plsat_integer *out);
// How many of the formulas hold; the same with a weight for each; and the number that bits spell.
plsat_integer plsat_count(plsat_context *ctx, const plsat_formula *items, size_t count);
plsat_integer plsat_weighted_count(plsat_context *ctx, const int64_t *weights,
                                   const plsat_formula *items, size_t count);
plsat_integer plsat_number(plsat_context *ctx, const plsat_formula *bits, size_t width);
// A weighted sum. Null `weights` are all 1.
plsat_integer plsat_linear(plsat_context *ctx, const int64_t *weights, const plsat_integer *items,
                           size_t count);
plsat_integer plsat_add(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_integer plsat_sub(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_integer plsat_mul(plsat_context *ctx, plsat_integer a, plsat_integer b);
// These two round down, unlike C's operators, and are undefined where `b` is 0.
plsat_integer plsat_div(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_integer plsat_mod(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_integer plsat_neg(plsat_context *ctx, plsat_integer a);
plsat_integer plsat_abs(plsat_context *ctx, plsat_integer a);
plsat_integer plsat_min(plsat_context *ctx, const plsat_integer *items, size_t count);
plsat_integer plsat_max(plsat_context *ctx, const plsat_integer *items, size_t count);
// This is `items[index - 1]`, and is undefined where there is no such item.
plsat_integer plsat_element(plsat_context *ctx, plsat_integer index, const plsat_integer *items,
                            size_t count);
plsat_integer plsat_integer_ite(plsat_context *ctx, plsat_formula condition, plsat_integer then,
                                plsat_integer otherwise);

// A comparison is false where either side is undefined.
plsat_formula plsat_eq(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_formula plsat_ne(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_formula plsat_lt(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_formula plsat_le(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_formula plsat_gt(plsat_context *ctx, plsat_integer a, plsat_integer b);
plsat_formula plsat_ge(plsat_context *ctx, plsat_integer a, plsat_integer b);
// `how` names one of those six, as "le" does. `encoding` is a name such as "bdd", or null.
plsat_formula plsat_compare(plsat_context *ctx, plsat_integer a, const char *how, plsat_integer b,
                            const char *encoding);

// Gives two numbers between which the value lies.
plsat_status plsat_bounds(plsat_context *ctx, plsat_integer a, int64_t *least, int64_t *most);
// Returns 1 if the two are the same expression, as `==` does in Lua; 0 if not; or an error.
int32_t plsat_same(plsat_context *ctx, plsat_integer a, plsat_integer b);
void plsat_release_integer(plsat_context *ctx, plsat_integer a);

// --- Global constraints ---

plsat_formula plsat_all_different(plsat_context *ctx, const plsat_integer *items, size_t count);
// `tuples` has `rows` tuples of `count` integers, one tuple after another.
plsat_formula plsat_one_of(plsat_context *ctx, const plsat_integer *items, size_t count,
                           const plsat_integer *tuples, size_t rows);
// Node i + 1 is followed by node `next[i]`.
plsat_formula plsat_circuit(plsat_context *ctx, const plsat_integer *next, size_t count,
                            bool partial);
plsat_formula plsat_inverse(plsat_context *ctx, const plsat_integer *f, const plsat_integer *g,
                            size_t count);

// A state is any number.
typedef struct {
  int64_t from, value, to;
  uint64_t reserved[1];
} plsat_move;
plsat_formula plsat_regular(plsat_context *ctx, const plsat_integer *items, size_t count,
                            int64_t start, const int64_t *accept, size_t accept_count,
                            const plsat_move *moves, size_t move_count);

// In the structs below, `absent` is the negation of Lua's `present`, so that zero means always
// there. An integer field that is left zero takes its default, and is an error if it has none.

typedef struct {
  uint32_t from, to; // These are positions among the nodes.
  plsat_formula absent;
  uint32_t reserved[3];
} plsat_edge;
// With null `nodes`, every node holds.
plsat_graph_handle *plsat_graph(plsat_context *ctx, const plsat_formula *nodes, size_t node_count,
                                const plsat_edge *edges, size_t edge_count, bool directed);
plsat_formula plsat_graph_connected(plsat_graph_handle *g);
plsat_formula plsat_graph_reaches(plsat_graph_handle *g, uint32_t from, uint32_t to);
void plsat_graph_free(plsat_graph_handle *g);

// --- Scheduling and routes ---

typedef struct {
  plsat_integer start, duration;
  plsat_integer demand; // only for plsat_cumulative
  plsat_integer kind;   // only for set-up times: a row of the matrix, from 1
  plsat_formula absent;
  uint32_t reserved[7];
} plsat_task;
// `setup` is null, or a matrix of `kinds` rows, stored row by row.
plsat_formula plsat_no_overlap(plsat_context *ctx, const plsat_task *tasks, size_t count,
                               const int64_t *setup, size_t kinds);
plsat_formula plsat_cumulative(plsat_context *ctx, const plsat_task *tasks, size_t count,
                               plsat_integer capacity);

typedef struct {
  plsat_integer x, y, width, height;
  plsat_formula absent;
  uint32_t reserved[7];
} plsat_box;
plsat_formula plsat_no_overlap_2d(plsat_context *ctx, const plsat_box *boxes, size_t count);

typedef struct {
  plsat_integer time, change;
  plsat_formula absent;
  uint32_t reserved[3];
} plsat_event;
// For no limit, give the constant INT64_MIN or INT64_MAX.
plsat_formula plsat_reservoir(plsat_context *ctx, const plsat_event *events, size_t count,
                              plsat_integer least, plsat_integer most);

// `periods` has two numbers for each of `count` periods: when it opens, and when it closes.
plsat_calendar_handle *plsat_calendar(plsat_context *ctx, const int64_t *periods, size_t count);
plsat_formula plsat_calendar_fits(plsat_calendar_handle *c, plsat_integer start,
                                  plsat_integer duration);
plsat_integer plsat_calendar_finish(plsat_calendar_handle *c, plsat_integer start,
                                    plsat_integer work);
void plsat_calendar_free(plsat_calendar_handle *c);

// A place is a row of the matrices, from 1. Only `start` and `place` must be set. By default
// `finish` is `start`, a vehicle opens at 0, and `demand` and `service` are 0. The other fields set
// no limit by default.
typedef struct {
  plsat_integer start, finish, capacity, opens, closes;
  plsat_formula absent;
  uint32_t reserved[13];
} plsat_vehicle;
typedef struct {
  plsat_integer place, demand, service, opens, closes;
  plsat_formula absent;
  uint32_t reserved[13];
} plsat_visit;
// The matrices have `places` rows, stored row by row. A null `time` is `distance`.
plsat_routes_handle *plsat_routes(plsat_context *ctx, const int64_t *distance, const int64_t *time,
                                  size_t places, const plsat_vehicle *vehicles,
                                  size_t vehicle_count, const plsat_visit *visits,
                                  size_t visit_count);
plsat_formula plsat_routes_rule(plsat_routes_handle *r);
plsat_integer plsat_routes_distance(plsat_routes_handle *r);
plsat_formula plsat_routes_used(plsat_routes_handle *r, size_t vehicle);
// Its value is the visit's vehicle, from 1, or 0 if the visit is absent.
plsat_integer plsat_routes_vehicle(plsat_routes_handle *r, size_t visit);
plsat_integer plsat_routes_begin(plsat_routes_handle *r, size_t visit);
// `stop` is the position of a visit, or the number of visits plus that of a vehicle. The value is
// the next visit, from 1. It is past the visits at the end of a route, and the visit itself if that
// is absent.
plsat_integer plsat_routes_next(plsat_routes_handle *r, size_t stop);
// Gives the positions of each vehicle's visits in order, one vehicle after another, and how many
// each vehicle has. `visits` needs room for every visit, and `lengths` for every vehicle.
plsat_status plsat_routes_paths(plsat_routes_handle *r, plsat_model *m, uint32_t *visits,
                                uint32_t *lengths);
void plsat_routes_free(plsat_routes_handle *r);

// --- Models and text ---

// 1 or 0 for any formula, or an error.
int plsat_model_value(plsat_model *m, plsat_formula f);
// Gives PLSAT_UNDEFINED, and 0 as the value, if the integer has none.
plsat_status plsat_model_integer(plsat_model *m, plsat_integer a, int64_t *value);
// These are the same two for lists.
plsat_status plsat_model_bits(plsat_model *m, const plsat_formula *items, size_t count,
                              uint8_t *out);
plsat_status plsat_model_values(plsat_model *m, const plsat_integer *items, size_t count,
                                int64_t *out);
// PLSAT_ERROR_RANGE if the number needs more than 64 bits.
plsat_status plsat_model_number(plsat_model *m, const plsat_formula *bits, size_t width,
                                uint64_t *number);
void plsat_model_free(plsat_model *m);

// The context owns the result of `plsat_dot`, `plsat_cnf_dimacs` and each `_text` function. It
// keeps the latest eight of them, and frees older ones. Null after an error.
const char *plsat_formula_text(plsat_context *ctx, plsat_formula f);
const char *plsat_integer_text(plsat_context *ctx, plsat_integer a);
const char *plsat_model_text(plsat_model *m);
const char *plsat_dot(plsat_context *ctx, plsat_formula f);

// --- Calls ---

// Each long operation is a call object. Make one, set its options, run it, read its results and
// free it.

// Runs the call to its end, and returns how it ended. After that it returns the same again.
plsat_status plsat_run(plsat_call *call);
// The same, but it returns PLSAT_RUNNING after about that many seconds. Between two slices
// you may use anything except this call's session. The timeout counts from the first
// slice.
plsat_status plsat_advance(plsat_call *call, double seconds);
// Ends the call as an interrupt would, so that its best model so far stays. Returns how it ended.
plsat_status plsat_call_stop(plsat_call *call);
// A call that is still running is cancelled.
void plsat_call_free(plsat_call *call);

// A name ends in `_call` where the plain one belongs to one of the paper's functions, further down.

// These two end with PLSAT_SATISFIABLE or PLSAT_UNSATISFIABLE. The second makes no model.
plsat_call *plsat_solve_call(plsat_context *ctx, plsat_formula f);
plsat_call *plsat_sat_call(plsat_context *ctx, plsat_formula f);
// These end with PLSAT_OPTIMAL or PLSAT_UNSATISFIABLE. One that is cut short may have a model too.
// Each objective outweighs all those after it.
plsat_call *plsat_minimize_call(plsat_context *ctx, const plsat_integer *objectives, size_t count,
                                plsat_formula f);
plsat_call *plsat_maximize_call(plsat_context *ctx, const plsat_integer *objectives, size_t count,
                                plsat_formula f);

// Set `formula` or `amount`. A formula costs the weight if it is false, and an amount costs its
// value times the weight.
typedef struct {
  plsat_formula formula;
  plsat_integer amount;
  int64_t weight; // It has no default: a rule of weight 0 costs nothing.
  // If this is set, it is the weight instead, of any size and with up to 9 decimals.
  const char *weight_text;
  uint64_t reserved[4];
} plsat_soft;
plsat_call *plsat_maxsat(plsat_context *ctx, plsat_formula hard, const plsat_soft *rules,
                         size_t count);
// Its rules are formulas of positive weight. `plsat_call_rules` gives those to drop.
plsat_call *plsat_relax(plsat_context *ctx, plsat_formula hard, const plsat_soft *rules,
                        size_t count);
// If it ends with PLSAT_UNSATISFIABLE, `plsat_call_rules` gives a minimal conflict.
plsat_call *plsat_explain(plsat_context *ctx, plsat_formula hard, const plsat_formula *rules,
                          size_t count);

// With null `items`, it is about every variable, and gives bounds on the integers among them.
plsat_call *plsat_backbone(plsat_context *ctx, plsat_formula f, const plsat_formula *items,
                           size_t count);
plsat_call *plsat_domains(plsat_context *ctx, plsat_formula f, const plsat_integer *items,
                          size_t count);
// It ends with PLSAT_OK if it finds no conflict. That does not prove that there is a model.
plsat_call *plsat_propagate(plsat_context *ctx, plsat_formula f, const plsat_integer *items,
                            size_t count);

// This call goes on after PLSAT_SATISFIABLE: each run gives another model, until
// PLSAT_UNSATISFIABLE.
plsat_call *plsat_models(plsat_context *ctx, plsat_formula f);
// The count is its value.
plsat_call *plsat_count_models(plsat_context *ctx, plsat_formula f);
plsat_call *plsat_sample(plsat_context *ctx, plsat_formula f);

// --- The options of a call ---

// Set them before the call first runs. If one fails, so does the call. A limit of 0 stops the call
// at once, unlike one in `plsat_options`. For no limit, leave it unset.

plsat_status plsat_call_set_timeout(plsat_call *call, double seconds);
plsat_status plsat_call_set_conflicts(plsat_call *call, uint64_t conflicts);
plsat_status plsat_call_set_memory(plsat_call *call, size_t bytes);
plsat_status plsat_call_set_assume(plsat_call *call, const plsat_formula *items, size_t count);
// A hint is a whole model, or else some formulas that are to hold and values for some integers.
plsat_status plsat_call_set_hint(plsat_call *call, plsat_model *m);
plsat_status plsat_call_set_hint_values(plsat_call *call, const plsat_formula *holding,
                                        size_t holding_count, const plsat_integer *items,
                                        const int64_t *values, size_t count);

// A call on a session takes these from the session, except the seed of a sample.
plsat_status plsat_call_set_solver(plsat_call *call, const char *name);
// The words of an external solver's command end with null.
plsat_status plsat_call_set_command(plsat_call *call, const char *const *words);
plsat_status plsat_call_set_seed(plsat_call *call, uint64_t seed);
// It writes the proof to `path`, and the clauses that it refutes to the same with ".cnf" added.
plsat_status plsat_call_set_proof(plsat_call *call, const char *path);
plsat_status plsat_call_set_encoding(plsat_call *call, const char *name);
typedef struct {
  const plsat_integer *over; // For a formula, give its `plsat_count`.
  size_t count;
  const char *pick, *try_first; // These are Lua's `pick` and `try`, or null for the defaults.
  uint64_t reserved[4];
} plsat_stage;
plsat_status plsat_call_set_search(plsat_call *call, const plsat_stage *stages, size_t count,
                                   bool strict);

// These are for a call that optimises. The target as text may be of any size, with up to 9
// decimals.
plsat_status plsat_call_set_gap(plsat_call *call, double gap);
plsat_status plsat_call_set_target(plsat_call *call, int64_t target);
plsat_status plsat_call_set_target_text(plsat_call *call, const char *target);
plsat_status plsat_call_set_stall(plsat_call *call, double seconds);

// This is what to list, count or sample. By default it is every variable.
plsat_status plsat_call_set_over(plsat_call *call, const plsat_formula *formulas,
                                 size_t formula_count, const plsat_integer *integers,
                                 size_t integer_count);
// These two are for a sample, and the third is for `plsat_explain`.
plsat_status plsat_call_set_weights(plsat_call *call, const plsat_formula *items,
                                    const double *weights, size_t count);
plsat_status plsat_call_set_uniform(plsat_call *call, bool uniform);
plsat_status plsat_call_set_smallest(plsat_call *call, bool smallest);

// A callback runs inside `plsat_run` or `plsat_advance`, on the caller's stack. It may use any
// other function, but it must return. Until it ends, a call has only its progress; one that
// minimises or maximises also has its best model, values and bounds so far.
typedef bool (*plsat_callback)(void *data, plsat_call *call);
// It is called about every 0.1 s, and at each better solution. Returning false interrupts the call.
plsat_status plsat_call_set_on_progress(plsat_call *call, plsat_callback callback, void *data);
// The same, at each better model of a call that minimises or maximises.
plsat_status plsat_call_set_on_model(plsat_call *call, plsat_callback callback, void *data);
// It judges each model, which `plsat_call_model` gives it, and returns whether to accept that.
plsat_status plsat_call_set_check(plsat_call *call, plsat_callback callback, void *data);
// From a check: rejects the model, which must break `f`, and adds `f` for the rest of the call.
plsat_status plsat_call_add_constraint(plsat_call *call, plsat_formula f);

// --- The results of a call ---

// The model is yours to free. If there is none, the result is null and `plsat_error` says why.
plsat_model *plsat_call_model(plsat_call *call);
// The value is the best objective, the least total cost or the count that has been found. The bound
// is proved: no model is better. `which` picks the objective, and is 0 if there is only one. The
// cost is that of one soft rule. A number that has decimals or does not fit gives
// PLSAT_ERROR_RANGE, and can be had as text.
plsat_status plsat_call_value(plsat_call *call, size_t which, int64_t *value);
plsat_status plsat_call_bound(plsat_call *call, size_t which, int64_t *bound);
plsat_status plsat_call_cost(plsat_call *call, size_t rule, int64_t *cost);
const char *plsat_call_value_text(plsat_call *call, size_t which);
const char *plsat_call_bound_text(plsat_call *call, size_t which);
const char *plsat_call_cost_text(plsat_call *call, size_t rule);

// Each function that has the parameter `room` returns the length of a list, or an error. It puts as
// much of the list in `out` as there is room for. So with room 0 it only gives the length.

// These are the ascending positions of the rules that conflict, or that are to be dropped. If the
// search for a smallest conflict was cut short, they are those of the smallest so far.
int64_t plsat_call_rules(plsat_call *call, uint32_t *out, size_t room);
// This is the backbone.
int64_t plsat_call_forced(plsat_call *call, plsat_formula *out, size_t room);
// The domain of one item has two numbers for each interval: its least and its greatest value.
int64_t plsat_call_domain(plsat_call *call, size_t item, int64_t *out, size_t room);

typedef struct {
  double elapsed;
  uint64_t conflicts;
  double lower_bound, upper_bound; // Each is infinite until it is known.
  uint64_t reserved[4];
} plsat_progress;
plsat_status plsat_call_progress(plsat_call *call, plsat_progress *out);

// --- Sessions ---

// Zero it, then set what you need. Null stands for all the defaults.
typedef struct {
  const char *solver;         // "minisat", the default, or "cadical"
  const char *const *command; // an external solver in their place; ends with null
  const char *proof;          // where CaDiCaL writes a DRAT proof
  uint64_t seed;              // 0 for no shuffling
  const plsat_formula *assume;
  size_t assume_count;
  double timeout;     // seconds; 0 for none
  uint64_t conflicts; // 0 for no limit
  // Called about every 0.1 s, and at each better solution. Returning false interrupts the call.
  bool (*on_progress)(void *data, double elapsed, uint64_t conflicts);
  void *progress_data;
  uint64_t reserved[8]; // stays zero: later fields take its place, so that the size never changes
} plsat_options;

// This is Lua's `solver`. It takes only `solver`, `command`, `proof` and `seed` from the options.
plsat_session *plsat_session_new(plsat_context *ctx, const plsat_options *options);
// These two make the session forget what it has learnt.
plsat_status plsat_session_set_encoding(plsat_session *s, const char *name);
plsat_status plsat_session_set_search(plsat_session *s, const plsat_stage *stages, size_t count,
                                      bool strict);
plsat_status plsat_session_add(plsat_session *s, plsat_formula f);
plsat_status plsat_session_push(plsat_session *s);
plsat_status plsat_session_pop(plsat_session *s);
// These are the assumptions that made the last call unsatisfiable, and whether `f` is among them.
int64_t plsat_session_core(plsat_session *s, plsat_formula *out, size_t room);
bool plsat_session_in_core(const plsat_session *s, plsat_formula f);
// A call that is running on it is interrupted.
void plsat_session_free(plsat_session *s);

// Each of these asks about what the session holds when the call first runs.
plsat_call *plsat_session_solve_call(plsat_session *s);
plsat_call *plsat_session_minimize_call(plsat_session *s, const plsat_integer *objectives,
                                        size_t count);
plsat_call *plsat_session_maximize_call(plsat_session *s, const plsat_integer *objectives,
                                        size_t count);
plsat_call *plsat_session_maxsat(plsat_session *s, const plsat_soft *rules, size_t count);
plsat_call *plsat_session_relax(plsat_session *s, const plsat_soft *rules, size_t count);
plsat_call *plsat_session_explain(plsat_session *s, const plsat_formula *rules, size_t count);
plsat_call *plsat_session_backbone(plsat_session *s, const plsat_formula *items, size_t count);
plsat_call *plsat_session_domains(plsat_session *s, const plsat_integer *items, size_t count);
plsat_call *plsat_session_propagate(plsat_session *s, const plsat_integer *items, size_t count);
// The session may be used and changed between two models.
plsat_call *plsat_session_models(plsat_session *s);
plsat_call *plsat_session_count_models(plsat_session *s);
plsat_call *plsat_session_sample(plsat_session *s);

// --- Statistics ---

typedef struct {
  uint64_t booleans, integers, clauses, constraints, components;
  uint64_t reserved[3];
} plsat_model_size;
typedef struct {
  double seconds;
  uint64_t conflicts;
  plsat_model_size before, after; // presolve
  // These are only for a session: what its solver has loaded, and its totals over all calls.
  uint64_t variables, clauses, all_conflicts, solves;
  uint64_t reserved[8];
} plsat_statistics;
typedef struct {
  const char *name;
  double seconds;
  uint64_t work, solutions, bounds;
  uint64_t reserved[3];
} plsat_subsolver;
// These are of the last search that has ended. The list is of its subsolvers, and `totals` may be
// null.
int64_t plsat_stats(plsat_context *ctx, plsat_statistics *totals, plsat_subsolver *out,
                    size_t room);
int64_t plsat_session_stats(plsat_session *s, plsat_statistics *totals, plsat_subsolver *out,
                            size_t room);
const char *plsat_stats_text(plsat_context *ctx);

// --- Files ---

// These calls end with PLSAT_OK. `format` is "cnf", "wcnf", "opb" or "wbo", or null to recognise
// it. FlatZinc can be written, but only Lua and the command read it.
plsat_call *plsat_read(plsat_context *ctx, const char *path, const char *format);
plsat_call *plsat_parse(plsat_context *ctx, const char *bytes, size_t size, const char *format);
// The problem is yours to free.
plsat_problem *plsat_call_problem(plsat_call *call);
// Its value and bound are those of the file's objective, which may be one to maximise.
plsat_call *plsat_problem_solve(plsat_problem *p);
plsat_formula plsat_problem_hard(plsat_problem *p);
// A `weight_text` lasts as long as the problem.
int64_t plsat_problem_soft(plsat_problem *p, plsat_soft *out, size_t room);
int64_t plsat_problem_vars(plsat_problem *p, plsat_formula *out, size_t room);
int64_t plsat_problem_shown(plsat_problem *p, plsat_formula *out, size_t room);
// These three strings last as long as the problem. The names are by position among its variables,
// and are null where the file gives none. Each warning is a line.
int64_t plsat_problem_names(plsat_problem *p, const char **out, size_t room);
const char *plsat_problem_format(plsat_problem *p);
const char *plsat_problem_warnings(plsat_problem *p);
void plsat_problem_free(plsat_problem *p);

// The suffix of the path gives the format, which is cnf, wcnf, opb or fzn, and the compression.
plsat_call *plsat_write(plsat_context *ctx, const char *path, plsat_formula hard,
                        const plsat_soft *rules, size_t count);
// These variables are numbered first. Only FlatZinc accepts `integers`, and it marks each item as
// output.
plsat_status plsat_call_set_vars(plsat_call *call, const plsat_formula *formulas,
                                 size_t formula_count, const plsat_integer *integers,
                                 size_t integer_count);
// These are for FlatZinc without soft rules.
plsat_status plsat_call_set_minimize(plsat_call *call, const plsat_integer *objectives,
                                     size_t count);
plsat_status plsat_call_set_maximize(plsat_call *call, const plsat_integer *objectives,
                                     size_t count);
plsat_status plsat_call_set_decompose(plsat_call *call, bool decompose);
// This is for OPB: "2024" or "classic".
plsat_status plsat_call_set_header(plsat_call *call, const char *header);

// --- The paper's functions ---

// These are the functions of "Logic Programming with Satisfiability", by Codish, Lagoon and
// Stuckey.

// A cnf has only clauses, so integers in it are far slower than in the calls above.
plsat_cnf *plsat_cnf_new(plsat_context *ctx, plsat_formula f);
// The same as a call, which ends with PLSAT_OK. The cnf is yours to free.
plsat_call *plsat_cnf_call(plsat_context *ctx, plsat_formula f);
plsat_cnf *plsat_call_cnf(plsat_call *call);
// Each clause ends with 0. It makes `var_count` variables, and gives them in `vars` unless that is
// null.
plsat_cnf *plsat_from_dimacs(plsat_context *ctx, const int32_t *literals, size_t count,
                             plsat_formula *vars, size_t var_count);
size_t plsat_cnf_size(const plsat_cnf *cnf);
// Gives the cnf as one formula, including the optima that are bound in it.
plsat_formula plsat_cnf_formula(plsat_cnf *cnf);
// The list has the literals of each clause, and then PLSAT_FALSE.
int64_t plsat_cnf_clauses(plsat_cnf *cnf, plsat_formula *out, size_t room);
const char *plsat_cnf_dimacs(plsat_cnf *cnf);
// Forgets what minimising and maximising have bound, and interrupts such a call on it.
void plsat_cnf_unbind(plsat_cnf *cnf);
void plsat_cnf_free(plsat_cnf *cnf);
// These bind the optimum in the cnf.
plsat_call *plsat_cnf_minimize_call(plsat_cnf *cnf, const plsat_integer *objectives, size_t count);
plsat_call *plsat_cnf_maximize_call(plsat_cnf *cnf, const plsat_integer *objectives, size_t count);

// Each function below makes a call and runs it to its end. Wherever `found` is taken it may be
// null; otherwise it receives a model for you to free, or null.

// These give PLSAT_SATISFIABLE, PLSAT_UNSATISFIABLE, the reason for stopping, or an error.
plsat_status plsat_solve(plsat_cnf *cnf, const plsat_options *options, plsat_model **found);
plsat_status plsat_sat(plsat_cnf *cnf, const plsat_options *options);
plsat_status plsat_session_solve(plsat_session *s, const plsat_options *options,
                                 plsat_model **found);
// These give PLSAT_OPTIMAL on success, and bind `bits` in `cnf`. When they are stopped they bind
// nothing, and `found` is the best model so far. A second one on the same cnf, from a callback, is
// a misuse.
plsat_status plsat_minimize(plsat_cnf *cnf, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found);
plsat_status plsat_maximize(plsat_cnf *cnf, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found);
// These bind nothing.
plsat_status plsat_session_minimize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found);
plsat_status plsat_session_maximize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found);

#ifdef __cplusplus
}
#endif

#endif
