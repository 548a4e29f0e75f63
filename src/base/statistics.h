// The statistics of one call: the size of its model, and what each subsolver spent and found.
#ifndef PLSAT_BASE_STATISTICS_H
#define PLSAT_BASE_STATISTICS_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t booleans, integers;
  uint64_t clauses, constraints; // The second counts all that are not clauses.
  uint64_t components;
} model_size;

// A subsolver has one of these for all the components that it worked on.
typedef struct {
  const char *name; // It is a static string, and is compared by address.
  double seconds;
  uint64_t work;
  uint64_t solutions, bounds; // These count the times that it improved on the best known.
} subsolver_statistics;

// There is room for the engine's subsolvers, and for the six other names that a call can show.
enum { MOST_SUBSOLVERS = 18 };

typedef struct {
  double seconds;
  uint64_t conflicts;
  model_size before, after; // presolve
  size_t count;
  subsolver_statistics subsolvers[MOST_SUBSOLVERS];
} statistics;

// Adds the figures to those of the subsolver that has the same name.
void pl_add_statistics(statistics *s, subsolver_statistics more);

// A line has room for a name and five numbers of 20 digits. Five lines come before the subsolvers.
enum {
  STATISTICS_LINE_SIZE = 140,
  STATISTICS_TEXT_SIZE = (5 + MOST_SUBSOLVERS) * STATISTICS_LINE_SIZE
};

// Writes them as a table, and returns `out`. Each line starts with `prefix` (4 bytes at most).
const char *pl_format_statistics(const statistics *s, const char *prefix,
                                 char out[STATISTICS_TEXT_SIZE]);

#endif
