#include "base/output.h"

#include "base/task.h"

// Writing a piece to the system's cache takes about one period between checkpoints.
enum { PIECE = 1 << 16, BYTES_PER_WORK = 8 };

void pl_write_all(context *ctx, const char *path, file_handle file, const void *bytes,
                  size_t size) {
  for (size_t done = 0; done < size && pl_tick(ctx, PIECE / BYTES_PER_WORK); done += PIECE) {
    const int code =
        pl_file_write(file, (const char *)bytes + done, MIN(size - done, (size_t)PIECE));
    pl_check_system(ctx, PLSAT_ERROR_FILE, path, code);
  }
}
