// plsat's C interface: formulas, the functions of "Logic Programming with Satisfiability", and
// incremental sessions. It needs no Lua. The library never prints, exits or installs a signal
// handler.
//
// Everything belongs to one context, which one thread may use at a time. Its cnfs, sessions and
// models may be freed in any order, also from a callback. Each `_free` function takes null.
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

// Errors are negative, and `plsat_error` describes the latest.
typedef enum {
  PLSAT_OK = 0,
  PLSAT_TIMEOUT = 1,
  PLSAT_CONFLICTS = 2,
  PLSAT_INTERRUPTED = 3,
  PLSAT_GAP = 4,
  PLSAT_TARGET = 5,
  PLSAT_STALL = 6,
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

// --- Contexts ---

// The contract of lua_Alloc: it frees when `new_size` is 0, and otherwise acts like realloc.
typedef void *(*plsat_allocator)(void *data, void *block, size_t old_size, size_t new_size);

// With a null allocator it uses malloc. Null if there is no memory.
plsat_context *plsat_new(plsat_allocator allocate, void *data);
// Also frees every formula, and each cnf, session and model that is left.
void plsat_free(plsat_context *ctx);
const char *plsat_error(const plsat_context *ctx);

// Stops the call that is running, or else the next one. Safe from any thread or signal handler.
void plsat_interrupt(plsat_context *ctx);
// For both, 0 means no limit, which is the default.
void plsat_set_memory_limit(plsat_context *ctx, size_t bytes);
void plsat_set_max_timeout(plsat_context *ctx, double seconds);
void plsat_set_access(plsat_context *ctx, bool files, bool processes);
// The bytes that count against the limit.
size_t plsat_memory_used(const plsat_context *ctx);

// --- Formulas ---

// Equal formulas have equal values. You own each one that a function gives you, until you release
// it or free the context; passing one in does not use it up. After an error a function gives
// PLSAT_INVALID, and so does every function that is given that, so one check at the end is enough.
typedef uint32_t plsat_formula;
#define PLSAT_FALSE 0U
#define PLSAT_TRUE 1U
#define PLSAT_INVALID 0xffffffffU

// Always a fresh variable. `name` may be null.
plsat_formula plsat_var(plsat_context *ctx, const char *name);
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
// From `least` to `most` of the items are true.
plsat_formula plsat_between(plsat_context *ctx, size_t least, size_t most,
                            const plsat_formula *items, size_t count);
// The `width` given `bits`, least significant first, spell how many `unary` inputs are true.
plsat_formula plsat_sum(plsat_context *ctx, const plsat_formula *unary, size_t count,
                        const plsat_formula *bits, size_t width);
// The fewest bits that hold `count`.
size_t plsat_sum_width(size_t count);
void plsat_release(plsat_context *ctx, plsat_formula f);

// --- Solving ---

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

// Null after an error.
plsat_cnf *plsat_cnf_new(plsat_context *ctx, plsat_formula f);
size_t plsat_cnf_size(const plsat_cnf *cnf);
// Forgets what minimising and maximising have bound, and interrupts such a call on it.
void plsat_cnf_unbind(plsat_cnf *cnf);
void plsat_cnf_free(plsat_cnf *cnf);

// These give PLSAT_SATISFIABLE, PLSAT_UNSATISFIABLE, the reason for stopping, or an error. Wherever
// `found` is taken it may be null; otherwise it receives a model for you to free, or null.
plsat_status plsat_solve(plsat_cnf *cnf, const plsat_options *options, plsat_model **found);
plsat_status plsat_sat(plsat_cnf *cnf, const plsat_options *options);
// These give PLSAT_OPTIMAL on success, and bind `bits` in `cnf`. When they are stopped they bind
// nothing, and `found` is the best model so far. A second one on the same cnf, from a callback, is
// a misuse.
plsat_status plsat_minimize(plsat_cnf *cnf, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found);
plsat_status plsat_maximize(plsat_cnf *cnf, const plsat_formula *bits, size_t width,
                            const plsat_options *options, plsat_model **found);

// 1 or 0 for any formula, or an error.
int plsat_model_value(plsat_model *m, plsat_formula f);
// PLSAT_ERROR_RANGE if the number needs more than 64 bits.
plsat_status plsat_model_number(plsat_model *m, const plsat_formula *bits, size_t width,
                                uint64_t *number);
void plsat_model_free(plsat_model *m);

// --- Sessions ---

// Takes `solver`, `command`, `proof` and `seed` from the options; each call takes the others.
plsat_session *plsat_session_new(plsat_context *ctx, const plsat_options *options);
plsat_status plsat_session_add(plsat_session *s, plsat_formula f);
plsat_status plsat_session_push(plsat_session *s);
plsat_status plsat_session_pop(plsat_session *s);
plsat_status plsat_session_solve(plsat_session *s, const plsat_options *options,
                                 plsat_model **found);
// Whether `f` is among the assumptions that made the last call unsatisfiable.
bool plsat_session_in_core(const plsat_session *s, plsat_formula f);
// These bind nothing.
plsat_status plsat_session_minimize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found);
plsat_status plsat_session_maximize(plsat_session *s, const plsat_formula *bits, size_t width,
                                    const plsat_options *options, plsat_model **found);
void plsat_session_free(plsat_session *s);

#ifdef __cplusplus
}
#endif

#endif
