// Files. A function that can fail returns 0, or a code of <errno.h>. No child process inherits a
// file that is opened here. On Windows a path is UTF-8.
#ifndef PLSAT_PLATFORM_FILE_H
#define PLSAT_PLATFORM_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef intptr_t file_handle;
enum { NO_FILE = -1, PATH_SIZE = 4096 };

// The longest that a read waits, so that its caller can stop or yield within a frame.
enum { WAIT_MILLISECONDS = 1 };

void pl_describe_error(int code, char *out, size_t size);

// Opens a file for reading. A null path means standard input.
int pl_file_open(const char *path, file_handle *opened);
// Returns false for a pipe or a device, whose bytes can be read only once.
bool pl_file_is_regular(const char *path);
// Returns EAGAIN if nothing arrived in time. At the end of the file `*got` is 0.
int pl_file_read(file_handle file, void *out, size_t size, size_t *got);

// Creates a file, or returns EEXIST. The file gets the permissions of `like`, if that exists.
int pl_file_create(const char *path, const char *like, file_handle *created);
// Creates a private temporary file. `path` receives its full name, or on failure the folder's.
int pl_file_create_temporary(const char *suffix, char path[PATH_SIZE], file_handle *created);
int pl_file_write(file_handle file, const void *bytes, size_t size);
// Returns once what was written would survive a crash.
int pl_file_sync(file_handle file);
int pl_file_close(file_handle file);

// Renames atomically, even if `to` exists.
int pl_file_rename(const char *from, const char *to);
void pl_file_remove(const char *path);

// Opens a FILE for a library to write to. An existing file is emptied.
int pl_stream_create(const char *path, FILE **created);
int64_t pl_stream_position(FILE *stream);
// Truncates the stream at `position`.
int pl_stream_cut(FILE *stream, int64_t position);

#endif
