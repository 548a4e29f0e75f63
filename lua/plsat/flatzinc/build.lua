-- Makes a problem of a FlatZinc file's items, in three passes: it learns how each variable is used,
-- makes the variables, and states the constraints that have not become definitions.
local plsat, check = ...
local refuse = check.refuse
local annotations, arguments = check.part "annotations", check.part "arguments"
local constraints, variables = check.part "constraints", check.part "variables"

---@class fzn.File
---@field count integer  of its items
---@field line integer  for messages
---@field item fun(index: integer): table  as src/format/flatzinc.h has it; a fresh copy each time
---@field step fun()  to be called for each small piece of work
---@field warn fun(message: string)
---@field warnings string[]

---@class fzn.Model
---@field file fzn.File
---@field scope fzn.Scope
---@field declarations fzn.Declaration[]
---@field outputs plsat.Output[]
---@field rules plsat.Formula[]
---@field is_definition table<integer, boolean>  by item; false for another constraint

---@param file fzn.File
---@return fzn.Model
local function new_model(file)
  local scope, rules = {}, {}
  local model = { file = file, scope = scope, declarations = {}, outputs = {}, rules = rules, is_definition = {} }

  function model.require(rule) rules[#rules + 1] = rule end
  function model.definition(declared)
    return constraints.definition(scope, constraints.read(file.item(declared.definer)), declared)
  end
  return model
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
  declared.domain = domain and arguments.set_of(domain)

  -- A value may name only what has been declared, and a parameter's only parameters.
  local named = declared.given ~= nil and arguments.list_names(model.scope, declared.given, {})
  declared.needs = named
  for i = 1, declared.is_variable and 0 or #named do
    if named[i].is_variable then refuse("the parameter '" .. name .. "' has a variable for its value") end
  end
  model.scope[name], model.declarations[#model.declarations + 1] = declared, declared
  model.outputs[#model.outputs + 1] = annotations.output(declared, item[6])
  if not declared.is_variable then variables.make(model, declared) end
end

---@param model fzn.Model
---@param item table
---@param index integer
local function survey(model, item, index)
  local scope, constraint, named = model.scope, constraints.read(item), {}
  for i = 1, #constraint.given do
    local first, by_value = #named + 1, arguments.kinds[constraint.predicate[i]].by_value
    arguments.list_names(scope, constraint.given[i], named)
    for k = first, #named do named[k].uses, named[k].is_label = named[k].uses + 1, named[k].is_label or by_value end
  end

  model.is_definition[index] = false
  local marked = annotations.find(constraint.annotations, "defines_var")
  local declared = marked and scope[marked[1]]
  if not declared or declared.value or declared.given ~= nil or declared.definer then return end
  local can_define, is_view = constraints.can_define(scope, constraint, declared)
  if not can_define then return end
  declared.definer, declared.uses, declared.is_view, declared.needs = index, declared.uses - 1, is_view, named
  local own = #named
  while named[own] ~= declared do own = own - 1 end
  named[own] = named[#named]
  named[#named] = nil
end

--- The uses of an array or of a view are uses of what it has.
---@param model fzn.Model
local function pass_uses_down(model)
  for i = #model.declarations, 1, -1 do
    local declared = model.declarations[i]
    local named = (declared.is_view or not declared.definer) and declared.needs
    model.file.step()
    for k = 1, named and #named or 0 do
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
    model.file.step()
    if not declared.value and declared.given == nil and not is_defined then variables.make_fresh(model, declared) end
  end
  for i = 1, #declarations do
    if not declarations[i].value then variables.make(model, declarations[i]) end
  end
end

---@param file fzn.File
---@return plsat.FlatZinc
return function(file)
  local model = new_model(file)
  local scope = model.scope
  for index = 1, file.count - 1 do
    local item = file.item(index)
    if item.form == "constraint" then survey(model, item, index) else declare(model, item) end
  end
  local goal = file.item(file.count)
  if scope[goal[4]] then scope[goal[4]].is_objective = true end

  pass_uses_down(model)
  make_variables(model)
  for index = 1, file.count - 1 do
    if model.is_definition[index] == false then
      model.require(constraints.formula(scope, constraints.read(file.item(index))))
    end
  end

  file.line = goal[1]
  local problem = {
    format = "fzn", hard = plsat.all(model.rules), vars = {}, outputs = model.outputs, goal = goal[3],
    search = annotations.search(model, goal[2]), warnings = file.warnings, solve = check.part "solve",
  }
  if problem.goal ~= "satisfy" then
    problem.objective = arguments.value_of(scope, goal[4], arguments.kinds.int)
      or refuse "var int expected for the objective"
  end
  for i = 1, #model.declarations do
    local declared = model.declarations[i]
    if declared.is_variable then problem.vars[declared.name] = declared.value end
  end
  for i = 1, #model.outputs do problem.vars[model.outputs[i].name] = scope[model.outputs[i].name].value end
  return problem
end
