-- Writes FlatZinc, reads it back, and compares its solutions and its objective with brute force.
local calling = require "model.calling"
local plsat = require "plsat"
local world = require "model.world"

local steps = {}
local check, list = world.check, world.list

local variables = { world.integers[1].value, world.integers[2].value, table.unpack(world.booleans) }

--- The contents for the step's goal, and the objective in each row, which is false where it is undefined.
local function goal_of(step)
  if step.goal == "minimize" or step.goal == "maximize" then
    local objective = world.pick(world.integers, step.objective)
    return { [step.goal] = objective.value }, objective.rows
  end
  local parts = world.picks(world.formulas, step.goal == "soft" and step.of or {})
  if #parts == 0 then return {} end
  return { soft = list(#parts, function(i) return { parts[i].value, 5 - 3 * i } end) }, world.tabulate(function(row)
    local cost = 0
    for i, part in ipairs(parts) do cost = cost + (part.rows[row] and 0 or 5 - 3 * i) end
    return cost
  end)
end

local function check_file(text, rows, objectives)
  local problem, why = plsat.parse(text, "fzn")
  check(problem, "unreadable: %s", why)
  local over, missing = list(#variables, function(i) return problem.vars[tostring(variables[i])] end), {}
  for row, holds in ipairs(rows) do missing[row] = holds and (not objectives or objectives[row]) or nil end
  for model in plsat.models(problem.hard, over) do
    local digits = 3 * math.max(model[over[2]] - 1, 0) + model[over[1]] + 1
    local row = 1 + model:number { table.unpack(over, 3) } + (digits << world.BOOLEANS)
    check(missing[row], "row %d is a solution of %s", row, text)
    check(not objectives or model[problem.objective] == objectives[row], "row %d has another value in %s", row, text)
    missing[row] = nil
  end
  check(not next(missing), "row %s is no solution of %s", next(missing), text)
end

function steps.written(step)
  local given, call = world.constraint(step.on, step.which), calling.new(step)
  local contents, objectives = goal_of(step)
  contents.hard, contents.vars, call.options.decompose = given.value, variables, step.decompose
  local base = os.tmpname()
  local path, version = base .. ".fzn", given.cnf and given.cnf.version
  os.remove(base)
  function call.on_error() os.remove(path) end -- The host's timeout can strike as the result is being made.

  calling.run(call, function() return plsat.write(path, contents, call.options) end, function(written, why)
    local file <close> = io.open(path, "rb")
    local text = file and file:read "a"
    os.remove(path)
    check((text ~= nil) == (written == true), "the file is %s, but write said %s", text and "there" or "not", why)
    local is_too_wide = not written and why:find "64 bits"
    check(written or is_too_wide or calling.stopped(call, why) or call.explains(why), "not written: %s", why)
    if not written or world.interrupted or given.cnf and given.cnf.version ~= version then return end
    check(not step.decompose or not text:find "predicate", "a global is whole in %s", text)
    world.unlimited(check_file, text, given.rows, objectives)
  end)
end

return steps
