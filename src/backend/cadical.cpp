// CaDiCaL aborts when it is misused, so this file follows its state machine. It asks for values
// only after a model and only of known variables, and for failed assumptions only after a
// refutation. It pauses inside CaDiCaL's termination callback, so a pause loses no progress.
#include "backend/driver.h"
#include "base/numbers.h"

#include <algorithm>
#include <cadical.hpp>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <vector>

// CaDiCaL takes options from the environment. With some it prints, and with CADICAL_API_TRACE a
// second solver ends the process. So the build points its `getenv` here (CaDiCaL.cmake).
extern "C" char *pl_empty_environment(const char * /*name*/) { return nullptr; }

namespace {

// CaDiCaL's memory use in bytes, as measured with version 1.5.3.
enum : size_t {
  EMPTY_SOLVER = 16 << 10,
  PER_VARIABLE = 300,
  PER_CLAUSE = 90,
  PER_LITERAL = 6,
  PER_LEARNT = 80
};

// In units of work.
enum : size_t {
  ADDING_A_CLAUSE = 20,
  ADDING_A_VARIABLE = 10,
  STARTING_PER_VARIABLE = 2,
  BETWEEN_CALLBACKS = 200,
  FOR_A_CONFLICT = 5000 // includes propagation and inprocessing, which it does not report
};

// Makes the variables up to `highest`. Version 2.2 renamed `reserve` to `resize`, and version 3
// has only the new name. The argument 0 is an int, so the first is chosen if it compiles.
template <typename Solver>
auto make_variables(Solver &solver, int highest, int /*preferred*/)
    -> decltype(solver.resize(highest)) {
  solver.resize(highest);
}

template <typename Solver> void make_variables(Solver &solver, int highest, long /*fallback*/) {
  solver.reserve(highest);
}

class Adapter final : CaDiCaL::Terminator, CaDiCaL::Learner {
public:
  Adapter(backend *owner, const driver_settings &settings)
      : host(owner), seeded(settings.seeded), random(settings.seed) {
    // Options that this version lacks are refused harmlessly.
    solver.set("quiet", 1);
    solver.set("profile", 0);
    // Factoring (bounded variable addition) takes variable numbers that plsat would use later.
    // Without it, version 3 need not be told of a variable before a clause has it.
    solver.set("factor", 0);
    solver.set("factorcheck", 0);
    // Some versions keep the last call's decisions, which would overrule the preferred phases.
    solver.set("ilb", 0);
    solver.set("ilbassumptions", 0);
    // Version 2.2 tries lucky phases under assumptions too, and eliminates variables before the
    // first search. Neither heeds the preferred phases, so a hint would be lost.
    solver.set("luckyassumptions", 0);
    solver.set("preprocesslight", 0);
    solver.set("terminateint", 0);
    solver.set("seed", static_cast<int>(settings.seed % 2000000000));
    if (settings.many_calls || seeded) solver.set("lucky", 0);
    if (settings.many_calls) solver.set("phase", 0);
    if (settings.proof) {
      solver.set("binary", 0);
      solver.trace_proof(static_cast<FILE *>(settings.proof), "<proof>");
      // A DRAT proof cannot express the restoring of an eliminated variable.
      freeze_all = settings.many_calls;
    }
    solver.connect_terminator(this);
    solver.connect_learner(this);
  }

  backend *const host;
  CaDiCaL::Solver solver;
  std::vector<lit> assumptions;

  void add(const lit *lits, size_t size) {
    additions++;
    literals += size;
    if (!declare(lits, size)) return;
    for (size_t i = 0; i < size; i++) solver.add(pl_to_dimacs(lits[i]));
    solver.add(0);
    for (size_t i = 0; i < size && freeze_all; i++) freeze(lits[i]);
    pl_backend_spend(host, ADDING_A_CLAUSE + size / 4);
  }

  answer run(const lit *assumed, size_t count, uint64_t allowed) {
    enum {
      SHUFFLED_CONFLICTS = 1000
    }; // an instance that needs more is hard enough for speed to matter
    if (!declare(assumed, count)) return ANSWER_UNKNOWN;
    assumptions.assign(assumed, assumed + count);
    for (const lit l : assumptions) freeze(l);

    if (seeded && allowed > SHUFFLED_CONFLICTS) {
      // The seed alone rarely changes the model. Random phases do, but they slow the search down.
      for (int v = 1; v <= solver.vars(); v++)
        if (!is_preferred(v)) solver.phase(pl_random(&random) & 1U ? v : -v);
      const answer found = search(SHUFFLED_CONFLICTS);
      if (found != ANSWER_UNKNOWN || !pl_backend_spend(host, 0)) return found;
      for (int v = 1; v <= solver.vars(); v++)
        if (!is_preferred(v)) solver.unphase(v);
      seeded = false;
    }
    return search(allowed);
  }

  void prefer(lit l, bool is_on) {
    const size_t v = pl_variable(l);
    if (static_cast<int>(v) > solver.vars()) return;
    preferred.resize(std::max(preferred.size(), v + 1));
    preferred[v] = is_on;
    if (is_on)
      solver.phase(pl_to_dimacs(l));
    else
      solver.unphase(pl_to_dimacs(l));
  }

private:
  std::vector<bool> preferred; // by variable
  bool seeded, freeze_all = false;
  uint64_t random;
  size_t variables = 0, additions = 0, literals = 0, learnt = 0, learnt_literals = 0,
         unreported = 0;

  // Charges memory for the literals and creates their variables. CaDiCaL creates all variables up
  // to the highest in one call that cannot pause, so it gets a batch at a time.
  bool declare(const lit *lits, size_t size) {
    enum : size_t { BATCH = 1 << 14 }; // about a millisecond
    const size_t highest = pl_highest_variable(static_cast<uint32_t>(variables), lits, size);
    if (!charge(highest)) return false;

    while (highest - variables > BATCH) {
      variables += BATCH;
      make_variables(solver, static_cast<int>(variables), 0);
      if (!pl_backend_spend(host, BATCH * ADDING_A_VARIABLE)) return false;
    }
    variables = highest;
    return true;
  }

  bool is_preferred(int v) const {
    return static_cast<size_t>(v) < preferred.size() && preferred[static_cast<size_t>(v)];
  }

  void freeze(lit l) {
    const int v = static_cast<int>(pl_variable(l));
    if (v > solver.vars() || !solver.frozen(v)) solver.freeze(v);
  }

  answer search(uint64_t allowed) {
    for (const lit l : assumptions) solver.assume(pl_to_dimacs(l));
    if (allowed < INT_MAX) solver.limit("conflicts", static_cast<int>(allowed) + 1);
    pl_backend_spend(host, STARTING_PER_VARIABLE * variables);
    const int status = solver.solve();
    if (status == 10) return ANSWER_SATISFIABLE;
    return status == 20 ? ANSWER_UNSATISFIABLE : ANSWER_UNKNOWN;
  }

  // CaDiCaL keeps about 300 * sqrt(n) of n learnt clauses.
  bool charge(size_t highest_variable) {
    const size_t kept = std::min(learnt, size_t{300} << (pl_bit_width(learnt) / 2));
    const size_t each = learnt ? PER_LEARNT + sizeof(int) * learnt_literals / learnt : 0;
    return pl_backend_holds_memory(host, EMPTY_SOLVER + PER_VARIABLE * highest_variable +
                                             PER_CLAUSE * additions + PER_LITERAL * literals +
                                             kept * each);
  }

  bool terminate() override {
    const size_t work = BETWEEN_CALLBACKS + FOR_A_CONFLICT * unreported;
    for (; unreported; unreported--)
      if (!pl_backend_conflict(host) || !charge(variables)) break;
    unreported = 0;
    return !pl_backend_spend(host, work);
  }

  // This callback is the only way to count CaDiCaL's conflicts.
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
#ifndef PLSAT_CADICAL_SEALED
  // With one of these set, CaDiCaL writes a file, and aborts at a second solver or at a proof.
  for (const char *const name :
       {"CADICAL_API_TRACE", "CADICALAPITRACE", "CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"}) {
    if (!getenv(name)) continue; // NOLINT(concurrency-mt-unsafe)
    char message[128];           // the sentence and the longest name
    snprintf(message, sizeof message, "CaDiCaL could end the process because %s is set; unset it",
             name);
    pl_backend_refuse(host, message);
    return nullptr;
  }
#endif
  if (!pl_backend_holds_memory(host, EMPTY_SOLVER)) return nullptr;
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

void prefer(void *solver, lit l, bool is_on) {
  guarded(solver, [=](Adapter &a) { a.prefer(l, is_on); });
}

void flush(void *solver) {
  guarded(solver, [](Adapter &a) { a.solver.flush_proof_trace(); });
}

} // namespace

const driver pl_cadical_driver = {create,  destroy, add,   solve,   values,  core,   prefer,
                                  nullptr, nullptr, flush, nullptr, nullptr, nullptr};
