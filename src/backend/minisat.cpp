// MiniSat's own `solveLimited` resets its restart and clause-deletion schedules on every call, and
// can pause only by unwinding. So this subclass runs the CDCL loop itself, over MiniSat's clause
// store and VSIDS heap, and keeps the schedules and the trail from call to call.
//
// A single call uses MiniSat's schedules. Incremental use follows Glucose (Audemard and Simon,
// 2009; Audemard, Lagniez and Simon, 2013): clauses of low LBD (literal block distance) are kept
// permanently, and it restarts when the recent LBD exceeds the average. With a theory it keeps
// clauses as Glucose does, but uses Luby restarts unless the theory is in focused mode.
#include "backend/minisat_learning.h"
#include "base/numbers.h"

namespace {

using namespace plsat;

// Glucose's schedules, with the values of its papers unless a reason is given.
enum {
  LBD_KEPT = 2,           // a clause with at most this LBD is kept permanently...
  LONGEST_KEPT = 30,      // ...unless it is long, as clauses full of assumptions are
  LEAST_RESTART = 50,     // conflicts
  FIRST_REDUCTION = 2000, // conflicts; each interval is longer than the last
  REDUCTION_STEP = 300,
};
// Exponential moving averages of the LBD replace Glucose's queues (Biere and Fröhlich, 2015).
constexpr double recent_weight = 1.0 / 32, usual_weight = 1.0 / 8192, restart_margin = 1.15;

// In units of work.
enum {
  ADDING_A_VARIABLE = 8,
  ADDING_A_CLAUSE = 10,
  DECIDING = 3,
  LEARNING = 100,
  LEARNING_A_LITERAL = 10,
  REDUCING_A_CLAUSE = 20
};

class Stepper final : public Learning {
public:
  Stepper(backend *owner, const driver_settings &settings)
      : Learning(owner), is_glucose(settings.many_calls), seeded(settings.seeded),
        random(settings.seed) {
    max_learnts = 0;
    learntsize_adjust_confl = learntsize_adjust_start_confl;
    learntsize_adjust_cnt = learntsize_adjust_start_confl;
  }

  void add(const lit *lits, size_t size) {
    back_to(0);
    if (!ok || !declare(lits, size) || !charge(0, size)) return;
    buffer.clear();
    for (size_t i = 0; i < size; i++) buffer.push(to_minisat(lits[i]));
    add_clause(buffer);
    pl_backend_spend(host, ADDING_A_CLAUSE + take_work());
  }

  answer run(const lit *assumed, size_t count, uint64_t allowed, bool decide) {
    failed.clear();
    if (!ok) return ANSWER_UNSATISFIABLE;
    const lit highest = integers ? pl_positive(pl_theory_variables(integers)) : 0;
    if (!assume(assumed, count) || !declare(&highest, 1)) return ANSWER_UNKNOWN;
    if (!conflicts && !decisionLevel()) {
      ok = propagate_both() && (stopped || simplify());
      if (!ok) return ANSWER_UNSATISFIABLE;
    }
    max_learnts = std::max(max_learnts, nClauses() * learntsize_factor);
    return search(allowed, decide);
  }

  answer probe_further(lit l) {
    if (!declare_for_theory(l)) return ANSWER_UNKNOWN;
    assumptions.push(to_minisat(l));
    return search(UINT64_MAX, false);
  }

  bool is_open(lit l) const {
    return static_cast<int>(pl_variable(l)) > nVars() || value(to_minisat(l)) == l_Undef;
  }

  lit nth_decision(size_t i) const {
    const size_t level = static_cast<size_t>(assumptions.size()) + i;
    if (level >= static_cast<size_t>(decisionLevel())) return LIT_FALSE;
    return from_minisat(trail[trail_lim[static_cast<int>(level)]]);
  }

  void read(uint8_t *values, uint32_t variables) const {
    for (int v = 0; v < static_cast<int>(variables); v++)
      values[v + 1] = v < nVars() && value(v) == l_True;
  }

  void prefer(lit l, bool is_on) {
    if (is_on && declare(&l, 1)) preferred.growTo(nVars(), l_Undef);
    const Var v = var(to_minisat(l));
    if (v < preferred.size()) preferred[v] = is_on ? lbool(!pl_negated(l)) : l_Undef;
  }

  void attach(theory *t) {
    back_to(0);
    integers = t;
    is_glucose = true;
  }

  lit implied(size_t i) const {
    if (!decisionLevel() || i >= static_cast<size_t>(trail.size() - trail_lim[0])) return LIT_FALSE;
    return from_minisat(trail[trail_lim[0] + static_cast<int>(i)]);
  }

private:
  Minisat::vec<lbool> preferred; // by variable, up to the last that has had a preference
  bool is_glucose;
  search_mode mode = {};
  bool is_hooked = false;    // the latest decision came from the hook
  bool is_cut_short = false; // the host stopped it before the trail was fully propagated
  const bool seeded;
  uint64_t random;
  Minisat::vec<Lit> buffer;
  Minisat::vec<uint64_t> level_stamps;
  uint64_t luby_count = 1, luby_term = 1, restarted_at = 0, reduce_at = FIRST_REDUCTION,
           reductions = 0, restarts = 0;
  uint64_t began = 0; // the conflicts before this call
  Var scanned = -1;   // The variables before it are assigned. It is -1 if this call is not to scan.
  double recent_lbd = 0, usual_lbd = 0;

  answer search(uint64_t allowed, bool decide) {
    mode = pl_backend_mode(host);
    scanned = mode.hook && !seeded ? 0 : -1;
    for (began = conflicts;;) {
      if (!propagate_both()) {
        conflicts++;
        ok = decisionLevel() > 0;
        if (!ok) return ANSWER_UNSATISFIABLE;
        const bool goes_on = learn();
        if (!pl_backend_conflict(host) || !goes_on) return give_up();
        continue;
      }
      if (!pl_backend_spend(host, DECIDING + take_work()) || conflicts - began > allowed ||
          (integers && pl_theory_is_outdated(integers)))
        return give_up();
      if (decide && !restart_and_reduce()) return ANSWER_UNSATISFIABLE;
      if (!pl_backend_goes_on(host)) return give_up();

      if (decisionLevel() < assumptions.size()) {
        if (!place_assumption()) return ANSWER_UNSATISFIABLE;
      } else if (!decide) {
        return ANSWER_UNKNOWN;
      } else if (!branch()) {
        return ANSWER_SATISFIABLE;
      }
    }
  }

  void shuffle(Var v) {
    polarity[v] = static_cast<char>(pl_random(&random) & 1U);
    varBumpActivity(v,
                    1e-14 * pl_random_below(&random, 1000000000)); // far below one conflict's bump
  }

  bool declare(const lit *lits, size_t size) {
    enum { BATCH = 1024 }; // about one period between checkpoints
    const int highest = static_cast<int>(pl_highest_variable(0, lits, size));
    if (highest > nVars() && !charge(static_cast<size_t>(highest - nVars()), 0)) return false;

    while (nVars() < highest) {
      const Var v = newVar();
      if (seeded) shuffle(v);
      if (nVars() % BATCH == 0 && !pl_backend_spend(host, BATCH * ADDING_A_VARIABLE)) return false;
    }
    return true;
  }

  // Returns the assumption or decision that opened level `level + 1`.
  Lit opener(int level) const {
    return level < assumptions.size() ? assumptions[level] : trail[trail_lim[level]];
  }

  // Reuses the prefix of the trail whose decisions match the new assumptions.
  bool assume(const lit *assumed, size_t count) {
    const int size = static_cast<int>(count), reusable = std::min(size, decisionLevel());
    int shared = 0;
    while (!is_cut_short && shared < reusable && opener(shared) == to_minisat(assumed[shared]))
      shared++;
    back_to(shared);
    is_cut_short = false;
    assumptions.shrink_(std::max(assumptions.size() - shared, 0));
    for (int i = assumptions.size(); i < size; i++) assumptions.push(to_minisat(assumed[i]));
    return declare(assumed + shared, count - static_cast<size_t>(shared));
  }

  // A solver that the host has stopped is often freed next, so backtracking is left to the next
  // call.
  answer give_up() {
    const bool is_unfinished = qhead < trail.size() || stopped;
    is_cut_short = is_unfinished && !pl_backend_goes_on(host);
    if (is_unfinished && !is_cut_short) back_to(0);
    return ANSWER_UNKNOWN;
  }

  // Returns false if the next assumption is already false.
  bool place_assumption() {
    const Lit next = assumptions[decisionLevel()];
    if (value(next) == l_False) {
      analyse_final(next);
      return false;
    }
    open_level();
    if (value(next) == l_Undef) uncheckedEnqueue(next);
    return true;
  }

  // A literal of the theory may be new or recycled.
  bool declare_for_theory(lit l) {
    const bool is_new = static_cast<int>(pl_variable(l)) > nVars() && integers &&
                        pl_variable(l) <= pl_theory_variables(integers);
    if (!declare(&l, 1)) return false;
    if (is_new) setDecisionVar(var(to_minisat(l)), false);
    return true;
  }

  void decide_for_theory(lit l) {
    if (l == LIT_TRUE || !pl_backend_goes_on(host) || !declare_for_theory(l)) return;
    open_level();
    uncheckedEnqueue(to_minisat(l));
  }

  // After a hook's decisions few variables are left, and the heap would have to give up all the
  // others before it found them. Until the first conflict their order is of no account, so they are
  // scanned.
  Lit first_unassigned() {
    while (scanned < nVars() && (value(scanned) != l_Undef || !decision[scanned])) scanned++;
    return scanned < nVars() ? Minisat::mkLit(scanned, polarity[scanned]) : Minisat::lit_Undef;
  }

  // MiniSat 2.2.0 has no phase that outlasts a backjump, so the preferred ones are kept here.
  Lit pick() {
    const Lit own = scanned >= 0 && conflicts == began ? first_unassigned() : pickBranchLit();
    const Var v = var(own);
    if (own == Minisat::lit_Undef || v >= preferred.size() || preferred[v] == l_Undef) return own;
    return Minisat::mkLit(v, preferred[v] == l_False);
  }

  // Makes one decision. Returns false if none is left, which means that there is a model.
  bool branch() {
    lit next = mode.hook ? mode.hook->next(mode.hook, static_cast<size_t>(decisionLevel())) : 0;
    is_hooked = next != LIT_FALSE;
    if (!next && integers) next = pl_theory_advise(integers);
    const Lit own = !next && trail.size() < nVars() ? pick() : Minisat::lit_Undef;
    if (own != Minisat::lit_Undef && !integers) {
      newDecisionLevel();
      uncheckedEnqueue(own);
      return true;
    }

    if (own != Minisat::lit_Undef && pl_theory_is_focused(integers))
      next = from_minisat(Minisat::mkLit(var(own), polarity[var(own)]));
    else if (own != Minisat::lit_Undef)
      next = pl_theory_phase(integers, from_minisat(own));
    else if (!next && integers)
      next = pl_theory_decide(integers);
    if (next) decide_for_theory(next);
    return next != LIT_FALSE;
  }

  // Lets the theory reuse the bound literals that it has created and that occur in no clause.
  void recycle() {
    Minisat::vec<uint8_t> used(nVars() + 1, 0);
    LoopMeter meter(host);
    for (Minisat::vec<CRef> *const list : {&clauses, &learnts}) {
      for (int i = 0; i < list->size(); i++) {
        const Clause &c = ca[(*list)[i]];
        for (int k = 0; k < c.size(); k++) used[var(c[k]) + 1] = 1;
        meter.count();
      }
    }
    for (int i = 0; i < assumptions.size(); i++) used[var(assumptions[i]) + 1] = 1;
    steps += clauses_literals + learnts_literals;

    pl_theory_recycle(integers, used);
    for (Var v = 0; v < nVars(); v++)
      if (used[v + 1] == RETIRED) setDecisionVar(v, false);
  }

  // Returns the LBD of the learnt clause, ignoring assumption levels, and updates the averages.
  int update_lbd() {
    level_stamps.growTo(decisionLevel() + 1, 0);
    int levels = 0;
    for (int i = 0; i < buffer.size(); i++) {
      const int at = level(var(buffer[i]));
      levels += at > assumptions.size() && level_stamps[at] != conflicts;
      level_stamps[at] = conflicts;
    }
    const double weight = 1.0 / static_cast<double>(conflicts);
    recent_lbd += (levels - recent_lbd) * std::max(weight, recent_weight);
    usual_lbd += (levels - usual_lbd) * std::max(weight, usual_weight);
    return levels;
  }

  // Returns false if the solver must stop.
  bool learn() {
    const int jump = analyse(buffer);
    const size_t size = static_cast<size_t>(buffer.size());
    const bool permanent =
        is_glucose && update_lbd() <= LBD_KEPT && size <= LONGEST_KEPT && !mode.is_forgetful;
    if (!charge(0, size)) {
      back_to(0);
      return false;
    }

    back_to(jump);
    CRef why = CRef_Undef;
    if (buffer.size() > 1) {
      why = ca.alloc(buffer, !permanent);
      (permanent ? clauses : learnts).push(why);
      attachClause(why);
      if (!permanent) claBumpActivity(ca[why]);
    }
    uncheckedEnqueue(buffer[0], why);

    varDecayActivity();
    claDecayActivity();
    if (--learntsize_adjust_cnt <= 0) {
      learntsize_adjust_confl *= learntsize_adjust_inc;
      learntsize_adjust_cnt = static_cast<int>(std::min(learntsize_adjust_confl, 1e9));
      max_learnts *= learntsize_inc;
    }
    return pl_backend_spend(host, LEARNING + LEARNING_A_LITERAL * size);
  }

  bool restart_is_due() {
    const uint64_t since = conflicts - restarted_at;
    if (is_glucose && (!integers || pl_theory_is_focused(integers)))
      return since >= LEAST_RESTART && recent_lbd > restart_margin * usual_lbd;
    if (since < luby_term * static_cast<uint64_t>(restart_first)) return false;
    luby_term = pl_luby(++luby_count);
    return true;
  }

  // Phase saving can trap the search in a region without models, as when a cardinality constraint
  // is used up on nodes that cannot be connected. So it rephases to false at doubling intervals.
  void restart_theory() {
    pl_theory_restart(integers);
    restarts++;
    if (restarts & (restarts - 1)) return;
    for (Var v = 0; v < nVars(); v++) polarity[v] = true; // true means negative
  }

  // Returns false if simplification refutes the clauses.
  bool restart_and_reduce() {
    const int level = decisionLevel();
    if (integers && pl_theory_is_crowded(integers)) {
      back_to(0);
      recycle();
    }
    // After a restart the hook would only repeat its decisions.
    if (conflicts > restarted_at && !is_hooked && restart_is_due() &&
        (!integers || pl_theory_allows_restart(integers))) {
      restarted_at = conflicts;
      back_to(is_glucose ? assumptions.size() : 0);
      if (integers) restart_theory();
    }
    if (decisionLevel() < level) scanned = -1;
    if (!decisionLevel() && !simplify()) return false;
    if (is_glucose ? conflicts >= reduce_at : nLearnts() - nAssigns() >= max_learnts) {
      if (!mode.is_forgetful || conflicts - began > FIRST_REDUCTION) reductions++;
      reduce_at = conflicts + FIRST_REDUCTION + REDUCTION_STEP * reductions;
      if (nLearnts()) reduce_learnts();
      pl_backend_spend(host, REDUCING_A_CLAUSE * static_cast<size_t>(nLearnts()));
    }
    return true;
  }
};

// MiniSat's out-of-memory exception is no std::exception, so everything is caught.
template <typename Action> answer guarded(void *solver, Action action) {
  Stepper &stepper = *static_cast<Stepper *>(solver);
  try {
    return action(stepper);
  } catch (...) {
    pl_backend_out_of_memory(stepper.host);
    return ANSWER_UNKNOWN;
  }
}

void *create(backend *host, const driver_settings *settings) {
  if (!pl_backend_holds_memory(host, Steps::EMPTY_BYTES)) return nullptr;
  try {
    return new Stepper(host, *settings);
  } catch (...) {
    pl_backend_out_of_memory(host);
    return nullptr;
  }
}

void destroy(void *solver) { delete static_cast<Stepper *>(solver); }

void add(void *solver, const lit *lits, size_t size) {
  guarded(solver, [=](Stepper &s) { return s.add(lits, size), ANSWER_UNKNOWN; });
}

answer solve(void *solver, const lit *assumed, size_t count, uint64_t conflicts) {
  return guarded(solver, [=](Stepper &s) { return s.run(assumed, count, conflicts, true); });
}

void values(void *solver, uint8_t *out, uint32_t variables) {
  static_cast<const Stepper *>(solver)->read(out, variables);
}

size_t core(void *solver, lit *out) {
  const Minisat::vec<Lit> &failed = static_cast<const Stepper *>(solver)->failed;
  for (int i = 0; i < failed.size(); i++) out[i] = from_minisat(failed[i]);
  return static_cast<size_t>(failed.size());
}

void prefer(void *solver, lit l, bool is_on) {
  guarded(solver, [=](Stepper &s) { return s.prefer(l, is_on), ANSWER_UNKNOWN; });
}

answer probe(void *solver, const lit *assumed, size_t count) {
  return guarded(solver, [=](Stepper &s) { return s.run(assumed, count, UINT64_MAX, false); });
}

lit implied(void *solver, size_t i) { return static_cast<const Stepper *>(solver)->implied(i); }

void attach(void *solver, theory *t) { static_cast<Stepper *>(solver)->attach(t); }

bool is_open(const void *solver, lit l) { return static_cast<const Stepper *>(solver)->is_open(l); }

lit decision(const void *solver, size_t i) {
  return static_cast<const Stepper *>(solver)->nth_decision(i);
}

answer probe_further(void *solver, lit l) {
  return guarded(solver, [=](Stepper &s) { return s.probe_further(l); });
}

const trail_access own_trail = {is_open, decision, probe_further};

} // namespace

const driver pl_minisat_driver = {create, destroy, add,     solve,  values,     core,   prefer,
                                  probe,  implied, nullptr, attach, &own_trail, nullptr};
