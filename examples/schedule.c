// Schedules jobs on two machines so that the weighted lateness is least, from a frame loop in C.
//   cc examples/schedule.c $(pkg-config --cflags --libs plsat) -o schedule && ./schedule
#include <inttypes.h>
#include <plsat.h>
#include <stdio.h>

enum { JOBS = 7, MACHINES = 2, HORIZON = 200 };

// Each job is cut, and then painted. Its weight is what an hour past its due time costs.
static const struct {
  const char *name;
  int64_t hours[MACHINES], due, weight;
} jobs[JOBS] = {{"table", {6, 4}, 14, 3}, {"chair", {3, 5}, 12, 1}, {"shelf", {4, 2}, 10, 2},
                {"desk", {7, 6}, 24, 4},  {"stool", {2, 3}, 9, 1},  {"bench", {5, 5}, 20, 2},
                {"door", {4, 7}, 18, 5}};

typedef struct {
  plsat_task tasks[MACHINES][JOBS];
  plsat_formula rules;
  plsat_soft lateness[JOBS];
} plan;

// Nothing is checked here: an error passes through every later function, up to `plsat_advance`.
// Nothing is released either, since `plsat_free` frees whatever is left.
static void state_plan(plsat_context *ctx, plan *p) {
  p->rules = plsat_const(true);
  for (size_t j = 0; j < JOBS; j++) {
    plsat_integer ready = plsat_constant(ctx, 0);
    for (size_t m = 0; m < MACHINES; m++) {
      const plsat_task task = {.start = plsat_int(ctx, 0, HORIZON, NULL),
                               .duration = plsat_constant(ctx, jobs[j].hours[m])};
      p->rules = plsat_and(ctx, p->rules, plsat_le(ctx, ready, task.start));
      ready = plsat_add(ctx, task.start, task.duration);
      p->tasks[m][j] = task;
    }
    const plsat_integer late[] = {plsat_sub(ctx, ready, plsat_constant(ctx, jobs[j].due)),
                                  plsat_constant(ctx, 0)};
    p->lateness[j] = (plsat_soft){.amount = plsat_max(ctx, late, 2), .weight = jobs[j].weight};
  }
  for (size_t m = 0; m < MACHINES; m++)
    p->rules = plsat_and(ctx, p->rules, plsat_no_overlap(ctx, p->tasks[m], JOBS, NULL, 0));
}

static void show_plan(const plan *p, plsat_call *call) {
  plsat_model *const model = plsat_call_model(call);
  for (size_t j = 0; j < JOBS; j++) {
    int64_t cut = 0, painted = 0, cost = 0;
    plsat_model_integer(model, p->tasks[0][j].start, &cut);
    plsat_model_integer(model, p->tasks[1][j].start, &painted);
    plsat_call_cost(call, j, &cost);
    printf("%s: cut at %" PRId64 ", painted at %" PRId64 ", costs %" PRId64 "\n", jobs[j].name, cut,
           painted, cost);
  }
  printf("The weighted lateness is %s.\n", plsat_call_value_text(call, 0));
  plsat_model_free(model);
}

int main(void) {
  plsat_context *const ctx = plsat_new(NULL, NULL);
  if (!ctx) return 1;
  plan p = {0};
  state_plan(ctx, &p);

  plsat_call *const call = plsat_maxsat(ctx, p.rules, p.lateness, JOBS);
  plsat_call_set_timeout(call, 60);
  plsat_status status = PLSAT_RUNNING;
  while (status == PLSAT_RUNNING) {
    status = plsat_advance(call, 0.004);
    // A host draws its frame here.
  }

  if (status == PLSAT_OPTIMAL)
    show_plan(&p, call);
  else
    fprintf(stderr, "%s\n", status < 0 ? plsat_error(ctx) : plsat_status_name(status));
  plsat_call_free(call);
  plsat_free(ctx);
  return status != PLSAT_OPTIMAL;
}
