local plsat, check = ...

--- Satisfies `phi` and as many of `psis` as possible: the paper's Figure 3.
---@param phi plsat.Constraint
---@param psis plsat.Bit[]
---@param options? plsat.Options
---@return plsat.Model? model
---@return integer|string count how many of `psis` hold, or why there is no model
---@return string? status "optimal", or why the search stopped
local function partialMaxSat(phi, psis, options)
  phi = check.constraint(1, phi)
  local count, adder = plsat.sum(check.formulas(2, psis))
  local best, model, status = plsat.maximize(count, phi * adder, options)
  if not best then return nil, model end
  return model, best, status
end

return partialMaxSat
