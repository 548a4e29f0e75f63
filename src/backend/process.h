// Running a program from a task, without a shell.
#ifndef PLSAT_BACKEND_PROCESS_H
#define PLSAT_BACKEND_PROCESS_H

#include "base/text.h"

// Runs `words` with no input, and hands each piece of its output to `take`. However the task ends,
// the program and its process group are stopped and reaped. Returns a status as from waitpid.
int pl_run_process(context *ctx, char *const *words, void (*take)(void *, const char *, size_t),
                   void *reader);

#endif
