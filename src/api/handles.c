#include "api/handles.h"

#include "base/numbers.h"

// The upper half of an integer's handle is a stamp or a small constant, and the lower half says
// which. A formula with either of the top two bits would be one of a billion nodes.
#define SLOT_TAG 0x80000000U
#define CONSTANT_TAG 0xc0000000U
enum { HALF = 32, MOST_SLOTS = 1 << 30 };
// Eight texts stay valid, which is enough for one `printf`, while another is being written.
enum { TEXT_BUFFERS = 9 };

typedef struct {
  integer value; // It is pinned while the slot is in use.
  uint32_t stamp;
  uint32_t next_free; // This is from 1, or IN_USE.
} slot;
#define IN_USE UINT32_MAX

// The context holds a handle to it, and so frees it as it closes.
typedef struct host_values {
  object object;
  ARRAY(slot) slots;
  uint32_t first_free;
  uint64_t random;
  text written[TEXT_BUFFERS];
  size_t next_text;
} host_values;

static void clear(void *self) {
  host_values *const h = self;
  for (const slot *s = h->slots.at; s < h->slots.at + h->slots.size; s++)
    if (s->next_free == IN_USE) pl_unpin_integer(h->object.ctx, s->value);
  RELEASE(h->object.ctx, h->slots);
  for (size_t i = 0; i < TEXT_BUFFERS; i++) {
    RELEASE(h->object.ctx, h->written[i]);
  }
  h->object.ctx->host_values = NULL;
}

// The stamps depend on the context's address, so that another context's handles are refused.
static host_values *host_values_of(context *ctx) {
  if (ctx->host_values) return ctx->host_values;
  ctx->host_values = pl_hand_out(pl_object_new(ctx, sizeof(host_values), clear));
  if (ctx->host_values) ctx->host_values->random = (uintptr_t)ctx;
  return ctx->host_values;
}

bool pl_find_formula(const context *ctx, uint64_t handle, ref *f) {
  *f = (ref){(uint32_t)handle};
  if (handle >> HALF || pl_index(*f) >= ctx->graph->nodes.size) return false;
  const node *const n = &ctx->graph->nodes.at[pl_index(*f)];
  return pl_constant(*f) || (n->pins && !pl_is_number(n));
}

static slot *slot_of(const context *ctx, plsat_integer handle) {
  const host_values *const h = ctx->host_values;
  const uint32_t place = (uint32_t)handle ^ SLOT_TAG;
  slot *const s = h && place < h->slots.size ? &h->slots.at[place] : NULL;
  return s && s->next_free == IN_USE && s->stamp == handle >> HALF ? s : NULL;
}

bool pl_find_integer(const context *ctx, plsat_integer handle, integer *a) {
  const slot *const s = slot_of(ctx, handle);
  *a = s ? s->value : pl_integer_constant((int32_t)(handle >> HALF));
  return s || (uint32_t)handle == CONSTANT_TAG;
}

plsat_formula pl_formula_handle(context *ctx, ref f) {
  if (!pl_ok(ctx)) return PLSAT_INVALID;
  return pl_constant(f) ? f.code : pl_pin(ctx, f).code;
}

plsat_integer pl_integer_handle(context *ctx, integer a) {
  if (!pl_ok(ctx)) return PLSAT_INVALID;
  if (pl_is_fixed(a) && pl_is_false(a.undefined) && a.low >= INT32_MIN && a.low <= INT32_MAX)
    return (uint64_t)a.low << HALF | CONSTANT_TAG;

  host_values *const h = host_values_of(ctx);
  if (h && !h->first_free && h->slots.size == MOST_SLOTS) pl_fail_memory(ctx);
  if (pl_ok(ctx) && !h->first_free && PUSH(ctx, h->slots, (slot){0}))
    h->first_free = (uint32_t)h->slots.size;
  if (!pl_ok(ctx)) return PLSAT_INVALID;
  const uint32_t place = h->first_free - 1;
  slot *const s = &h->slots.at[place];
  h->first_free = s->next_free;
  *s = (slot){a, (uint32_t)pl_random(&h->random), IN_USE};
  pl_pin_integer(ctx, a);
  return (uint64_t)s->stamp << HALF | SLOT_TAG | place;
}

void plsat_release(plsat_context *ctx, plsat_formula f) {
  ref owned;
  if (ctx && pl_find_formula(ctx, f, &owned) && !pl_constant(owned)) pl_unpin(ctx, owned);
}

void plsat_release_integer(plsat_context *ctx, plsat_integer a) {
  slot *const s = ctx ? slot_of(ctx, a) : NULL;
  if (!s) return;
  pl_unpin_integer(ctx, s->value);
  s->next_free = ctx->host_values->first_free;
  ctx->host_values->first_free = (uint32_t)(s - ctx->host_values->slots.at) + 1;
}

bool plsat_is_valid(uint64_t handle) { return handle != PLSAT_INVALID; }

void pl_api_give_formulas(api_entry *e, const ref *formulas, size_t count, plsat_formula *out,
                          size_t room) {
  if (!pl_api_room(e, out, room)) return;
  for (size_t i = 0; i < MIN(count, room); i++) out[i] = pl_formula_handle(e->ctx, formulas[i]);
}

text *pl_api_text(api_entry *e) {
  host_values *const h = pl_ok(e->ctx) ? host_values_of(e->ctx) : NULL;
  if (!h) return NULL;
  RELEASE(e->ctx, h->written[h->next_text]);
  return &h->written[h->next_text];
}

const char *pl_api_text_result(api_entry *e) {
  host_values *const h = e->ctx && pl_ok(e->ctx) ? e->ctx->host_values : NULL;
  const char *const made = h ? pl_terminate(e->ctx, &h->written[h->next_text]) : NULL;
  if (pl_api_leave(e) || !h) return NULL;
  h->next_text = (h->next_text + 1) % TEXT_BUFFERS;
  return made;
}
