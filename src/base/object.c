#include "base/object.h"

void *pl_object_new(context *ctx, size_t size, void (*clear)(void *self)) {
  assert(size >= sizeof(object));
  object *const o = pl_allocate(ctx, 1, size);
  if (o) *o = (object){.ctx = ctx, .clear = clear, .shares = 1};
  return o;
}

void *pl_share(void *self) {
  object *const o = self;
  if (!o) return NULL;
  assert(o->shares);
  o->shares++;
  return o;
}

void pl_release(void *self) {
  object *const o = self;
  if (!o) return;
  assert(o->shares > o->handles);
  if (--o->shares) return;
  if (o->clear) o->clear(o);
  pl_free(o->ctx, o);
}

void *pl_hand_out(void *self) {
  object *const o = self;
  if (!o) return NULL;
  assert(o->shares > o->handles);
  if (o->handles++) return o;

  o->previous = NULL;
  o->next = o->ctx->handed_out;
  if (o->next) o->next->previous = o;
  o->ctx->handed_out = o;
  return o;
}

static void delist(object *o) {
  if (o->next) o->next->previous = o->previous;
  if (o->previous)
    o->previous->next = o->next;
  else
    o->ctx->handed_out = o->next;
}

void pl_take_back(void *self) {
  object *const o = self;
  if (!o) return;
  assert(o->handles);
  if (!--o->handles) delist(o);
  pl_release(o);
}

void pl_take_back_all(context *ctx) {
  while (ctx->handed_out) pl_take_back(ctx->handed_out);
}
