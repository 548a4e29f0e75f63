-- What the primal heuristics give a caller. Each call ends by itself, at a bound that needs no search or at a planted
-- value, so no test depends on time. spec/c/heuristics.lua checks the heuristics on random models.
local list = require "support.list"
local plsat = require "plsat"

--- The subsolvers of the last call, by name.
local function subsolvers()
  local named = {}
  for _, row in ipairs(plsat.stats().subsolvers) do named[row.name] = row end
  return named
end

--- Returns 3,000 tasks on three machines, their ends, the rules, and the load of the busiest machine.
local function machines()
  local on, loads = { {}, {}, {} }, { 0, 0, 0 }
  local tasks = list(3000, function(i)
    local task, machine = { start = plsat.int(0, 100000), duration = i * 7 % 9 + 1 }, i * i % 7 % 3 + 1
    table.insert(on[machine], task)
    loads[machine] = loads[machine] + task.duration
    return task
  end)
  local ends = list(#tasks, function(i) return tasks[i].start + tasks[i].duration end)
  return tasks, ends, list(3, function(m) return plsat.no_overlap(on[m]) end), math.max(loads[1], loads[2], loads[3])
end

--- Minimises, and expects local search to have found both the optimum and its bound.
local function assert_proved_locally(expected, cost, rules)
  local best, model, status = plsat.minimize(cost, rules)
  assert.same({ expected, "optimal" }, { best, status })
  assert.is_true(model[plsat.all(rules)])
  assert.is_true(subsolvers().local_search.solutions > 0 and subsolvers().local_search.bounds > 0)
end

describe("a large model is proved by the bound that a person would see:", function()
  it("the load of the busiest machine", function()
    local _, ends, rules, busiest = machines()
    assert_proved_locally(busiest, plsat.max(ends), rules)
  end)

  it("the area on a resource", function()
    local tasks = list(3000, function() return { start = plsat.int(0, 996), duration = 4, demand = 1 } end)
    local capacity = plsat.int(1, 500)
    assert_proved_locally(3000 * 4 / 1000, capacity, { plsat.cumulative(tasks, capacity) })
  end)

  it("the largest item", function()
    local at = plsat.ints(40, 1, 500)
    local loads = list(500, function(node)
      return plsat.linear(list(#at, function(i) return { 10 + i, at[i]:eq(node) } end))
    end)
    assert_proved_locally(50, plsat.max(loads), {})
  end)

  it("the total size over the capacity", function()
    local put, used = list(600, function() return plsat.vars(200) end), plsat.vars(200)
    local rules = list(#put, function(i) return plsat.exactly(1, put[i]) end)
    for b = 1, #used do
      local load = plsat.linear(list(#put, function(i) return { i % 3 + 2, put[i][b] } end))
      rules[#rules + 1] = load:le(18 * plsat.count { used[b] })
    end
    assert_proved_locally(100, plsat.count(used), rules)
  end)

  it("the cheapest arc out of each town", function()
    local towns = 300
    local after = plsat.ints(towns, 1, towns)
    local legs = list(towns, function(i)
      return plsat.element(after[i], list(towns, function(k) return 5 * math.min((i - k) % towns, (k - i) % towns) end))
    end)
    assert_proved_locally(5 * towns, plsat.linear(legs), { plsat.circuit(after) })
  end)
end)

describe("a large model", function()
  it("gets the same solution on every run", function()
    local tasks, ends, rules = machines()
    local _, first = plsat.minimize(plsat.max(ends), rules)
    local _, second = plsat.minimize(plsat.max(ends), rules)
    for _, task in ipairs(tasks) do assert.equal(first[task.start], second[task.start]) end
  end)

  it("gets a solution from solve before it has been encoded", function()
    local n = 3000
    local f, g = plsat.ints(n, 1, n), plsat.ints(n, 1, n)
    local model = plsat.solve(plsat.inverse(f, g))
    for i = 1, n do assert.equal(i, model[g[model[f[i]]]]) end
    assert.equal(1, subsolvers().local_search.solutions)
  end)

  it("keeps a graph of 10,000 cells connected while half of them are removed", function()
    local side, edges = 100, {}
    local floor = plsat.vars(side * side)
    for cell = 1, #floor do
      if cell % side > 0 then edges[#edges + 1] = { cell, cell + 1 } end
      if cell + side <= #floor then edges[#edges + 1] = { cell, cell + side } end
    end
    local given = list(200, function(i) return floor[i * i * 31 % #floor + 1] end)
    local cave = plsat.graph { nodes = floor, edges = edges }
    local rule = plsat.all { cave:connected(), given, plsat.at_most(5000, floor) }
    assert.is_true(plsat.solve(rule)[rule])
  end)
end)

--- Minimises until the cost is at most `goal`, and returns the costs of the models on the way.
local function costs_down_to(goal, cost, rules, hint)
  local costs = {}
  local function on_model(model)
    costs[#costs + 1] = model[cost]
    return model[cost] > goal
  end
  plsat.minimize(cost, rules, { hint = hint, on_model = on_model, timeout = 100 })
  assert.is_true(costs[#costs] <= goal and subsolvers().local_search.solutions > 0)
  return costs
end

--- Returns the successors of a circuit, and the length of it if the towns lie on a ring, 1 apart.
local function ring(towns)
  local after = plsat.ints(towns, 1, towns)
  return after, plsat.linear(list(towns, function(i)
    return plsat.element(after[i], list(towns, function(k) return math.min((i - k) % towns, (k - i) % towns) end))
  end))
end

it("a limit on conflicts ends a search in which only the heuristics run", function()
  local after, length = ring(600)
  local _, model, status = plsat.maximize(length - after[1] * after[2], plsat.circuit(after), { conflicts = 20 })
  assert.same({ "conflicts", 0 }, { status, plsat.stats().after.integers })
  assert.is_true(model[plsat.circuit(after)])
end)

describe("local search reaches the planted value", function()
  it("of a schedule that must start as late as it can", function()
    local tasks = list(500, function(i) return { start = plsat.int(0, 9000 + 10 * i), duration = 10 } end)
    local first = plsat.min(list(#tasks, function(i) return tasks[i].start end))
    costs_down_to(-9010, -first, plsat.no_overlap(tasks))
  end)

  it("of a choice of sites, each of whose customers has a variable for every site", function()
    local open, costs = plsat.vars(150), {}
    local rules = { plsat.exactly(10, open) }
    for customer = 1, #open do
      local from = plsat.vars(#open)
      rules[#rules + 1] = plsat.exactly(1, from)
      for site = 1, #open do
        rules[#rules + 1] = from[site]:implies(open[site])
        costs[#costs + 1] = { math.abs(customer - site), from[site] }
      end
    end
    -- On a line, each of ten sites serves itself and seven customers on either side.
    costs_down_to(10 * 7 * 8, plsat.linear(costs), rules)
  end)

  it("of a partial circuit whose length is only limited", function()
    local after, length = ring(300)
    local visits = plsat.count(list(#after, function(i) return after[i]:ne(i) end))
    -- A stretch of the ring is passed there and back.
    costs_down_to(-51, -visits, { plsat.circuit(after, { partial = true }), length:le(100) })
  end)

  it("of bookings at fixed times, which fill their rooms if the cheap ones are refused", function()
    local rooms, rules, prices = list(12, function() return {} end), {}, {}
    for i = 1, 1800 do
      local is_cheap, room = i % 3 == 0, plsat.vars(#rooms)
      rules[i], prices[i] = plsat.at_most(1, room), { is_cheap and 3 or 10, plsat.any(room) }
      for k, tasks in ipairs(rooms) do
        tasks[i] = { start = math.floor((i - 1) / 18) * 10 + (is_cheap and 3 or 0), duration = 10, present = room[k] }
      end
    end
    for _, tasks in ipairs(rooms) do rules[#rules + 1] = plsat.no_overlap(tasks) end
    costs_down_to(-1200 * 10, -plsat.linear(prices), rules)
  end)

  it("of boxes that go into bins along one axis", function()
    local bins = plsat.ints(200, 1, 80)
    local boxes = list(#bins, function(i)
      local width = i % 2 == 0 and 30 or 70
      return { x = 100 * bins[i] + plsat.int(0, 100 - width), y = plsat.int(0, 50), width = width, height = 50 }
    end)
    costs_down_to(50, plsat.max(bins), plsat.no_overlap_2d(boxes))
  end)
end)

describe("a list of values as a hint", function()
  it("is repaired if its successors are not one circuit", function()
    local after = plsat.ints(900, 1, 900)
    local hinted = list(#after, function(i) return (i + 6) % #after + 1 end)
    local hint = list(#after, function(i) return { after[i], i % 300 == 0 and 1 or hinted[i] } end)
    -- The quotient is 0 until nearly all arcs are the hinted ones, so it gives a search no slope.
    local kept = plsat.count(list(#after, function(i) return after[i]:eq(hinted[i]) end)):div(890)
    local costs = costs_down_to(-1, -kept, plsat.circuit(after), hint)
    assert.same({ -1 }, costs)
  end)

  local function in_a_row(tasks)
    local time = 0
    return list(#tasks, function(i)
      time = time + tasks[i].duration
      return { tasks[i].start, time - tasks[i].duration }
    end), time
  end

  it("is returned with nothing encoded if it is a solution", function()
    local tasks, _, rules = machines()
    local hint = in_a_row(tasks)
    local model = plsat.solve(rules, { hint = hint })
    for _, pair in ipairs(hint) do assert.equal(pair[2], model[pair[1]]) end
    assert.equal(0, plsat.stats().before.integers)
  end)

  it("is the first model of an optimisation if it is a solution", function()
    local tasks, ends, rules = machines()
    local hint, span = in_a_row(tasks)
    local first
    plsat.minimize(plsat.max(ends), rules, { hint = hint, on_model = function(model) first = first or model end })
    assert.equal(span, first[plsat.max(ends)])
  end)

  it("is not taken for a solution if one of its values is outside the domain", function()
    local x = plsat.int { 1, 5, 9 }
    assert.equal(5, plsat.solve(x:ge(2) * x:le(8), { hint = { { x, 4 } } })[x])
  end)
end)
