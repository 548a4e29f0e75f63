#include "platform/library.h"

#include "platform/windows/system.h"

void pl_keep_library_loaded(void) {
  static const wchar_t inside = 0;
  HMODULE library = NULL;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     &inside, &library);
}
