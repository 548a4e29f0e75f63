-- Solving a FlatZinc file, with the output that "The MiniZinc Handbook" lays down. It is compiled
-- into the command, and ends the process with nothing freed, as that would take noticeable time.
local plsat = require "plsat"

---The command's flags, each as a string if it was given; and a clock.
---@type table<string, string>, fun(): number
local flags, now = ...
local began = now()
-- Building makes much garbage beside a large heap, and the solver soon needs more memory than either.
if not pcall(collectgarbage, "setpause", 400) then collectgarbage("param", "pause", 400) end

local SEPARATOR, COMPLETE = "----------\n", "==========\n"
local UNSATISFIABLE, UNKNOWN = "=====UNSATISFIABLE=====\n", "=====UNKNOWN=====\n"
-- Of the time that reading took. Checking and printing the last solution take about this much.
local KEPT_FOR_PRINTING = 0.1

---@param message string
local function fail(message)
  io.stderr:write("plsat: ", message, "\n")
  os.exit(1)
end

---@param message string
local function warn_of(message) io.stderr:write("plsat: warning: ", message, "\n") end

---@param text string
local function emit(text)
  local written, why_not = io.stdout:write(text)
  if written then written, why_not = io.stdout:flush() end
  if not written then fail("standard output: " .. why_not) end
end

---@param kept number
---@return number?
local function time_left(kept)
  return flags.timeout and math.max(tonumber(flags.timeout) - (now() - began) - kept, 0)
end

--- A Lua with no integers would print only 14 digits.
---@param value plsat.Exact|boolean
---@return string
local function spelt(value)
  local is_long = type(value) == "number" and math.abs(value) >= 1e14 and math.abs(value) <= 2 ^ 53 and value % 1 == 0
  return tostring(is_long and plsat.count {} + value or value)
end

---@param ranges [plsat.Exact, plsat.Exact][]
---@return string
local function spelt_set(ranges)
  local parts = {}
  for i, range in ipairs(ranges) do parts[i] = spelt(range[1]) .. ".." .. spelt(range[2]) end
  return parts[1] and table.concat(parts, " union ") or "{}"
end

--- The fewest digits that read back as it, with a point or an exponent.
---@param value number
---@return string
local function spelt_float(value)
  local text
  for digits = 15, 17 do
    text = ("%." .. digits .. "g"):format(value)
    if tonumber(text) == value then break end
  end
  return text:find "[.e]" and text or text .. ".0"
end

---@param model plsat.Model
---@param value plsat.FlatZincValue
---@return string
local function shown(model, value)
  if type(value) ~= "table" then return spelt(type(value) ~= "userdata" and value or model[value]) end
  return value.ranges and spelt_set(value.ranges) or spelt_float(model[value.numerator] / value.denominator)
end

---@param problem plsat.FlatZinc
---@param model plsat.Model
local function show(problem, model)
  local lines = {}
  for i, output in ipairs(problem.outputs) do
    local value, items, ranges = problem.vars[output.name], {}, {}
    if output.dimensions then
      for k, range in ipairs(output.dimensions) do ranges[k] = spelt(range[1]) .. ".." .. spelt(range[2]) end
      for k, item in ipairs(value) do items[k] = shown(model, item) end
      value = ("array%dd(%s, [%s])"):format(#ranges, table.concat(ranges, ", "), table.concat(items, ", "))
    else
      value = shown(model, value)
    end
    lines[i] = output.name .. " = " .. value .. ";\n"
  end
  emit(table.concat(lines) .. SEPARATOR)
end

---Each way to search prints its solutions, and gives "complete" or why it was not.
---@alias fzn.Search fun(problem: plsat.FlatZinc, options: plsat.Options, statistics: table): string?

---@type fzn.Search
local function list_solutions(problem, options, statistics)
  local limit = tonumber(flags.solutions)
  return problem:each_solution(function(model)
    show(problem, model)
    statistics.solutions = statistics.solutions + 1
    return statistics.solutions ~= limit
  end, options)
end

---@type fzn.Search
local function find_best(problem, options, statistics)
  local shown_value
  local function show_if_new(model)
    local value = problem.objective and model[problem.objective]
    if statistics.solutions > 0 and value == shown_value then return end
    show(problem, model)
    statistics.solutions, shown_value = statistics.solutions + 1, value
  end

  options.on_model = (flags.all or flags.intermediate) and show_if_new or nil
  local result = problem:solve(options)
  if result.model then show_if_new(result.model) end
  statistics.objective, statistics.objectiveBound = result.objective, result.bound
  return result.reason or (problem.objective or not result.model) and "complete" or nil
end

---@param statistics table<string, number>
local function show_statistics(statistics)
  for _, name in ipairs { "initTime", "solveTime", "solutions", "failures", "objective", "objectiveBound" } do
    local value = statistics[name]
    if value then
      emit(("%%%%%%mzn-stat: %s=%s\n"):format(name, name:find "Time$" and ("%.3f"):format(value) or spelt(value)))
    end
  end
  emit "%%%mzn-stat-end\n"
end

---@param problem plsat.FlatZinc
---@param statistics table
---@return plsat.Options
local function options_for(problem, statistics)
  local options = { seed = flags.seed, search = problem.search, solver = flags.solver }
  if flags.seed and math.abs(tonumber(flags.seed)) < 2 ^ 53 then options.seed = tonumber(flags.seed) end
  options.search.strict = not flags.free
  options.timeout = time_left(KEPT_FOR_PRINTING * statistics.initTime)
  if flags.command then
    options.solver = { command = {} }
    for word in flags.command:gmatch "[^ ]+" do table.insert(options.solver.command, word) end
  end
  if flags.statistics then
    function options.on_progress(progress) statistics.failures = progress.conflicts end
  end
  return options
end

local function main()
  local problem, why_not = plsat.read(flags.path, { format = "fzn", timeout = time_left(0) })
  if why_not == "timeout" or why_not == "interrupted" then return emit(UNKNOWN) end
  if not problem then fail(why_not) end
  for _, warning in ipairs(problem.warnings) do
    if warning ~= problem.assumption then warn_of(warning) end
  end

  local statistics = { initTime = now() - began, solutions = 0 }
  local lists = not problem.objective and (flags.all or flags.solutions)
  local outcome = (lists and list_solutions or find_best)(problem, options_for(problem, statistics), statistics)
  local is_complete = outcome == "complete"
  if outcome == "assumption" then
    local kind = statistics.solutions == 0 and "" or lists and "more " or "better "
    warn_of(problem.assumption .. "; there may be " .. kind .. "solutions outside, so give each 'var int' a range")
  end
  if statistics.solutions == 0 then
    emit(is_complete and UNSATISFIABLE or UNKNOWN)
  elseif is_complete then
    emit(COMPLETE)
  end
  statistics.solveTime = now() - began - statistics.initTime
  if flags.stats then emit("% " .. tostring(plsat.stats()):gsub("\n", "\n%% ") .. "\n") end
  if flags.statistics then show_statistics(statistics) end
end

main()
os.exit(0)
