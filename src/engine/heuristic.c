#include "engine/heuristic.h"

static void search_locally(heuristic_worker *w) { pl_search_locally(w->ctx, w->given); }

const heuristic *const pl_heuristics[HEURISTICS] = {&(const heuristic){"local_search", search_locally}};
