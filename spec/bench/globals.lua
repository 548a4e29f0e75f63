-- Schedules, tours and maps by global constraints, from building to proof, each on several seeds.
-- $GROWTH multiplies their sizes.
--   ./run spec/bench/globals.lua [SEEDS [PATTERN]]
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local plsat = require "plsat"
local random = math.random

local LIMIT, GROWTH = 10, tonumber(os.getenv "GROWTH" or 1)

local function shuffled(n)
  local order = {}
  for i = 1, n do table.insert(order, random(i), i) end
  return order
end

-- As in Taillard's benchmarks: each job visits the machines in a random order, for 1 to 99 each.
local function job_shop(n)
  local machines, rules, makespan = {}, {}, plsat.int(0, 99 * n * n)
  for _ = 1, n do
    local ready = 0
    for _, machine in ipairs(shuffled(n)) do
      local task = { start = plsat.int(0, 99 * n * n), duration = random(99) }
      machines[machine] = machines[machine] or {}
      table.insert(machines[machine], task)
      rules[#rules + 1], ready = task.start:ge(ready), task.start + task.duration
    end
    rules[#rules + 1] = makespan:ge(ready)
  end
  for _, tasks in ipairs(machines) do rules[#rules + 1] = plsat.no_overlap(tasks) end
  return plsat.all(rules), makespan
end

local function tour(n)
  local towns, after, legs = {}, plsat.ints(n, 1, n), {}
  for i = 1, n do towns[i] = { random(1000), random(1000) } end
  for i, a in ipairs(towns) do
    local distances = {}
    for k, b in ipairs(towns) do distances[k] = math.floor(math.sqrt((a[1] - b[1]) ^ 2 + (a[2] - b[2]) ^ 2) + 0.5) end
    legs[i] = plsat.element(after[i], distances)
  end
  return plsat.circuit(after), plsat.linear(legs)
end

-- Like PSPLIB's: each task has up to two predecessors, and needs most of the four resources.
local function project(n)
  local starts, durations, rules, makespan = plsat.ints(n, 0, 10 * n), {}, {}, plsat.int(0, 10 * n)
  for i = 1, n do
    durations[i] = random(10)
    rules[#rules + 1] = makespan:ge(starts[i] + durations[i])
    for _ = 1, i > 3 and random(2) or 0 do
      local before = random(i - 1)
      rules[#rules + 1] = starts[i]:ge(starts[before] + durations[before])
    end
  end
  for _ = 1, 4 do
    local tasks = {}
    for i = 1, n do
      tasks[i] = { start = starts[i], duration = durations[i], demand = random(4) > 1 and random(10) or 0 }
    end
    rules[#rules + 1] = plsat.cumulative(tasks, random(15, 25))
  end
  return plsat.all(rules), makespan
end

-- Between 40% and 50% is floor, a twentieth of the cells are given, and no 3x3 square is all floor.
local function cave(n)
  local floor, edges, rules = plsat.vars(n * n), {}, {}
  for cell = 1, n * n do
    local column, square = (cell - 1) % n + 1, {}
    if column < n then edges[#edges + 1] = { cell, cell + 1 } end
    if cell + n <= n * n then edges[#edges + 1] = { cell, cell + n } end
    for k = 0, column + 2 <= n and cell + 2 * n <= n * n and 8 or -1 do
      square[k + 1] = floor[cell + k // 3 * n + k % 3]
    end
    if square[1] then rules[#rules + 1] = -plsat.all(square) end
    if random(20) == 1 then rules[#rules + 1] = random(2) == 1 and floor[cell] or -floor[cell] end
  end
  local size = plsat.count(floor)
  return plsat.all(rules) * size:ge(n * n * 4 // 10) * size:le(n * n // 2)
    * plsat.graph { nodes = floor, edges = edges }:connected()
end

local problems = { { "job shop", job_shop, 15 }, { "tour", tour, 60 }, { "project", project, 30 },
  { "cave", cave, 64 } }
for _, problem in ipairs(problems) do
  local name, make, size = problem[1], problem[2], math.floor(problem[3] * GROWTH)
  local times, proved, line = {}, 0, {}
  for seed = 1, name:find(arg[2] or "") and tonumber(arg[1] or 10) or 0 do
    math.randomseed(seed)
    local start, options = measure.now(), { timeout = LIMIT }
    local rules, objective = make(size)
    local best, _, status
    if objective then
      best, _, status = plsat.minimize(objective, rules, options)
    else
      status = plsat.solve(rules, options) and "optimal"
    end
    times[seed], proved = measure.now() - start, proved + (status == "optimal" and 1 or 0)
    line[seed] = status == "optimal" and ("%.2f"):format(times[seed]) or ("(%s)"):format(best or "none")
  end
  if times[1] then
    measure.say("%-8s %4d: %d of %d proved, median %.2f s: %s", name, size, proved, #times,
      measure.percentile(times, 0.5), table.concat(line, " "))
  end
end
