local plsat, check = ...

---@param phi plsat.Constraint
---@param psis plsat.Bit[]
---@return plsat.Formula[] count
---@return plsat.Formula rules
local function encode(phi, psis)
  phi = check.constraint(1, phi)
  local count, adder = plsat.sum(check.formulas(2, psis))
  return count, phi * adder
end

--- Satisfies `phi` and as many of `psis` as possible: the paper's Figure 3.
---@param phi plsat.Constraint
---@param psis plsat.Bit[]
---@param options? plsat.Options
---@return plsat.Model? model
---@return integer|string count how many of `psis` hold, or why there is no model
---@return string? status "optimal", or why the search stopped
local function partialMaxSat(phi, psis, options)
  local count, rules = check.attempt(encode, phi, psis)
  if not count then return nil, rules end
  local best, model, status = plsat.maximize(count, rules, options)
  if not best then return nil, model end
  return model, best, status
end

return partialMaxSat
