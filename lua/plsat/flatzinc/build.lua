-- Makes a problem of a FlatZinc file's items, in three passes: it learns how each variable is used,
-- makes the variables, and states the constraints that have not become definitions.
local _, check = ...
local refuse = check.refuse
local annotations, arguments = check.part "annotations", check.part "arguments"
local constraints, sets, variables = check.part "constraints", check.part "sets", check.part "variables"
local bounds, floats = check.part "bounds", check.part "floats"

-- A larger file gets no 32-bit copy (see solve.lua), because building one takes as long as reading the file.
local MOST_ITEMS_COPIED = 10000

---@class fzn.Model
---@field file fzn.File
---@field counter fzn.WorkCounter
---@field step fun(count?: integer)  the same as `counter.step`
---@field scope fzn.Scope
---@field declarations fzn.Declaration[]
---@field outputs plsat.Output[]
---@field rules plsat.Formula[]
---@field is_to_state boolean[]  by item: whether it is a constraint that has not become a definition
---@field added table<integer, table>  the items that come after the file's own
---@field add fun(item: table)  takes the next item
---@field floats fzn.Floats
---@field lacks_bounds? boolean  whether any `var int` has no domain
---@field unbounded integer[]  the constraints that have such a variable
---@field inference? fzn.Inference  present only if a bound has been assumed
---@field relaxation plsat.Formula[]  the rules that depend on no assumed bound; empty if none is assumed

---A predicate gets only the work counter, so while a model is built that has two more fields.
---@class fzn.WorkCounter
---@field require fun(rule: plsat.Formula)  takes a rule that holds whether or not the predicate does
---@field built table<table, table>  by one of its lists, what has been built once for several constraints

---@param file fzn.File
---@param counter fzn.WorkCounter
---@return fzn.Model
local function new_model(file, counter)
  local rules = {}
  local model = {
    file = file, counter = counter, step = counter.step, scope = {}, declarations = {}, outputs = {}, rules = rules,
    is_to_state = {}, added = {}, unbounded = {}, relaxation = {},
  }
  model.floats = floats.new(model)

  ---@param rule plsat.Formula
  ---@param subject? { is_assumed: boolean? }
  function model.require(rule, subject)
    rules[#rules + 1] = rule
    if model.inference and not (subject and subject.is_assumed) then model.relaxation[#model.relaxation + 1] = rule end
  end
  counter.require, counter.built = model.require, {}
  ---@param named fzn.Declaration[]
  function model.has_assumed(named)
    for i = 1, model.inference and #named or 0 do
      counter.step()
      if named[i].is_assumed then return true end
    end
    return false
  end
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
  if declared.type == "float" then
    floats.declare(model.floats, declared, domain)
  else
    declared.domain = domain and sets.of(domain, model.step)
    if declared.type == "set" and declared.given == nil then give_set_its_value(declared) end
    declared.lacks_bounds = declared.type == "int" and not domain and declared.given == nil or nil
    model.lacks_bounds = model.lacks_bounds or declared.lacks_bounds
  end

  -- A value may name only earlier declarations, and a parameter's value may name only parameters.
  local named = declared.given ~= nil and arguments.list_names(model, declared.given, {})
  declared.needs = named
  for i = 1, named and #named or 0 do
    model.step()
    declared.lacks_bounds = declared.lacks_bounds or named[i].lacks_bounds
    if named[i].is_variable and not declared.is_variable then
      refuse("the parameter '" .. name .. "' has a variable for its value")
    elseif declared.type == "set" and named[i].type ~= "set" then
      refuse("set of int expected for the value of '" .. name .. "'")
    end
  end
  model.scope[name], model.declarations[#model.declarations + 1] = declared, declared
  model.outputs[#model.outputs + 1] = annotations.output(declared, item[6], model.step)
  local is_constant = not declared.is_variable or declared.type == "set"
  if is_constant and not declared.value then variables.make(model, declared) end
end

---@param model fzn.Model
---@param item table
---@param index integer
local function survey(model, item, index)
  if check.type(item[2]) == "table" and item[2].form == "call" and floats.take(model.floats, item[2]) then return end
  local constraint, named, lacks_bounds = constraints.read(item), {}, false
  for i = 1, #constraint.given do
    local first, by_value = #named + 1, arguments.kinds[constraint.predicate[i]].by_value
    arguments.list_names(model, constraint.given[i], named)
    for k = first, #named do
      model.step()
      named[k].uses, named[k].is_label = named[k].uses + 1, named[k].is_label or by_value
      lacks_bounds = lacks_bounds or named[k].lacks_bounds
    end
  end
  if lacks_bounds then model.unbounded[#model.unbounded + 1] = index end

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

--- A use of an array or of a view counts as a use of each variable in it.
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

--- The model's own variables are made first and in the file's order, since large neighbourhood search relies on that
--- order.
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

---@param model fzn.Model
local function state_constraints(model)
  for index = 1, #model.is_to_state do
    model.step()
    if model.is_to_state[index] then
      local constraint = model.constraint(index)
      local named = model.inference and arguments.list_names(model, constraint.given, {})
      model.require(constraints.formula(model, constraint), named and { is_assumed = model.has_assumed(named) })
    end
  end
end

--- Returns the value that a user's script sees.
---@param model fzn.Model
---@param declared fzn.Declaration
---@return plsat.FlatZincValue|plsat.FlatZincValue[]
local function public_value(model, declared)
  if declared.type ~= "set" and not declared.floats then return declared.value end
  local list = {}
  for i = 1, declared.length or 1 do
    model.step()
    local float = declared.floats and declared.floats[i]
    if float then
      local numerator, denominator = floats.ratio(float)
      list[i] = { numerator = arguments.value_of(model, numerator, arguments.kinds.int), denominator = denominator }
    else
      list[i] = { ranges = sets.ranges(declared.length and declared.value[i] or declared.value) }
      list[i].ranges.form = nil
    end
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

--- Keeps what solve.lua needs to build the 32-bit copy, and to translate its models.
---@param model fzn.Model
---@param original fzn.Original
local function prepare_copy(model, original)
  local names, values = {}, {}
  for i = 1, #model.declarations do
    model.step()
    local declared = model.declarations[i]
    if declared.is_variable and check.type(declared.value) == "userdata" then
      names[#names + 1], values[#values + 1] = declared.name, declared.value
    end
  end
  original.build_again, original.names, original.values = model.file.build_again, names, values
end

--- Warns of the assumed bounds, and keeps what solve.lua needs to judge a verdict under them.
---@param model fzn.Model
---@param original fzn.Original
---@return string warning
local function record_assumptions(model, original)
  local assumed, within, narrow = model.inference.assumed, {}, { low = -bounds.NARROW, high = bounds.NARROW }
  for i = 1, #assumed do
    model.step(2)
    within[i] = sets.is_in(assumed[i].declared.value, narrow, model.counter)
  end
  original.inference, original.narrow = model.inference, model.counter.all(within)
  original.relaxation = model.counter.all(model.relaxation)
  if model.file.count <= MOST_ITEMS_COPIED then prepare_copy(model, original) end

  local first = assumed[1].declared
  model.file.line = first.line
  local others = assumed[2] and " and " .. #assumed - 1 .. (assumed[3] and " other variables" or " other variable")
  return model.file.warn("no 64-bit bounds could be inferred for '" .. first.name .. "'" .. (others or "")
    .. "; the search covers " .. check.digits(first.domain.low) .. ".." .. check.digits(first.domain.high)
    .. (others and " for '" .. first.name .. "'" or ""))
end

---@param file fzn.File
---@param counter fzn.WorkCounter
---@param narrowed? fzn.Inference  of an earlier build, to make its 32-bit copy
---@return plsat.FlatZinc
return function(file, counter, narrowed)
  local model = new_model(file, counter)
  function model.add(item) take(model, item) end
  for index = 1, file.count - 1 do take(model, file.item(index)) end
  for i = 1, #file.implied do take(model, file.implied[i]) end
  floats.lower(model.floats)
  local goal, original, objective = file.item(file.count), {}, nil
  if goal[3] ~= "satisfy" then objective, original.denominator = floats.objective(model, goal[4]) end
  if model.scope[objective] then model.scope[objective].is_objective = true end

  if narrowed then bounds.copy_narrowed(model, narrowed) end
  local inference = not narrowed and model.lacks_bounds and bounds.infer(model, objective)
  model.inference = inference and inference.assumed[1] and inference
  pass_uses_down(model)
  make_variables(model)
  state_constraints(model)

  file.line = goal[1]
  local problem = {
    format = "fzn", hard = counter.all(model.rules), vars = public_values(model), outputs = model.outputs,
    goal = goal[3], warnings = file.warnings,
  }
  problem.search, problem.hint = annotations.search(model, goal[2])
  if problem.goal ~= "satisfy" then
    problem.objective = arguments.value_of(model, objective, arguments.kinds.int)
      or refuse "var int expected for the objective"
    original.is_objective_assumed = model.has_assumed(arguments.list_names(model, objective, {}))
  end
  original.hard, original.objective = problem.hard, problem.objective
  original.search, original.hint = problem.search, problem.hint
  problem.assumption = model.inference and record_assumptions(model, original) or nil
  check.part "solve"(problem, original)
  return problem
end
