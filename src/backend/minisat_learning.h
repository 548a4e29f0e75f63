// Propagation and conflict analysis for MiniSat with a theory. MiniSat's own analysis accepts only
// clauses as reasons, and its clause minimisation is quadratic on some inputs. Without a theory,
// this code gives the same results as MiniSat's.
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
      sent = trail_lim[level];
      received = pl_theory_trail(integers).size;
    }
    cancel_until(level);
  }

  // Propagates clauses and theory to a fixpoint, unless `stopped` gets set. On a conflict it
  // returns false, with the solver at the conflict's level.
  bool propagate_both() {
    while ((conflicting = propagate_all()) == CRef_Undef && integers && !stopped) {
      const int before = trail.size();
      while (sent < before) pl_theory_tell(integers, from_minisat(trail[sent++]));
      const bool consistent = pl_backend_goes_on(host) && pl_theory_propagate(integers);

      for (const lit_list known = pl_theory_trail(integers); received < known.size; received++)
        if (value(to_minisat(known.at[received])) == l_Undef)
          assign(to_minisat(known.at[received]), CRef_Undef);
      sent = trail.size();
      stopped = !pl_backend_goes_on(host);
      if (!consistent && !stopped) return take_conflict();
      if (trail.size() == before) break;
    }
    return conflicting == CRef_Undef;
  }

  // Leaves in `learnt` the first-UIP clause, with the asserting literal first and the literal of
  // the next highest level second. Returns that level.
  int analyse(Minisat::vec<Lit> &learnt) {
    resolve(learnt);
    minimise(learnt);
    if (learnt.size() == 1) return 0;

    Lit *const second = &learnt[1], *const end = second + learnt.size() - 1;
    std::swap(*second, *std::max_element(second, end, [this](Lit a, Lit b) {
      return level(var(a)) < level(var(b));
    }));
    return level(var(*second));
  }

  // Leaves in `failed` the false assumption and the assumptions that imply its negation.
  void analyse_final(Lit assumption) {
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

  // A reason is a clause with the implied literal first. It is valid until the next one is fetched.
  struct Reason {
    const Lit *at;
    int size;
  };

  struct Visit {
    Var variable;
    int next; // an index into its reason
  };

  // The place of a variable's theory reason in `explanations`. A size of 0 means that it has none.
  struct Kept {
    int first, size;
  };

  int sent = 0;                  // how much of the solver's trail the theory has seen
  size_t received = 0;           // how much of the theory's trail the solver has seen
  CRef conflicting = CRef_Undef; // CRef_Undef if the conflict is the theory's
  Minisat::vec<Lit> theory_conflict, explanations;
  Minisat::vec<Kept> kept;
  Minisat::vec<Var> explained;
  Minisat::vec<int> explained_before; // by level
  Minisat::vec<Visit> path;

  // A theory reason is cached until the search leaves the level at which it was computed.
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

  // A bound literal that was made for one decision joins the VSIDS heap once it is in a conflict.
  void mark_seen(Lit l, Minisat::vec<Lit> &learnt, int &open) {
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

  // Resolves to the first unique implication point (UIP), and leaves the other literals marked.
  void resolve(Minisat::vec<Lit> &learnt) {
    learnt.clear();
    learnt.push();
    CRef clause = conflicting;
    Reason why =
        clause == CRef_Undef ? Reason{theory_conflict, theory_conflict.size()} : as_reason(clause);
    LoopMeter meter(host);
    for (int open = 0, skipped = 0, place = trail.size();; skipped = 1) {
      if (clause != CRef_Undef && ca[clause].learnt()) claBumpActivity(ca[clause]);
      for (int k = skipped; k < why.size; k++) mark_seen(why.at[k], learnt, open);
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

  void mark(Var v, Mark mode) {
    seen[v] = mode;
    analyze_toclear.push(Minisat::mkLit(v));
  }

  // Returns whether the clause's other literals imply this one. The result is cached for each
  // variable visited, so minimising one clause takes linear time (Van Gelder, 2009).
  bool is_redundant(Var root, uint32_t levels, LoopMeter &meter) {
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
      if (is_decision(var(l)) || !is_redundant(var(l), levels, meter)) learnt.push(l);
    }
    for (int i = 1; i < analyze_toclear.size(); i++) seen[var(analyze_toclear[i])] = UNMARKED;
  }
};

} // namespace plsat

#endif
