#include "engine/heuristic.h"

#include "local/search.h"

static void search_locally(heuristic_worker *w) { pl_search_locally(w->ctx, w->problem); }

const char pl_local_search_name[] = "local_search";

// A run of annealing gains only near its end, and is about as long as all those before it.
const heuristic pl_local_search = {pl_local_search_name, search_locally, 1, 0.8};

const heuristic *const pl_heuristics[HEURISTICS] = {&pl_local_search, &pl_submodel_lns};
