// Terminal and signal handling for the plsat command. The library does not link it.
#ifndef PLSAT_PLATFORM_CONSOLE_H
#define PLSAT_PLATFORM_CONSOLE_H

#include <stdbool.h>

bool pl_errors_go_to_terminal(void);

// Each handler runs in a signal handler or on another thread, and may do only what is safe in both.

// For every request to end: Ctrl-C, termination, a hang-up, or the end of the CPU time allowed.
void pl_on_request_to_end(void (*handler)(int));
// For the first Ctrl-C only; the second ends the process.
void pl_on_first_interrupt(void (*handler)(int));

#endif
