local plsat, check = ...
local read_syntax = plsat.read

--- The core parses every format, but FlatZinc's formulas are built by a script.
---@param path string
---@param options? plsat.Format|plsat.ReadOptions
---@return plsat.Problem|plsat.FlatZinc|nil
---@return string? why_not
local function read(path, options)
  local began = check.now()
  local problem, why_not = read_syntax(path, options)
  if not problem then return nil, why_not end
  if problem.format ~= "fzn" then return problem end
  return check.part("open")(problem, options, began)
end

return read
