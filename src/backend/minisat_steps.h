// Replacements for the parts of MiniSat that are unsafe in an embedded library. Its `addClause_`
// and `reduceDB` use a quicksort that can recurse once for each item. Its propagation cannot be
// paused, and is quadratic on some inputs. These give the same results on MiniSat's own data, but
// use a bounded stack, report their work, and charge for memory before allocating it.
#ifndef PLSAT_BACKEND_MINISAT_STEPS_H
#define PLSAT_BACKEND_MINISAT_STEPS_H

#include "backend/driver.h"

#include <algorithm>
#include <cerrno>
#include <climits>
#include <minisat/core/Solver.h>

namespace plsat {

using Minisat::Clause;
using Minisat::CRef;
using Minisat::CRef_Undef;
using Minisat::lbool;
using Minisat::Lit;
using Minisat::Var;

// MiniSat 2.2.0 and Debian's package define the truth values as macros that name `lbool`. The later
// interface, which stp/minisat and Homebrew have, defines them as constants in its namespace.
#ifndef l_True
using Minisat::l_False;
using Minisat::l_True;
using Minisat::l_Undef;
#endif

inline Lit to_minisat(lit l) { return Minisat::toLit(static_cast<int>(l) - 2); }
inline lit from_minisat(Lit l) { return static_cast<lit>(Minisat::toInt(l) + 2); }

// Lets the host pause a long loop inside a step. The fixed cost of a step covers a short loop, so
// that is not reported.
class LoopMeter {
public:
  explicit LoopMeter(backend *owner) : host(owner) {}

  void count(int items = 1) {
    unreported += static_cast<size_t>(items);
    if (unreported < BATCH) return;
    pl_backend_spend_within(host, unreported);
    unreported = 0;
  }

private:
  enum { BATCH = 8192 }; // about one period between checkpoints
  backend *const host;
  size_t unreported = 0;
};

class Steps : public Minisat::Solver {
public:
  explicit Steps(backend *owner) : host(owner) {

    Minisat::ClauseAllocator small(FIRST_ARENA); // in place of 4 MB, which no estimate would cover
    small.moveTo(ca);
  }

  backend *const host;
  static constexpr size_t EMPTY_BYTES = 4096; // the object, its arena and its first vectors

protected:
  bool stopped = false; // the host has cut the last propagation short

  uint64_t steps = 0;        // since work was last taken
  size_t literals_apart = 0; // a subclass's memory, in units of one literal

  // The library's `uncheckedEnqueue` cannot be inlined.
  void assign(Lit l, CRef why) {
    assigns[var(l)] = lbool(!sign(l));
    vardata[var(l)] = mkVarData(why, decisionLevel());
    trail.push_(l);
  }

  // Charges for the current memory and for what is about to be added. MiniSat's vectors grow by
  // half, so a quarter is added for their spare capacity.
  bool charge(size_t variables, size_t literals) {
    enum {
      PER_LITERAL = 4,
      PER_CLAUSE = 20,
      PER_VARIABLE = 120
    }; // two watchers; a dozen arrays and two lists of watchers
    const size_t watched = static_cast<size_t>(nClauses()) + static_cast<size_t>(nLearnts());
    const size_t used = PER_LITERAL * (ca.size() + literals_apart + literals) +
                        PER_CLAUSE * watched +
                        PER_VARIABLE * (static_cast<size_t>(nVars()) + variables);
    return pl_backend_holds_memory(host, EMPTY_BYTES + used + used / 4);
  }

  // Returns the work of propagation since the last call. Steps count only if there are very many.
  size_t take_work() {
    const uint64_t work = std::max(WORK_PER_PROPAGATION * (propagations - counted_propagations),
                                   steps / STEPS_PER_WORK);
    counted_propagations = propagations;
    steps = 0;
    return work;
  }

  // The solver must be at level 0. `literals` is reordered and shortened.
  void add_clause(Minisat::vec<Lit> &literals) {
    Lit *const first = literals, *const end = first + literals.size();
    std::sort(first, end);
    Lit *kept = first;
    for (const Lit *l = first; l < end; l++) {
      const bool shares_variable = kept > first && var(kept[-1]) == var(*l);
      if (value(*l) == l_True || (shares_variable && kept[-1] != *l)) return;
      if (value(*l) == l_Undef && !shares_variable) *kept++ = *l;
    }
    literals.shrink_(static_cast<int>(end - kept));

    if (literals.size() > 1) {
      clauses.push(ca.alloc(literals, false));
      attachClause(clauses.last());
    } else if (literals.size()) {
      uncheckedEnqueue(literals[0]);
      ok = propagate_all() == CRef_Undef;
    } else {
      ok = false;
    }
  }

  // Returns a conflicting clause, if any. Otherwise it reaches a fixpoint, or sets `stopped`.
  CRef propagate_all() {
    watches.cleanAll();
    stopped = false;
    while (qhead < trail.size() && !stopped) {
      propagations++;
      simpDB_props--;
      const CRef conflicting = visit_watchers(~trail[qhead++]);
      if (conflicting != CRef_Undef) {
        qhead = trail.size();
        return conflicting;
      }
      if (steps >= LONGEST_RUN) stopped = !pl_backend_spend(host, take_work());
    }
    return CRef_Undef;
  }

  // MiniSat's `cancelUntil`, in pieces between which the host may pause.
  void cancel_until(int level) {
    LoopMeter meter(host);
    for (int top = decisionLevel() - 1; top > level; top--) {
      const int undone = trail.size() - trail_lim[top];
      if (undone < LONG_BACKJUMP) continue;
      cancelUntil(top);
      meter.count(undone);
    }
    cancelUntil(level);
  }

  // Sorting first gives the quicksort in `reduceDB` its best case.
  void reduce_learnts() {
    CRef *const first = learnts;
    std::sort(first, first + learnts.size(), [this](CRef a, CRef b) {
      return ca[a].size() > 2 && (ca[b].size() == 2 || ca[a].activity() < ca[b].activity());
    });
    reduceDB();
  }

private:
  enum : uint32_t {
    FIRST_ARENA = 256,        // words
    WORK_PER_PROPAGATION = 8, // with the usual few dozen steps
    STEPS_PER_WORK = 16,      // a step is a watcher or a literal that is looked at
    LONGEST_RUN = 160000,     // steps: one period between checkpoints
    LONG_CLAUSE = 1000,       // below this, searching from the start costs at most a million steps
    POSITIONS = 61,           // a prime, so that clauses of one size spread out
  };
  static constexpr int LONG_BACKJUMP = 8192; // literals; undoing them takes under a millisecond
  uint64_t counted_propagations = 0;
  int positions[POSITIONS] = {};

  int find_open(const Clause &c, int from, int to) {
    int k = from;
    while (k < to && value(c[k]) == l_False) k++;
    steps += static_cast<uint64_t>(k - from);
    return k < to ? k : 0;
  }

  // Returns the index of an unwatched literal that is not false, or 0. In a long clause the search
  // is circular, from a saved position (Gent, 2013). Any start is correct, so slots are shared.
  int find_watch(const Clause &c, CRef where) {
    if (c.size() < static_cast<int>(LONG_CLAUSE)) return find_open(c, 2, c.size());
    int &position = positions[where % POSITIONS];
    const int start = std::max(2, std::min(position, c.size()));
    const int later = find_open(c, start, c.size());
    return position = later ? later : find_open(c, 2, start);
  }

  CRef visit_watchers(Lit falsified) {
    Minisat::vec<Watcher> &list = watches[~falsified];
    Watcher *read = list, *write = read;
    Watcher *const end = read + list.size();
    CRef conflicting = CRef_Undef;
    steps += static_cast<uint64_t>(list.size());

    while (read != end) {
      const Watcher watcher = *read++;
      if (value(watcher.blocker) == l_True) {
        *write++ = watcher;
        continue;
      }

      // MiniSat's analysis expects the literal that a clause implies to be its first.
      Clause &c = ca[watcher.cref];
      if (c[0] == falsified) std::swap(c[0], c[1]);
      const Watcher updated(watcher.cref, c[0]);
      if (value(updated.blocker) == l_True) {
        *write++ = updated;
      } else if (const int place = find_watch(c, watcher.cref)) {
        std::swap(c[1], c[place]);
        watches[~c[1]].push(updated);
      } else {
        *write++ = updated;
        if (value(updated.blocker) == l_False) {
          conflicting = watcher.cref;
          break;
        }
        assign(updated.blocker, watcher.cref);
      }
    }

    while (read != end) *write++ = *read++;
    list.shrink_(static_cast<int>(end - write));
    return conflicting;
  }
};

} // namespace plsat

#endif
