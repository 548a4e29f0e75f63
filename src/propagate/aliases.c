#include "propagate/aliases.h"

// A chain of aliases is followed at each use, so only this far. What is left is still true.
enum { LONGEST_CHAIN = 8 };

static const alias *alias_of(const translator *t, ref atom) {
  const uint32_t place = pl_peek_cell(&t->alias_of, pl_index(atom)).value;
  assert(!place || t->aliases.at);
  return place ? &t->aliases.at[place - 1] : NULL;
}

// A replacement never makes a term taller, so no total grows.
void pl_replace_aliases(const translator *t, linear *l) {
  context *const ctx = t->encoder->sink.ctx;
  for (size_t i = 0; t->aliases.size && i < l->terms.size; i++) {
    term *const own = &l->terms.at[i];
    const alias *same = alias_of(t, own->atom);
    for (unsigned steps = 0; same && steps < LONGEST_CHAIN;
         steps++, same = alias_of(t, own->atom)) {
      if (pl_is_negation(own->atom)) l->constant += own->weight * pl_height(ctx, own->atom);
      const wide weight = pl_is_negation(own->atom) ? -own->weight : own->weight;
      l->constant += weight * same->constant;
      *own = (term){same->atom, weight * same->factor};
    }
  }
}

bool pl_note_alias(translator *t, ref f, linear *l) {
  context *const ctx = t->encoder->sink.ctx;
  const node n = *pl_node(ctx, f);
  if (pl_kind(ctx, n.first) != NODE_SUM || pl_arity(pl_node(ctx, n.first)) != 2) return false;
  l->constant = -(wide)n.bound;
  pl_linear_add_terms(ctx, l, n.first, 1);
  pl_replace_aliases(t, l);
  pl_linear_normalise(ctx, l);
  if (l->terms.size != 2) return false;

  for (size_t i = 2; i--;) {
    const term own = l->terms.at[i], other = l->terms.at[1 - i];
    const uint64_t height = pl_height(ctx, own.atom);
    if (own.weight != 1 || pl_kind(ctx, own.atom) != NODE_INTEGER || alias_of(t, own.atom) ||
        other.weight * pl_height(ctx, other.atom) > height)
      continue;

    const bool flip = pl_is_negation(own.atom);
    const alias made = {other.atom, flip ? other.weight : -other.weight,
                        flip ? height + l->constant : -l->constant};
    if (PUSH(ctx, t->aliases, made))
      pl_cell(ctx, &t->alias_of, pl_index(own.atom))->value = (uint32_t)t->aliases.size;
    return true;
  }
  return false;
}
