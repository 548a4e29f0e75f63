-- The methods of a FlatZinc problem. Neither gives a verdict that may depend on an assumed bound.
--
-- Under assumed bounds, both search within 32 bits first, and go beyond only if the verdict is still open. Small values
-- are the ones that a model's author expects, and the engine is much stronger on them.
local plsat, check = ...
local bounds, pacing = check.part "bounds", check.part "pacing"

local INFINITE = 1 / 0
-- Listing the 32-bit copy costs a translation for each solution, which is cheap only up to this many variables.
local MOST_TRANSLATED = 100

--- The problem as it was read, before any change by the user.
---@class fzn.Original
---@field hard plsat.Formula
---@field objective? plsat.Integer
---@field denominator? plsat.Exact  of an objective that is a float
---@field inference? fzn.Inference  This field and those below it are present only if a bound is assumed.
---@field narrow? plsat.Formula  says that the variables with assumed bounds are within 32 bits
---@field relaxation? plsat.Formula  the rules that depend on no assumed bound
---@field is_objective_assumed? boolean
---@field build_again? fun(counter: fzn.WorkCounter, narrowed: fzn.Inference): plsat.FlatZinc  makes the 32-bit copy
---@field search? plsat.Stage[]
---@field hint? plsat.Hint
---@field names? string[]  of the integer and Boolean variables
---@field values? (plsat.Formula|plsat.Integer)[]  one for each name

---@class fzn.Call
---@field problem plsat.FlatZinc
---@field original fzn.Original
---@field options plsat.OptimiseOptions
---@field timeout? number  the limit on all of the call's searches together
---@field began number

---@param problem plsat.FlatZinc
---@param original fzn.Original
---@param given? plsat.Options
---@return fzn.Call
local function begin(problem, original, given)
  local options = check.solving_options(problem, given)
  options.search, options.hint = options.search or problem.search, options.hint or problem.hint
  if not problem.objective then options.on_model, options.gap, options.target, options.stall = nil, nil, nil, nil end
  if original.denominator and problem.objective == original.objective and check.type(options.target) == "number" then
    options.target = options.target * (original.denominator + 0.0)
  end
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
---@param work fun(counter: fzn.WorkCounter): T
---@return T?
---@return plsat.Stop?
local function with_controls(call, work)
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
  return with_controls(call, function(counter)
    return check.part "verdicts"(original.inference, searched, counter.step)
  end)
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

--- The controls of the call, for a search that only supports the main one.
---@param call fzn.Call
---@return plsat.Options
local function controls_of(call)
  local options = call.options
  deduct_time(call)
  return {
    timeout = options.timeout, conflicts = options.conflicts, memory = options.memory, solver = options.solver,
    on_progress = options.on_progress, yield_every = options.yield_every,
  }
end

--- Tries to prove that there is no solution, or none better than `best`, given that the search has found none within
--- the radius. If verdicts.lua cannot show that, this solves the rules that depend on no assumed bound. They are a
--- relaxation of the problem, so it is a proof if even they have no such solution.
---@param call fzn.Call
---@param radius number
---@param best? plsat.Exact
---@return boolean? is_proved
---@return plsat.Stop?
local function is_proved(call, radius, best)
  local problem, original, searched = call.problem, call.original, { radius = radius }
  if best and problem.objective ~= original.objective then return false end
  searched[problem.goal == "maximize" and "low" or "high"] = best
  local is_so, reason = is_conclusive(call, searched)
  if is_so or reason or (best and original.is_objective_assumed) then return is_so, reason end

  is_so, reason = plsat.sat(original.relaxation * is_better(problem, best), controls_of(call))
  return is_so == false, reason
end

---@param value plsat.Formula|plsat.Integer
---@param wanted boolean|plsat.Exact
---@return plsat.Formula
local function has_value(value, wanted)
  if check.type(wanted) ~= "boolean" then return value:eq(wanted) end
  return wanted and value or -value
end

--- Turns a model of the 32-bit copy into one of the problem. Every variable is fixed, so this needs no search, and it
--- runs even after the timeout so that the solution is not lost.
---@param call fzn.Call
---@param copy plsat.FlatZinc
---@param model plsat.Model
---@return plsat.Model?
---@return plsat.Stop?
local function translated(call, copy, model)
  local controls = { memory = call.options.memory, yield_every = call.options.yield_every }
  local fixed, reason = pacing.run(controls, call.began, 0, function(counter)
    local rules = { call.problem.hard }
    for i = 1, #call.original.names do
      counter.step(2)
      local name = call.original.names[i]
      rules[i + 1] = has_value(call.original.values[i], model[copy.vars[name]])
    end
    return counter.all(rules)
  end)
  if not fixed then return nil, reason end
  return plsat.solve(fixed, controls)
end

--- The engine chooses its methods by the declared ranges, and not by rules that restrict them. For example, it solves
--- equations over the integers only if their ranges are narrow. So a small problem that is still as it was read is
--- built again with 32-bit ranges.
---@param call fzn.Call
---@return plsat.FlatZinc? copy
---@return plsat.Stop?
local function narrow_copy(call)
  local problem, original, options = call.problem, call.original, call.options
  local is_unchanged = not options.check -- The check knows only the problem's own variables.
    and problem.hard == original.hard and problem.objective == original.objective and not options.assume
    and options.search == original.search and options.hint == original.hint
  if not (is_unchanged and original.build_again) then return nil end
  local copy, reason = with_controls(call, function(counter)
    return original.build_again(counter, original.inference)
  end)
  deduct_time(call)
  return copy, reason
end

---@param copy plsat.FlatZinc
---@param options plsat.OptimiseOptions
---@return plsat.OptimiseOptions  the same options, with the copy's own search and hint
local function options_for(copy, options)
  local own = {}
  for name, value in check.next, options do own[name] = value end
  copy.search.strict, own.search, own.hint = options.search.strict, copy.search, copy.hint
  return own
end

---@param call fzn.Call
---@return plsat.FlatZincResult
local function search_32_bits(call)
  local problem, options = call.problem, call.options
  local copy, reason = narrow_copy(call)
  if reason then return { status = "unknown", reason = reason } end
  if not copy then return search(call, problem.hard * call.original.narrow) end

  local own = options_for(copy, options)
  copy.goal = problem.goal
  own.on_model = options.on_model and function(found)
    local model = translated(call, copy, found)
    return model ~= nil and options.on_model(model)
  end
  local result = search({ problem = copy, options = own }, copy.hard)
  if not result.model then return result end
  result.model, reason = translated(call, copy, result.model)
  return result.model and result or { status = "unknown", reason = reason }
end

--- A call that writes a proof skips the search within 32 bits, because the proof must be of the whole problem.
---@param call fzn.Call
---@return plsat.FlatZincResult
local function search_under_assumptions(call)
  local problem, best, reason = call.problem, {}, nil
  for stage = call.options.proof and 2 or 1, 2 do
    local result = stage == 1 and search_32_bits(call)
      or search(call, problem.hard * is_better(problem, best.objective))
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

--- Lists the output variables. Two solutions count as different only if one of these differs.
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

---@class fzn.Listing
---@field shown (plsat.Formula|plsat.Integer)[]
---@field visit fun(model: plsat.Model): boolean?
---@field largest? number  as in `fzn.Searched`, once there has been a solution

--- Returns whether the listing within 32 bits has already visited a solution with the same outputs.
---@param call fzn.Call
---@param listing fzn.Listing
---@param model plsat.Model
---@return boolean?
---@return plsat.Stop?
local function was_listed(call, listing, model)
  local same, reason = with_controls(call, function(counter)
    if largest_output(call.original.inference.assumed, model, counter.step) > bounds.NARROW then return false end
    local rules = { call.problem.hard, call.original.narrow }
    for i = 1, #listing.shown do
      counter.step(2)
      rules[i + 2] = has_value(listing.shown[i], model[listing.shown[i]])
    end
    return counter.all(rules)
  end)
  if not same then return false, reason end
  local controls = controls_of(call)
  controls.assume = call.options.assume
  return plsat.sat(same, controls)
end

--- Visits the solutions of a formula.
---@param call fzn.Call
---@param listing fzn.Listing
---@param hard plsat.Formula
---@param may_repeat? boolean  whether solutions within 32 bits have been visited already
---@param copy? plsat.FlatZinc  the 32-bit copy, if the formula belongs to that
---@return "complete"|plsat.Stop
local function list(call, listing, hard, may_repeat, copy)
  local inference, shown = call.original.inference, listing.shown
  local reason
  if copy then shown, reason = with_controls(call, function(counter) return shown_values(copy, counter.step) end) end
  if reason then return reason end
  deduct_time(call)
  local models = plsat.models(hard, shown, copy and options_for(copy, call.options) or call.options)
  -- Lua 5.1 cannot yield from the iterator of a `for`.
  local model = models()
  while model do
    local is_repeated, size
    if copy then model, reason = translated(call, copy, model) end
    if may_repeat then is_repeated, reason = was_listed(call, listing, model) end
    if not reason and not is_repeated and listing.visit(model) == false then reason = "interrupted" end
    if not reason and inference then
      size, reason = with_controls(call, function(counter)
        return largest_output(inference.assumed, model, counter.step)
      end)
    end
    if reason then break end
    if size and size >= (listing.largest or 0) then listing.largest = size end
    model = models()
  end
  reason = reason or models:status()
  models:close()
  return reason
end

---@param call fzn.Call
---@param listing fzn.Listing
---@return "complete"|plsat.Stop
local function list_32_bits(call, listing)
  local names = call.original.names
  if names and #names <= MOST_TRANSLATED then
    local copy, reason = narrow_copy(call)
    if copy or reason then return reason or list(call, listing, copy.hard, false, copy) end
  end
  return list(call, listing, call.problem.hard * call.original.narrow)
end

---@param call fzn.Call
---@param visit fun(model: plsat.Model): boolean?
---@return "complete"|"assumption"|plsat.Stop
local function each_solution(call, visit)
  local problem, narrow = call.problem, call.original.narrow
  local shown, reason = with_controls(call, function(counter) return shown_values(problem, counter.step) end)
  if not shown then return reason end
  local listing = { shown = shown, visit = visit }
  if not narrow then return list(call, listing, problem.hard) end

  for stage = 1, 2 do
    if stage == 1 then
      reason = list_32_bits(call, listing)
    else
      reason = list(call, listing, problem.hard * -narrow, listing.largest ~= nil)
    end
    if reason ~= "complete" then return reason end
    local radius = stage == 1 and bounds.NARROW or INFINITE
    local is_final
    if listing.largest then
      is_final, reason = is_conclusive(call, { radius = radius, largest = listing.largest })
    else
      is_final, reason = is_proved(call, radius)
    end
    if is_final then return "complete" end
    if reason then return reason end
  end
  return "assumption"
end

--- Gives the problem its methods.
---@param problem plsat.FlatZinc
---@param original fzn.Original
return function(problem, original)
  function problem.solve(self, options) return solve(begin(self, original, options)) end
  function problem.each_solution(self, visit, options)
    local call = begin(self, original, options)
    check.callback(1, visit)
    call.options.on_model, call.options.gap, call.options.target, call.options.stall = nil, nil, nil, nil
    return each_solution(call, visit)
  end
end
