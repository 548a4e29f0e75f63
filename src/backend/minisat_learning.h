// MiniSat together with a theory: propagation over both, and the analysis of conflicts. MiniSat's
// own analysis knows only clauses as reasons, and its minimisation is quadratic on some inputs.
// Without a theory these give the same results.
#ifndef PLSAT_BACKEND_MINISAT_LEARNING_H
#define PLSAT_BACKEND_MINISAT_LEARNING_H

#include "backend/minisat_steps.h"

namespace plsat {

class Learning : public Steps {
public:
  explicit Learning(backend *owner) : Steps(owner) {}

  // The assumptions that the last refutation used. MiniSat's own `conflict` is not used, because it
  // is a vector in some versions and a set in others.
  Minisat::vec<Lit> failed;

protected:
  theory *integers = nullptr;

  void open_level() {
    newDecisionLevel();
    if (!integers) return;
    pl_theory_open_level(integers);
    explained_before.push(explained.size());
  }

  void back_to(int level) {
    if (integers && level < decisionLevel()) {
      pl_theory_backtrack(integers, static_cast<size_t>(level));
      forget_explanations(level);
      told = trail_lim[level];
      heard = pl_theory_trail(integers).size;
    }
    cancel_until(level);
  }

  // False on a conflict, and then the solver is at that conflict's level. Otherwise, unless
  // `stopped`, all is propagated.
  bool propagate_both() {
    while ((clash = propagate_all()) == CRef_Undef && integers && !stopped) {
      const int before = trail.size();
      while (told < before) pl_theory_tell(integers, from_minisat(trail[told++]));
      const bool consistent = pl_backend_goes_on(host) && pl_theory_propagate(integers);

      for (const lit_list known = pl_theory_trail(integers); heard < known.size; heard++)
        if (value(to_minisat(known.at[heard])) == l_Undef)
          assign(to_minisat(known.at[heard]), CRef_Undef);
      told = trail.size();
      stopped = !pl_backend_goes_on(host);
      if (!consistent && !stopped) return take_conflict();
      if (trail.size() == before) break;
    }
    return clash == CRef_Undef;
  }

  // Leaves in `learnt` the clause to learn, with the literal to assert first and the deepest other
  // one second. Returns the level of that one.
  int derive(Minisat::vec<Lit> &learnt) {
    resolve(learnt);
    minimise(learnt);
    if (learnt.size() == 1) return 0;

    Lit *const second = &learnt[1], *const end = second + learnt.size() - 1;
    std::swap(*second, *std::max_element(second, end, [this](Lit a, Lit b) {
      return level(var(a)) < level(var(b));
    }));
    return level(var(*second));
  }

  // Leaves in `failed` an assumption that is false and those that refute it.
  void blame(Lit assumption) {
    failed.clear();
    failed.push(assumption);
    seen[var(assumption)] = level(var(assumption)) > 0;
    LoopMeter meter(host);
    for (int i = trail.size() - 1; decisionLevel() && i >= trail_lim[0]; i--) {
      const Var v = var(trail[i]);
      if (!seen[v]) continue;
      seen[v] = UNMARKED;
      const Reason why = is_decision(v) ? Reason{} : reason_for(v);
      if (is_decision(v)) failed.push(trail[i]);
      meter.count(1 + why.size);
      for (int k = 1; k < why.size; k++) seen[var(why.at[k])] = level(var(why.at[k])) > 0;
    }
  }

private:
  enum Mark : char { UNMARKED, IN_CLAUSE, IMPLIED, NEEDED };

  // A clause, with the literal that it implies first. It is valid until the next is asked for.
  struct Reason {
    const Lit *at;
    int size;
  };

  struct Visit {
    Var variable;
    int next; // in its reason
  };

  // Where the theory's reason for a variable is kept, if `size` is not 0.
  struct Kept {
    int first, size;
  };

  int told = 0;            // of the solver's trail, to the theory
  size_t heard = 0;        // of the theory's
  CRef clash = CRef_Undef; // or else the conflict is the theory's
  Minisat::vec<Lit> theory_conflict, explanations;
  Minisat::vec<Kept> kept;
  Minisat::vec<Var> explained;
  Minisat::vec<int> explained_before; // by level
  Minisat::vec<Visit> path;

  // A reason is kept until the search leaves the level at which it was asked for.
  void forget_explanations(int level) {
    while (explained.size() > explained_before[level]) {
      explanations.shrink_(kept[explained.last()].size);
      kept[explained.last()].size = 0;
      explained.pop();
    }
    explained_before.shrink_(explained_before.size() - level);
  }

  // The theory may notice a conflict some levels late.
  bool take_conflict() {
    const lit_list found = pl_theory_conflict(integers);
    int highest = 0;
    theory_conflict.clear();
    for (size_t i = 0; i < found.size; i++) {
      theory_conflict.push(to_minisat(found.at[i]));
      highest = std::max(highest, level(var(theory_conflict.last())));
    }
    back_to(highest);
    return false;
  }

  bool is_decision(Var v) const {
    return reason(v) == CRef_Undef &&
           !(integers && pl_theory_has_implied(integers, static_cast<uint32_t>(v) + 1));
  }

  Reason as_reason(CRef clause) { return {&ca[clause][0], ca[clause].size()}; }

  Reason reason_for(Var v) {
    if (reason(v) != CRef_Undef) return as_reason(reason(v));
    kept.growTo(nVars(), Kept{});
    if (!kept[v].size) {
      const Lit holding = Minisat::mkLit(v, value(v) == l_False);
      const lit_list why = pl_theory_reason(integers, from_minisat(holding));
      kept[v] = {explanations.size(), std::max(static_cast<int>(why.size), 1)};
      explained.push(v);
      explanations.push(holding);
      for (size_t i = 1; i < why.size; i++) explanations.push(to_minisat(why.at[i]));
      literals_apart =
          static_cast<size_t>(explanations.capacity()) + 2 * static_cast<size_t>(kept.size());
    }
    return {&explanations[kept[v].first], kept[v].size};
  }

  // A literal that the theory made for one decision is worth deciding again once it is in a
  // conflict.
  void take_in(Lit l, Minisat::vec<Lit> &learnt, int &open) {
    const Var v = var(l);
    if (seen[v] || !level(v)) return;
    if (!decision[v]) setDecisionVar(v, true);
    varBumpActivity(v);
    seen[v] = IN_CLAUSE;
    if (level(v) >= decisionLevel())
      open++;
    else
      learnt.push(l);
  }

  // To the first unique implication point. It leaves the other literals marked.
  void resolve(Minisat::vec<Lit> &learnt) {
    learnt.clear();
    learnt.push();
    CRef clause = clash;
    Reason why =
        clause == CRef_Undef ? Reason{theory_conflict, theory_conflict.size()} : as_reason(clause);
    LoopMeter meter(host);
    for (int open = 0, skipped = 0, place = trail.size();; skipped = 1) {
      if (clause != CRef_Undef && ca[clause].learnt()) claBumpActivity(ca[clause]);
      for (int k = skipped; k < why.size; k++) take_in(why.at[k], learnt, open);
      meter.count(why.size);

      while (!seen[var(trail[--place])]) continue;
      const Var v = var(trail[place]);
      seen[v] = UNMARKED;
      learnt[0] = ~trail[place];
      if (!--open) return;
      clause = reason(v);
      why = reason_for(v);
    }
  }

  void mark(Var v, Mark how) {
    seen[v] = how;
    analyze_toclear.push(Minisat::mkLit(v));
  }

  // Whether the clause's other literals imply this one. Each variable on the way keeps its verdict,
  // so all the searches for one clause are linear together (Van Gelder, 2009).
  bool is_implied(Var root, uint32_t levels, LoopMeter &meter) {
    path.clear();
    path.push({root, 1});
    while (path.size()) {
      Visit &top = path.last();
      const Reason why = reason_for(top.variable);
      if (top.next == why.size) {
        if (top.variable != root) mark(top.variable, IMPLIED);
        path.pop();
        continue;
      }

      const Var v = var(why.at[top.next++]);
      steps++;
      meter.count();
      if (!level(v) || seen[v] == IN_CLAUSE || seen[v] == IMPLIED) continue;
      if (seen[v] == NEEDED || is_decision(v) || !(abstractLevel(v) & levels)) {
        for (int i = 1; i < path.size(); i++) mark(path[i].variable, NEEDED);
        return false;
      }
      path.push({v, 1});
    }
    return true;
  }

  void minimise(Minisat::vec<Lit> &learnt) {
    learnt.copyTo(analyze_toclear);
    const int size = learnt.size();
    uint32_t levels = 0;
    for (int i = 1; i < size; i++) levels |= abstractLevel(var(learnt[i]));

    learnt.shrink_(size - 1);
    LoopMeter meter(host);
    for (int i = 1; i < size; i++) {
      const Lit l = analyze_toclear[i];
      if (is_decision(var(l)) || !is_implied(var(l), levels, meter)) learnt.push(l);
    }
    for (int i = 1; i < analyze_toclear.size(); i++) seen[var(analyze_toclear[i])] = UNMARKED;
  }
};

} // namespace plsat

#endif
