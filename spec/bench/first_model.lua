-- The time to a first model of each global constraint, at one size and at ten times that. Each is solved as a user
-- would ask, and then with a strict search strategy, which leaves the propagators without local search.
--   ./run spec/bench/first_model.lua [PATTERN]
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local plsat = require "plsat"
local random = math.random

local LIMIT = 10

local function list(count, make)
  local made = {}
  for i = 1, count do made[i] = make(i) end
  return made
end

local function column(rows, name) return list(#rows, function(i) return rows[i][name] end) end

-- With `spread`, each task has a window of 200 near its place in a plan. Otherwise it may start at any time.
local function tasks(n, spread, per_task, has_demand)
  return list(n, function(i)
    local from = spread and i * per_task or 0
    local start = plsat.int(from, spread and from + 200 or n * per_task)
    return { start = start, duration = random(9), demand = has_demand and random(5) or nil }
  end)
end

local function scheduling(spread, has_demand)
  return function(n)
    local all = tasks(n, spread, has_demand and 2 or 6, has_demand)
    return has_demand and plsat.cumulative(all, 10) or plsat.no_overlap(all), column(all, "start")
  end
end

local function boxes(n)
  local all = list(n, function(i)
    return { x = plsat.int(2 * i, 2 * i + 60), y = plsat.int(0, 20), width = random(6), height = random(6) }
  end)
  return plsat.no_overlap_2d(all), list(2 * n, function(i) return all[(i + 1) // 2][i % 2 == 1 and "x" or "y"] end)
end

local function ring(n, reach)
  return list(n, function(i) return plsat.int(list(reach, function(k) return (i + k - 1) % n + 1 end)) end)
end

local function circuit(n)
  local after = ring(n, 4)
  return plsat.circuit(after), after
end

local function inverse(n)
  local f = ring(n, 4)
  local g = list(n, function(i) return plsat.int(list(4, function(k) return (i - k - 1) % n + 1 end)) end)
  return plsat.inverse(f, g), f
end

-- Each need is met by one of 50 stocks near it, and the stocks share a budget.
local function element(n)
  local stocks, indices = plsat.ints(n + 50, 0, 1000), plsat.ints(n, 1, 50)
  local met = list(n, function(i)
    return plsat.element(indices[i], { table.unpack(stocks, i, i + 49) }):ge(random(999))
  end)
  return plsat.all(met) * plsat.linear(stocks):le(600 * n), indices
end

local function grid(n)
  local side = math.floor(math.sqrt(n))
  local floor, edges = plsat.vars(side * side), {}
  for cell = 1, side * side do
    if cell % side > 0 then edges[#edges + 1] = { cell, cell + 1 } end
    if cell + side <= side * side then edges[#edges + 1] = { cell, cell + side } end
  end
  return plsat.graph { nodes = floor, edges = edges }, floor, side
end

local function connected(n)
  local graph, floor, side = grid(n)
  local given = list(#floor // 50, function() return floor[random(#floor)] end)
  return plsat.all { graph:connected(), given, floor[1], floor[side], plsat.at_most(#floor // 2, floor) }, floor
end

local function reaches(n)
  local graph, floor = grid(n)
  return graph:reaches(1, #floor) * plsat.at_most(#floor // 2, floor), floor
end

local problems = {
  { "no_overlap", scheduling(false, false), 400 }, { "no_overlap, windows", scheduling(true, false), 1000 },
  { "cumulative", scheduling(false, true), 400 }, { "cumulative, windows", scheduling(true, true), 1000 },
  { "no_overlap_2d", boxes, 300 }, { "circuit", circuit, 2000 }, { "inverse", inverse, 2000 },
  { "element", element, 200 }, { "connected", connected, 2500 }, { "reaches", reaches, 2500 },
}

local function seconds_for(make, n, is_strict)
  return measure.median(function()
    math.randomseed(n)
    collectgarbage()
    local began = measure.now()
    local rule, decisions = make(n)
    local search = is_strict and { { over = decisions }, strict = true } or nil
    local model, reason = plsat.solve(rule, { timeout = LIMIT, search = search })
    assert(model or reason == "timeout", reason)
    return model and measure.now() - began or math.huge
  end)
end

measure.say("%-20s %6s  %-28s %s", "", "size", "as asked", "propagators alone")
for _, problem in ipairs(problems) do
  local name, make, size = table.unpack(problem)
  local cells = {}
  for i, is_strict in ipairs(name:find(arg[1] or "") and { false, true } or {}) do
    local small, large = seconds_for(make, size, is_strict), seconds_for(make, 10 * size, is_strict)
    cells[i] = ("%.3f s, %.3f s: %.1f"):format(small, large, large / small)
  end
  if cells[1] then measure.say("%-20s %6d  %-28s %s", name, size, cells[1], cells[2]) end
end
