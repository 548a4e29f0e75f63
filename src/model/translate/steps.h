// The steps of the translation that translator.c runs. All but `pl_note_disjunction` tick.
#ifndef PLSAT_MODEL_TRANSLATE_STEPS_H
#define PLSAT_MODEL_TRANSLATE_STEPS_H

#include "model/translate/terms.h"

// definitions.c: posts the constraints that tie the view of a sum or an operator to its value.
void pl_define(translator *t, ref number);

// elements.c: does the same for a NODE_ELEMENT, which also stands for `ite`.
// Where several terms of the sum are comparisons of one order-encoded variable, this replaces them
// by one look-up in a table. Its bounds then know that the variable takes exactly one value.
void pl_gather_values(translator *t, linear *l);
void pl_define_element(translator *t, ref element);
// Whether the number is an element whose equalities are best stated for the item that it picks.
// `pl_picks_value` does that. Unlike bounds, it can remove single values from the index and items.
bool pl_has_few_picks(const translator *t, ref number);
ref pl_picks_value(context *ctx, ref equality);
// If the equality is between such an element and a variable with digits, channels their values.
void pl_equate_by_values(translator *t, obligation o);

// disjunctions.c: notes a formula that always holds, if it says that two tasks do not overlap.
void pl_note_disjunction(translator *t, ref f);
// Posts a disjunctive for each clique of the noted pairs, and forgets them.
void pl_find_disjunctives(translator *t);
// The `no_overlap` constraint implements this. Each start is a NODE_INTEGER.
void pl_post_implied_disjunctive(translator *t, const ref *starts, const int64_t *durations,
                                 size_t count);

// lattice.c: solves the small systems of equations among the constraints from `first` on. A
// system that has no solution makes a clause in `out`.
void pl_solve_equations(context *ctx, program *p, size_t first, sink *out);

// strategy.c: translates the search strategy, once, and after the formulas whose literals it uses.
void pl_translate_strategy(translator *t, const strategy *given);

#endif
