// FlatZinc in JSON, as "The MiniZinc Handbook" gives it.
#ifndef PLSAT_FORMAT_FLATZINC_JSON_H
#define PLSAT_FORMAT_FLATZINC_JSON_H

#include "format/flatzinc_parser.h"

// Makes an item of the list of outputs, of each variable, array and constraint, and of the goal.
// The items come in that order, whatever the file's. Their values stay plain JSON, which
// lua/plsat/flatzinc/json.lua interprets. Ticks.
void pl_parse_flatzinc_json(parser *p);

#endif
