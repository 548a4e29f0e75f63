// Building a node again over other operands, which folds what has become constant.
#ifndef PLSAT_FORMULA_IMAGES_H
#define PLSAT_FORMULA_IMAGES_H

#include "formula/integer.h"

// An *image* stands for an atom. It is an integer that has the atom's offset value, and is defined.
typedef struct {
  // Returns the image of an atom that is not negated and not constant. It must not pause.
  integer (*of)(void *owner, ref atom);
  void *owner;
} image_source;

// Returns the image of any atom.
integer pl_image_of(context *ctx, image_source images, ref atom);
static inline ref pl_formula_image(context *ctx, image_source images, ref f) {
  const integer image = pl_image_of(ctx, images, f);
  return pl_is_fixed(image) ? pl_truth(image.low) : image.atom;
}

// Returns the image of a node that is not a variable, from those of its children. It asks only for
// the items of an element that its index can still pick.
integer pl_rebuild_node(context *ctx, image_source images, ref f);

#endif
