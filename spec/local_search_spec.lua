-- What the primal heuristics give a caller. Each call ends by itself, where a solution meets a bound that needs no search,
-- so no test depends on time. spec/c/heuristics.lua checks the heuristics on random plans.
local plsat = require "plsat"

local function list(n, item)
  local items = {}
  for i = 1, n do items[i] = item(i) end
  return items
end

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
  return tasks, ends, list(3, function(m) return plsat.no_overlap(on[m]) end), math.max(table.unpack(loads))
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
    local tasks = list(2000, function() return { start = plsat.int(0, 997), duration = 3, demand = 2 } end)
    local capacity = plsat.int(1, 500)
    tasks[#tasks + 1] = { start = 999, duration = 1, demand = 1 }
    assert_proved_locally(13, capacity, { plsat.cumulative(tasks, capacity), capacity:ne(0) })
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
    local first, second = select(2, plsat.minimize(plsat.max(ends), rules)), select(2, plsat.minimize(plsat.max(ends), rules))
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
    local rule = plsat.all { plsat.graph { nodes = floor, edges = edges }:connected(), given, plsat.at_most(5000, floor) }
    assert.is_true(plsat.solve(rule)[rule])
  end)
end)

describe("a list of values as a hint", function()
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
