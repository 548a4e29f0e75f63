// What `no_overlap`, `cumulative` and `no_overlap_2d` share. A node's operands are one task after
// another, and then any capacity or matrix. Its datum is the number of operands of a task. In
// the node, a task that is present has positive durations and a demand that is not negative.
#ifndef PLSAT_CONSTRAINTS_SCHEDULING_TASKS_H
#define PLSAT_CONSTRAINTS_SCHEDULING_TASKS_H

#include "base/sort.h"
#include "formula/print.h"
#include "model/translate/terms.h"

// The operands of a task in a node. A box has a second start, duration and end instead of a demand.
// A task that has a kind has the demand 1.
enum { TASK_PRESENT, TASK_START, TASK_DURATION, TASK_END, TASK_DEMAND, TASK_KIND, AXIS_FIELDS = 3 };
typedef enum { PLAIN_TASK = 4, TASK_WITH_DEMAND = 5, TASK_WITH_KIND = 6, BOX_TASK = 7 } task_fields;

// The operands of a task in a propagator. The condition of the first says that the task is present.
enum { OPERAND_START, OPERAND_DURATION, OPERAND_END, OPERAND_DEMAND, TASK_OPERANDS };

enum {
  DISJUNCTIVE_MIN_TASKS = 3, // The clause for a pair is enough for two tasks.
  TIME_BITS = 61,            // Twice any sum of times must fit an int64_t.
};

typedef struct {
  ref present;
  integer start[2], duration[2], demand, kind;
} given_task;

// Adds the tasks, and the condition that none that is present has a negative duration or demand. A
// task that takes no time is left out. Returns the greatest possible total demand.
wide pl_add_tasks(context *ctx, global_builder *b, task_fields fields, const given_task *tasks,
                  size_t count);

static inline uint32_t pl_task_count(const node *n) { return n->length / (uint32_t)pl_data(n)[0]; }
static inline integer pl_task_field(const node *n, uint32_t i, uint32_t field) {
  return pl_operand(n, i * (uint32_t)pl_data(n)[0] + field);
}
static inline ref pl_task_presence(const node *n, uint32_t i) {
  return pl_as_formula(pl_task_field(n, i, TASK_PRESENT));
}

void pl_print_tasks(printer *p, const char *before, const node *n, const char *after);
// The present tasks in order of one field's value, each as the index of its first operand.
keyed_array pl_sort_tasks(context *ctx, const node *n, const int64_t *values, uint32_t field);
// Whether the load never exceeds the capacity. Tasks that have no demand count as 1.
bool pl_check_load(model *m, const node *n, const int64_t *values);

// Adds up by how much the load exceeds the capacity wherever a task starts.
int64_t pl_overload(context *ctx, const node *n, const int64_t *values);

// The rest tick. This tells local search of the resource and its tasks.
bool pl_declare_tasks(struct structure *s, const node *n);
// This is for a resource that has been declared already.
void pl_declare_each_task(struct structure *s, const node *n);
// Calls `visit` for each two tasks, unless their domains keep them at least `gap` apart.
void pl_for_near_tasks(context *ctx, const node *n, int64_t gap,
                       void (*visit)(void *owner, uint32_t i, uint32_t k), void *owner);
// This adds a disjunction for each pair of tasks that cannot overlap.
void pl_add_task_pairs(decomposition *d, const node *n);
// Does so only if there are at most that many pairs for each task, and returns whether it has.
bool pl_add_task_pairs_if_few(decomposition *d, const node *n, uint64_t per_task);
// Whether the numbers are small enough for the propagators.
bool pl_has_small_times(const context *ctx, const node *n);
// Offers the starts to the default search strategy.
void pl_note_starts(translator *t, const node *n, lit guard);
// Appends a task's operands for a propagator. `start` is the field that begins the wanted axis.
void pl_push_task(translator *t, operand_array *out, const node *n, uint32_t i, uint32_t start,
                  integer demand);
// Posts the propagator on the operands, and frees them.
void pl_post_tasks(translator *t, const struct propagator_kind *kind, lit guard, bool is_redundant,
                   operand_array *operands);

#endif
