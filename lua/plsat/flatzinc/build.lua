-- Makes a problem of a FlatZinc file's items, in three passes: it learns how each variable is used,
-- makes the variables, and states the constraints that have not become definitions.
local _, check = ...
local refuse = check.refuse
local annotations, arguments = check.part "annotations", check.part "arguments"
local constraints, sets, variables = check.part "constraints", check.part "sets", check.part "variables"

---@class fzn.Model
---@field file fzn.File
---@field pace fzn.Pace
---@field step fun(count?: integer)  the pace's
---@field scope fzn.Scope
---@field declarations fzn.Declaration[]
---@field outputs plsat.Output[]
---@field rules plsat.Formula[]
---@field is_to_state boolean[]  by item: whether it is a constraint that has not become a definition
---@field added table<integer, table>  the items that come after the file's own

---@param file fzn.File
---@param pace fzn.Pace
---@return fzn.Model
local function new_model(file, pace)
  local rules = {}
  local model = {
    file = file, pace = pace, step = pace.step, scope = {}, declarations = {}, outputs = {}, rules = rules,
    is_to_state = {}, added = {},
  }

  function model.require(rule) rules[#rules + 1] = rule end
  function model.constraint(index)
    local item = model.added[index] or file.item(index)
    file.line = item[1]
    return constraints.read(item)
  end
  function model.definition(declared)
    return constraints.definition(model, model.constraint(declared.definer), declared)
  end
  return model
end

--- A set variable that can have no member is the empty set.
---@param declared fzn.Declaration
local function give_set_its_value(declared)
  if not (declared.domain and sets.is_empty(declared.domain)) then refuse(variables.NO_SETS) end
  declared.given = { form = "set" }
end

---@param model fzn.Model
---@param item table
local function declare(model, item)
  local declared = {
    line = item[1], length = item[2], type = item[3], name = item[5], given = item[7],
    is_variable = item.form == "variable", uses = 0,
  }
  local name, domain = declared.name, item[4]
  if model.scope[name] then refuse("'" .. name .. "' is declared twice") end
  if domain and check.type(domain) ~= "table" then refuse("range or set expected for the type of '" .. name .. "'") end
  if declared.length and declared.given == nil then refuse("the array '" .. name .. "' has no value") end
  if declared.type == "float" then refuse "floats are not supported; scale them to whole numbers" end
  declared.domain = domain and sets.of(domain, model.step)
  if declared.type == "set" and declared.given == nil then give_set_its_value(declared) end

  -- A value may name only what has been declared, and a parameter's only parameters.
  local named = declared.given ~= nil and arguments.list_names(model, declared.given, {})
  declared.needs = named
  for i = 1, declared.is_variable and 0 or #named do
    model.step()
    if named[i].is_variable then refuse("the parameter '" .. name .. "' has a variable for its value") end
  end
  model.scope[name], model.declarations[#model.declarations + 1] = declared, declared
  model.outputs[#model.outputs + 1] = annotations.output(declared, item[6], model.step)
  if not declared.is_variable then variables.make(model, declared) end
end

---@param model fzn.Model
---@param item table
---@param index integer
local function survey(model, item, index)
  local constraint, named = constraints.read(item), {}
  for i = 1, #constraint.given do
    local first, by_value = #named + 1, arguments.kinds[constraint.predicate[i]].by_value
    arguments.list_names(model, constraint.given[i], named)
    for k = first, #named do
      model.step()
      named[k].uses, named[k].is_label = named[k].uses + 1, named[k].is_label or by_value
    end
  end

  model.is_to_state[index] = true
  local marked = annotations.find(constraint.annotations, "defines_var", model.step)
  local declared = marked and model.scope[marked[1]]
  if not declared or declared.value or declared.given ~= nil or declared.definer then return end
  local can_define, is_view = constraints.can_define(model, constraint, declared)
  if not can_define then return end
  declared.definer, declared.uses, declared.is_view, declared.needs = index, declared.uses - 1, is_view, named
  local own = #named
  while named[own] ~= declared do
    model.step()
    own = own - 1
  end
  named[own] = named[#named]
  named[#named] = nil
end

--- The first pass over an item, which gets the next index.
---@param model fzn.Model
---@param item table
local function take(model, item)
  local index = #model.is_to_state + 1
  model.file.line, model.is_to_state[index] = item[1], false
  if index >= model.file.count then model.added[index] = item end
  if item.form == "constraint" then survey(model, item, index) else declare(model, item) end
end

--- The uses of an array or of a view are uses of what it has.
---@param model fzn.Model
local function pass_uses_down(model)
  for i = #model.declarations, 1, -1 do
    local declared = model.declarations[i]
    local named = (declared.is_view or not declared.definer) and declared.needs
    model.step()
    for k = 1, named and #named or 0 do
      model.step()
      named[k].uses = named[k].uses + (declared.is_view and 0 or declared.uses)
      named[k].is_label = named[k].is_label or declared.is_label
    end
  end
end

--- The model's own variables come first, in its order, which the search for better models goes by.
---@param model fzn.Model
local function make_variables(model)
  local declarations = model.declarations
  for i = 1, #declarations do
    local declared = declarations[i]
    local is_defined = declared.definer and (declared.is_view or not variables.has_few_labels(declared))
    model.step()
    if not declared.value and declared.given == nil and not is_defined then variables.make_fresh(model, declared) end
  end
  for i = 1, #declarations do
    model.step()
    if not declarations[i].value then variables.make(model, declarations[i]) end
  end
end

--- The value that a script is given.
---@param model fzn.Model
---@param declared fzn.Declaration
---@return plsat.FlatZincValue|plsat.FlatZincValue[]
local function public_value(model, declared)
  if declared.type ~= "set" then return declared.value end
  local list = {}
  for i = 1, declared.length or 1 do
    model.step()
    list[i] = { ranges = sets.ranges(declared.length and declared.value[i] or declared.value) }
    list[i].ranges.form = nil
  end
  return declared.length and list or list[1]
end

---@param model fzn.Model
---@return table<string, plsat.FlatZincValue|plsat.FlatZincValue[]>
local function public_values(model)
  local values = {}
  for i = 1, #model.declarations do
    model.step()
    local declared = model.declarations[i]
    if declared.is_variable then values[declared.name] = public_value(model, declared) end
  end
  for i = 1, #model.outputs do
    model.step()
    local name = model.outputs[i].name
    values[name] = values[name] or public_value(model, model.scope[name])
  end
  return values
end

---@param file fzn.File
---@param pace fzn.Pace
---@return plsat.FlatZinc
return function(file, pace)
  local model = new_model(file, pace)
  local scope = model.scope
  for index = 1, file.count - 1 do take(model, file.item(index)) end
  for i = 1, #file.implied do take(model, file.implied[i]) end
  local goal = file.item(file.count)
  if scope[goal[4]] then scope[goal[4]].is_objective = true end

  pass_uses_down(model)
  make_variables(model)
  for index = 1, #model.is_to_state do
    pace.step()
    if model.is_to_state[index] then model.require(constraints.formula(model, model.constraint(index))) end
  end

  file.line = goal[1]
  local problem = {
    format = "fzn", hard = pace.all(model.rules), vars = public_values(model), outputs = model.outputs, goal = goal[3],
    warnings = file.warnings, solve = check.part "solve",
  }
  problem.search, problem.hint = annotations.search(model, goal[2])
  if problem.goal ~= "satisfy" then
    problem.objective = arguments.value_of(model, goal[4], arguments.kinds.int)
      or refuse "var int expected for the objective"
  end
  return problem
end
