-- A constraint of a FlatZinc file: as a formula, and as the definition of one of its variables.
local plsat, check = ...
local type, refuse = check.type, check.refuse
local arguments, arithmetic, predicates = check.part "arguments", check.part "arithmetic", check.part "predicates"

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

---@param scope fzn.Scope
---@param constraint fzn.Constraint
---@param skipped? integer
---@return any[]
local function values_of(scope, constraint, skipped)
  local predicate, values = constraint.predicate, {}
  for i = 1, #predicate do
    local kind = arguments.kinds[predicate[i]]
    values[i] = i ~= skipped and arguments.value_of(scope, constraint.given[i], kind)
    if values[i] == nil then
      refuse(kind.wanted .. " expected for argument " .. i .. " of '" .. constraint.name .. "'")
    end
  end
  return values
end

---@param scope fzn.Scope
---@param constraint fzn.Constraint
---@return plsat.Formula
function constraints.formula(scope, constraint)
  return predicates.holds(constraint.predicate, values_of(scope, constraint))
end

--- Where an equation has the variable once, with a coefficient of 1 or -1.
---@param scope fzn.Scope
---@param constraint fzn.Constraint
---@param name string
---@return integer?
local function term_of(scope, constraint, name)
  local weights, terms = constraint.given[1], constraint.given[2]
  if type(weights) == "string" then weights = scope[weights].value end
  if type(weights) ~= "table" or type(terms) ~= "table" or terms.form then return nil end
  for i = 1, #terms do
    if terms[i] == name then return (weights[i] == 1 or weights[i] == -1) and i or nil end
  end
end

--- Whether the constraint can give the variable its value, and whether that value is only another
--- variable or a formula, seen in another way.
---@param scope fzn.Scope
---@param constraint fzn.Constraint
---@param declared fzn.Declaration
---@return boolean can_define
---@return boolean? is_view
function constraints.can_define(scope, constraint, declared)
  local predicate, given = constraint.predicate, constraint.given
  if constraint.name == "int_lin_eq" then
    return declared.type == "int" and term_of(scope, constraint, declared.name) ~= nil,
      type(given[2]) == "table" and #given[2] == 2 and not (declared.domain and declared.domain.values)
  end
  local is_result = predicate.result and given[predicate.result] == declared.name
  return is_result and arguments.kinds[predicate[predicate.result]].type == declared.type, constraint.name == "bool2int"
end

--- Takes the variable that it defines out of the constraint, and gives the place where it was.
---@param scope fzn.Scope
---@param constraint fzn.Constraint
---@param declared fzn.Declaration
---@return integer
local function take_out(scope, constraint, declared)
  local is_equation = constraint.name == "int_lin_eq"
  local place = is_equation and term_of(scope, constraint, declared.name) or constraint.predicate.result
  local holder = is_equation and constraint.given[2] or constraint.given
  holder[place] = 0
  return place
end

--- A table has only its own values, so it is the index that must keep the value in its domain.
---@param index plsat.Integer
---@param list integer[]
---@param domain fzn.Set
---@return plsat.Formula
local function picks_within(index, list, domain)
  local allowed, rules = {}, {}
  for i = 1, domain.values and #domain.values or 0 do allowed[domain.values[i]] = true end
  local first, last = arithmetic.places(index, #list)
  for i = first, last do
    local is_allowed = allowed[list[i]] or (not domain.values and arguments.spans(domain, list[i], list[i]))
    if not is_allowed then rules[#rules + 1] = index:ne(i) end
  end
  return plsat.all(rules)
end

---@param scope fzn.Scope
---@param constraint fzn.Constraint
---@param declared fzn.Declaration
---@return plsat.Formula|plsat.Integer value
---@return plsat.Formula? within  a better way to say that the value is in its domain
function constraints.definition(scope, constraint, declared)
  local place = take_out(scope, constraint, declared)
  if constraint.name == "int_lin_eq" then
    local values = values_of(scope, constraint)
    return (values[3] - arithmetic.sum(values[1], values[2])) * values[1][place]
  end

  local values = values_of(scope, constraint, place)
  local value = predicates.apply(constraint.predicate.value, values, #values)
  if constraint.name ~= "array_int_element" or not declared.domain then return value end
  return value, picks_within(values[1], values[2], declared.domain)
end

return constraints
