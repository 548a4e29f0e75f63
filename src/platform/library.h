#ifndef PLSAT_PLATFORM_LIBRARY_H
#define PLSAT_PLATFORM_LIBRARY_H

// Makes unloading the shared library that contains this code do nothing, if there is one.
void pl_keep_library_loaded(void);

#endif
