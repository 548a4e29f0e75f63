local plsat, check = ...
local parse_syntax = plsat.parse

--- The core parses every format, but FlatZinc's formulas are built by a script.
---@param text string
---@param options? plsat.Format|plsat.ReadOptions
---@return plsat.Problem|plsat.FlatZinc|nil
---@return string? why_not
local function parse(text, options)
  local began = check.now()
  local problem, why_not = parse_syntax(text, options)
  if not problem then return nil, why_not end
  if problem.format ~= "fzn" then return problem end
  return check.part("open")(problem, options, began)
end

return parse
