local plsat, check = ...

--- A lexicographic optimum is a point of the front. The points come in that order, so each later one must be less in
--- some objective after the first.
---@param objectives plsat.Integer[]
---@return sessions.Exclusion
local function beyond(objectives)
  return function(values)
    local less = {}
    for i = 2, #objectives do less[i - 1] = objectives[i]:lt(values[i]) end
    return plsat.any(less)
  end
end

---@param given plsat.Number[]
---@return plsat.Integer[]
local function objectives_of(given)
  local objectives = check.integers(1, given)
  if #objectives == 0 then check.reject(1, "the list is empty") end
  return objectives
end

--- Lists each point of the Pareto front of least values once, with a model.
---@param objectives plsat.Number[]
---@param constraint plsat.Constraint
---@param options? plsat.Options
---@return plsat.Optima, nil, nil, plsat.Optima
local function pareto(objectives, constraint, options)
  objectives, constraint = objectives_of(objectives), check.constraint(2, constraint)
  local session, own = check.new_solver(nil, nil, options)
  return check.part "iterator"(session:add(constraint), false, plsat.lexicographic(objectives), own, beyond(objectives))
end

---@param session plsat.Solver
---@param objectives plsat.Number[]
---@param options? plsat.CallOptions
---@return plsat.Optima, nil, nil, plsat.Optima
local function of_solver(session, objectives, options)
  local own = check.solver_options(session, nil, options)
  objectives = objectives_of(objectives)
  return check.part "iterator"(session, true, plsat.lexicographic(objectives), own, beyond(objectives))
end

return pareto, of_solver
