-- A constraint of a FlatZinc file: as a formula, and as the definition of one of its variables.
local _, check = ...
local type, refuse = check.type, check.refuse
local arguments, arithmetic, predicates = check.part "arguments", check.part "arithmetic", check.part "predicates"
local sets = check.part "sets"

local constraints = {}

---@class fzn.Constraint
---@field name string
---@field predicate fzn.Predicate
---@field given fzn.Expression[]
---@field annotations fzn.Expression[]

---@param item table
---@return fzn.Constraint
function constraints.read(item)
  local call = item[2]
  if type(call) ~= "table" or call.form ~= "call" then refuse "a predicate and its arguments expected" end
  local name, given = call[1], call[2]
  local predicate = predicates.named[name] or refuse("unknown predicate '" .. name .. "'")
  if predicate.shorter and #given < #predicate then predicate = predicate.shorter end
  if #given ~= #predicate then refuse("'" .. name .. "' takes " .. #predicate .. " arguments, got " .. #given) end
  return { name = name, predicate = predicate, given = given, annotations = item[3] }
end

---@param model fzn.Model
---@param constraint fzn.Constraint
---@param skipped? integer
---@return any[]
local function values_of(model, constraint, skipped)
  local predicate, values = constraint.predicate, {}
  for i = 1, #predicate do
    local kind = arguments.kinds[predicate[i]]
    values[i] = i ~= skipped and arguments.value_of(model, constraint.given[i], kind)
    if values[i] == nil then
      refuse(kind.wanted .. " expected for argument " .. i .. " of '" .. constraint.name .. "'")
    end
    if kind.item then model.step(#values[i]) end
  end
  return values
end

---@param model fzn.Model
---@param constraint fzn.Constraint
---@return plsat.Formula
function constraints.formula(model, constraint)
  return predicates.holds(constraint.predicate, values_of(model, constraint), model.counter)
end

--- Returns the position of the variable in a linear equation, if its coefficient is 1 or -1.
---@param model fzn.Model
---@param constraint fzn.Constraint
---@param name string
---@return integer?
local function term_of(model, constraint, name)
  local weights, terms = constraint.given[1], constraint.given[2]
  if type(weights) == "string" then weights = model.scope[weights].value end
  if type(weights) ~= "table" or type(terms) ~= "table" or terms.form then return nil end
  for i = 1, #terms do
    model.step()
    if terms[i] == name then return (weights[i] == 1 or weights[i] == -1) and i or nil end
  end
end

--- Returns whether the constraint can define the variable, and whether the variable would then be only a view of
--- another variable or of a formula.
---@param model fzn.Model
---@param constraint fzn.Constraint
---@param declared fzn.Declaration
---@return boolean can_define
---@return boolean? is_view
function constraints.can_define(model, constraint, declared)
  local predicate, given = constraint.predicate, constraint.given
  if constraint.name == "int_lin_eq" then
    return declared.type == "int" and term_of(model, constraint, declared.name) ~= nil,
      type(given[2]) == "table" and #given[2] == 2 and not (declared.domain and declared.domain.ranges)
  end
  local is_result = predicate.result and given[predicate.result] == declared.name
  return is_result and arguments.kinds[predicate[predicate.result]].type == declared.type, constraint.name == "bool2int"
end

--- An element of a constant array is kept in its domain by excluding the indices of other values.
---@param index plsat.Integer
---@param list integer[]
---@param domain fzn.Set  a range, or one that lists its values
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function picks_within(index, list, domain, counter)
  local allowed, rules = {}, {}
  for i = 1, domain.values and #domain.values or 0 do
    counter.step()
    allowed[domain.values[i]] = true
  end
  local first, last = arithmetic.places(index, #list)
  for i = first, last do
    counter.step()
    local is_allowed = allowed[list[i]] or (not domain.values and sets.spans(domain, list[i], list[i]))
    if not is_allowed then rules[#rules + 1] = index:ne(i) end
  end
  return counter.all(rules)
end

--- Solves a linear equation for the variable.
---@param model fzn.Model
---@param constraint fzn.Constraint
---@param name string
---@return plsat.Integer
local function solved_for(model, constraint, name)
  local terms, place = constraint.given[2], term_of(model, constraint, name)
  terms[place] = 0
  local values = values_of(model, constraint)
  terms[place] = name
  return (values[3] - arithmetic.sum(values[1], values[2], model.counter)) * values[1][place]
end

---@param model fzn.Model
---@param constraint fzn.Constraint
---@param declared fzn.Declaration
---@return plsat.Formula|plsat.Integer value
---@return plsat.Formula? within  a better way to say that the value is in its domain
function constraints.definition(model, constraint, declared)
  if constraint.name == "int_lin_eq" then return solved_for(model, constraint, declared.name) end
  local predicate, domain = constraint.predicate, declared.domain
  local values = values_of(model, constraint, predicate.result)
  local value = predicates.apply(predicate.value, values, #predicate, model.counter)
  if constraint.name ~= "array_int_element" or (domain.ranges and not domain.values) then return value end
  return value, picks_within(values[1], values[2], domain, model.counter)
end

return constraints
