-- Turns linear forms with float coefficients into integer variables and constraints.
--
-- A comparison with inexact coefficients has a tolerance. Scaling gives each coefficient an interval, and so gives the
-- form a least and a greatest value at each point. The form counts as 0 wherever 0 lies between those two. So `<=` and
-- `=` lose no solution to rounding, and the tolerance is relative to the values of the terms and not to their ranges.
local _, check = ...
local type, exact = check.type, check.exact
local coefficients, intervals, scaling = check.part "coefficients", check.part "intervals", check.part "scaling"

local INFINITE = 1 / 0
-- An exact form with more terms is replaced by its numerator where it is used, so that a chain of sums takes linear
-- work. A shorter one is copied, since a large numerator would leave fewer digits for a later coefficient.
local LONGEST_COPIED = 8
-- Rounding to this relative error is no worse than the error that calculated constants have already.
local HARMLESS_LOSS = 1e-14
-- A solution that breaks a constraint by less than this share of its terms needs no warning.
local HARMLESS_WIDTH = 1e-9

local lowering = {}

--- Returns an integer's declared range, or else that of the variable of which it is an alias.
---@param model fzn.Model
---@param expression fzn.Expression
---@return number low
---@return number high
local function range_of(model, expression)
  while type(expression) ~= "number" do
    model.step()
    local index = type(expression) == "table" and expression.form == "access" and expression[2][1]
    local declared = model.scope[index and expression[1] or expression]
    if not declared then return -INFINITE, INFINITE end
    local domain = declared.domain
    if domain then
      local low = domain.low + 0.0
      return intervals.down(low), intervals.up(intervals.max(low, domain.high + 0.0))
    end
    expression = declared.given or declared.value
    if index then expression = type(expression) == "table" and expression[index] end
  end
  return intervals.down(expression + 0.0), intervals.up(expression + 0.0)
end

---@param model fzn.Model
---@param expression fzn.Expression  an integer
---@return fzn.Form
function lowering.form_of(model, expression)
  if type(expression) == "number" then
    return { scaling.UNIT, coefficients = { coefficients.of_integer(expression) } }
  end
  local low, high = range_of(model, expression)
  return { { expression = expression, low = low, high = high }, coefficients = { coefficients.ONE } }
end

---@param model fzn.Model
---@param name string
---@param given fzn.Expression[]
---@param defined? string  the variable that the constraint defines
local function add_constraint(model, name, given, defined)
  local annotation = defined and { form = "call", "defines_var", { defined } }
  model.add { form = "constraint", model.file.line, { form = "call", name, given }, { annotation } }
end

---@param model fzn.Model
---@param name string  has a space, so that no name in the file is the same
---@param kind "int"|"bool"
---@param low? number
---@param high? number
---@return string name
local function add_variable(model, name, kind, low, high)
  local range = low and intervals.magnitude(low, high) < INFINITE and { form = "range", exact(low), exact(high) }
  model.add { form = "variable", model.file.line, false, kind, range or false, name, {} }
  return name
end

---@param scale number
---@return plsat.Exact  an integer if the scale is one that fits 64 bits, and otherwise the float itself
function lowering.denominator(scale) return scale >= 1 and scale < 2 ^ 63 and exact(scale) or scale end

--- Gives a float variable its form, and an integer for its numerator.
---@param model fzn.Model
---@param float fzn.Float
---@param form fzn.Form
function lowering.define(model, float, form)
  local scaled, weights, terms, low, high = scaling.of_value(form, model.step), {}, {}, 0.0, 0.0
  float.form, float.denominator, float.loss = form, lowering.denominator(scaled.scale), scaled.loss
  if #form == 1 and scaled.nearest[1] == 1 then
    float.numerator = form[1].expression
    return
  end

  for i = 1, #form do
    model.step(2)
    local weight = scaled.nearest[i]
    local least, most = intervals.product(weight, weight, form[i].low, form[i].high)
    low, high = intervals.down(low + least), intervals.up(high + most)
    weights[i], terms[i] = exact(weight), form[i].expression
  end
  float.numerator = add_variable(model, "the numerator of " .. float.declared.name, "int", low, high)
  weights[#form + 1], terms[#form + 1] = -1, float.numerator
  add_constraint(model, "int_lin_eq", { weights, terms, 0 }, float.numerator)
  if scaled.is_exact and #form > LONGEST_COPIED then
    local unit = coefficients.negated_inverse(coefficients.of_integer(-scaled.scale))
    float.form = { { expression = float.numerator, low = low, high = high }, coefficients = { unit } }
  end
end

---@param share number  a relative error
---@return integer count
---@return string phrase  such as "9 digits"
local function digits_kept(share)
  local count = 0
  while count < 14 and share <= 10 ^ -(count + 1) do count = count + 1 end
  return count, count .. (count == 1 and " digit" or " digits")
end

---@param model fzn.Model
---@param float fzn.Float
function lowering.warn_of_objective(model, float)
  if (float.loss or 0) <= HARMLESS_LOSS then return end
  local _, digits = digits_kept(float.loss)
  model.file.warn("a coefficient of the objective keeps only " .. digits
    .. " in 64-bit integers, so the optimum holds for the rounded coefficients; smaller ranges keep more digits")
end

--- Warns that a tolerance can change the answer, unless an earlier warning told of the same effect with as few digits.
---@param state fzn.Floats
---@param scaled fzn.Scaled
---@param can_exclude boolean  whether the constraint can require that its two sides differ
local function warn_of_tolerance(state, scaled, can_exclude)
  local effect = can_exclude and "solutions may be missed" or "a solution may break it by that much"
  if not (can_exclude or scaled.width > HARMLESS_WIDTH) then return end
  local count, digits = digits_kept(scaled.width)
  if count >= (state.fewest_digits[effect] or INFINITE) then return end
  state.fewest_digits[effect] = count
  state.model.file.warn("this constraint has inexact floats, so its sides count as equal if they agree to about "
    .. digits .. ", and " .. effect)
end

---@param model fzn.Model
---@param operand fzn.Operand
---@return string
local function absolute_of(model, operand)
  if not operand.absolute then
    local name = "absolute value " .. #model.declarations
    operand.absolute = add_variable(model, name, "int", 0.0, intervals.magnitude(operand.low, operand.high))
    add_constraint(model, "int_abs", { operand.expression, name }, name)
  end
  return operand.absolute
end

--- The least or the greatest value of a scaled form, times a sign, as the arguments of a linear constraint.
---@param model fzn.Model
---@param form fzn.Form
---@param scaled fzn.Scaled
---@param side -1|1  -1 for the least value
---@param sign -1|1
---@return plsat.Exact[] weights
---@return fzn.Expression[] terms
local function extreme_of(model, form, scaled, side, sign)
  local weights, terms = {}, {}
  for i = 1, #form do
    model.step(2)
    local operand, low, high = form[i], scaled.low[i], scaled.high[i]
    local weight = (operand.low >= 0) == (side > 0) and high or low
    if operand.low < 0 and operand.high > 0 and low < high then
      weight = scaled.nearest[i]
      local radius = intervals.max(high - weight, weight - low)
      weights[#weights + 1], terms[#terms + 1] = exact(sign * side * radius), absolute_of(model, operand)
    end
    weights[#weights + 1], terms[#terms + 1] = exact(sign * weight), operand.expression
  end
  return weights, terms
end

--- Adds the constraints that compare a form with 0.
---@param state fzn.Floats
---@param form fzn.Form
---@param row fzn.FloatRow  gives the relation, and the Boolean if it is reified
function lowering.compare(state, form, row)
  local model, relation, suffix = state.model, row.relation, row.suffix
  local scaled = scaling.of_comparison(form, model.step)
  local can_exclude = relation == "lt" or relation == "ne" or suffix == "_reif"
  if not scaled.is_exact then warn_of_tolerance(state, scaled, can_exclude) end
  local function add(name, side, sign, limit, control, defined)
    local weights, terms = extreme_of(model, form, scaled, side, sign)
    add_constraint(model, name, { weights, terms, limit, control }, defined)
  end

  if relation == "le" then return add("int_lin_le" .. suffix, -1, 1, 0, row.control) end
  if relation == "lt" then return add("int_lin_le" .. suffix, 1, 1, -1, row.control) end
  if scaled.low == scaled.high then return add("int_lin_" .. relation .. suffix, 1, 1, 0, row.control) end
  if relation == "eq" and suffix ~= "_reif" then
    add("int_lin_le" .. suffix, -1, 1, 0, row.control)
    return add("int_lin_le" .. suffix, 1, -1, 0, row.control)
  end

  local names = {}
  for i = 1, 3 do names[i] = add_variable(model, "comparison " .. #model.declarations, "bool") end
  local at_most, at_least, is_equal = names[1], names[2], names[3]
  add("int_lin_le_reif", -1, 1, 0, at_most, at_most)
  add("int_lin_le_reif", 1, -1, 0, at_least, at_least)
  add_constraint(model, "array_bool_and", { { at_most, at_least }, is_equal }, is_equal)
  add_constraint(model, "bool_eq" .. suffix, { is_equal, relation == "eq", row.control })
end

return lowering
