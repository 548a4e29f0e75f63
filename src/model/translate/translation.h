// The state of the translation from the graph to a program. translator.h does the translating.
#ifndef PLSAT_MODEL_TRANSLATE_TRANSLATION_H
#define PLSAT_MODEL_TRANSLATE_TRANSLATION_H

#include "encode/tseitin.h"
#include "model/program.h"

// One side of a disjunction: "first + gap <= second".
typedef struct {
  ref first, second;
  int64_t gap;
  bool is_covered; // by a machine
} precedence;

typedef ARRAY(integer) integer_list;

typedef struct translator {
  encoder_partner partner;
  encoder *encoder;
  program program;
  sparse views;      // by node: the view of a number that has one, and a flag for work done once
  ARRAY(precedence) precedences;   // see machines.h
  integer_list starts;             // of the tasks that are always present; see plans.h
  integer_list look_ups;           // the terms of the objective that are elements; likewise
  ARRAY(obligation) disequalities; // each stated "expression != constant"; likewise
  size_t solved_constraints;       // how many constraints have been searched for equations
  ref_array valued;                // the variables that have a literal for each value
} translator;

#endif
