#include "platform/console.h"

#include <signal.h>
#include <stddef.h>
#include <unistd.h>

bool pl_errors_go_to_terminal(void) { return isatty(STDERR_FILENO); }

void pl_on_request_to_end(void (*handler)(int)) {
  const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGXCPU, &action, NULL);

  struct sigaction inherited;
  const bool under_nohup = !sigaction(SIGHUP, NULL, &inherited) && inherited.sa_handler == SIG_IGN;
  if (!under_nohup) sigaction(SIGHUP, &action, NULL);
}

void pl_on_first_interrupt(void (*handler)(int)) {
  const struct sigaction action = {.sa_handler = handler, .sa_flags = (int)SA_RESETHAND};
  sigaction(SIGINT, &action, NULL);
}
