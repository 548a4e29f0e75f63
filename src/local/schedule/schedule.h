// Start times are derived from an *activity list* by the serial schedule generation scheme
// (Kolisch, 1996): each activity in turn gets the earliest start that its predecessors and its
// resources allow. The list respects the arcs, so every list gives a schedule, and moves change the
// list.
//
// A start may pass the end of its domain, which is a violation. So is an overload by tasks that
// nothing can move. Where a later start can be better, the activity also has a *release time*,
// which is a decision.
//
// Activities count from 1. The schedule is an external invariant, whose value is the overload.
#ifndef PLSAT_LOCAL_SCHEDULE_SCHEDULE_H
#define PLSAT_LOCAL_SCHEDULE_SCHEDULE_H

#include "base/sort.h"
#include "local/compiler.h"
#include "local/schedule/free_space.h"
#include "local/schedule/levels.h"
#include "local/schedule/profile.h"
#include "local/schedule/sequence.h"

typedef struct {
  uint32_t resource;
  bool moves_across;
  expression present, demand, offset[2], duration[2], detail;
} scheduled_task;

// The activity starts at least `lag` after the other one, or before it, where `unless` is 0.
// Activity 0 stands for time 0.
typedef struct {
  uint32_t other;
  expression lag, unless;
} schedule_arc;

// If both `unless` are 0, then for i = 0 or 1, `activities[i]` starts at least `lags[i]` after the
// other.
typedef struct {
  uint32_t activities[2];
  expression lags[2], unless[2];
} schedule_disjunction;

typedef struct {
  uint32_t other, disjunction;
} rival;

// A start must not be strictly between these two times, because of the other activity.
typedef struct {
  int64_t after, before;
  uint32_t other;
} forbidden_starts;

// The best mode has the least start plus length, with the length weighted. A weight above 1 is for
// the time that a slow mode takes from the activities that come later.
typedef struct {
  int64_t length_weight; // from 1 to MOST_LENGTH_WEIGHT
  bool must_change;      // The present mode is not an option.
  bool puts_cost_first;  // That measure only breaks ties among the cheapest modes that fit.
  bool is_first_fit;     // The order of the modes takes the place of that measure.
} mode_rule;

enum { MOST_LENGTH_WEIGHT = 5 };

// Each `first_` field begins a run that ends where the next activity's begins.
typedef struct {
  decision coordinates[2]; // The second has no source unless the activity has a box.
  uint32_t releases[2];    // These are sources.
  expression limit;        // The second coordinate is at most this.
  uint32_t first_task, first_in, first_out, first_rival;
  // Its own durations or lags may depend on its start. The invariants of this run then lead from
  // the start to them, in that order.
  bool depends_on_start;
  uint32_t first_dependant;
  int64_t longest_lag; // of its disjunctions
  uint32_t mode;       // This decision, from 1, chooses among its resources or durations.
} activity;

typedef struct {
  resource_kind kind;
  uint32_t task_count;
  expression capacity, least;
  // Its kind says which of these five it uses.
  load_profile profile;
  free_space space;
  task_sequence sequence;
  level_profile levels;
  period_list open;
  uint64_t marked_in; // This is the last shift in which an activity that uses it was taken along.
} schedule_resource;

// This says what keeps an activity from starting earlier. It is 0 if nothing does. Otherwise it is
// twice the number of the blocking activity, plus 1 if the two compete for a resource.
typedef uint32_t delay_cause;

typedef struct {
  external external;
  uint32_t index; // of its invariant
  uint32_t count, resource_count;
  index_array stateful; // These are the resources other than calendars.
  bool has_boxes, has_reservoirs, has_dependants;
  bool gains_by_waiting; // A later start can be better for some activity.
  activity *activities;  // Activity 0 has the tasks that nothing moves. One more ends the runs.
  scheduled_task *tasks;
  schedule_arc *arcs_in, *arcs_out;
  schedule_disjunction *disjunctions;
  rival *rivals;
  schedule_resource *resources;
  const decision_array *decisions;
  index_array owners; // This has the activity of each operand of the invariant.
  index_array dependants;
  // If this is not 0, a change needs no decoding for the activities from that position on, counted
  // from 1. They are about to be decoded anyway, or their starts are being set from outside.
  uint32_t placing;

  uint32_t *list, *position; // The second is by activity.
  uint32_t *accepted_list;
  uint64_t shifts;        // This counts the calls of `pl_shift_activity`.
  bool is_reordered;      // The list differs from the accepted one.
  uint32_t first_changed; // The activities before this position keep their starts.
  uint32_t first_decoded; // No earlier position has been decoded since the last move ended.
  delay_cause *causes, *accepted_causes;
  int64_t *times, *reach;      // These two are scratch space, by activity.
  keyed *keys;                 // So is this.
  forbidden_starts *forbidden; // This is scratch space for the rivals of one activity.
} schedule;

// Building is in three steps, which tick. The first comes before anything is compiled, and gives
// the starts their expressions. It returns null if there is no resource and no activity.
schedule *pl_bind_schedule(compiler *c);
void pl_compile_schedule(compiler *c, schedule *s);
// Call this once the graph is complete. It finds the modes and the dependants, and sets
// `gains_by_waiting`.
void pl_study_schedule(invariant_graph *g, schedule *s);
// The schedule may be null. The graph owns the rest of the memory.
void pl_schedule_free(context *ctx, schedule *s);

// The `evaluate` of the invariant.
int64_t pl_decode_schedule(external *self, invariant_graph *g, uint32_t index);
// Makes the next `pl_settle` decode the list from this position on.
void pl_touch_schedule(schedule *s, invariant_graph *g, uint32_t position);
// Gives each activity from position `first` up to `end` its best mode.
void pl_choose_modes(schedule *s, invariant_graph *g, uint32_t first, uint32_t end, mode_rule rule);
// Schedules the activities backwards, each as late as its domain allows, and leaves their starts in
// `times`. With `keeps_end`, none ends later than the present schedule does.
void pl_schedule_backwards(schedule *s, invariant_graph *g, bool keeps_end);
// Returns how long after the activity's start the last of its present tasks ends.
int64_t pl_activity_length(const schedule *s, const invariant_graph *g, uint32_t a);

static inline int64_t pl_start_of(const schedule *s, const invariant_graph *g, uint32_t a) {
  return g->at.at[s->activities[a].coordinates[0].source].value;
}

#endif
