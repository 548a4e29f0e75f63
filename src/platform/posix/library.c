#define _GNU_SOURCE // NOLINT: for dladdr

#include "platform/library.h"

#include <dlfcn.h>

void pl_keep_library_loaded(void) {
  static const char inside = 0;
  Dl_info found;
  if (!dladdr(&inside, &found)) return;
  void *const library = dlopen(found.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
  if (library) dlclose(library);
}
