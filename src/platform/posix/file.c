#include "platform/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int outcome(int result) { return result < 0 ? errno : 0; }

static int hand_over(int descriptor, file_handle *out) {
  *out = descriptor < 0 ? NO_FILE : descriptor;
  return outcome(descriptor);
}

void pl_describe_error(int code, char *out, size_t size) {
  if (strerror_r(code, out, size)) snprintf(out, size, "error %d", code);
}

// Without O_NONBLOCK, opening a named pipe would wait for its writer.
int pl_file_open(const char *path, file_handle *opened) {
  if (!path) return hand_over(fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0), opened);
  return hand_over(open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK), opened);
}

bool pl_file_is_regular(const char *path) {
  struct stat found;
  return !stat(path, &found) && S_ISREG(found.st_mode);
}

int pl_file_read(file_handle file, void *out, size_t size, size_t *got) {
  struct pollfd waiting = {.fd = (int)file, .events = POLLIN};
  *got = 0;
  if (poll(&waiting, 1, WAIT_MILLISECONDS) <= 0) return EAGAIN;

  const ssize_t result = read((int)file, out, size);
  if (result < 0) return errno == EINTR ? EAGAIN : errno;
  *got = (size_t)result;
  return 0;
}

// Unlike mkstemp, this gives a new file the permissions that the umask allows.
int pl_file_create(const char *path, const char *like, file_handle *created) {
  const int code = hand_over(open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666), created);
  struct stat old;
  if (!code && !stat(like, &old)) fchmod((int)*created, old.st_mode & 0777);
  return code;
}

// The name is absolute, because a launcher may start the program that reads it in another folder.
int pl_file_create_temporary(const char *suffix, char path[PATH_SIZE], file_handle *created) {
  const char *folder = getenv("TMPDIR"); // NOLINT(concurrency-mt-unsafe)
  if (!folder || !*folder) folder = "/tmp";
  char absolute[PATH_MAX];
  *created = NO_FILE;

  int code = realpath(folder, absolute) ? 0 : errno;
  if (!code && snprintf(path, PATH_SIZE, "%s/plsat-XXXXXX%s", absolute, suffix) >= PATH_SIZE)
    code = ENAMETOOLONG;
  if (!code) code = hand_over(mkstemps(path, (int)strlen(suffix)), created);

  if (code)
    snprintf(path, PATH_SIZE, "%s", folder);
  else
    fcntl((int)*created, F_SETFD, FD_CLOEXEC);
  return code;
}

int pl_file_write(file_handle file, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t written = write((int)file, (const char *)bytes + done, size - done);
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) done += (size_t)written;
  }
  return 0;
}

int pl_file_sync(file_handle file) { return outcome(fsync((int)file)); }

int pl_file_close(file_handle file) { return outcome(close((int)file)); }

int pl_file_rename(const char *from, const char *to) { return outcome(rename(from, to)); }

void pl_file_remove(const char *path) { unlink(path); }

int pl_stream_create(const char *path, FILE **created) {
  const int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  *created = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  const int code = *created ? 0 : errno;
  if (code && descriptor >= 0) close(descriptor);
  return code;
}

int64_t pl_stream_position(FILE *stream) { return ftello(stream); }

int pl_stream_cut(FILE *stream, int64_t position) {
  const int code = outcome(fseeko(stream, position, SEEK_SET));
  return code ? code : outcome(ftruncate(fileno(stream), position));
}
