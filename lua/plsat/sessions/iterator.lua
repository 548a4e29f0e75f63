-- The iterator of `pareto` and `ranked`. Each step minimises once, under the assumption that rules out what has been
-- given before. So the caller's own session stays as it was, and may be used between two steps.
local plsat, check = ...

--- Takes an optimum, and returns the formula that all later ones must satisfy.
---@alias sessions.Exclusion fun(best: plsat.Exact|plsat.Exact[], model: plsat.Model): plsat.Formula

---@class sessions.Series
---@field session? plsat.Solver  is nil once the series has ended
---@field is_borrowed boolean
---@field objective plsat.Integer|plsat.Lexicographic
---@field exclude sessions.Exclusion
---@field options plsat.OptimiseOptions  for the next step
---@field rest plsat.Formula  rules out what has been given, and what the check has rejected by a constraint
---@field status "running"|"complete"|plsat.Stop

---@param series sessions.Series
---@param status "complete"|plsat.Stop
local function finish(series, status)
  if not series.session then return end
  if not series.is_borrowed then series.session:close() end
  series.session, series.status = nil, status
end

--- The limits cover all the steps together.
---@param options plsat.OptimiseOptions
---@param began number
local function deduct(options, began)
  local seconds = options.timeout and options.timeout - (check.now() - began)
  local conflicts = options.conflicts and options.conflicts - plsat.stats().conflicts
  options.timeout = seconds and (seconds > 0 and seconds or 0)
  options.conflicts = conflicts and (conflicts > 0 and conflicts or 0)
end

---@param series sessions.Series
---@param assumed integer  how many of the assumptions are the user's
local function step(series, assumed)
  if not series.session then return nil end
  local options, began = series.options, check.now()
  options.assume[assumed + 1] = series.rest
  local best, model, status = series.session:minimize(series.objective, options)
  if status == "optimal" and series.session then
    series.rest, options.hint = series.rest * series.exclude(best, model), nil
    deduct(options, began)
    return best, model
  end
  check.forget_core(series.session)
  finish(series, status or "complete")
  if series.status ~= "complete" then return nil, series.status end
  return nil
end

--- A constraint that the check gives must hold in the later steps too.
---@param series sessions.Series
---@param judge plsat.Check
---@return plsat.Check
local function remembering(series, judge)
  return function(model)
    local verdict = judge(model)
    if verdict and verdict ~= true then series.rest = series.rest * check.verdict(verdict) end
    return verdict
  end
end

---@param session plsat.Solver
---@param is_borrowed boolean
---@param objective plsat.Integer|plsat.Lexicographic
---@param options plsat.OptimiseOptions  a copy, which this takes over
---@param exclude sessions.Exclusion
---@return plsat.Optima, nil, nil, plsat.Optima
return function(session, is_borrowed, objective, options, exclude)
  local series = { session = session, is_borrowed = is_borrowed, objective = objective, exclude = exclude,
                   options = options, rest = plsat.TRUE, status = "running" }
  options.assume = options.assume or {}
  options.check = options.check and remembering(series, options.check)
  local assumed = #options.assume
  local function close() finish(series, "interrupted") end
  local methods = { status = function() return series.status end, close = close }
  local function next_optimum() return step(series, assumed) end
  local iterator = check.object { __index = methods, __close = close, __call = next_optimum }
  return iterator, nil, nil, iterator
end
