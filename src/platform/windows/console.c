// Windows runs each handler on a thread of its own.
#include "platform/console.h"

#include "platform/windows/system.h"

#include <signal.h>
#include <stdatomic.h>

static void (*_Atomic on_any_request)(int), (*_Atomic on_first_interrupt)(int);

// Only a console that takes escape sequences will do.
bool pl_errors_go_to_terminal(void) {
  HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(errors, &mode) &&
         SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

// When the window is closed, the process ends as soon as this handler returns. So it sleeps, to
// give the main thread all the time that Windows allows.
static BOOL WINAPI take_request(DWORD event) {
  on_any_request(SIGINT);
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) Sleep(INFINITE);
  return TRUE;
}

static BOOL WINAPI take_first_interrupt(DWORD event) {
  void (*const handler)(int) =
      event == CTRL_C_EVENT ? atomic_exchange(&on_first_interrupt, NULL) : NULL;
  if (handler) handler(SIGINT);
  return handler != NULL;
}

void pl_on_request_to_end(void (*handler)(int)) {
  if (!atomic_exchange(&on_any_request, handler)) SetConsoleCtrlHandler(take_request, TRUE);
}

void pl_on_first_interrupt(void (*handler)(int)) {
  on_first_interrupt = handler;
  SetConsoleCtrlHandler(take_first_interrupt, TRUE);
}
