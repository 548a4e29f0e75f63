#include "engine/heuristic.h"

static void search_locally(heuristic_worker *w) { pl_search_locally(w->ctx, w->given); }

const heuristic pl_local_search = {"local_search", search_locally};

const heuristic *const pl_heuristics[HEURISTICS] = {&pl_local_search, &pl_submodel_lns};
