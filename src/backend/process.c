#include "backend/process.h"

#include "base/task.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { POLL_MILLISECONDS = 1, POLL_WORK = 100000, GRACE_POLLS = 20 };

// The child leads a process group, so that a launcher such as mpirun is stopped with what it
// started.
static int spawn(pid_t *child, char *const *words, int output) {
  posix_spawn_file_actions_t files;
  posix_spawnattr_t attributes;
  int code = posix_spawn_file_actions_init(&files);
  if (code) return code;
  code = posix_spawnattr_init(&attributes);
  if (!code) {
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);
    code = posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    if (!code)
      code = posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!code)
      code = posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    if (!code) code = posix_spawnp(child, words[0], &files, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
  }
  posix_spawn_file_actions_destroy(&files);
  return code;
}

// Leaves the child unreaped, so that its number cannot pass to another process.
static bool has_exited(pid_t child) {
  siginfo_t info = {0};
  return waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG | WNOWAIT) ? errno != EINTR
                                                                        : info.si_pid != 0;
}

static int stop_and_reap(pid_t child) {
  if (!has_exited(child)) kill(-child, SIGTERM);
  for (int i = 0; i < GRACE_POLLS && !has_exited(child); i++) poll(NULL, 0, POLL_MILLISECONDS);
  kill(-child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status;
}

static void drain(context *ctx, pid_t child, int from, void (*take)(void *, const char *, size_t),
                  void *reader) {
  struct pollfd waiting = {.fd = from, .events = POLLIN};
  bool exited = false;
  while (pl_tick(ctx, POLL_WORK)) {
    char buffer[16384];
    const bool ready = poll(&waiting, 1, exited ? 0 : POLL_MILLISECONDS) > 0;
    const ssize_t size = ready ? read(from, buffer, sizeof buffer) : -1;
    if (size > 0) {
      take(reader, buffer, (size_t)size);
      continue;
    }
    if (exited) return;
    if (size == 0) waiting.fd = -1; // it has closed its output, so only wait
    exited = has_exited(child);
  }
}

int pl_run_process(context *ctx, char *const *words, void (*take)(void *, const char *, size_t),
                   void *reader) {
  // Unlike pipe, this can keep the ends from the children of other threads with no race.
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
    return pl_fail_errno(ctx, PLSAT_ERROR_SOLVER, words[0], errno);
  pid_t child = 0;
  const int code = spawn(&child, words, ends[1]);
  close(ends[1]);
  if (code)
    pl_fail_errno(ctx, PLSAT_ERROR_SOLVER, words[0], code);
  else
    drain(ctx, child, ends[0], take, reader);
  close(ends[0]);
  return code ? 0 : stop_and_reap(child);
}
