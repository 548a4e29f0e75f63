// The two files of a refutation: the DRAT proof at `path`, and the clauses at `path` + ".cnf".
#ifndef PLSAT_BACKEND_PROOF_H
#define PLSAT_BACKEND_PROOF_H

#include "base/clauses.h"

typedef struct proof_files proof_files;

proof_files *pl_proof_open(context *ctx, const char *path);
void pl_proof_close(proof_files *p);
// The FILE that the solver writes its steps to.
void *pl_proof_stream(const proof_files *p);
void pl_proof_add(proof_files *p, const lit *lits, size_t size);
// Completes both files. The assumptions that the refutation used join the clauses as units.
void pl_proof_conclude(proof_files *p, const lit *assumed, size_t count);
// Removes the final empty clause from the proof, as it holds only under those assumptions.
void pl_proof_resume(proof_files *p);

#endif
