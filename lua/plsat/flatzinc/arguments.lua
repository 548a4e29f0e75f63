-- From FlatZinc's expressions to the values that predicates take, with their types checked.
local plsat, check = ...
local type, refuse = check.type, check.refuse
local sets = check.part "sets"

---A constant, a name, or a group of src/format/flatzinc_parts.h. A list has no `form`.
---@alias fzn.Expression plsat.Exact|boolean|string|table

---@class fzn.Declaration
---@field name string
---@field line integer
---@field type "int"|"bool"|"set"|"float"
---@field length integer|false  of an array
---@field domain fzn.Set|false
---@field is_variable boolean
---@field given? fzn.Expression  what follows its `=`
---@field value? any  once it has been made
---@field converted? table<string, any[]>  an array's value, for each kind of argument

---@alias fzn.Scope table<string, fzn.Declaration>

local ZERO = plsat.count {}

---@param scope fzn.Scope
---@param name string
---@return fzn.Declaration
local function declaration_of(scope, name)
  return scope[name] or refuse("'" .. name .. "' has not been declared")
end

--- Every name in the expression must already have its value.
---@param model fzn.Model
---@param expression fzn.Expression
---@return any value
---@return string type  "array" for any array
local function evaluate(model, expression)
  local scope = model.scope
  local named = scope[expression]
  if named then return named.value, named.length and "array" or named.type end
  local kind = type(expression)
  if kind == "number" then return expression, "int" end
  if kind == "boolean" then return expression and plsat.TRUE or plsat.FALSE, "bool" end
  if kind == "string" then return declaration_of(scope, expression) end

  local form = expression.form
  if form == "range" or form == "set" or form == "union" then return sets.of(expression, model.step), "set" end
  if form ~= "access" then return expression, form or "array" end

  local declared, indices = declaration_of(scope, expression[1]), expression[2]
  local item = declared.length and #indices == 1 and declared.value[indices[1]]
  if not item then refuse("'" .. declared.name .. "' has no such index") end
  return item, declared.type
end

---@class fzn.Kind
---@field type string
---@field wanted string  as messages call it
---@field convert? fun(value: any): any  gives nil if it does not fit
---@field item? fzn.Kind  of an array
---@field by_value? boolean  whether it matters which values it can take, and not only its bounds

local function as_integer(value) return type(value) == "number" and ZERO + value or value end
local function as_number(value) return type(value) == "number" and value or nil end

---@type table<string, fzn.Kind>
local kinds = {
  bool = { type = "bool", wanted = "var bool" },
  int = { type = "int", wanted = "var int", convert = as_integer },
  label = { type = "int", wanted = "var int", convert = as_integer, by_value = true },
  number = { type = "int", wanted = "int", convert = as_number },
  set = { type = "set", wanted = "set of int" },
}
local item_kinds = { "bool", "int", "label", "number", "set" }
for i = 1, #item_kinds do
  local item = kinds[item_kinds[i]]
  kinds[item_kinds[i] .. "s"] =
    { type = "array", wanted = "array of " .. item.wanted, item = item, by_value = item.by_value }
end

---@param model fzn.Model
---@param expression fzn.Expression
---@param kind fzn.Kind
---@return any  nil if it is of another kind
local function scalar_of(model, expression, kind)
  local value, found = evaluate(model, expression)
  if found ~= kind.type then return nil end
  if kind.convert then return kind.convert(value) end
  return value
end

--- A named array may be long and occur in many constraints, so it is converted only once.
---@param declared fzn.Declaration
---@param item fzn.Kind
---@param step fun()
---@return any[]?
local function named_array(declared, item, step)
  if not declared.length or (declared.type ~= item.type and declared.length > 0) then return nil end
  local convert = item.convert
  if not convert or (convert == as_number and not declared.is_variable) then return declared.value end
  declared.converted = declared.converted or {}
  if declared.converted[convert] then return declared.converted[convert] end

  local list = {}
  for i = 1, declared.length do
    step()
    list[i] = convert(declared.value[i])
    if not list[i] then return nil end
  end
  declared.converted[convert] = list
  return list
end

---@param model fzn.Model
---@param expression fzn.Expression
---@param kind fzn.Kind
---@return any  nil if it is of another kind
local function value_of(model, expression, kind)
  local item = kind.item
  if not item then return scalar_of(model, expression, kind) end
  if type(expression) == "string" then return named_array(declaration_of(model.scope, expression), item, model.step) end
  if type(expression) ~= "table" or expression.form then return nil end
  if expression.is_plain and item.convert == as_number then
    expression.is_plain = nil -- plsat's functions take no list with a field
    return expression
  end

  local list = {}
  for i = 1, #expression do
    model.step()
    list[i] = scalar_of(model, expression[i], item)
    if not list[i] then return nil end
  end
  return list
end

--- Appends the declarations that an expression names, itself or in its items. The parser bounds their depth.
---@param model fzn.Model
---@param expression fzn.Expression
---@param found fzn.Declaration[]
---@return fzn.Declaration[] found
local function list_names(model, expression, found)
  local scope, kind = model.scope, type(expression)
  if kind == "string" then
    found[#found + 1] = declaration_of(scope, expression)
  elseif kind == "table" and expression.form == "access" then
    found[#found + 1] = declaration_of(scope, expression[1])
  elseif kind == "table" and not expression.form and not expression.is_plain then
    for i = 1, #expression do
      model.step()
      local declared = scope[expression[i]]
      if declared then found[#found + 1] = declared else list_names(model, expression[i], found) end
    end
  end
  return found
end

return { kinds = kinds, declaration_of = declaration_of, value_of = value_of, list_names = list_names }
