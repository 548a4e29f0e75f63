// Running another program, with no shell and no input. The program and what it starts are stopped
// when it is ended, and also when this process dies first, however that happens.
#ifndef PLSAT_PLATFORM_PROCESS_H
#define PLSAT_PLATFORM_PROCESS_H

#include "platform/file.h"

typedef enum { PROCESS_OUTPUT, PROCESS_ERRORS, PROCESS_STREAMS } process_stream;

typedef struct {
  intptr_t id, watchdog;
  file_handle streams[PROCESS_STREAMS]; // NO_FILE once the program has closed one
  file_handle lifeline;                 // closing it stops the program
} process;

typedef struct {
  bool killed;
  int number; // of the signal if it was killed, else the exit status
} process_outcome;

typedef void output_handler(void *reader, process_stream from, const char *bytes, size_t size);

// `words` ends with null. If this process dies first, the file `scratch` is removed too, where
// that can be done. Returns 0, or a code of <errno.h>.
int pl_process_start(process *p, char *const *words, const char *scratch);
// Waits at most WAIT_MILLISECONDS, and passes on the program's output. Returns false once the
// program has exited and all its output has been passed on.
bool pl_process_poll(process *p, output_handler *take, void *reader);
// Asks a program that is still running to stop, and kills it if it has not within a few seconds.
process_outcome pl_process_end(process *p);

#endif
