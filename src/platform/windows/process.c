// The program and its descendants are in a Windows job object, which kills them when its last
// handle is closed. That handle is the lifeline, so no watchdog is needed, but nothing is left to
// remove the scratch file. Windows cannot ask a program to stop, so the program is killed at once.
#include "platform/process.h"

#include "platform/windows/command.h"

#include <errno.h>

enum { STANDARD_FILES = 3, PIPE_CAPACITY = 65536 };

static void close_if_open(file_handle *file) {
  if (*file != NO_FILE) pl_file_close(*file);
  *file = NO_FILE;
}

static void close_all(process *p) {
  close_if_open(&p->streams[PROCESS_OUTPUT]);
  close_if_open(&p->streams[PROCESS_ERRORS]);
  close_if_open(&p->lifeline);
}

static int open_job_object(file_handle *object) {
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {0};
  limits.BasicLimitInformation.LimitFlags =
      JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
  HANDLE made = CreateJobObjectW(NULL, NULL);
  if (made) *object = (file_handle)made;
  return pl_outcome(made && SetInformationJobObject(made, JobObjectExtendedLimitInformation,
                                                    &limits, sizeof limits));
}

static int open_pipe(file_handle *read_end, file_handle *write_end) {
  HANDLE ends[2];
  if (!CreatePipe(&ends[0], &ends[1], NULL, PIPE_CAPACITY)) return pl_outcome(FALSE);
  *read_end = (file_handle)ends[0];
  *write_end = (file_handle)ends[1];
  return 0;
}

// The child inherits only these files, shows no window, and is suspended until it is in the job.
static int spawn(process *p, const wchar_t *program, wchar_t *line,
                 const file_handle files[STANDARD_FILES]) {
  HANDLE handles[STANDARD_FILES];
  for (int i = 0; i < STANDARD_FILES; i++) {
    handles[i] = pl_handle_of(files[i]);
    SetHandleInformation(handles[i], HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  }

  void *attributes[32]; // several times what a list of one takes
  SIZE_T size = sizeof attributes;
  STARTUPINFOEXW startup = {{sizeof startup, .dwFlags = STARTF_USESTDHANDLES,
                             .hStdInput = handles[0], .hStdOutput = handles[1],
                             .hStdError = handles[2]},
                            (LPPROC_THREAD_ATTRIBUTE_LIST)attributes};
  if (!InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size)) return ENOMEM;

  PROCESS_INFORMATION child = {0};
  int code = pl_outcome(
      UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                handles, sizeof handles, NULL, NULL) &&
      CreateProcessW(program, line, NULL, NULL, TRUE,
                     CREATE_SUSPENDED | CREATE_NO_WINDOW | EXTENDED_STARTUPINFO_PRESENT, NULL, NULL,
                     &startup.StartupInfo, &child));
  DeleteProcThreadAttributeList(startup.lpAttributeList);
  if (code) return code;

  code = pl_outcome(AssignProcessToJobObject(pl_handle_of(p->lifeline), child.hProcess) &&
                    ResumeThread(child.hThread) != (DWORD)-1);
  CloseHandle(child.hThread);
  p->id = (intptr_t)child.hProcess;
  if (code) pl_process_end(p);
  return code;
}

int pl_process_start(process *p, char *const *words, const char *scratch) {
  (void)scratch;
  *p = (process){.streams = {NO_FILE, NO_FILE}, .lifeline = NO_FILE};
  wchar_t program[PATH_SIZE], line[LINE_SIZE];
  file_handle files[STANDARD_FILES] = {NO_FILE, NO_FILE, NO_FILE};

  int code = pl_find_program(words[0], program);
  if (!code) code = pl_join_words(words, line);
  if (!code) code = open_job_object(&p->lifeline);
  if (!code) code = pl_file_open("NUL", &files[0]);
  if (!code) code = open_pipe(&p->streams[PROCESS_OUTPUT], &files[1]);
  if (!code) code = open_pipe(&p->streams[PROCESS_ERRORS], &files[2]);
  if (!code) code = spawn(p, program, line, files);

  for (int i = 0; i < STANDARD_FILES; i++) close_if_open(&files[i]);
  if (code) close_all(p);
  return code;
}

bool pl_process_poll(process *p, output_handler *take, void *reader) {
  const bool exited = WaitForSingleObject(pl_handle_of(p->id), 0) == WAIT_OBJECT_0;
  bool written = false;
  for (process_stream s = 0; s < PROCESS_STREAMS; s++) {
    char buffer[PIPE_CAPACITY / 4];
    size_t size = 0;
    if (p->streams[s] == NO_FILE) continue;
    if (pl_read_pipe(p->streams[s], buffer, sizeof buffer, &size) == EAGAIN) continue;
    if (size)
      take(reader, s, buffer, size);
    else
      close_if_open(&p->streams[s]);
    written |= size > 0;
  }

  if (!written && !exited) pl_wait_briefly();
  return written || !exited;
}

// Terminating a job object is asynchronous, and a file that a process has open cannot be removed.
static void await_empty_job_object(file_handle object) {
  enum { MOST_WAITS = 3000 / WAIT_MILLISECONDS }; // as long as other systems allow
  JOBOBJECT_BASIC_ACCOUNTING_INFORMATION counts;
  for (int i = 0; i < MOST_WAITS; i++) {
    if (!QueryInformationJobObject(pl_handle_of(object), JobObjectBasicAccountingInformation,
                                   &counts, sizeof counts, NULL) ||
        !counts.ActiveProcesses)
      return;
    pl_wait_briefly();
  }
}

process_outcome pl_process_end(process *p) {
  HANDLE child = pl_handle_of(p->id);
  TerminateJobObject(pl_handle_of(p->lifeline), 1);
  TerminateProcess(child, 1); // it may never have joined
  WaitForSingleObject(child, INFINITE);

  DWORD status = 0;
  GetExitCodeProcess(child, &status);
  CloseHandle(child);
  await_empty_job_object(p->lifeline);
  close_all(p);
  return (process_outcome){false, (int)status};
}
