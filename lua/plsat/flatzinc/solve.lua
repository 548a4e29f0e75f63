-- The methods of a FlatZinc problem. Neither gives a verdict that may rest on an assumed bound.
local plsat, check = ...
local bounds, pacing = check.part "bounds", check.part "pacing"

local INFINITE = 1 / 0

---What the methods know of a problem as it was read.
---@class fzn.Original
---@field hard plsat.Formula
---@field objective? plsat.Integer
---@field denominator? plsat.Exact  of an objective that is a float
---@field inference? fzn.Inference  if any bounds are assumed, and so too the rest
---@field narrow? plsat.Formula  that the variables with those bounds are within 32 bits
---@field relaxation? plsat.Formula  the rules that do not rest on them
---@field is_objective_assumed? boolean

---@class fzn.Call
---@field problem plsat.FlatZinc
---@field original fzn.Original
---@field options plsat.OptimiseOptions
---@field timeout? number  for all of its searches together
---@field began number

---@param problem plsat.FlatZinc
---@param original fzn.Original
---@param given? plsat.Options
---@return fzn.Call
local function begin(problem, original, given)
  local options = check.solving_options(problem, given)
  options.search, options.hint = options.search or problem.search, options.hint or problem.hint
  if not problem.objective then options.on_model = nil end
  return { problem = problem, original = original, options = options, timeout = options.timeout, began = check.now() }
end

--- Leaves the next search only the time that remains.
---@param call fzn.Call
local function deduct_time(call)
  local left = call.timeout and call.timeout - (check.now() - call.began)
  call.options.timeout = left and (left > 0 and left or 0)
end

---@generic T
---@param call fzn.Call
---@param work fun(pace: fzn.Pace): T
---@return T?
---@return plsat.Stop?
local function paced(call, work)
  call.options.timeout = call.timeout
  return pacing.run(call.options, call.began, 0, work)
end

---@param call fzn.Call
---@param searched fzn.Searched
---@return boolean? is_conclusive
---@return plsat.Stop?
local function is_conclusive(call, searched)
  local original = call.original
  searched.is_whole = call.problem.hard == original.hard and not call.options.assume
  return paced(call, function(pace) return check.part "verdicts"(original.inference, searched, pace.step) end)
end

---@param call fzn.Call
---@param hard plsat.Formula
---@return plsat.FlatZincResult
local function search(call, hard)
  local problem = call.problem
  if not problem.objective then
    local model, reason = plsat.solve(hard, call.options)
    if model then return { status = "optimal", model = model } end
    return reason == "unsatisfiable" and { status = reason } or { status = "unknown", reason = reason }
  end

  local optimise = problem.goal == "maximize" and plsat.maximize or plsat.minimize
  local best, model, status, bound = optimise(problem.objective, hard, call.options)
  if not best then
    return model == "unsatisfiable" and { status = model } or { status = "unknown", reason = model, bound = bound }
  end
  local result = { status = "optimal", model = model, objective = best, bound = bound }
  if status ~= "optimal" then result.status, result.reason = "feasible", status end
  return result
end

---@param problem plsat.FlatZinc
---@param best? plsat.Exact
---@return plsat.Formula
local function is_better(problem, best)
  if not best then return plsat.TRUE end
  return problem.goal == "maximize" and problem.objective:gt(best) or problem.objective:lt(best)
end

--- Whether there is no solution at all, or no better one, given that none lies within the reach. The last
--- resort is that the rules with no assumed bound have none.
---@param call fzn.Call
---@param reach number
---@param best? plsat.Exact
---@return boolean? is_proved
---@return plsat.Stop?
local function is_proved(call, reach, best)
  local problem, original, options, searched = call.problem, call.original, call.options, { reach = reach }
  if best and problem.objective ~= original.objective then return false end
  searched[problem.goal == "maximize" and "low" or "high"] = best
  local is_so, reason = is_conclusive(call, searched)
  if is_so or reason or (best and original.is_objective_assumed) then return is_so, reason end

  deduct_time(call)
  is_so, reason = plsat.sat(original.relaxation * is_better(problem, best), {
    timeout = options.timeout, conflicts = options.conflicts, memory = options.memory, solver = options.solver,
    on_progress = options.on_progress, yield_every = options.yield_every,
  })
  return is_so == false, reason
end

--- The search keeps to 32 bits at first, because the linear relaxation leaves out very wide variables, and because
--- small values are the ones that a model's author expects. A proof must be of the whole problem, though.
---@param call fzn.Call
---@return plsat.FlatZincResult
local function search_under_assumptions(call)
  local problem, best, reason = call.problem, {}, nil
  for stage = call.options.proof and 2 or 1, 2 do
    local restriction = stage == 1 and call.original.narrow or is_better(problem, best.objective)
    local result = search(call, problem.hard * restriction)
    if result.model and not problem.objective then return result end
    best, reason = result.model and result or best, result.reason
    if reason then break end

    local is_final
    is_final, reason = is_proved(call, stage == 1 and bounds.NARROW or INFINITE, best.objective)
    if is_final then return best.model and best or result end
    if reason then break end
    deduct_time(call)
  end
  return {
    status = best.model and "feasible" or "unknown", reason = reason or "assumption", model = best.model,
    objective = best.objective,
  }
end

---@param call fzn.Call
---@return plsat.FlatZincResult
local function solve(call)
  local original = call.original
  local result = original.inference and search_under_assumptions(call) or search(call, call.problem.hard)
  local denominator = call.problem.objective == original.objective and original.denominator
  if denominator then
    result.objective = result.objective and result.objective / denominator
    result.bound = result.bound and result.bound / denominator
  end
  return result
end

--- Two solutions differ only if what is shown of them does.
---@param problem plsat.FlatZinc
---@param step fun()
---@return (plsat.Formula|plsat.Integer)[]
local function shown_values(problem, step)
  local values = {}
  for i = 1, #problem.outputs do
    local value = problem.vars[problem.outputs[i].name]
    local items = problem.outputs[i].dimensions and value or { value }
    for k = 1, #items do
      step()
      local item = check.type(items[k]) == "table" and items[k].numerator or items[k]
      if check.type(item) == "userdata" then values[#values + 1] = item end
    end
  end
  return values
end

---@param assumed fzn.Assumed[]
---@param model plsat.Model
---@param step fun()
---@return number
local function largest_output(assumed, model, step)
  local largest = 0.0
  for i = 1, #assumed do
    step()
    local value = assumed[i].is_output and (model[assumed[i].declared.value] or 0) + 0.0 or 0
    if value > largest or -value > largest then largest = value < 0 and -value or value end
  end
  return largest
end

---@param call fzn.Call
---@param visit fun(model: plsat.Model): boolean?
---@return "complete"|"assumption"|plsat.Stop
local function each_solution(call, visit)
  local problem, inference, largest = call.problem, call.original.inference, nil
  local shown, reason = paced(call, function(pace) return shown_values(problem, pace.step) end)
  if not shown then return reason end
  deduct_time(call)

  -- Lua 5.1 cannot yield from the iterator of a `for`.
  local listing = plsat.models(problem.hard, shown, call.options)
  local model = listing()
  while model do
    local size = 0
    if visit(model) == false then
      reason = "interrupted"
    elseif inference then
      size, reason = paced(call, function(pace) return largest_output(inference.assumed, model, pace.step) end)
    end
    if reason then break end
    model, largest = listing(), largest and largest > size and largest or size
  end
  reason = reason or listing:status()
  listing:close()
  if reason ~= "complete" or not inference then return reason end

  local is_final
  if largest then
    is_final, reason = is_conclusive(call, { reach = INFINITE, largest = largest })
  else
    is_final, reason = is_proved(call, INFINITE)
  end
  return is_final and "complete" or reason or "assumption"
end

--- Gives the problem its methods.
---@param problem plsat.FlatZinc
---@param original fzn.Original
return function(problem, original)
  function problem.solve(self, options) return solve(begin(self, original, options)) end
  function problem.each_solution(self, visit, options)
    local call = begin(self, original, options)
    check.callback(1, visit)
    call.options.on_model = nil
    return each_solution(call, visit)
  end
end
