#include "search/maxsat.h"

static void search(void *question) {
  pl_optimiser_advance(((maxsat_question *)question)->optimiser);
}

static void conclude(void *question) {
  maxsat_question *const q = question;
  q->found = pl_optimiser_result(q->optimiser);
  q->query.answer = q->found.answer;
}

// The optimiser may read from its keeper as it is cancelled, so it goes first.
static void clear(void *question) {
  const maxsat_question *const q = question;
  pl_release(q->found.model);
  pl_release(q->optimiser);
  pl_release(q->keeper);
}

const question_kind pl_maxsat_kind = {sizeof(maxsat_question), search, conclude, clear};
