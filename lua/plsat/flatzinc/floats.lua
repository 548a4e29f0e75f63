-- Reads the floats that are linear functions of integers. Equations define each float variable as a linear form over
-- integers, and lowering.lua turns the forms into integer variables and constraints.
--
-- With `int2float(x, f)` and `g = 2.75 f + 0.5`, f is x / 1, and g is G / 4 for a new integer G = 11 x + 2.
local _, check = ...
local type, refuse = check.type, check.refuse
local arguments, coefficients = check.part "arguments", check.part "coefficients"
local lowering, scaling = check.part "lowering", check.part "scaling"
local max, min = check.part "intervals".max, check.part "intervals".min
local integer_predicates = check.part "predicates".named

---A float constant or variable.
---@class fzn.Float
---@field constant? fzn.Coefficient
---@field is_calculated? boolean  whether the constant has too many digits to have been typed
---@field declared? fzn.Declaration  of a variable
---@field equations? fzn.FloatRow[]  in which the variable occurs, once for each occurrence
---@field form? fzn.Form  the variable's value, once an equation has defined it
---@field numerator? fzn.Expression  with `denominator`, the value that is printed or optimised
---@field denominator? plsat.Exact
---@field loss? number  the largest relative error that scaling has added to a coefficient of that value

---The sum of `weights` times `terms`, compared with 0.
---@class fzn.FloatRow
---@field line integer
---@field weights fzn.Float[]  constants
---@field terms fzn.Float[]
---@field relation "eq"|"ne"|"le"|"lt"
---@field suffix string  as in the predicate's name
---@field control? fzn.Expression  the Boolean that goes with a suffix
---@field undefined integer  how many of the terms have no form yet
---@field is_definition? boolean

---@class fzn.Floats
---@field model fzn.Model
---@field variables fzn.Float[]
---@field rows fzn.FloatRow[]
---@field domains { line: integer, float: fzn.Float, range: table }[]
---@field fewest_digits table<string, integer>  by kind of warning: the fewest digits that one has reported

---@class fzn.Declaration
---@field floats? fzn.Float[]  its value, or those of its items

local ONE, MINUS_ONE = { constant = coefficients.ONE }, { constant = coefficients.MINUS_ONE }
-- MiniZinc calculates a range for each float variable, along chains of any length. Such a bound may be off by this
-- share of the terms that it was calculated from.
local RANGE_TOLERANCE = 1e-11
-- No integer of a solution is larger than this, even if it has no range.
local LARGEST_INTEGER = 2 ^ 63

local floats = {}

---@param model fzn.Model
---@return fzn.Floats
function floats.new(model) return { model = model, variables = {}, rows = {}, domains = {}, fewest_digits = {} } end

--- JSON does not tell a whole float from an integer, so an integer constant serves too.
---@param model fzn.Model
---@param expression fzn.Expression
---@return fzn.Float?
local function float_of(model, expression)
  local kind = type(expression)
  if kind == "number" then return { constant = coefficients.of_integer(expression) } end
  local form = kind == "table" and expression.form
  if form == "float" then
    local constant, is_calculated = coefficients.of_decimal(expression[1], expression[2])
    return { constant = constant, is_calculated = is_calculated }
  end
  if kind ~= "string" and form ~= "access" then return nil end
  local declared = arguments.declaration_of(model.scope, form and expression[1] or expression)
  if not declared.floats or (not form) ~= (not declared.length) then return nil end
  return declared.floats[form and expression[2][1] or 1]
end

---@param model fzn.Model
---@param expression fzn.Expression
---@return fzn.Float[]?
local function floats_of(model, expression)
  if type(expression) == "string" then
    local declared = arguments.declaration_of(model.scope, expression)
    if not declared.length or declared.floats then return declared.length and declared.floats or nil end
    expression = declared.value
  end
  if type(expression) ~= "table" or expression.form then return nil end
  local list = {}
  for i = 1, #expression do
    model.step(2)
    list[i] = float_of(model, expression[i])
    if not list[i] then return nil end
  end
  return list
end

---@param state fzn.Floats
---@param declared fzn.Declaration
---@param range table|false
function floats.declare(state, declared, range)
  local model = state.model
  local list
  if declared.given == nil then
    list = { { declared = declared, equations = {} } }
    state.variables[#state.variables + 1] = list[1]
  else
    list = floats_of(model, declared.length and declared.given or { declared.given })
  end
  if not list or #list ~= (declared.length or 1) then
    refuse((declared.length and declared.length .. " floats" or "float") .. " expected for the value of '"
      .. declared.name .. "'")
  end
  if range and range.form ~= "float range" then refuse("range expected for the type of '" .. declared.name .. "'") end

  declared.floats, declared.value, declared.given = list, list, nil
  for i = 1, range and #list or 0 do
    model.step()
    state.domains[#state.domains + 1] = { line = declared.line, float = list[i], range = range }
  end
end

---@param float fzn.Float
---@return fzn.Coefficient
local function constant_factor(float)
  return float.constant or refuse "floats are supported only where they are linear"
end

--- The list has the kind of each argument. `row` takes the arguments, and returns the weights and the terms.
---@type table<string, { [integer]: string, relation: string, row: fun(...): fzn.Float[], fzn.Float[] }>
local predicates = {
  int2float = { "int", "float", relation = "eq", row = function(x, f) return { ONE, MINUS_ONE }, { x, f } end },
  float_plus = { "float", "float", "float", relation = "eq",
    row = function(a, b, c) return { ONE, ONE, MINUS_ONE }, { a, b, c } end },
  float_times = { "float", "float", "float", relation = "eq", row = function(a, b, c)
    if a.constant then return { a, MINUS_ONE }, { b, c } end
    return { b, MINUS_ONE }, { a, c }
  end },
  float_div = { "float", "float", "float", relation = "eq", row = function(a, b, c)
    if constant_factor(b).value == 0 then return { ONE }, { ONE } end
    return { MINUS_ONE, b }, { a, c }
  end },
}

---@param weights fzn.Float[]
---@param terms fzn.Float[]
---@param total fzn.Float
---@param step fun()
local function linear_row(weights, terms, total, step)
  if #weights ~= #terms then refuse("there are " .. #weights .. " coefficients for " .. #terms .. " terms") end
  local all_weights, all_terms = { MINUS_ONE }, { total }
  for i = 1, #weights do
    step()
    all_weights[i + 1], all_terms[i + 1] = weights[i], terms[i]
  end
  return all_weights, all_terms
end

local function comparison_row(a, b) return { ONE, MINUS_ONE }, { a, b } end

for _, relation in check.next, { "eq", "ne", "le", "lt" } do
  for _, suffix in check.next, { "", "_reif", "_imp" } do
    local control = suffix ~= "" and "bool" or nil
    predicates["float_" .. relation .. suffix] =
      { "float", "float", control, relation = relation, suffix = suffix, row = comparison_row }
    predicates["float_lin_" .. relation .. suffix] =
      { "floats", "floats", "float", control, relation = relation, suffix = suffix, row = linear_row }
  end
end

---@param model fzn.Model
---@param expression fzn.Expression
---@param wanted string
---@return boolean
local function has_type(model, expression, wanted)
  local kind = type(expression)
  if kind == "number" or kind == "boolean" then return wanted == (kind == "number" and "int" or "bool") end
  if kind ~= "string" and expression.form ~= "access" then return false end
  local declared = arguments.declaration_of(model.scope, kind == "string" and expression or expression[1])
  return declared.type == wanted and (kind == "string") == (not declared.length)
end

---@param model fzn.Model
---@param given fzn.Expression[]  a constraint's arguments
---@return boolean  whether any is a float, or an array that starts with one
local function mentions_float(model, given)
  for i = 1, #given do
    model.step()
    local argument = given[i]
    if type(argument) == "table" and not argument.form then argument = argument[1] end
    local form = type(argument) == "table" and argument.form
    local declared = model.scope[form == "access" and argument[1] or argument]
    if form == "float" or (declared and declared.floats) then return true end
  end
  return false
end

local WANTED = { float = "var float", floats = "array of var float", int = "var int", bool = "var bool" }

--- If the constraint is on floats, this keeps it for `floats.lower` and returns true.
---@param state fzn.Floats
---@param call table
---@return boolean
function floats.take(state, call)
  local model, name, given = state.model, call[1], call[2]
  local predicate, values = predicates[name], {}
  if not predicate then
    if not integer_predicates[name] and mentions_float(model, given) then
      refuse("'" .. name .. "' is not supported; floats are read only where they are linear functions of integers")
    end
    return false
  end
  if #given ~= #predicate then refuse("'" .. name .. "' takes " .. #predicate .. " arguments, got " .. #given) end
  local row = { line = model.file.line, relation = predicate.relation, suffix = predicate.suffix or "", undefined = 0 }
  for i = 1, #predicate do
    local kind = predicate[i]
    local value = kind == "float" and float_of(model, given[i]) or kind == "floats" and floats_of(model, given[i])
      or kind ~= "float" and has_type(model, given[i], kind)
    if not value then refuse(WANTED[kind] .. " expected for argument " .. i .. " of '" .. name .. "'") end
    if kind == "int" then value = { form = lowering.form_of(model, given[i]) } end
    if kind == "bool" then row.control = given[i] else values[i] = value end
  end

  row.weights, row.terms = predicate.row(values[1], values[2], values[3], model.step)
  for i = 1, #row.terms do
    model.step()
    local equations = row.relation == "eq" and row.suffix == "" and row.terms[i].equations
    if constant_factor(row.weights[i]).value ~= 0 and equations then
      equations[#equations + 1], row.undefined = row, row.undefined + 1
    end
  end
  state.rows[#state.rows + 1] = row
  return true
end

--- Adds up the terms of a row, and merges those that have the same operand.
---@param row { weights: fzn.Float[], terms: fzn.Float[] }
---@param left_out? fzn.Float
---@param factor fzn.Coefficient  by which the sum is multiplied
---@param step fun(count?: integer)
---@return fzn.Form
local function form_of(row, left_out, factor, step)
  local sum, places = {}, {}
  local form = { coefficients = sum }
  local function add(operand, coefficient)
    step(2)
    if coefficient.numerator == 0 then return end
    local place = places[operand.expression] or #form + 1
    places[operand.expression], form[place] = place, operand
    sum[place] = sum[place] and coefficients.plus(sum[place], coefficient) or coefficient
  end

  for i = 1, #row.terms do
    step()
    local term = row.terms[i]
    if term ~= left_out and row.weights[i].constant.value ~= 0 then
      local weight = coefficients.times(row.weights[i].constant, factor)
      if term.constant then add(scaling.UNIT, coefficients.times(weight, term.constant)) end
      for k = 1, term.form and #term.form or 0 do
        add(term.form[k], coefficients.times(weight, term.form.coefficients[k]))
      end
    end
  end
  return form
end

--- Solves an equation for its one term that is not defined yet.
---@param model fzn.Model
---@param row fzn.FloatRow
---@return fzn.Float
local function define(model, row)
  local place = 1
  while row.terms[place].form or row.terms[place].constant or row.weights[place].constant.value == 0 do
    model.step()
    place = place + 1
  end
  local float, factor = row.terms[place], coefficients.negated_inverse(row.weights[place].constant)
  lowering.define(model, float, form_of(row, float, factor, model.step))
  row.is_definition = true
  return float
end

---@param state fzn.Floats
local function define_variables(state)
  local model, ready = state.model, {}
  for i = 1, #state.rows do
    model.step()
    if state.rows[i].undefined == 1 then ready[#ready + 1] = state.rows[i] end
  end
  local first = 1
  while ready[first] do
    model.step()
    model.file.line = ready[first].line
    local equations = ready[first].undefined == 1 and define(model, ready[first]).equations or {}
    for i = 1, #equations do
      model.step()
      equations[i].undefined = equations[i].undefined - 1
      if equations[i].undefined == 1 then ready[#ready + 1] = equations[i] end
    end
    first = first + 1
  end

  for i = 1, #state.variables do
    model.step()
    local declared = state.variables[i].declared
    model.file.line = declared.line
    if not state.variables[i].form then
      refuse("floats are supported only as linear functions of integers, and '" .. declared.name .. "' is not one")
    end
  end
end

--- Whether a form is at most 0 for all 64-bit values of its operands.
---@param form fzn.Form
---@param is_calculated boolean  whether its constant term comes from a calculated bound
---@param step fun()
---@return boolean
local function is_implied(form, is_calculated, step)
  local most, size, is_exact = 0.0, 0.0, not is_calculated
  for i = 1, #form do
    step()
    local value = form.coefficients[i].value
    local term = value * (value > 0 and min(form[i].high, LARGEST_INTEGER) or max(form[i].low, -LARGEST_INTEGER))
    most, size, is_exact = most + term, size + coefficients.abs(term), is_exact and form.coefficients[i].numerator
  end
  return size < 1 / 0 and most <= (is_exact and -RANGE_TOLERANCE or RANGE_TOLERANCE) * size
end

--- Most ranges are MiniZinc's own, and follow from those of the integers. They need no constraint.
---@param state fzn.Floats
---@param float fzn.Float
---@param range table
local function state_domain(state, float, range)
  local model = state.model
  for side = 1, 2 do
    local bound = float_of(model, range[side])
    if not (bound and bound.constant) then refuse "floats expected for the ends of a range" end
    local row = { weights = { ONE, MINUS_ONE }, terms = { float, bound }, relation = "le", suffix = "" }
    local form = form_of(row, nil, side == 1 and coefficients.MINUS_ONE or coefficients.ONE, model.step)
    if not is_implied(form, bound.is_calculated, model.step) then lowering.compare(state, form, row) end
  end
end

--- Adds the integers and the constraints that the floats become.
---@param state fzn.Floats
function floats.lower(state)
  local model = state.model
  define_variables(state)
  for i = 1, #state.rows do
    model.step()
    local row = state.rows[i]
    model.file.line = row.line
    if not row.is_definition then lowering.compare(state, form_of(row, nil, coefficients.ONE, model.step), row) end
  end
  for i = 1, #state.domains do
    model.step(4)
    model.file.line = state.domains[i].line
    state_domain(state, state.domains[i].float, state.domains[i].range)
  end
end

--- A float's value as an integer over a constant, once the floats have been lowered.
---@param float fzn.Float
---@return fzn.Expression numerator
---@return plsat.Exact denominator
function floats.ratio(float)
  local constant = float.constant
  if not constant then return float.numerator, float.denominator end
  if constant.numerator then return check.exact(constant.numerator), check.exact(constant.denominator) end
  -- Every float is a whole number over a power of two.
  local value, denominator = constant.value, 1.0
  while value % 1 ~= 0 and denominator < 2 ^ 1000 do value, denominator = value * 2, denominator * 2 end
  while coefficients.abs(value) >= coefficients.EXACT do value, denominator = value / 2, denominator / 2 end
  return check.exact(value), lowering.denominator(denominator)
end

--- The objective as an integer, once the floats have been lowered.
---@param model fzn.Model
---@param expression fzn.Expression
---@return fzn.Expression numerator
---@return plsat.Exact? denominator  if it is a float
function floats.objective(model, expression)
  local float = type(expression) ~= "number" and float_of(model, expression)
  if not float then return expression end
  lowering.warn_of_objective(model, float)
  return floats.ratio(float)
end

return floats
