#ifndef PLSAT_PLATFORM_CLOCK_H
#define PLSAT_PLATFORM_CLOCK_H

// Returns seconds on a monotonic clock. The value is always positive.
double pl_now(void);

#endif
