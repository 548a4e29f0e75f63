#ifndef PLSAT_FORMAT_SAVE_H
#define PLSAT_FORMAT_SAVE_H

#include "base/text.h"

// Replaces the file at `path` atomically, compressed as its suffix says. It may pause.
void pl_save(context *ctx, const char *path, const text *contents);

#endif
