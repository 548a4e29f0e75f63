-- FlatZinc's predicates, as formulas of the public interface.
local plsat, check = ...
local count, element = plsat.count, plsat.element
local arithmetic, globals, sets = check.part "arithmetic", check.part "globals", check.part "sets"
local occurrences, planning = check.part "occurrences", check.part "planning"
local sum = arithmetic.sum

---The list is the kind of each argument, by its name in arguments.lua. The functions take the arguments,
---and then the work counter.
---@class fzn.Predicate
---@field [integer] string
---@field holds? fun(...): plsat.Formula  by default, that the result is the value
---@field result? integer  the place of an argument that is a function of the others...
---@field value? fun(...): plsat.Formula|plsat.Integer  ...and that function
---@field shorter? fzn.Predicate  the one of that name with fewer arguments
---@field reifies? string  the name of the predicate that it reifies

---@param positive plsat.Formula[]
---@param negative plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function clause(positive, negative, counter)
  if #negative == 0 then return counter.any(positive) end
  return counter.all(negative):implies(counter.any(positive))
end

---@param list plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function is_odd(list, counter)
  local odd = plsat.FALSE
  for i = 1, #list do
    counter.step()
    odd = odd:xor(list[i])
  end
  return odd
end

--- The element is undefined if the index is out of range, and so for every index if the list is empty.
---@param index plsat.Integer
---@param list plsat.Number[]
---@return plsat.Integer
local function item_at(index, list) return #list > 0 and element(index, list) or index:div(0) end

---@param extreme "max"|"min"
---@return fun(_: any, list: plsat.Integer[], counter: fzn.WorkCounter): plsat.Integer
local function extreme_of(extreme)
  return function(_, list, counter) return #list > 0 and counter[extreme](list) or count {}:div(0) end
end

--- States an element of a constant array as a table constraint, which prunes values of both the index and the result.
---@param index plsat.Integer
---@param list integer[]
---@param value plsat.Integer
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function looks_up(index, list, value, counter)
  local first, last = arithmetic.places(index, #list)
  local rows = {}
  for i = first, last do
    counter.step()
    rows[#rows + 1] = { i, list[i] }
  end
  return plsat.one_of({ index, value }, rows)
end

---@param index plsat.Integer
---@param list plsat.Formula[]
---@param value plsat.Formula
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function picks_formula(index, list, value, counter)
  local first, last = arithmetic.places(index, #list)
  local rules, can_hold, can_fail = { index:ge(1), index:le(#list) }, {}, {}
  for i = first, last do
    counter.step()
    local picked = index:eq(i)
    rules[#rules + 1] = picked:implies(value:iff(list[i]))
    can_hold[#can_hold + 1], can_fail[#can_fail + 1] = picked * list[i], picked * -list[i]
  end
  return counter.all(rules) * value:implies(counter.any(can_hold)) * (-value):implies(counter.any(can_fail))
end

---@param list plsat.Integer[]
---@param flat integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function is_row(list, flat, counter)
  return #list == 0 and plsat.TRUE or plsat.one_of(list, globals.rows(flat, #list, counter))
end

--- Adapts a global constraint to tasks that are not optional.
---@param global fun(starts: plsat.Integer[], sizes: plsat.Integer[], _: nil, counter: fzn.WorkCounter): plsat.Formula
---@return fun(starts: plsat.Integer[], durations: plsat.Integer[], counter: fzn.WorkCounter): plsat.Formula
local function all_present(global)
  return function(starts, durations, counter) return global(starts, durations, nil, counter) end
end

---@type table<string, fzn.Predicate>
local predicates = {
  bool2int = { "bool", "int", result = 2, value = function(a) return count { a } end },
  bool_eq = { "bool", "bool", result = 2, value = function(a) return a end },
  bool_not = { "bool", "bool", result = 2, value = function(a) return -a end },
  bool_ne = { "bool", "bool", holds = function(a, b) return a:xor(b) end },
  bool_le = { "bool", "bool", holds = function(a, b) return a:implies(b) end },
  bool_lt = { "bool", "bool", holds = function(a, b) return -a * b end },
  bool_and = { "bool", "bool", "bool", result = 3, value = function(a, b) return a * b end },
  bool_or = { "bool", "bool", "bool", result = 3, value = function(a, b) return a + b end },
  bool_xor = { "bool", "bool", "bool", result = 3, value = function(a, b) return a:xor(b) end },
  bool_clause = { "bools", "bools", holds = clause },
  bool_lin_eq = { "numbers", "bools", "int", result = 3,
    value = function(a, x, _, counter) return sum(a, x, counter) end },
  bool_lin_le = { "numbers", "bools", "int", holds = function(a, x, k, counter) return sum(a, x, counter):le(k) end },
  array_bool_and = { "bools", "bool", result = 2, value = function(list, _, counter) return counter.all(list) end },
  array_bool_or = { "bools", "bool", result = 2, value = function(list, _, counter) return counter.any(list) end },
  array_bool_xor = { "bools", holds = is_odd },
  array_bool_element = { "label", "bools", "bool", holds = picks_formula },
  array_var_bool_element = { "label", "bools", "bool", holds = picks_formula },

  int_eq = { "label", "label", holds = function(a, b) return a:eq(b) end },
  int_ne = { "label", "label", holds = function(a, b) return a:ne(b) end },
  int_le = { "int", "int", holds = function(a, b) return a:le(b) end },
  int_lt = { "int", "int", holds = function(a, b) return a:lt(b) end },
  int_lin_eq = { "numbers", "ints", "int", holds = function(a, x, k, counter) return sum(a, x, counter):eq(k) end },
  int_lin_ne = { "numbers", "labels", "int", holds = function(a, x, k, counter) return sum(a, x, counter):ne(k) end },
  int_lin_le = { "numbers", "ints", "int", holds = function(a, x, k, counter) return sum(a, x, counter):le(k) end },
  set_in = { "label", "set", holds = sets.is_in },

  int_abs = { "int", "int", result = 2, value = function(a) return plsat.abs(a) end },
  int_plus = { "int", "int", "int", result = 3, value = function(a, b) return a + b end },
  int_times = { "int", "int", "int", result = 3, value = function(a, b) return a * b end },
  int_div = { "int", "int", "int", result = 3, value = arithmetic.quotient },
  int_mod = { "int", "int", "int", result = 3, value = arithmetic.remainder },
  int_pow = { "int", "int", "int", holds = arithmetic.is_power },
  int_pow_fixed = { "int", "int", "int", holds = arithmetic.is_power },
  int_max = { "int", "int", "int", result = 3, value = function(a, b) return plsat.max { a, b } end },
  int_min = { "int", "int", "int", result = 3, value = function(a, b) return plsat.min { a, b } end },
  array_int_maximum = { "int", "ints", result = 1, value = extreme_of "max" },
  array_int_minimum = { "int", "ints", result = 1, value = extreme_of "min" },
  array_int_element = { "label", "numbers", "int", result = 3, value = item_at, holds = looks_up },
  array_var_int_element = { "label", "ints", "int", result = 3, value = item_at },

  fzn_all_different_int = { "labels", holds = function(list) return plsat.all_different(list) end },
  fzn_disjunctive = { "ints", "ints", holds = all_present(globals.disjunctive) },
  fzn_disjunctive_strict = { "ints", "ints", holds = all_present(globals.strictly_disjunctive) },
  fzn_cumulative = { "ints", "ints", "ints", "int",
    holds = function(s, d, r, capacity, counter) return globals.cumulative(s, d, r, capacity, nil, counter) end },
  fzn_diffn = { "ints", "ints", "ints", "ints", holds = globals.strict_boxes },
  fzn_global_cardinality_low_up = { "labels", "numbers", "numbers", "numbers", holds = occurrences.bounded },
  plsat_global_cardinality = { "labels", "numbers", "ints", holds = occurrences.counted },
  plsat_nvalue = { "int", "labels", result = 1, value = occurrences.distinct },
  plsat_no_overlap = { "ints", "ints", "bools", holds = globals.disjunctive },
  plsat_no_overlap_strict = { "ints", "ints", "bools", holds = globals.strictly_disjunctive },
  plsat_cumulative = { "ints", "ints", "ints", "int", "bools", holds = globals.cumulative },
  plsat_no_overlap_2d = { "ints", "ints", "ints", "ints",
    holds = function(x, y, dx, dy, counter) return globals.boxes(x, y, dx, dy, nil, counter) end },
  plsat_optional_no_overlap_2d = { "ints", "ints", "ints", "ints", "bools", holds = globals.boxes },
  plsat_circuit = { "labels", holds = function(list) return plsat.circuit(list) end },
  plsat_subcircuit = { "labels", holds = function(list) return plsat.circuit(list, { partial = true }) end },
  plsat_inverse = { "labels", "labels", holds = globals.inverse },
  plsat_regular = { "labels", "number", "number", "numbers", "number", "set", holds = globals.regular },
  plsat_automaton = { "labels", "numbers", "numbers", "numbers", "numbers", holds = globals.automaton },
  plsat_table_int = { "labels", "numbers", holds = is_row },
  plsat_connected = { "numbers", "numbers", "bools", "bools", holds = globals.connected },
  plsat_reachable = { "numbers", "numbers", "number", "bools", "bools", holds = globals.reachable },
  plsat_reaches = { "numbers", "numbers", "bools", "bools", "number", "number", "number", holds = globals.reaches },

  plsat_no_overlap_setup = { "ints", "ints", "bools", "labels", "number", "numbers", holds = planning.setups },
  plsat_reservoir = { "ints", "ints", "bools", "int", "int", holds = planning.reservoir },
  plsat_fits = { "int", "int", "numbers", "numbers", holds = planning.fits },
  plsat_bin_packing_load = { "ints", "labels", "numbers", holds = planning.loads },
  plsat_bin_packing_capa = { "numbers", "labels", "numbers", holds = planning.capacities },
  plsat_routes = { "labels", "labels", "ints", "bools", "labels", "ints", "ints", "labels", "labels", "labels", "ints",
    "ints", "ints", "int", "number", "numbers", "numbers", holds = planning.routes },
}
predicates.all_different_int = predicates.fzn_all_different_int
predicates.plsat_all_different = predicates.fzn_all_different_int
predicates.bool_xor.shorter = predicates.bool_ne
predicates.bool_and.shorter = { "bool", "bool", holds = function(a, b) return a * b end }
predicates.bool_or.shorter = { "bool", "bool", holds = function(a, b) return a + b end }
predicates.array_bool_and.shorter = { "bools", holds = function(list, counter) return counter.all(list) end }
predicates.array_bool_or.shorter = { "bools", holds = function(list, counter) return counter.any(list) end }

--- Calls a function with the arguments up to `last`, and the work counter.
---@param f function
---@param arguments any[]
---@param last integer
---@param counter fzn.WorkCounter
local function apply(f, arguments, last, counter)
  arguments[last + 1] = counter
  return f(check.unpack(arguments, last + 1))
end

---@param predicate fzn.Predicate
---@param arguments any[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function holds(predicate, arguments, counter)
  if predicate.holds then return apply(predicate.holds, arguments, #predicate, counter) end
  local result, value = arguments[predicate.result], apply(predicate.value, arguments, #predicate, counter)
  return predicate[predicate.result] == "bool" and result:iff(value) or result:eq(value)
end

--- Every constraint is a formula, so each predicate has a form with one more argument, which says
--- whether it holds (`_reif`), or implies that it does (`_imp`).
---@param name string
---@param base fzn.Predicate
---@param is_half boolean
---@return fzn.Predicate
local function reified(name, base, is_half)
  local made, last = { reifies = name }, #base + 1
  for i = 1, #base do made[i] = base[i] end
  made[last] = "bool"
  local function truth(...)
    local arguments = { ... }
    return holds(base, arguments, arguments[last + 1])
  end
  if is_half then
    made.holds = function(...) return ({ ... })[last]:implies(truth(...)) end
  else
    made.result, made.value = last, truth
  end
  return made
end

local with_reified = {}
for name, predicate in check.next, predicates do
  local base = predicate.shorter or predicate
  with_reified[name] = predicate
  with_reified[name .. "_reif"], with_reified[name .. "_imp"] = reified(name, base, false), reified(name, base, true)
end
with_reified.int_lin_eq_reif[2] = "labels"

return { named = with_reified, holds = holds, apply = apply }
