// Reference counting, for whatever can outlive a call: a cnf, a model, a session, a problem, a
// listing, an optimiser or a paused query.
//
// A share is one counted reference. Every object that points to another has a share in it, and so
// has every handle of the host or a script. So handles may be released in any order. The context
// lists the objects that have handles, and releases those handles when it closes.
#ifndef PLSAT_BASE_OBJECT_H
#define PLSAT_BASE_OBJECT_H

#include "base/context.h"

// The first member of each object.
typedef struct object {
  context *ctx;
  void (*clear)(void *self);      // frees all that it holds, but not the object itself
  uint32_t shares, handles;       // each handle is also a share
  struct object *previous, *next; // among those that have handles
} object;

// A zeroed object with one share, or null.
void *pl_object_new(context *ctx, size_t size, void (*clear)(void *self));

// These accept null, and those that return the object then return null.

void *pl_share(void *self);
void pl_release(void *self);
// Turns the caller's share into a handle.
void *pl_hand_out(void *self);
// Releases a handle.
void pl_take_back(void *self);

void pl_take_back_all(context *ctx);

#endif
