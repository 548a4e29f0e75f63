#include "engine/scheduler.h"

#include "base/tuning.h"

client *pl_next_client(const scheduler *s) {
  client *next = NULL;
  for (size_t i = 0; i < s->size; i++) {
    client *const c = &s->at[i];
    if (!c->is_over && c->share > 0 && (!next || c->pass < next->pass)) next = c;
  }
  for (size_t i = 0; next && i < s->size; i++)
    if (!(s->at[i].share > 0)) s->at[i].pass = MAX(s->at[i].pass, next->pass);
  return next;
}

void pl_run_client(context *ctx, client *c, uint64_t work) {
  c->work = 0;
  c->seconds = 0;
  if (!c->task) c->task = pl_task_new(ctx, c->body, c->argument);
  if (!c->task) return;
  const double share = c->share;
  const task_usage before = pl_task_usage(c->task);
  const size_t held = ctx->bytes;
  const bool has_returned = pl_task_run(c->task, work);
  c->bytes = c->bytes + ctx->bytes - MIN(held, c->bytes + ctx->bytes);
  const task_usage after = pl_task_usage(c->task);
  c->work = after.work - before.work;
  c->seconds = after.seconds - before.seconds;
  if (has_returned) pl_end_client(c);
  if (!pl_ok(ctx)) return;
  c->pass += (double)c->work / share;
  pl_charge_child_work(ctx, c->work);
}

client *pl_give_turn(context *ctx, scheduler *s, uint64_t work) {
  client *const c = pl_spend(ctx, s->size / 4) && pl_ok(ctx) ? pl_next_client(s) : NULL;
  if (c) pl_run_client(ctx, c, work);
  return pl_ok(ctx) ? c : NULL;
}

// A running client is kept while there is memory for the largest client to double.
bool pl_has_room_for(const context *ctx, const client *c, size_t rival, double estimate) {
  const tuning *const tuned = pl_tuning(ctx);
  if (c->task) return MAX(c->bytes, rival) <= pl_room(ctx);
  return tuned->schedule.room_per_byte *
             (MAX(estimate, (double)rival) + tuned->schedule.least_bytes) <=
         (double)pl_room(ctx);
}

void pl_end_client(client *c) {
  pl_task_free(c->task);
  c->task = NULL;
  c->is_over = true;
}

void pl_scheduler_free(context *ctx, scheduler *s) {
  for (size_t i = 0; i < s->size; i++) pl_end_client(&s->at[i]);
  RELEASE(ctx, *s);
}
