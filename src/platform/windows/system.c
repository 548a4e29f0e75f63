#include "platform/windows/system.h"

#include <errno.h>

int pl_outcome(BOOL succeeded) {
  if (succeeded) return 0;
  switch (GetLastError()) {
  case ERROR_FILE_NOT_FOUND:
  case ERROR_PATH_NOT_FOUND:
  case ERROR_INVALID_DRIVE:
  case ERROR_BAD_NETPATH:
  case ERROR_BAD_NET_NAME: return ENOENT;
  case ERROR_ACCESS_DENIED: return EACCES;
  case ERROR_SHARING_VIOLATION:
  case ERROR_LOCK_VIOLATION: return EBUSY;
  case ERROR_FILE_EXISTS:
  case ERROR_ALREADY_EXISTS: return EEXIST;
  case ERROR_DISK_FULL:
  case ERROR_HANDLE_DISK_FULL: return ENOSPC;
  case ERROR_FILE_TOO_LARGE: return EFBIG;
  case ERROR_WRITE_PROTECT: return EROFS;
  case ERROR_NOT_ENOUGH_MEMORY:
  case ERROR_OUTOFMEMORY: return ENOMEM;
  case ERROR_TOO_MANY_OPEN_FILES: return EMFILE;
  case ERROR_FILENAME_EXCED_RANGE:
  case ERROR_INSUFFICIENT_BUFFER: return ENAMETOOLONG;
  case ERROR_INVALID_NAME:
  case ERROR_BAD_PATHNAME: return EINVAL;
  case ERROR_DIRECTORY: return ENOTDIR;
  case ERROR_BAD_EXE_FORMAT:
  case ERROR_EXE_MACHINE_TYPE_MISMATCH: return ENOEXEC;
  default: return EIO;
  }
}

int pl_widen(const char *text, wchar_t *out, size_t room) {
  if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, out, (int)room)) return 0;
  return pl_outcome(GetLastError() == ERROR_NO_UNICODE_TRANSLATION &&
                    MultiByteToWideChar(CP_ACP, 0, text, -1, out, (int)room));
}

// If peeking fails, the pipe is read anyway, which may block.
int pl_read_pipe(file_handle pipe, void *out, size_t size, size_t *got) {
  DWORD waiting = 0, read = 0;
  *got = 0;
  if (PeekNamedPipe(pl_handle_of(pipe), NULL, 0, NULL, &waiting, NULL) && !waiting) return EAGAIN;

  const BOOL succeeded = ReadFile(pl_handle_of(pipe), out, (DWORD)size, &read, NULL);
  *got = read;
  return pl_outcome(succeeded || GetLastError() == ERROR_BROKEN_PIPE);
}

// Sleep may round up to 16 ms, which is a whole frame. Windows 10 has a timer that does not.
void pl_wait_briefly(void) {
  enum { HIGH_RESOLUTION = 2, TICKS_PER_MILLISECOND = 10000 };
  const LARGE_INTEGER from_now = {.QuadPart = -WAIT_MILLISECONDS * TICKS_PER_MILLISECOND};
  HANDLE timer = CreateWaitableTimerExW(NULL, NULL, HIGH_RESOLUTION, TIMER_ALL_ACCESS);
  if (timer && SetWaitableTimer(timer, &from_now, 0, NULL, NULL, FALSE))
    WaitForSingleObject(timer, INFINITE);
  else
    Sleep(WAIT_MILLISECONDS);
  if (timer) CloseHandle(timer);
}
