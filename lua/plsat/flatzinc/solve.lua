local plsat, check = ...

--- The `solve` of a FlatZinc problem. Its result is like that of `plsat.maxsat`.
---@param problem plsat.FlatZinc
---@param given? plsat.OptimiseOptions
---@return plsat.FlatZincResult
return function(problem, given)
  local options = check.solving_options(problem, given)
  options.search, options.hint = options.search or problem.search, options.hint or problem.hint
  if not problem.objective then
    options.on_model = nil
    local model, reason = plsat.solve(problem.hard, options)
    if model then return { status = "optimal", model = model } end
    return reason == "unsatisfiable" and { status = reason } or { status = "unknown", reason = reason }
  end

  local optimise = problem.goal == "maximize" and plsat.maximize or plsat.minimize
  local best, model, status, bound = optimise(problem.objective, problem.hard, options)
  if not best then
    return model == "unsatisfiable" and { status = model } or { status = "unknown", reason = model, bound = bound }
  end
  local result = { status = "optimal", model = model, objective = best, bound = bound }
  if status ~= "optimal" then result.status, result.reason = "feasible", status end
  return result
end
