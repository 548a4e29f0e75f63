-- Random models of two kinds that have more variables than those of integers.lua, and so reach the
-- relaxation, its cuts and the detection of disjunctive constraints.
local plsat = require "plsat"
local world = require "model.world"

local steps = {}
local check, list, one_of, random = world.check, world.list, world.one_of, math.random

local function dot(weights, values)
  local total = 0
  for i, value in ipairs(values) do total = total + weights[i] * value end
  return total
end

--- The greatest objective of an integer program, over the values of the variables from `first` on.
local function best_of(program, values, first)
  if first > #program.tops then
    for _, row in ipairs(program.rows) do
      if dot(row, values) > row.most then return nil end
    end
    return dot(program.gains, values)
  end

  local best
  for value = 0, program.tops[first] do
    values[first] = value
    local found = best_of(program, values, first + 1)
    best = found and math.max(found, best or found) or best
  end
  return best
end

--- An integer program, against brute force.
function steps.program(step)
  math.randomseed(step.seed)
  local count, highest = table.unpack(one_of({ 11, 1 }, { 7, 3 }, { 4, 12 }))
  local largest = one_of(9, 60, 5000, 1 << 40)
  local function weights() return list(count, function() return random(-largest // 3, largest) end) end
  local program = { tops = list(count, function() return random(highest) end), gains = weights() }
  local x = list(count, function(i) return plsat.int(0, program.tops[i]) end)

  local rules = {}
  program.rows = list(random(2, 4), function(i)
    local row = weights()
    row.most = dot(row, program.tops) // random(2, 4)
    rules[i] = dot(row, x):le(row.most)
    return row
  end)
  local found, best = plsat.maximize(dot(program.gains, x), plsat.all(rules)), best_of(program, {}, 1)
  check(found == best, "the greatest %s under %s is %s, not %s", dot(program.gains, x), plsat.all(rules), best, found)
end

--- Tasks of which most pairs must not overlap, some with set-up times, against the lowering.
function steps.disjunctive(step)
  math.randomseed(step.seed)
  local tasks, rules = {}, {}
  for i = 1, random(5, 6) do
    local release = random(-6, 6)
    local task = { start = plsat.int(release, release + random(8, 30)), length = random(5) }
    for _, other in ipairs(tasks) do
      local first = (task.start + task.length + one_of(0, 0, 0, 2)):le(other.start)
      local second = task.start:gt(other.start + other.length - 1)
      rules[#rules + 1] = random(25) > 1 and first + second or nil
    end
    tasks[i] = task
  end

  local goal = plsat.max(list(#tasks, function(i) return tasks[i].start + tasks[i].length + random(0, 4) end))
  local found = plsat.minimize(goal, plsat.all(rules))
  local lowered <close> = plsat.solver { encoding = "adder" }:add(plsat.all(rules))
  local session <close> = plsat.solver():add(plsat.all(rules))
  for _, s in ipairs { lowered, session } do
    check(not found or s:solve { assume = { goal:le(found) } }, "%s cannot be %s", goal, found)
    check(not s:solve { assume = { found and goal:lt(found) or nil } }, "%s can be below %s", goal, found)
  end
end

return steps
