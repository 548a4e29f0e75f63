-- FlatZinc in JSON. Each of its items becomes the item that FlatZinc's own syntax would give.
local _, check = ...
local type, refuse, difference = check.type, check.refuse, check.difference

local TYPES = { bool = "bool", int = "int", float = "float", ["set of int"] = "set" }
local TYPES_OF_FORMS = { float = "float", range = "set", union = "set" }
local IS_METHOD = { satisfy = true, minimize = true, maximize = true }

---@class fzn.JsonReader
---@field file fzn.File
---@field step fun()
---@field types table<string, string>  of the variables and arrays that have been read
---@field is_output table<string, boolean>

---@param value any
---@return string?  "list", or the form of any other group
local function form_of(value) return type(value) == "table" and (value.form or "list") or nil end

--- A field that is null counts as absent.
---@param reader fzn.JsonReader
---@param object any
---@param what string
---@return table<string, any>
local function fields_of(reader, object, what)
  if form_of(object) ~= "object" then refuse("a JSON object expected for " .. what) end
  local fields = {}
  for i = 1, #object, 2 do
    reader.step()
    if fields[object[i]] ~= nil then refuse("the key '" .. object[i] .. "' is given twice in " .. what) end
    if form_of(object[i + 1]) ~= "null" then fields[object[i]] = object[i + 1] end
  end
  return fields
end

---@param value any
---@param key string
---@return any[]
local function list_at(value, key)
  if form_of(value) ~= "list" then refuse("a JSON list expected for '" .. key .. "'") end
  return value
end

---@param value any
---@param key string
---@return string
local function string_at(value, key)
  if type(value) ~= "string" then refuse("a JSON string expected for '" .. key .. "'") end
  return value
end

---@param reader fzn.JsonReader
---@param ranges any
---@param key string
---@return table  a range or a union
local function set_of(reader, ranges, key)
  local union = { form = "union" }
  for i = 1, #list_at(ranges, key) do
    reader.step()
    local range = ranges[i]
    if form_of(range) ~= "list" or #range ~= 2 or type(range[1]) ~= "number" or type(range[2]) ~= "number" then
      refuse("ranges of whole numbers, as in [[1, 3], [5, 5]], expected for '" .. key .. "'")
    end
    if difference(range[2], range[1]) >= 0 then union[#union + 1] = range end
  end
  return #union == 1 and { form = "range", union[1][1], union[1][2] } or union
end

--- The recursion is safe, because the parser limits the depth.
---@param reader fzn.JsonReader
---@param value any
---@return fzn.Expression
local function expression_of(reader, value)
  local form = form_of(value)
  if form == "null" then refuse "a value expected, got null" end
  if form == "list" and not value.is_plain then
    for i = 1, #value do
      reader.step()
      value[i] = expression_of(reader, value[i])
    end
  end
  if form ~= "object" then return value end

  local fields = fields_of(reader, value, "a value")
  if fields.set then return set_of(reader, fields.set, "set") end
  if fields.string then return { form = "string" } end
  if fields.id == nil then refuse "a JSON object with 'set', 'string' or 'id' expected for a value" end
  return { form = "call", string_at(fields.id, "id"), expression_of(reader, list_at(fields.args or {}, "args")) }
end

---@param reader fzn.JsonReader
---@param fields table<string, any>
---@return fzn.Expression[]
local function annotations_of(reader, fields) return expression_of(reader, list_at(fields.ann or {}, "ann")) end

---@param reader fzn.JsonReader
---@param name string
---@param kind string
---@param ranges any
---@return table|false
local function domain_of(reader, name, kind, ranges)
  if ranges == nil then return false end
  if kind == "int" or kind == "set" then return set_of(reader, ranges, "domain") end
  local range = #list_at(ranges, "domain") == 1 and ranges[1]
  if form_of(range) ~= "list" or #range ~= 2 then refuse("one range expected for the domain of '" .. name .. "'") end
  if kind == "float" then return { form = "float range", range[1], range[2] } end

  local line, implied = reader.file.line, reader.file.implied
  implied[#implied + 1] = { form = "constraint", line, { form = "call", "bool_le", { range[1], name } }, {} }
  implied[#implied + 1] = { form = "constraint", line, { form = "call", "bool_le", { name, range[2] } }, {} }
  return false
end

--- There is a reader for each section. It takes the item's line, key and value.
---@type table<string, fun(reader: fzn.JsonReader, line: integer, name: string, object: any): table>
local readers = {}

function readers.variables(reader, line, name, object)
  local fields = fields_of(reader, object, "the variable '" .. name .. "'")
  local kind = TYPES[fields.type]
  if not kind then refuse("'bool', 'int', 'float' or 'set of int' expected for the type of '" .. name .. "'") end
  local item = { form = "variable", line, false, kind, domain_of(reader, name, kind, fields.domain), name,
    { reader.is_output[name] and "output_var" or nil } }

  -- The keys of an object have no order, so a variable may equal one that comes later.
  if type(fields.rhs) == "string" and not reader.types[fields.rhs] then
    local implied = reader.file.implied
    implied[#implied + 1] = { form = "constraint", line, { form = "call", kind .. "_eq", { name, fields.rhs } }, {} }
  elseif fields.rhs ~= nil then
    item[7] = expression_of(reader, fields.rhs)
  end
  reader.types[name] = kind
  return item
end

--- An array does not state its type, which follows from its items. Nor does it state its indices.
function readers.arrays(reader, line, name, object)
  local fields = fields_of(reader, object, "the array '" .. name .. "'")
  local items, kind, form = expression_of(reader, list_at(fields.a, "a")), "int", "parameter"
  for i = 1, items.is_plain and 0 or #items do
    reader.step()
    local item = items[i]
    local own = type(item) == "boolean" and "bool" or reader.types[item] or TYPES_OF_FORMS[form_of(item)]
    if kind == "int" then kind = own or kind end
    if type(item) == "string" then form = "variable" end
  end

  local annotations = reader.is_output[name] and annotations_of(reader, fields) or {}
  if reader.is_output[name] then
    annotations[#annotations + 1] = { form = "call", "output_array", { { { form = "range", 1, #items } } } }
  end
  reader.types[name] = kind
  return { form = form, line, #items, kind, false, name, annotations, items }
end

function readers.constraints(reader, line, _, object)
  local fields = fields_of(reader, object, "a constraint")
  local call = { form = "call", string_at(fields.id, "id"), expression_of(reader, list_at(fields.args, "args")) }
  local annotations = annotations_of(reader, fields)
  local defined = form_of(fields.defines) == "list" and fields.defines or { fields.defines }
  annotations[#annotations + 1] = { form = "call", "defines_var", defined }
  return { form = "constraint", line, call, annotations }
end

function readers.solve(reader, line, _, object)
  local fields = fields_of(reader, object, "'solve'")
  if not IS_METHOD[fields.method] then refuse "'satisfy', 'minimize' or 'maximize' expected for 'method'" end
  local item = { form = "solve", line, annotations_of(reader, fields), fields.method }
  if fields.method ~= "satisfy" then
    if fields.objective == nil then refuse("'" .. fields.method .. "' needs an 'objective'") end
    item[4] = expression_of(reader, fields.objective)
  end
  return item
end

--- Wraps `file.item` so that it returns converted items. The list of outputs comes first, if there is one, and is not
--- an item of FlatZinc. The solve item comes last, when all names are known.
---@param file fzn.File
---@param counter fzn.WorkCounter
return function(file, counter)
  local fetch, reader = file.item, { file = file, step = counter.step, types = {}, is_output = {} }
  local first = fetch(1)
  local skipped = first[2] == "output" and 1 or 0
  local outputs = skipped == 1 and list_at(first[4], "output") or {}
  for i = 1, #outputs do
    counter.step()
    reader.is_output[string_at(outputs[i], "output")] = true
  end

  file.count = file.count - skipped
  function file.item(index)
    for i = 1, index == file.count and #outputs or 0 do
      counter.step()
      file.line = first[1]
      if not reader.types[outputs[i]] then refuse("the output '" .. outputs[i] .. "' has not been declared") end
    end
    local item = fetch(index + skipped)
    return readers[item[2]](reader, item[1], item[3], item[4])
  end
end
