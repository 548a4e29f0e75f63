// The program leads a process group, so that a launcher is stopped with what it started.
//
// A library may install no signal handler, and none could catch SIGKILL. So a watchdog joins the
// group: a shell that waits for the end of a pipe which only this process holds open.
#define _GNU_SOURCE // NOLINT: for pipe2, without which another thread's child could inherit a pipe

#include "platform/process.h"

#include "platform/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

// Between SIGTERM and SIGKILL. Open MPI's ranks are in groups of their own, and mpirun takes two
// steps of a second each to stop those that ignore SIGTERM.
#define GRACE_SECONDS 3
#define QUOTE(number) #number
#define AS_TEXT(number) QUOTE(number)

enum { READ_END, WRITE_END };
enum { STANDARD_FILES = 3, PIPE_CAPACITY = 65536 };

static void close_if_open(file_handle *file) {
  if (*file != NO_FILE) pl_file_close(*file);
  *file = NO_FILE;
}

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())

// macOS has no pipe2. Instead, a child that is started here inherits only what it is given.
#define INHERIT_NOTHING POSIX_SPAWN_CLOEXEC_DEFAULT
static int private_pipe(int ends[2]) {
  if (pipe(ends)) return -1;
  for (int i = READ_END; i <= WRITE_END; i++) fcntl(ends[i], F_SETFD, FD_CLOEXEC);
  return 0;
}
#else
#define INHERIT_NOTHING 0
static int private_pipe(int ends[2]) { return pipe2(ends, O_CLOEXEC); }
#endif

// A pipe could get the descriptor of a closed standard file, and be overwritten in the child.
static int open_pipe(file_handle *read_end, file_handle *write_end) {
  int ends[2];
  if (private_pipe(ends)) return errno;
  int code = 0;
  for (int i = READ_END; i <= WRITE_END; i++) {
    if (ends[i] >= STANDARD_FILES) continue;
    const int moved = fcntl(ends[i], F_DUPFD_CLOEXEC, STANDARD_FILES);
    if (moved < 0) code = errno;
    close(ends[i]);
    ends[i] = moved;
  }

  *read_end = ends[READ_END];
  *write_end = ends[WRITE_END];
  return code;
}

static int redirect(posix_spawn_file_actions_t *actions, const file_handle files[STANDARD_FILES]) {
  int code = 0;
  for (int i = 0; i < STANDARD_FILES && !code; i++)
    code = files[i] == NO_FILE
               ? posix_spawn_file_actions_addopen(actions, i, "/dev/null", O_RDWR, 0)
               : posix_spawn_file_actions_adddup2(actions, (int)files[i], i);
  return code;
}

// The child gets none of the host's signal settings. With a `group` of 0 it leads a new one.
static int spawn(intptr_t *id, char *const *words, const file_handle files[STANDARD_FILES],
                 pid_t group) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  int code = posix_spawn_file_actions_init(&actions);
  if (code) return code;

  code = posix_spawnattr_init(&attributes);
  if (!code) {
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setpgroup(&attributes, group);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF | INHERIT_NOTHING);

    pid_t child = 0;
    code = redirect(&actions, files);
    if (!code) code = posix_spawnp(&child, words[0], &actions, &attributes, words, environ);
    if (!code) *id = child;
    posix_spawnattr_destroy(&attributes);
  }
  posix_spawn_file_actions_destroy(&actions);
  return code;
}

// A system without a shell has no watchdog, which is no reason to refuse the program.
static void start_watchdog(process *p, const char *scratch) {
  static const char script[] = "trap '' TERM HUP; read -r line; kill -s TERM 0; rm -f -- \"$1\"; "
                               "sleep " AS_TEXT(GRACE_SECONDS) "; kill -s KILL 0";
  const char *const words[] = {"/bin/sh", "-c", script, "plsat-watchdog", scratch, NULL};
  file_handle files[STANDARD_FILES] = {NO_FILE, NO_FILE, NO_FILE};
  if (!open_pipe(&files[STDIN_FILENO], &p->lifeline))
    spawn(&p->watchdog, (char *const *)words, files, (pid_t)p->id);
  close_if_open(&files[STDIN_FILENO]);
}

static void close_pipes(process *p) {
  close_if_open(&p->streams[PROCESS_OUTPUT]);
  close_if_open(&p->streams[PROCESS_ERRORS]);
  close_if_open(&p->lifeline);
}

// Signals are blocked meanwhile, so that none can end this process before the watchdog exists.
int pl_process_start(process *p, char *const *words, const char *scratch) {
  *p = (process){.streams = {NO_FILE, NO_FILE}, .lifeline = NO_FILE};
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);

  file_handle files[STANDARD_FILES] = {NO_FILE, NO_FILE, NO_FILE};
  int code = open_pipe(&p->streams[PROCESS_OUTPUT], &files[STDOUT_FILENO]);
  if (!code) code = open_pipe(&p->streams[PROCESS_ERRORS], &files[STDERR_FILENO]);
  if (!code) code = spawn(&p->id, words, files, 0);
  close_if_open(&files[STDOUT_FILENO]);
  close_if_open(&files[STDERR_FILENO]);

  if (code)
    close_pipes(p);
  else
    start_watchdog(p, scratch);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return code;
}

// Leaves the child unreaped, so that its number cannot pass to another process.
static bool has_exited(const process *p) {
  siginfo_t info = {0};
  if (waitid(P_PID, (id_t)p->id, &info, WEXITED | WNOHANG | WNOWAIT)) return errno != EINTR;
  return info.si_pid != 0;
}

// Returns whether anything was written. A null `take` discards it.
static bool read_streams(process *p, int milliseconds, output_handler *take, void *reader) {
  struct pollfd waiting[PROCESS_STREAMS];
  for (process_stream s = 0; s < PROCESS_STREAMS; s++)
    waiting[s] = (struct pollfd){.fd = (int)p->streams[s], .events = POLLIN};
  const int ready = poll(waiting, PROCESS_STREAMS, milliseconds);
  if (ready < 0) return errno == EINTR; // there may be more

  bool written = false;
  for (process_stream s = 0; s < PROCESS_STREAMS; s++) {
    if (!waiting[s].revents) continue;
    char buffer[PIPE_CAPACITY / 4];
    const ssize_t size = read(waiting[s].fd, buffer, sizeof buffer);
    if (size > 0 && take) take(reader, s, buffer, (size_t)size);
    if (size == 0) close_if_open(&p->streams[s]);
    written |= size > 0;
  }
  return written;
}

bool pl_process_poll(process *p, output_handler *take, void *reader) {
  const bool exited = has_exited(p);
  return read_streams(p, exited ? 0 : WAIT_MILLISECONDS, take, reader) || !exited;
}

// A wrapper script may exit at once while the launcher below it still tidies up, so this also waits
// until nobody holds the pipes.
static void ask_to_stop(process *p) {
  kill(-(pid_t)p->id, SIGTERM);
  for (const double deadline = pl_now() + GRACE_SECONDS; pl_now() < deadline;) {
    const bool silent =
        p->streams[PROCESS_OUTPUT] == NO_FILE && p->streams[PROCESS_ERRORS] == NO_FILE;
    if (silent && has_exited(p)) return;
    read_streams(p, WAIT_MILLISECONDS, NULL, NULL);
  }
}

static int reap(intptr_t id) {
  int status = 0;
  while (waitpid((pid_t)id, &status, 0) < 0 && errno == EINTR) continue;
  return status;
}

process_outcome pl_process_end(process *p) {
  if (!has_exited(p)) ask_to_stop(p);
  kill(-(pid_t)p->id, SIGKILL);
  if (!has_exited(p)) kill((pid_t)p->id, SIGKILL); // it may have left its group
  close_pipes(p);

  if (p->watchdog) reap(p->watchdog);
  const int status = reap(p->id);
  if (WIFSIGNALED(status)) return (process_outcome){true, WTERMSIG(status)};
  return (process_outcome){false, WEXITSTATUS(status)};
}
