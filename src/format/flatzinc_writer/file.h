// A statement as the text of a FlatZinc file.
#ifndef PLSAT_FORMAT_FLATZINC_WRITER_FILE_H
#define PLSAT_FORMAT_FLATZINC_WRITER_FILE_H

#include "format/statement.h"

// `decomposes` writes each global as its decomposition. `path` is for messages. It may pause.
void pl_put_flatzinc(context *ctx, text *out, const char *path, const statement *what,
                     bool decomposes);

#endif
