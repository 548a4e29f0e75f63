// plsat.h: contexts, the host's controls, and statistics.
#include "api/handles.h"
#include "query/session.h"

const char *plsat_version(void) { return PLSAT_VERSION; }
const char *const *plsat_solvers(void) { return pl_solver_names(); }

const char *plsat_status_name(plsat_status status) {
  switch (status) {
  case PLSAT_OK: return "ok";
  case PLSAT_TIMEOUT:
  case PLSAT_CONFLICTS:
  case PLSAT_INTERRUPTED:
  case PLSAT_GAP:
  case PLSAT_TARGET:
  case PLSAT_STALL: return pl_stop_name(status);
  case PLSAT_MEMORY: return "memory";
  case PLSAT_RUNNING: return "running";
  case PLSAT_UNDEFINED: return "undefined";
  case PLSAT_SATISFIABLE: return "satisfiable";
  case PLSAT_UNSATISFIABLE: return "unsatisfiable";
  case PLSAT_OPTIMAL: return "optimal";
  case PLSAT_ERROR_MEMORY: return "memory error";
  case PLSAT_ERROR_MISUSE: return "misuse error";
  case PLSAT_ERROR_RANGE: return "range error";
  case PLSAT_ERROR_DENIED: return "denied error";
  case PLSAT_ERROR_FILE: return "file error";
  case PLSAT_ERROR_SOLVER: return "solver error";
  case PLSAT_ERROR_STOPPED: return "stopped error";
  }
  return "unknown";
}

plsat_context *plsat_new(plsat_allocator allocate, void *data) { return pl_open(allocate, data); }

void plsat_free(plsat_context *ctx) {
  if (ctx && !ctx->belongs_to_lua) pl_close(ctx);
}

const char *plsat_error(const plsat_context *ctx) {
  return ctx ? ctx->message : "the context is null, as it is if there was no memory for it";
}

plsat_status plsat_error_status(const plsat_context *ctx) {
  return ctx ? ctx->last_error : PLSAT_ERROR_MEMORY;
}

void plsat_interrupt(plsat_context *ctx) {
  if (ctx) atomic_store(&ctx->interrupt, true);
}

void plsat_set_memory_limit(plsat_context *ctx, size_t bytes) {
  if (ctx) ctx->memory_limit = bytes;
}

void plsat_set_max_timeout(plsat_context *ctx, double seconds) {
  if (ctx) ctx->max_timeout = seconds;
}

void plsat_set_access(plsat_context *ctx, bool files, bool processes) {
  if (!ctx) return;
  ctx->allow_files = files;
  ctx->allow_processes = processes;
}

size_t plsat_memory_used(const plsat_context *ctx) { return ctx ? ctx->bytes : 0; }

size_t plsat_memory(plsat_context *ctx) {
  api_entry e = API_ENTER(ctx);
  if (ctx) pl_collect(ctx);
  pl_api_leave(&e);
  return plsat_memory_used(ctx);
}

static plsat_model_size public_size(model_size s) {
  return (plsat_model_size){s.booleans, s.integers, s.clauses, s.constraints, s.components};
}

static int64_t give_statistics(api_entry *e, const statistics *own, plsat_statistics *totals,
                               plsat_subsolver *out, size_t room) {
  pl_api_room(e, out, room);
  if (totals)
    *totals = (plsat_statistics){own->seconds, own->conflicts, public_size(own->before),
                                 public_size(own->after)};
  for (size_t i = 0; out && i < MIN(own->count, room); i++) {
    const subsolver_statistics s = own->subsolvers[i];
    out[i] = (plsat_subsolver){s.name, s.seconds, s.work, s.solutions, s.bounds};
  }
  return pl_api_length_result(e, own->count);
}

int64_t plsat_stats(plsat_context *ctx, plsat_statistics *totals, plsat_subsolver *out,
                    size_t room) {
  api_entry e = API_ENTER(ctx);
  return ctx ? give_statistics(&e, &ctx->statistics, totals, out, room) : pl_api_leave(&e);
}

int64_t plsat_session_stats(plsat_session *s, plsat_statistics *totals, plsat_subsolver *out,
                            size_t room) {
  api_entry e = API_ENTER_WITH(s);
  if (!s) return pl_api_leave(&e);
  const int64_t length = give_statistics(&e, &s->statistics, totals, out, room);
  if (!totals) return length;
  totals->variables = s->encoder.sink.variables;
  totals->clauses = s->encoder.sink.clause_count;
  totals->all_conflicts = s->conflicts;
  totals->solves = s->calls;
  return length;
}

const char *plsat_stats_text(plsat_context *ctx) {
  api_entry e = API_ENTER(ctx);
  char table[STATISTICS_TEXT_SIZE];
  while (pl_api_attempt(&e)) {
    text *const out = pl_api_text(&e);
    if (out) pl_put(ctx, out, pl_format_statistics(&ctx->statistics, "", table));
  }
  return pl_api_text_result(&e);
}
