-- Floats that are linear functions of integers. Each becomes an integer numerator over a constant
-- denominator, and the constraints on them become linear constraints on the numerators.
--
-- With `int2float(x, f)` and `g = 2.75 f + 0.5`, f is x / 1, and g is G / 4 for a new integer G = 11 x + 2.
local _, check = ...
local type, refuse = check.type, check.refuse
local arguments, fractions = check.part "arguments", check.part "fractions"

---@class fzn.Float
---@field numerator? fzn.Expression  a number for a constant; a variable has none until it is defined
---@field denominator? plsat.Exact
---@field is_rounded? boolean  whether it rests on a constant that has been rounded
---@field declared? fzn.Declaration  of a variable
---@field equations? fzn.FloatRow[]  that have the variable, once for each time

---The sum of `weights` times `terms`, compared with 0.
---@class fzn.FloatRow
---@field line integer
---@field weights fzn.Float[]  constants
---@field terms fzn.Float[]
---@field relation "eq"|"ne"|"le"|"lt"
---@field suffix string  as in the predicate's name
---@field control? fzn.Expression  the Boolean that goes with a suffix
---@field undefined integer  how many of the terms are
---@field is_definition? boolean

---@class fzn.Floats
---@field model fzn.Model
---@field variables fzn.Float[]
---@field rows fzn.FloatRow[]
---@field domains { line: integer, float: fzn.Float, range: table }[]

---@class fzn.Declaration
---@field floats? fzn.Float[]  its value, or those of its items

local ONE, MINUS_ONE = fractions.new(1, 1), fractions.new(-1, 1)
-- A bound that MiniZinc has calculated can be off by this share of the size of its terms, since the
-- coefficients are rounded here and the sum there.
local TOLERANCE = 10 ^ (1 - fractions.MOST_DIGITS)
local WIDEST = 2 ^ 63

local floats = {}

---@param model fzn.Model
---@return fzn.Floats
function floats.new(model) return { model = model, variables = {}, rows = {}, domains = {} } end

--- JSON does not tell a whole float from an integer, so an integer constant serves too.
---@param model fzn.Model
---@param expression fzn.Expression
---@return fzn.Float?
local function float_of(model, expression)
  local kind = type(expression)
  if kind == "number" then return fractions.new(expression, 1) end
  local form = kind == "table" and expression.form
  if form == "float" then
    local constant, is_rounded = fractions.of_decimal(expression[1], expression[2])
    constant.is_rounded = is_rounded
    return constant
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
---@return boolean
local function is_constant(float) return not float.declared and type(float.numerator) == "number" end

---@param constant fzn.Float
---@return fzn.Float
local function constant_factor(constant)
  return is_constant(constant) and constant or refuse "floats are supported only where they are linear"
end

---The list is the kind of each argument. The function takes them, and gives the weights and the terms.
---@type table<string, { [integer]: string, relation: string, row: fun(...): fzn.Float[], fzn.Float[] }>
local predicates = {
  int2float = { "int", "float", relation = "eq", row = function(x, f) return { ONE, MINUS_ONE }, { x, f } end },
  float_plus = { "float", "float", "float", relation = "eq",
    row = function(a, b, c) return { ONE, ONE, MINUS_ONE }, { a, b, c } end },
  float_times = { "float", "float", "float", relation = "eq", row = function(a, b, c)
    if is_constant(a) then return { a, MINUS_ONE }, { b, c } end
    return { b, MINUS_ONE }, { a, c }
  end },
  float_div = { "float", "float", "float", relation = "eq", row = function(a, b, c)
    if constant_factor(b).numerator == 0 then return { ONE }, { ONE } end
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

local WANTED = { float = "var float", floats = "array of var float", int = "var int", bool = "var bool" }

--- Keeps a constraint for later if it is on floats, and gives whether it is.
---@param state fzn.Floats
---@param call table
---@return boolean
function floats.take(state, call)
  local model, name, given = state.model, call[1], call[2]
  local predicate, values = predicates[name], {}
  if not predicate then return false end
  if #given ~= #predicate then refuse("'" .. name .. "' takes " .. #predicate .. " arguments, got " .. #given) end
  local row = { line = model.file.line, relation = predicate.relation, suffix = predicate.suffix or "", undefined = 0 }
  for i = 1, #predicate do
    local kind = predicate[i]
    local value = kind == "float" and float_of(model, given[i]) or kind == "floats" and floats_of(model, given[i])
      or has_type(model, given[i], kind) and kind ~= "float" and { numerator = given[i], denominator = 1 }
    if not value then refuse(WANTED[kind] .. " expected for argument " .. i .. " of '" .. name .. "'") end
    if kind == "bool" then row.control = given[i] else values[i] = value end
  end

  row.weights, row.terms = predicate.row(values[1], values[2], values[3], model.step)
  for i = 1, #row.terms do
    model.step()
    local equations = row.relation == "eq" and row.suffix == "" and row.terms[i].equations
    if constant_factor(row.weights[i]).numerator ~= 0 and equations then
      equations[#equations + 1], row.undefined = row, row.undefined + 1
    end
  end
  state.rows[#state.rows + 1] = row
  return true
end

--- The row without one of its terms, and times a factor, as a sum of integers over a denominator.
---@param row fzn.FloatRow
---@param left_out? fzn.Float
---@param factor fzn.Fraction
---@param step fun()
---@return plsat.Exact[] weights
---@return fzn.Expression[] numerators
---@return plsat.Exact denominator
---@return boolean is_rounded
local function scaled(row, left_out, factor, step)
  local weights, numerators, is_rounded = {}, {}, false
  for i = 1, #row.terms do
    step(2)
    local weight, term = row.weights[i], row.terms[i]
    is_rounded = is_rounded or weight.is_rounded or term.is_rounded
    if term ~= left_out and weight.numerator ~= 0 then
      weights[#weights + 1] = fractions.times(fractions.times(weight, factor), fractions.new(1, term.denominator))
      numerators[#numerators + 1] = term.numerator
    end
  end
  local whole_weights, denominator = fractions.in_common(weights, step)
  return whole_weights, numerators, denominator, is_rounded
end

---@param model fzn.Model
---@param name string
---@param given fzn.Expression[]
---@param annotation? table
local function add_constraint(model, name, given, annotation)
  model.add { form = "constraint", model.file.line, { form = "call", name, given }, { annotation } }
end

--- Solves an equation for its one term that is not defined yet.
---@param model fzn.Model
---@param row fzn.FloatRow
---@return fzn.Float
local function define(model, row)
  local place = 1
  while row.terms[place].numerator or row.weights[place].numerator == 0 do
    model.step()
    place = place + 1
  end
  local float, weight = row.terms[place], row.weights[place]
  local factor = fractions.times(MINUS_ONE, fractions.new(weight.denominator, weight.numerator))
  local weights, numerators
  weights, numerators, float.denominator, float.is_rounded = scaled(row, float, factor, model.step)
  row.is_definition = true
  if #weights == 1 and weights[1] == 1 then
    float.numerator = numerators[1]
    return float
  end

  float.numerator = "the numerator of " .. float.declared.name
  weights[#weights + 1], numerators[#numerators + 1] = -1, float.numerator
  model.add { form = "variable", row.line, false, "int", false, float.numerator, {} }
  add_constraint(model, "int_lin_eq", { weights, numerators, 0 }, { form = "call", "defines_var", { float.numerator } })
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
    if not state.variables[i].numerator then
      refuse("floats are supported only as linear functions of integers, and '" .. declared.name .. "' is not one")
    end
  end
end

---@param x number
---@return number
local function magnitude(x) return x < 0 and -x or x end

---@param literal fzn.Expression
---@return number value
---@return boolean is_calculated  whether it has too many digits to have been typed
local function end_of_range(literal)
  if type(literal) == "number" then return literal + 0.0, false end
  if type(literal) ~= "table" or literal.form ~= "float" then refuse "floats expected for the ends of a range" end
  local digits, exponent = literal[1] + 0.0, literal[2]
  local value = exponent < 0 and digits / 10 ^ -exponent or digits * 10 ^ exponent
  return value, magnitude(digits) >= 10 ^ fractions.MOST_DIGITS
end

--- A bound past 64 bits leaves the numerator free. The terms of a calculated bound may have cancelled, so
--- their size is taken from the other end, if that is larger and can be reached.
---@param model fzn.Model
---@param float fzn.Float
---@param range table
local function state_domain(model, float, range)
  for side = 1, 2 do
    local sign = 2 * side - 3
    local bound, is_calculated = end_of_range(range[side])
    local size, other = magnitude(bound), magnitude((end_of_range(range[3 - side])))
    if is_calculated and other > size and other * float.denominator < WIDEST then size = other end
    local slack = size * ((is_calculated or float.is_rounded) and TOLERANCE or fractions.NOISE)
    local most = (sign * bound + slack) * float.denominator
    if most < WIDEST then
      add_constraint(model, "int_lin_le", { { sign }, { float.numerator }, check.exact(check.floor(most)) })
    end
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
    if not row.is_definition then
      model.file.line = row.line
      local weights, numerators = scaled(row, nil, ONE, model.step)
      add_constraint(model, "int_lin_" .. (row.relation == "lt" and "le" or row.relation) .. row.suffix,
        { weights, numerators, row.relation == "lt" and -1 or 0, row.control })
    end
  end
  for i = 1, #state.domains do
    model.step(4)
    model.file.line = state.domains[i].line
    state_domain(model, state.domains[i].float, state.domains[i].range)
  end
end

--- The objective as an integer, once the floats have been lowered.
---@param model fzn.Model
---@param expression fzn.Expression
---@return fzn.Expression numerator
---@return plsat.Exact? denominator  if it is a float
function floats.objective(model, expression)
  local float = type(expression) ~= "number" and float_of(model, expression)
  if not float then return expression end
  return float.numerator, float.denominator
end

return floats
