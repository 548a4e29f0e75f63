-- The values of what a FlatZinc file declares. Flattening has given each subexpression a variable,
-- and has marked the constraint that defines it. Where that is better, the variable becomes the
-- expression again, and the constraint is not stated.
local plsat, check = ...
local refuse, difference = check.refuse, check.difference
local arguments, pacing, sets = check.part "arguments", check.part "pacing", check.part "sets"

---@class fzn.Declaration
---@field definer? integer  the item that is to give it its value
---@field uses integer
---@field is_label? boolean  whether a constraint depends on which values it can take, and not only on its bounds
---@field is_objective? boolean
---@field is_view? boolean  whether its definition only converts, shifts or scales one other variable
---@field needs? fzn.Declaration[]|false  the declarations whose values must be made first
---@field met? integer  how many of those have their values
---@field is_on_path? boolean

-- The product of two integers in this range fits 64 bits.
local NARROW = { low = -0x7fffffff, high = 0x7fffffff }
-- A variable with at most this many values gets a literal for each value. An expression gets none.
local MOST_LABELS = 1024

local variables = { NO_SETS = "set variables are not supported; 'minizinc --solver plsat' rewrites them" }

---@param model fzn.Model
---@param declared fzn.Declaration
---@return plsat.Formula|plsat.Integer
local function fresh(model, declared)
  if declared.type == "bool" then return plsat.var(declared.name) end
  local domain = declared.domain
  if not domain.values or #domain.values > pacing.LONGEST_LIST then
    local x = plsat.int(domain.low, domain.high, declared.name)
    if domain.ranges then model.require(sets.is_in(x, domain, model.counter), declared) end
    return x
  end
  local values = {}
  for i = 1, #domain.values do
    model.step()
    values[i] = domain.values[i]
  end
  return plsat.int(values, declared.name)
end

--- Gives the declaration a new variable, in place of any definition.
---@param model fzn.Model
---@param declared fzn.Declaration
function variables.make_fresh(model, declared)
  model.file.line, declared.definer = declared.line, nil
  if declared.domain and sets.is_empty(declared.domain) then
    declared.domain = { low = 0, high = 0 }
    model.require(plsat.FALSE)
  end
  declared.value = fresh(model, declared)
end

---@param declared fzn.Declaration
---@return boolean
function variables.has_few_labels(declared)
  local domain = declared.is_label and declared.domain
  if not domain then return false end
  return domain.values and #domain.values <= MOST_LABELS or difference(domain.high, domain.low) < MOST_LABELS
end

--- An expression that can leave the variable's domain has looser bounds than the variable, and they loosen further in
--- each expression that uses it. So it replaces the variable only if little depends on it.
---@param declared fzn.Declaration
---@param value plsat.Integer
---@return boolean
local function can_stand_for(declared, value)
  local low, high = value:bounds()
  if sets.spans(declared.domain, low, high) then return true end
  if declared.must_fit and declared.uses > 0 then return false end
  return declared.is_objective or declared.uses <= 1 and sets.spans(NARROW, low, high)
end

---@param model fzn.Model
---@param declared fzn.Declaration
local function define(model, declared)
  local value, within = model.definition(declared)
  if declared.type == "int" and not can_stand_for(declared, value) then
    return variables.make_fresh(model, declared)
  end

  declared.value, model.is_to_state[declared.definer] = value, false
  declared.is_assumed = declared.is_assumed or model.has_assumed(declared.needs)
  if declared.type == "bool" then return end
  model.require(value:eq(value), declared)
  model.require(within or sets.is_in(value, declared.domain, model.counter), declared)
end

--- Requires a set variable's value to be within its domain. A set variable with no value is not supported.
---@param model fzn.Model
---@param set fzn.Set
---@param domain fzn.Set
local function require_subset(model, set, domain)
  if sets.is_empty(set) then return end
  if domain.ranges then refuse(variables.NO_SETS) end
  if not sets.spans(domain, set.low, set.high) then model.require(plsat.FALSE) end
end

--- Evaluates the given value of a parameter, an array or an alias.
---@param model fzn.Model
---@param declared fzn.Declaration
local function assign(model, declared)
  local name = declared.type ~= "int" and declared.type or declared.is_variable and "int" or "number"
  local kind = arguments.kinds[declared.length and name .. "s" or name]
  model.file.line = declared.line
  local value = arguments.value_of(model, declared.given, kind)
  if not value then refuse(kind.wanted .. " expected for the value of '" .. declared.name .. "'") end
  if declared.length and #value ~= declared.length then
    refuse("'" .. declared.name .. "' has " .. #value .. " items, and should have " .. declared.length)
  end

  declared.value, declared.given, declared.is_assumed = value, nil, model.has_assumed(declared.needs)
  for i = 1, declared.is_variable and declared.domain and (declared.length or 1) or 0 do
    model.step()
    local item = declared.length and value[i] or value
    if name == "set" then
      require_subset(model, item, declared.domain)
    else
      model.require(sets.is_in(item, declared.domain, model.counter), declared)
    end
  end
end

--- Breaks a cycle of definitions: the last defined variable on the path keeps its constraint instead.
---@param model fzn.Model
---@param path fzn.Declaration[]
local function break_cycle(model, path)
  while not path[#path].definer do
    model.step()
    path[#path].is_on_path, path[#path] = false, nil
  end
  variables.make_fresh(model, path[#path])
end

--- Makes a declaration's value, after those that it needs. A chain of definitions may be of any length, so
--- this does not recurse.
---@param model fzn.Model
---@param wanted fzn.Declaration
function variables.make(model, wanted)
  local path = { wanted }
  while path[1] do
    local last = path[#path]
    model.step()
    last.is_on_path, last.met = true, last.met or 0
    while not last.value and last.met < #last.needs and last.needs[last.met + 1].value do
      model.step()
      last.met = last.met + 1
    end

    local needed = not last.value and last.needs[last.met + 1]
    if needed and needed.is_on_path then
      break_cycle(model, path)
    elseif needed then
      path[#path + 1] = needed
    else
      if not last.value then (last.definer and define or assign)(model, last) end
      last.needs, path[#path] = nil, nil
    end
  end
end

return variables
