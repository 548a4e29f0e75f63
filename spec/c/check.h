// What the C tests share.
#ifndef PLSAT_SPEC_C_CHECK_H
#define PLSAT_SPEC_C_CHECK_H

#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))

static inline _Noreturn void check_failed(const char *file, int line, const char *condition) {
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
  abort();
}

// Lua source that defines `pigeons(holes)`, a formula that is slow to refute.
#define PIGEONS                                                                                    \
  "function pigeons(n) local v, all = plsat.pool(), {} "                                           \
  "for p = 0, n do local row = {} for h = 1, n do row[h] = v(p, h) "                               \
  "for q = 0, p - 1 do all[#all + 1] = -v(p, h) + -v(q, h) end end "                               \
  "all[#all + 1] = plsat.any(row) end return plsat.all(all) end "

#endif
