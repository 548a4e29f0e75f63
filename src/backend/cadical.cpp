// CaDiCaL ends the process when it is misused, so this file keeps to its state machine: it asks for
// values only after a model, and only of variables that it knows; for failed assumptions only after
// a refutation. It pauses from inside CaDiCaL's termination callback, so a pause costs no progress.
#include "backend/driver.h"
#include "base/numbers.h"

#include <algorithm>
#include <cadical.hpp>
#include <climits>
#include <cstdio>
#include <vector>

namespace {

class Adapter final : CaDiCaL::Terminator, CaDiCaL::Learner {
public:
  Adapter(backend *owner, const driver_settings &settings)
      : host(owner), seeded(settings.seeded), random(settings.seed) {
    // Options that this version lacks are refused harmlessly.
    solver.set("quiet", 1);
    solver.set("profile", 0);
    solver.set("factor", 0); // adds variables of its own, which breaks incremental use
    solver.set("terminateint", 0);
    solver.set("seed", static_cast<int>(settings.seed % 2000000000));
    if (settings.many_calls || seeded) solver.set("lucky", 0);
    if (settings.many_calls) solver.set("phase", 0);
    if (settings.proof) {
      solver.set("binary", 0);
      solver.trace_proof(static_cast<FILE *>(settings.proof), "<proof>");
      // Bringing back an eliminated variable has no place in a DRAT proof.
      freeze_all = settings.many_calls;
    }
    solver.connect_terminator(this);
    solver.connect_learner(this);
  }

  backend *const host;
  CaDiCaL::Solver solver;
  std::vector<lit> assumptions;

  void add(const lit *lits, size_t size) {
    for (size_t i = 0; i < size; i++) solver.add(pl_to_dimacs(lits[i]));
    solver.add(0);
    for (size_t i = 0; i < size && freeze_all; i++) freeze(lits[i]);
    literals += size;
    if (++additions % 1024 == 0) report_memory();
    pl_backend_spend(host, 20);
  }

  answer run(const lit *assumed, size_t count, uint64_t allowed) {
    enum { SHUFFLED_CONFLICTS = 1000 };
    assumptions.assign(assumed, assumed + count);
    for (const lit l : assumptions) freeze(l);
    if (!report_memory()) return ANSWER_UNKNOWN;
    if (seeded && allowed > SHUFFLED_CONFLICTS) {
      // Its seed alone rarely changes the model, but random phases do. They are slow to search
      // with.
      for (int v = 1; v <= solver.vars(); v++) solver.phase(pl_random(&random) & 1U ? v : -v);
      const answer found = search(SHUFFLED_CONFLICTS);
      if (found != ANSWER_UNKNOWN || !pl_backend_spend(host, 0)) return found;
      for (int v = 1; v <= solver.vars(); v++) solver.unphase(v);
      seeded = false;
    }
    return search(allowed);
  }

private:
  bool seeded, freeze_all = false;
  uint64_t random;
  size_t additions = 0, literals = 0, learnt = 0, learnt_literals = 0, unreported = 0;

  void freeze(lit l) {
    const int v = static_cast<int>(pl_variable(l));
    if (v > solver.vars() || !solver.frozen(v)) solver.freeze(v);
  }

  answer search(uint64_t allowed) {
    for (const lit l : assumptions) solver.assume(pl_to_dimacs(l));
    if (allowed < INT_MAX) solver.limit("conflicts", static_cast<int>(allowed) + 1);
    variables = static_cast<size_t>(solver.vars());
    pl_backend_spend(host, 2 * variables);
    searching = true;
    const int status = solver.solve();
    searching = false;
    if (status == 10) return ANSWER_SATISFIABLE;
    return status == 20 ? ANSWER_UNSATISFIABLE : ANSWER_UNKNOWN;
  }

  size_t variables = 0;
  bool searching = false;

  // It may not be asked for its size while it searches. It keeps some 300 * sqrt(n) of n learnt
  // clauses.
  bool report_memory() {
    if (!searching) variables = static_cast<size_t>(solver.vars());
    const size_t kept = std::min(learnt, size_t{300} << (pl_bit_width(learnt) / 2));
    const size_t each = 80 + 4 * learnt_literals / std::max(learnt, size_t{1});
    return pl_backend_holds_memory(host,
                                   300 * variables + 90 * additions + 6 * literals + kept * each);
  }

  bool terminate() override {
    for (; unreported; unreported--)
      if (!pl_backend_conflict(host) || !report_memory()) break;
    unreported = 0;
    return !pl_backend_spend(host, 200);
  }

  // The only way to count its conflicts.
  bool learning(int size) override {
    learnt++;
    unreported++;
    learnt_literals += static_cast<size_t>(size);
    return false;
  }

  void learn(int /*literal*/) override {}
};

template <typename Action> void guarded(void *solver, Action action) {
  Adapter &adapter = *static_cast<Adapter *>(solver);
  try {
    action(adapter);
  } catch (...) {
    pl_backend_out_of_memory(adapter.host);
  }
}

void *create(backend *host, const driver_settings *settings) {
  try {
    return new Adapter(host, *settings);
  } catch (...) {
    pl_backend_out_of_memory(host);
    return nullptr;
  }
}

void destroy(void *solver) { delete static_cast<Adapter *>(solver); }

void add(void *solver, const lit *lits, size_t size) {
  guarded(solver, [=](Adapter &a) { a.add(lits, size); });
}

answer solve(void *solver, const lit *assumed, size_t count, uint64_t conflicts) {
  answer found = ANSWER_UNKNOWN;
  guarded(solver, [&](Adapter &a) { found = a.run(assumed, count, conflicts); });
  return found;
}

// What `val` says of a negative literal differs between versions.
void values(void *solver, uint8_t *out, uint32_t variables) {
  guarded(solver, [=](Adapter &a) {
    const int known = a.solver.vars();
    for (int v = 1; v <= static_cast<int>(variables); v++)
      out[v] = v <= known && a.solver.val(v) > 0;
  });
}

size_t core(void *solver, lit *out) {
  size_t size = 0;
  guarded(solver, [&](Adapter &a) {
    for (const lit l : a.assumptions)
      if (a.solver.failed(pl_to_dimacs(l))) out[size++] = l;
  });
  return size;
}

void prefer(void *solver, lit l) {
  guarded(solver, [=](Adapter &a) {
    if (static_cast<int>(pl_variable(l)) <= a.solver.vars()) a.solver.phase(pl_to_dimacs(l));
  });
}

void flush(void *solver) {
  guarded(solver, [](Adapter &a) { a.solver.flush_proof_trace(); });
}

} // namespace

const driver pl_cadical_driver = {create, destroy, add,     solve,   values,
                                  core,   prefer,  nullptr, nullptr, flush};
