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

---@param syntax plsat.Problem
---@param options? plsat.Format|plsat.ReadOptions
---@param began number
---@return plsat.FlatZinc?
---@return string? why_not
return function(syntax, options, began)
  local name, count, is_json, bytes = check.file_of(syntax)
  local file, has_warned = { count = count, line = 1, implied = {}, warnings = syntax.warnings }, {}

  function file.warn(message)
    local warning = name .. ":" .. file.line .. ": " .. message
    if not has_warned[warning] then file.warnings[#file.warnings + 1], has_warned[warning] = warning, true end
    return warning
  end

  local problem, reason, fault = pacing.run(check.type(options) == "table" and options or {}, began, bytes,
    function(pace)
      function file.item(index)
        pace.step(2)
        local item, position = check.item_of(syntax, index)
        while position do
          pace.step(1 / 0)
          item, position = check.item_of(syntax, index, item, position)
        end
        file.line = item[1]
        return item
      end
      if is_json then check.part "json"(file, pace) end
      return build(file, pace)
    end)
  if problem then return problem end
  return nil, reason or name .. ":" .. file.line .. ": " .. fault
end
