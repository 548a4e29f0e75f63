// Converts an argument list to what CreateProcess takes. Each function returns a code of <errno.h>.
#ifndef PLSAT_PLATFORM_WINDOWS_COMMAND_H
#define PLSAT_PLATFORM_WINDOWS_COMMAND_H

#include "platform/windows/system.h"

enum { LINE_SIZE = 32767 }; // the limit of a command line, and of an environment variable

// A name with no folder is looked for beside this process's program, and then along PATH; it may
// leave out ".exe". A batch file is refused, since it would hand the words to a shell.
int pl_find_program(const char *name, wchar_t found[PATH_SIZE]);
// Quotes the null-terminated `words` so that the C runtime and CommandLineToArgvW recover them.
int pl_join_words(char *const *words, wchar_t line[LINE_SIZE]);

#endif
