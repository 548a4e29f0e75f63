local plsat, check = ...

--- The next assignment differs from this one in some item, and its value is no less.
---@param objective plsat.Integer
---@param over (plsat.Formula|plsat.Integer)[]
---@return sessions.Exclusion
local function beyond(objective, over)
  return function(least, model)
    local changes = {}
    for i = 1, #over do
      local item, value = over[i], model[over[i]]
      if check.type(value) == "boolean" then
        changes[i] = value and -item or item
      else -- An integer equals itself only where it is defined.
        changes[i] = value and -item:eq(value) or item:eq(item)
      end
    end
    return plsat.any(changes) * objective:ge(least)
  end
end

--- Lists each assignment of `over` once, with its least value of the objective, from the least up.
---@param objective plsat.Number
---@param constraint plsat.Constraint
---@param over? (plsat.Bit|plsat.Integer)[]
---@param options? plsat.Options
---@return plsat.Optima, nil, nil, plsat.Optima
local function ranked(objective, constraint, over, options)
  objective, constraint = check.integer(1, objective), check.constraint(2, constraint)
  local session, own = check.new_solver(nil, nil, nil, options)
  over = check.projection(3, over, session:add(constraint), objective)
  return check.part "iterator"(session, false, objective, own, beyond(objective, over))
end

---@param session plsat.Solver
---@param objective plsat.Number
---@param over? (plsat.Bit|plsat.Integer)[]
---@param options? plsat.CallOptions
---@return plsat.Optima, nil, nil, plsat.Optima
local function of_solver(session, objective, over, options)
  local own = check.solver_options(session, nil, nil, options)
  objective = check.integer(1, objective)
  over = check.projection(2, over, session, objective)
  return check.part "iterator"(session, true, objective, own, beyond(objective, over))
end

return ranked, of_solver
