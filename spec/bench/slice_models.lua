-- A model of every kind of constraint, for the benchmark of slices. Each is made at a multiple of its usual size.
local plsat = require "plsat"

---@class SliceModel
---@field rules plsat.Formula
---@field vars (plsat.Formula|plsat.Integer)[] what is decided
---@field bits plsat.Formula[] a formula about each of `vars`
---@field cost plsat.Integer to be minimised
---@field folder table for the files that calls write

local random = math.random

---@generic T
---@param count number
---@param make fun(i: integer): T
---@return T[]
local function list(count, make)
  local made = {}
  for i = 1, math.floor(count) do made[i] = make(i) end
  return made
end

--- A sum with random coefficients from 1 to `most`.
---@param items (plsat.Formula|plsat.Integer)[]
---@param most integer
---@return plsat.Integer
local function weighted(items, most)
  return plsat.linear(list(#items, function(i) return { random(most), items[i] } end))
end

---@generic T
---@param items T[]
---@param count integer
---@return T[]
local function some(items, count) return list(count, function() return items[random(#items)] end) end

---@param x plsat.Formula[]
---@return plsat.Formula
local function literal(x) return random(2) == 1 and x[random(#x)] or -x[random(#x)] end

---@param scale integer
---@param usual integer
---@return integer side of a square whose area is `scale` times the usual one
local function side(scale, usual) return math.floor(usual * math.sqrt(scale)) end

--- Tasks, their starts, and the time at which the last one ends.
---@param count integer
---@param horizon integer
---@param is_flexible? boolean whether they may be left out, and their durations vary
local function tasks(count, horizon, is_flexible)
  local made = list(count, function()
    return { start = plsat.int(0, horizon), duration = is_flexible and plsat.int(2, random(3, 9)) or random(9),
      demand = random(4), present = is_flexible and plsat.var() or nil }
  end)
  return made, list(count, function(i) return made[i].start end),
    plsat.max(list(count, function(i) return made[i].start + made[i].duration end))
end

---@param width integer
---@param edge fun(): plsat.Formula?
local function grid(width, edge)
  local edges = {}
  for v = 1, width * width do
    if v % width ~= 0 then edges[#edges + 1] = { v, v + 1, edge() } end
    if v + width <= width * width then edges[#edges + 1] = { v, v + width, edge() } end
  end
  return edges
end

--- Each gives the rules, the variables and the cost.
---@type table<string, fun(scale: integer): plsat.Constraint, (plsat.Formula|plsat.Integer)[], plsat.Integer>
local models = {}

function models.clauses(scale)
  local x = plsat.vars(300 * scale)
  return list(3.9 * #x, function() return plsat.any { literal(x), literal(x), literal(x) } end), x, weighted(x, 9)
end

function models.gates(scale)
  local x, gates = plsat.vars(50 * scale), {}
  for i = 1, #x do gates[i] = x[i] end
  for _ = 1, 500 * scale do
    local a, b, c = literal(gates), literal(gates), literal(gates)
    gates[#gates + 1] = ({ a * b, a + b, a:xor(b), a:iff(b), plsat.ite(a, b, c) })[random(5)]
  end
  return list(#x, function() return literal(gates) + literal(gates) + literal(gates) end), x,
    plsat.count(some(gates, #x))
end

function models.parity(scale)
  local x = plsat.vars(100 * scale)
  return list(0.8 * #x, function() return literal(x):xor(literal(x)):xor(literal(x)) end), x, plsat.count(x)
end

function models.cover(scale)
  local x = plsat.vars(200 * scale)
  return list(#x / 2, function() return plsat.any(some(x, 20)) end), x, weighted(x, 100)
end

function models.independent_set(scale)
  local x = plsat.vars(side(scale, 100))
  return list(1000 * scale, function() return -x[random(#x)] + -x[random(#x)] end), x, -weighted(x, 100)
end

function models.cardinality(scale)
  local x = plsat.vars(100 * scale)
  return { plsat.exactly(#x // 2, x), plsat.at_most(#x // 8, some(x, #x // 2)),
    plsat.at_least(#x // 3, some(x, #x // 2)) }, x, weighted(x, 100)
end

function models.assignment(scale)
  local n = side(scale, 20)
  local x, rules = plsat.vars(n * n), {}
  for i = 1, n do
    rules[i] = plsat.exactly(1, list(n, function(j) return x[(i - 1) * n + j] end))
    rules[n + i] = plsat.at_most(1, list(n, function(j) return x[(j - 1) * n + i] end))
  end
  return rules, x, weighted(x, 100)
end

function models.knapsack(scale)
  local x = plsat.vars(200 * scale)
  return weighted(x, 1000):le(120 * #x), x, -weighted(x, 1000)
end

function models.knapsacks(scale)
  local x = plsat.vars(100 * scale)
  return list(5, function() return weighted(x, 1000):le(120 * #x) end), x, -weighted(x, 1000)
end

function models.adder(scale)
  local x = plsat.vars(100 * scale)
  local bits, adds_up = plsat.sum(x)
  return { adds_up, plsat.any(some(x, 9)) }, x, plsat.number(bits)
end

function models.chain(scale)
  local x = plsat.ints(250 * scale, 0, 1000000)
  return list(#x - 1, function(i) return (x[i] + x[i + 1]):ge(1000) end), x, weighted(x, 9)
end

function models.precedences(scale)
  local x = plsat.ints(250 * scale, 0, 100000000)
  return list(#x - 1, function(i) return x[#x - i]:ge(x[#x - i + 1] + random(9)) end), x, x[1]
end

function models.inequalities(scale)
  local x = plsat.ints(100 * scale, 0, 1000)
  return list(#x / 2, function() return weighted(some(x, 10), 50):le(50000) end), x, -weighted(x, 100)
end

function models.equations(scale)
  local x = plsat.ints(100 * scale, 0, 1000)
  local rules = list(#x / 5, function() return weighted(some(x, 6), 9):eq(6000) end)
  rules[#rules + 1] = plsat.linear(x):eq(200 * #x)
  return rules, x, weighted(x, 100)
end

function models.arithmetic(scale)
  local x = plsat.ints(100 * scale, 1, 10000)
  return list(#x - 2, function(i)
    local a, b, c = x[i], x[i + 1], x[i + 2]
    return ({ a * b, a // b, a % b, plsat.abs(a - b), plsat.ite(a:lt(b), a, 2 * b) })[i % 5 + 1]:ge(c // 100)
  end), x, -weighted(x, 9)
end

function models.extremes(scale)
  local x = plsat.ints(200 * scale, 0, 100000)
  return list(#x / 10, function() return plsat.max(some(x, 20)):ge(plsat.min(some(x, 20)) + random(9000)) end), x,
    plsat.max(x) - plsat.min(x)
end

function models.element(scale)
  local n = side(scale, 30)
  local x, y = plsat.ints(n, 1, n), plsat.ints(n, 0, 100000)
  return list(n, function(i) return plsat.element(x[i], y):gt(y[i] - i % 3) end), x,
    plsat.linear(list(n, function(i) return plsat.element(x[i], list(n, function() return random(1000) end)) end))
end

function models.lookup(scale)
  local values, x = list(500 * scale, function() return random(100000) end), plsat.ints(4, 1, 500 * scale)
  local found = list(#x, function(i) return plsat.element(x[i], values) end)
  return { plsat.all_different(x), (found[1] + found[2]):eq(found[3] + found[4]) }, x, plsat.linear(found)
end

function models.all_different(scale)
  local x = plsat.ints(side(scale, 30), 1, side(scale, 30))
  return plsat.all_different(x), x, weighted(x, 100)
end

function models.all_different_wide(scale)
  local x = plsat.ints(100 * scale, 1, 200 * scale)
  return plsat.all_different(x), x, weighted(x, 100)
end

function models.one_of(scale)
  local x = plsat.ints(8, 1, 30)
  local tuples = list(300 * scale, function() return list(5, function() return random(30) end) end)
  return { plsat.one_of({ table.unpack(x, 1, 5) }, tuples), plsat.one_of({ table.unpack(x, 4, 8) }, tuples) }, x,
    weighted(x, 100)
end

function models.regular(scale)
  local x, moves = plsat.ints(50 * scale, 1, 4), {}
  for state = 1, 12 do
    for value = 1, 3 do moves[#moves + 1] = { state, (state + value) % 4 + 1, random(12) } end
  end
  return plsat.regular(x, { start = 1, accept = { 1, 2, 3, 4, 5, 6 }, moves = moves }), x, weighted(x, 100)
end

function models.no_overlap(scale)
  local made, starts, finish = tasks(300 * scale, 3000 * scale)
  return plsat.no_overlap(made), starts, finish
end

function models.optional_tasks(scale)
  local made, starts = tasks(50 * scale, 100 * scale, true)
  return plsat.no_overlap(made), starts, -weighted(list(#made, function(i) return made[i].present end), 9)
end

function models.overlap(scale)
  local made, starts, finish = tasks(side(scale, 50), 1000)
  return -plsat.no_overlap(made), starts, finish
end

function models.job_shop(scale)
  local n = side(scale, 10)
  local made, starts, finish = tasks(n * n, 20 * n * n)
  local rules, machines = {}, list(n, function() return {} end)
  for i, task in ipairs(made) do
    table.insert(machines[random(n)], task)
    if i % n ~= 0 then rules[#rules + 1] = made[i + 1].start:ge(task.start + task.duration) end
  end
  for _, machine in ipairs(machines) do rules[#rules + 1] = plsat.no_overlap(machine) end
  return rules, starts, finish
end

function models.cumulative(scale)
  local made, starts, finish = tasks(100 * scale, 300 * scale)
  return plsat.cumulative(made, 10), starts, finish
end

---@param size integer
---@param most integer
---@return integer[][]
local function square(size, most)
  return list(size, function() return list(size, function() return random(most) end) end)
end

function models.setups(scale)
  local made, starts, finish = tasks(side(scale, 50), 2000 * scale, true)
  for _, task in ipairs(made) do task.kind = random(#made) end
  return plsat.no_overlap(made, { setup = square(#made, 30) }), starts, finish
end

function models.calendar(scale)
  local made, starts = tasks(side(scale, 60), 1000 * side(scale, 3))
  local open = plsat.calendar(list(side(scale, 30), function(day) return { 100 * day, 100 * day + 60 } end))
  local rules = list(#made, function(i) return open:fits(starts[i], made[i].duration) end)
  return { rules, plsat.no_overlap(made) }, starts,
    plsat.max(list(#made, function(i) return open:finish(starts[i], 70) end))
end

function models.reservoir(scale)
  local made, starts, finish = tasks(side(scale, 100), 500 * scale)
  local events = list(#made, function(i) return { time = starts[i], change = i % 2 == 1 and 3 or -3 } end)
  return { plsat.reservoir(events, 0, 9), plsat.cumulative(made, 6) }, starts, finish
end

function models.loads(scale)
  local bins = plsat.ints(side(scale, 100), 1, side(scale, 10))
  local loads = plsat.loads(bins, list(#bins, function() return random(99) end), side(scale, 10))
  return list(#loads, function(b) return loads[b]:le(650) end), bins, plsat.max(loads)
end

function models.routes(scale)
  local count = side(scale, 20)
  local r = plsat.routes {
    distance = square(count + 1, 99), vehicles = list(count // 4, function() return { start = 1, capacity = 30 } end),
    visits = list(count, function(i)
      return { place = i + 1, demand = random(9), window = { 0, random(300, 900) },
        present = i % 5 == 0 and plsat.var() or nil }
    end),
  }
  return { r.rule, r.vehicle[1]:eq(r.vehicle[2]), r.begin[1]:le(r.begin[2]) }, r.vehicle, r.distance
end

function models.no_overlap_2d(scale)
  local width = side(scale, 40)
  local boxes = list(20 * scale, function()
    return { x = plsat.int(0, width), y = plsat.int(0, 2 * width), width = random(9), height = random(9) }
  end)
  return plsat.no_overlap_2d(boxes), list(#boxes, function(i) return boxes[i].x end),
    plsat.max(list(#boxes, function(i) return boxes[i].y + boxes[i].height end))
end

function models.circuit(scale)
  local n = side(scale, 40)
  local after = plsat.ints(n, 1, n)
  return plsat.circuit(after), after,
    plsat.linear(list(n, function(i) return plsat.element(after[i], list(n, function() return random(1000) end)) end))
end

function models.partial_circuit(scale)
  local n = 100 * scale
  local after = list(n, function(i) return plsat.int { i, i % n + 1, random(n), random(n), random(n) } end)
  return plsat.circuit(after, { partial = true }), after, weighted(list(n, function(i) return after[i]:eq(i) end), 9)
end

function models.inverse(scale)
  local n = side(scale, 30)
  local f = plsat.ints(n, 1, n)
  return plsat.inverse(f, plsat.ints(n, 1, n)), f, weighted(f, 100)
end

function models.connected(scale)
  local width = side(scale, 26)
  local nodes = plsat.vars(width * width)
  local graph = plsat.graph { nodes = nodes, edges = grid(width, function() end) }
  return { graph:connected(), nodes[1], nodes[width], nodes[#nodes] }, nodes, plsat.count(nodes)
end

function models.reaches(scale)
  local width, open = side(scale, 15), {}
  local edges = grid(width, function()
    open[#open + 1] = plsat.var()
    return open[#open]
  end)
  local graph = plsat.graph { nodes = width * width, edges = edges, directed = true }
  return { graph:reaches(1, width * width), -graph:reaches(2, width * (width - 1)) }, open, weighted(open, 9)
end

local names = {}
for name in pairs(models) do names[#names + 1] = name end
table.sort(names)

--- The rules are made one formula here, because a call cannot pause while it reads its arguments.
---@param name string
---@param scale integer
---@param folder table
---@return SliceModel
local function make(name, scale, folder)
  math.randomseed(scale)
  local rules, vars, cost = models[name](scale)
  local model = { rules = plsat.all { rules }, vars = vars, cost = cost, bits = {}, folder = folder }
  for i, x in ipairs(vars) do
    local low, high
    if x.bounds then low, high = x:bounds() end
    model.bits[i] = low and x:le((low + high) // 2) or x
  end
  return model
end

return { names = names, make = make }
