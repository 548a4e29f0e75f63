// The time.
#ifndef PLSAT_PLATFORM_CLOCK_H
#define PLSAT_PLATFORM_CLOCK_H

// Seconds on a clock that never goes back. Always positive.
double pl_now(void);

#endif
