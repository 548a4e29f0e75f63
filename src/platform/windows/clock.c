#include "platform/clock.h"

#include "platform/windows/system.h"

double pl_now(void) {
  LARGE_INTEGER ticks, per_second;
  QueryPerformanceCounter(&ticks);
  QueryPerformanceFrequency(&per_second);
  return (double)(ticks.QuadPart + 1) / (double)per_second.QuadPart;
}
