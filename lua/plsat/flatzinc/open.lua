-- Builds a FlatZinc problem under the controls of the call that has read it.
local _, check = ...
local build, pacing = check.part "build", check.part "pacing"

---@class fzn.File
---@field count integer  of its items
---@field line integer  for messages, which name the line of the item that was fetched last
---@field item fun(index: integer): table  as src/format/flatzinc_parts.h has it
---@field implied table[]  constraints that are no items of their own, once all items have been fetched
---@field warn fun(message: string): string  gives the warning, with its place
---@field warnings string[]
---@field build_again? fun(counter: fzn.WorkCounter, narrowed: fzn.Inference): plsat.FlatZinc  makes the 32-bit copy

---@param syntax plsat.Problem
---@param warnings string[]  to which the file's warnings are added
---@return fzn.File
local function new_file(syntax, warnings)
  local name, count = check.file_of(syntax)
  local file, has_warned = { count = count, line = 1, implied = {}, warnings = warnings }, {}
  function file.warn(message)
    local warning = name .. ":" .. file.line .. ": " .. message
    if not has_warned[warning] then warnings[#warnings + 1], has_warned[warning] = warning, true end
    return warning
  end
  return file
end

---@param syntax plsat.Problem
---@param file fzn.File
---@param counter fzn.WorkCounter
---@param narrowed? fzn.Inference
---@return plsat.FlatZinc
local function build_file(syntax, file, counter, narrowed)
  function file.item(index)
    counter.step(2)
    local item, position = check.item_of(syntax, index)
    while position do
      counter.step(1 / 0)
      item, position = check.item_of(syntax, index, item, position)
    end
    file.line = item[1]
    return item
  end
  local _, _, is_json = check.file_of(syntax)
  if is_json then check.part "json"(file, counter) end
  return build(file, counter, narrowed)
end

---@param syntax plsat.Problem
---@return fun(counter: fzn.WorkCounter, narrowed: fzn.Inference): plsat.FlatZinc
local function builder_of(syntax)
  return function(counter, narrowed) return build_file(syntax, new_file(syntax, {}), counter, narrowed) end
end

---@param syntax plsat.Problem
---@param options? plsat.Format|plsat.ReadOptions
---@param began number
---@return plsat.FlatZinc?
---@return string? why_not
return function(syntax, options, began)
  local name, _, _, bytes = check.file_of(syntax)
  local file = new_file(syntax, syntax.warnings)
  file.build_again = builder_of(syntax)
  local problem, reason, fault = pacing.run(check.type(options) == "table" and options or {}, began, bytes,
    function(counter) return build_file(syntax, file, counter) end)
  if problem then return problem end
  return nil, reason or name .. ":" .. file.line .. ": " .. fault
end
