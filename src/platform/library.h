// The shared library that this code is in, if it is in one.
#ifndef PLSAT_PLATFORM_LIBRARY_H
#define PLSAT_PLATFORM_LIBRARY_H

// From now on, unloading it does nothing.
void pl_keep_library_loaded(void);

#endif
