// Saving a file whole or not at all.
#ifndef PLSAT_FORMAT_SAVE_H
#define PLSAT_FORMAT_SAVE_H

#include "base/text.h"

// Replaces the file at `path` in one step, packing it as its name says. Ticks.
void pl_save(context *ctx, const char *path, const text *contents);

#endif
