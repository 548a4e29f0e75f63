#include "engine/scheduler.h"

static client *next_client(const scheduler *s) {
  client *next = NULL;
  for (size_t i = 0; i < s->size; i++) {
    client *const c = &s->at[i];
    if (!c->is_over && c->share > 0 && (!next || c->pass < next->pass)) next = c;
  }
  for (size_t i = 0; next && i < s->size; i++)
    if (!(s->at[i].share > 0)) s->at[i].pass = MAX(s->at[i].pass, next->pass);
  return next;
}

client *pl_give_turn(context *ctx, scheduler *s, uint64_t work) {
  client *const c = pl_ok(ctx) ? next_client(s) : NULL;
  if (!c) return NULL;
  if (!c->task) c->task = pl_task_new(ctx, c->body, c->argument);
  if (!c->task) return NULL;
  const double share = c->share;
  const task_usage before = pl_task_usage(c->task);
  const bool has_returned = pl_task_run(c->task, work);
  const task_usage after = pl_task_usage(c->task);
  c->work = after.work - before.work;
  c->seconds = after.seconds - before.seconds;
  if (has_returned) pl_end_client(c);
  if (!pl_ok(ctx)) return NULL;
  c->pass += (double)c->work / share;
  // The caller's next tick is its chance to pause, once it has looked at the client.
  pl_spend(ctx, c->work + s->size / 4);
  return c;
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
