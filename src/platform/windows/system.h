// What the files of this folder share.
#ifndef PLSAT_PLATFORM_WINDOWS_SYSTEM_H
#define PLSAT_PLATFORM_WINDOWS_SYSTEM_H

#define WIN32_LEAN_AND_MEAN
#include "platform/file.h"

#include <windows.h>

// NO_FILE is INVALID_HANDLE_VALUE.
static inline HANDLE pl_handle_of(intptr_t number) {
  return (HANDLE)number; // NOLINT(performance-no-int-to-ptr)
}

// Returns 0 if the call succeeded, or else the code of <errno.h> that is nearest to its error.
int pl_outcome(BOOL succeeded);

// Converts UTF-8 to UTF-16. Invalid UTF-8 is taken to be in the system's code page, which is how
// lua.exe passes its arguments. `room` counts the final null. Returns a code of <errno.h>.
int pl_widen(const char *text, wchar_t *out, size_t room);

// Reads what a pipe holds now, or returns EAGAIN. At the end of the stream `*got` is 0.
int pl_read_pipe(file_handle pipe, void *out, size_t size, size_t *got);
// Sleeps for WAIT_MILLISECONDS.
void pl_wait_briefly(void);

#endif
