#include "platform/file.h"

#include "platform/windows/system.h"

#include <errno.h>
#include <io.h>
#include <string.h>

// As on other systems, a file that is open may be read, replaced and removed.
#define SHARED (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

// A larger request would not fit a DWORD.
enum { LARGEST_TRANSFER = 1 << 30 };

static size_t at_once(size_t size) { return size < LARGEST_TRANSFER ? size : LARGEST_TRANSFER; }

static bool is_folder(const wchar_t *path) {
  const DWORD attributes = GetFileAttributesW(path);
  return attributes != INVALID_FILE_ATTRIBUTES && attributes & FILE_ATTRIBUTE_DIRECTORY;
}

// Windows reports opening a folder as "access denied".
static int explained(int code, const wchar_t *path) {
  return code == EACCES && is_folder(path) ? EISDIR : code;
}

static int open_file(const char *path, DWORD access, DWORD how, SECURITY_ATTRIBUTES *security,
                     file_handle *opened) {
  wchar_t wide[PATH_SIZE];
  *opened = NO_FILE;
  const int code = pl_widen(path, wide, PATH_SIZE);
  if (code) return code;
  *opened = (file_handle)CreateFileW(wide, access, SHARED, security, how, 0, NULL);
  return explained(pl_outcome(*opened != NO_FILE), wide);
}

void pl_describe_error(int code, char *out, size_t size) {
  if (strerror_s(out, size, code)) snprintf(out, size, "error %d", code);
}

int pl_file_open(const char *path, file_handle *opened) {
  if (path) return open_file(path, GENERIC_READ, OPEN_EXISTING, NULL, opened);
  HANDLE self = GetCurrentProcess(), copy = NULL;
  const int code = pl_outcome(DuplicateHandle(self, GetStdHandle(STD_INPUT_HANDLE), self, &copy, 0,
                                              FALSE, DUPLICATE_SAME_ACCESS));
  *opened = code ? NO_FILE : (file_handle)copy;
  return code;
}

// Merely opening a named pipe would use it up. Those and the devices are all under `\\.\`.
bool pl_file_is_regular(const char *path) {
  wchar_t wide[PATH_SIZE], full[PATH_SIZE];
  if (pl_widen(path, wide, PATH_SIZE)) return false;
  const DWORD length = GetFullPathNameW(wide, PATH_SIZE, full, NULL);
  if (!length || length >= PATH_SIZE || !wcsncmp(full, L"\\\\.\\", 4)) return false;
  return GetFileAttributesW(wide) != INVALID_FILE_ATTRIBUTES && !is_folder(wide);
}

// A pipe holds only 4 KB by default, so this yields to the writer a few times before it sleeps.
static int read_pipe(file_handle pipe, void *out, size_t size, size_t *got) {
  enum { TURNS = 64 };
  for (int turn = 0; turn < TURNS; turn++, SwitchToThread()) {
    const int code = pl_read_pipe(pipe, out, size, got);
    if (code != EAGAIN) return code;
  }
  pl_wait_briefly();
  return EAGAIN;
}

int pl_file_read(file_handle file, void *out, size_t size, size_t *got) {
  HANDLE handle = pl_handle_of(file);
  if (GetFileType(handle) == FILE_TYPE_PIPE) return read_pipe(file, out, at_once(size), got);

  DWORD read = 0, mode = 0;
  *got = 0;
  if (GetConsoleMode(handle, &mode) && WaitForSingleObject(handle, WAIT_MILLISECONDS))
    return EAGAIN;
  SetLastError(ERROR_SUCCESS);
  const BOOL succeeded = ReadFile(handle, out, (DWORD)at_once(size), &read, NULL);
  if (GetLastError() == ERROR_OPERATION_ABORTED) return EAGAIN; // by Ctrl-C
  *got = read;
  return pl_outcome(succeeded);
}

int pl_file_create(const char *path, const char *like, file_handle *created) {
  wchar_t old[PATH_SIZE];
  DWORD permissions[1024], needed = 0; // enough for a hundred entries
  const bool has_permissions =
      !pl_widen(like, old, PATH_SIZE) &&
      GetFileSecurityW(old, DACL_SECURITY_INFORMATION, permissions, sizeof permissions, &needed);
  SECURITY_ATTRIBUTES security = {sizeof security, has_permissions ? permissions : NULL, FALSE};
  return open_file(path, GENERIC_WRITE, CREATE_NEW, &security, created);
}

// The folder is the user's own, so a name need only be new.
int pl_file_create_temporary(const char *suffix, char path[PATH_SIZE], file_handle *created) {
  wchar_t wide[MAX_PATH + 1];
  char folder[3 * MAX_PATH + 1] = "the folder for temporary files";
  *created = NO_FILE;
  int code = pl_outcome(GetTempPathW(MAX_PATH + 1, wide) &&
                        WideCharToMultiByte(CP_UTF8, 0, wide, -1, folder, sizeof folder, 0, 0));

  for (unsigned attempt = 0; code == EEXIST || (!code && !attempt); attempt++) {
    snprintf(path, PATH_SIZE, "%splsat-%lx-%x%s", folder, GetCurrentProcessId(), attempt, suffix);
    code = open_file(path, GENERIC_WRITE, CREATE_NEW, NULL, created);
  }
  if (code) snprintf(path, PATH_SIZE, "%s", folder);
  return code;
}

int pl_file_write(file_handle file, const void *bytes, size_t size) {
  DWORD written = 0;
  for (size_t done = 0; done < size; done += written)
    if (!WriteFile(pl_handle_of(file), (const char *)bytes + done, (DWORD)at_once(size - done),
                   &written, NULL))
      return pl_outcome(FALSE);
  return 0;
}

int pl_file_sync(file_handle file) { return pl_outcome(FlushFileBuffers(pl_handle_of(file))); }

int pl_file_close(file_handle file) { return pl_outcome(CloseHandle(pl_handle_of(file))); }

int pl_file_rename(const char *from, const char *to) {
  wchar_t old[PATH_SIZE], new[PATH_SIZE];
  int code = pl_widen(from, old, PATH_SIZE);
  if (!code) code = pl_widen(to, new, PATH_SIZE);
  if (code) return code;
  code = pl_outcome(MoveFileExW(old, new, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH));
  return explained(code, new);
}

void pl_file_remove(const char *path) {
  wchar_t wide[PATH_SIZE];
  if (!pl_widen(path, wide, PATH_SIZE)) DeleteFileW(wide);
}

int pl_stream_create(const char *path, FILE **created) {
  wchar_t wide[PATH_SIZE];
  *created = NULL;
  const int code = pl_widen(path, wide, PATH_SIZE);
  if (code) return code;
  *created = _wfopen(wide, L"wb");
  if (!*created) return explained(errno, wide);
  SetHandleInformation(pl_handle_of(_get_osfhandle(_fileno(*created))), HANDLE_FLAG_INHERIT, 0);
  return 0;
}

int64_t pl_stream_position(FILE *stream) { return _ftelli64(stream); }

int pl_stream_cut(FILE *stream, int64_t position) {
  if (fflush(stream) || _fseeki64(stream, position, SEEK_SET)) return errno;
  return pl_outcome(SetEndOfFile(pl_handle_of(_get_osfhandle(_fileno(stream)))));
}
