-- The tester checks these constraints against brute force in both polarities (model/globals.lua), and
-- c/heuristics.lua checks local search on them.
local list = require "support.list"
local meanings = require "support.meanings"
local plans = require "support.plans"
local plsat = require "plsat"

local random = math.random

local function fails(message, f, ...)
  local is_ok, said = pcall(f, ...)
  assert.is_false(is_ok)
  assert.matches(message, said, 1, true)
end

local function square(size, most)
  return list(size, function() return list(size, function() return random(0, most) end) end)
end

local function solutions_by(name)
  for _, own in ipairs(plsat.stats().subsolvers) do
    if own.name == name then return own.solutions end
  end
  return 0
end

--- Customers on a grid, with distances along its streets.
local function town(count, vans, capacity)
  local points = list(count + 1, function() return { random(100), random(100) } end)
  return {
    distance = list(#points, function(i)
      return list(#points, function(k)
        return math.abs(points[i][1] - points[k][1]) + math.abs(points[i][2] - points[k][2])
      end)
    end),
    vehicles = list(vans, function() return { start = 1, capacity = capacity } end),
    visits = list(count, function(i) return { place = i + 1, demand = random(9), service = 1 } end),
  }
end

describe("routes", function()
  it("have the least distance that brute force finds, on every solver", function()
    math.randomseed(1)
    for _ = 1, 8 do
      local problem, least = town(4, 2, 14), nil
      problem.distance, problem.vehicles[2] = square(5, 9), { start = 2, finish = 3, window = { 3, 25 } }
      problem.visits[1].window = { 5, 12 }
      plans.each(problem, function(plan) least = math.min(least or math.huge, plan.distance) end, true)
      for _, solver in ipairs(plsat.solvers()) do
        local r = plsat.routes(problem)
        local found, model = plsat.minimize(r.distance, r.rule, { solver = solver })
        assert.equal(least, found)
        assert.equal(least, found and plans.distance(problem, r:paths(model)))
      end
    end
  end)

  it("are as many as the orders of the visits, cut into one path for each vehicle", function()
    local r = plsat.routes(town(4, 2))
    assert.equal(120, tonumber(plsat.count_models(r.rule, r.next)))
  end)

  it("can be a wish, and a rule in an explanation", function()
    local problem = town(3, 2, 100)
    local r = plsat.routes(problem)
    local crowded = r.vehicle[1]:eq(2) * -r.used[2]
    assert.same({ "crowded", "plan" }, plsat.explain { plan = r.rule, crowded = crowded, late = r.begin[1]:ge(500) })
    local best = plsat.maxsat { soft = { { r.rule, 2 }, { crowded, 3 } } }
    assert.equal(2, best.cost)
    fails("the model breaks the rule of these routes", r.paths, r, best.model)
  end)

  it("have only the empty plan without visits or without vehicles", function()
    local x, distance = plsat.var(), { { 3 } }
    local idle = plsat.routes { distance = distance, vehicles = { { start = 1 }, { start = 1 } }, visits = {} }
    assert.same({ {}, {} }, idle:paths(plsat.solve(idle.rule)))
    assert.equal(0, plsat.minimize(idle.distance, idle.rule))
    assert.equal(-x, plsat.routes { distance = distance, vehicles = {}, visits = { { place = 1, present = x } } }.rule)
  end)

  it("take distances past 32 bits", function()
    local distance = { { 0, 5e9 }, { 1, 0 } }
    local r = plsat.routes { distance = distance, vehicles = { { start = 1 } }, visits = { { place = 2 } } }
    assert.equal(5e9 + 1, plsat.minimize(r.distance, r.rule))
  end)

  it("are found by local search at size, with pickups before their deliveries", function()
    math.randomseed(2)
    local problem = town(200, 16, 90)
    local r = plsat.routes(problem)
    local rules = list(100, function(i)
      return r.vehicle[i]:eq(r.vehicle[i + 100]) * r.begin[i]:lt(r.begin[i + 100])
    end)
    local model = plsat.solve { r.rule, plsat.all(rules) }
    assert.equal(1, solutions_by "local_search")
    local paths, seen = r:paths(model), {}
    assert.equal(model[r.distance], plans.distance(problem, paths))
    for vehicle, path in ipairs(paths) do
      for _, visit in ipairs(path) do
        assert.equal(visit > 100 and vehicle or nil, seen[visit - 100])
        seen[visit] = vehicle
      end
    end
  end)

  it("start from a hint that has only the vehicles and the begins", function()
    math.randomseed(3)
    local problem = town(150, 12, 90)
    local old, new = plsat.routes(problem), plsat.routes(problem)
    local value, model = plsat.minimize(old.distance, old.rule, { conflicts = 60 })
    local hint = list(300, function(i)
      local field, visit = i > 150 and "begin" or "vehicle", (i - 1) % 150 + 1
      return { new[field][visit], model[old[field][visit]] }
    end)
    local first
    plsat.minimize(new.distance, new.rule, { hint = hint, conflicts = 1, on_progress = function(progress)
      first = first or progress.upper_bound
    end })
    assert.is_true(first <= value)
  end)

  it("keep the arcs that are fixed, and are found in a session before it has loaded them", function()
    math.randomseed(6)
    local problem = town(300, 40, 90)
    local r = plsat.routes(problem)
    local session = plsat.solver():add(r.rule)
    for v = 1, 20 do session:add(r.next[300 + v]:eq(v), r.next[v]:eq(20 + v), r.next[100 + v]:eq(200 + v)) end
    local model = session:solve()
    assert.equal(1, (function()
      for _, own in ipairs(session:stats().subsolvers) do
        if own.name == "local_search" then return own.solutions end
      end
    end)())
    local paths = r:paths(model)
    for v = 1, 20 do assert.same({ v, 20 + v, 200 + v }, { paths[v][1], paths[v][2], model[r.next[100 + v]] }) end
    assert.equal(model[r.distance], plans.distance(problem, paths))
  end)

  it("shorten the distance although the number of vehicles before it is not proved", function()
    math.randomseed(7)
    local r = plsat.routes(town(60, 12, 60))
    local vans, first = plsat.count(r.used), nil
    local best, model, _, bound = plsat.minimize(plsat.lexicographic { vans, r.distance }, r.rule, {
      conflicts = 300, on_progress = function(progress) first = first or progress.upper_bound end })
    local shortest = plsat.minimize(r.distance, r.rule * vans:le(best[1]), { conflicts = 300 })
    assert.same({ model[vans], model[r.distance] }, best)
    assert.is_true(bound[1] <= best[1] and best[1] <= first and first <= 12)
    assert.is_true(best[2] < 1.05 * shortest)
  end)

  it("are false at once if a visit cannot be reached in time, or the demands do not fit", function()
    local late, heavy = town(50, 5, 500), town(50, 5, 10)
    late.visits[7].window = { -5, -1 }
    assert.equal(plsat.FALSE, plsat.routes(late).rule)
    assert.equal(plsat.FALSE, plsat.routes(heavy).rule)
  end)

  it("keep most of a saved plan when a visit is added and a window moves", function()
    math.randomseed(5)
    local problem = town(151, 14, 90)
    local added = table.remove(problem.visits)
    local old = plsat.routes(problem)
    local saved = select(2, plsat.minimize(old.distance, old.rule, { conflicts = 60 })):values(old)
    problem.visits[151], problem.visits[9].window = added, { saved.begin[9] + 500, saved.begin[9] + 510 }
    local new = plsat.routes(problem)
    local model, kept = plsat.solve(new.rule, { hint = plsat.hint(new, saved) }), 0
    for i = 1, 150 do kept = kept + (model[new.vehicle[i]] == saved.vehicle[i] and 1 or 0) end
    assert.is_true(kept >= 148)
  end)

  it("serve the optional visits that a saved plan serves, although it does not hold their `present`", function()
    math.randomseed(8)
    local problem = town(150, 14, 90)
    local old = plsat.routes(problem)
    local saved = select(2, plsat.minimize(old.distance, old.rule, { conflicts = 60 })):values(old)
    for i = 1, 150, 2 do
      problem.visits[i].present = plsat.var()
      problem.visits[i + 1].present = problem.visits[i].present
    end
    for i = 1, 20 do saved.vehicle[i] = 0 end
    local new = plsat.routes(problem)
    local model = plsat.solve(new.rule, { hint = plsat.hint(new, saved) })
    assert.same(saved.vehicle, model:values(new.vehicle))
  end)

  it("minimise from a hint that breaks a rule, although mending it adds distance", function()
    math.randomseed(9)
    local r = plsat.routes(town(600, 50, 90))
    local value, model = plsat.minimize(r.distance, r.rule, { conflicts = 1500 })
    local path = r:paths(model)[model[r.vehicle[1]]]
    local apart, first = r.vehicle[path[2]]:ne(r.vehicle[path[3]]), nil
    plsat.minimize(r.distance, r.rule * apart, { hint = model, conflicts = 300, on_progress = function(progress)
      first = first or progress.upper_bound
    end })
    assert.is_true(first < 1.1 * value)
  end)

  it("name what is malformed", function()
    local function with(change)
      return function()
        local problem = town(2, 2, 10)
        change(problem)
        return plsat.routes(problem)
      end
    end
    for message, change in pairs {
      ["place from 1 to 3 expected for 'place' of visit 2, got 4"] = function(p) p.visits[2].place = 4 end,
      ["place from 1 to 3 expected for 'start' of vehicle 1, got nil"] = function(p) p.vehicles[1].start = nil end,
      ["non-negative number expected for 'demand' of visit 1, got -1"] = function(p) p.visits[1].demand = -1 end,
      ["expected for 'capacity' of vehicle 2, got 2.5"] = function(p) p.vehicles[2].capacity = 2.5 end,
      ["'window' of visit 2 closes at 1, before it opens at 2"] = function(p) p.visits[2].window = { 2, 1 } end,
      ["{from, to} expected for 'window' of visit 1"] = function(p) p.visits[1].window = 5 end,
      ["write math.huge for a window that never closes"] = function(p) p.vehicles[1].window = { 5 } end,
      ["visit 1 has the field 'time_window'; did you mean 'window'?"] = function(p) p.visits[1].time_window = {} end,
      ["vehicle 3 has the field 'capacty'; did"] = function(p) p.vehicles[3] = { start = 1, capacty = 1 } end,
      ["visit 2 has the field 'optional'; did you mean 'present'?"] = function(p) p.visits[2].optional = true end,
      ["expected for column 3 of row 2 of 'distance', got nil"] = function(p) p.distance[2][3] = nil end,
      ["expected for column 1 of row 3 of 'distance', got 1.5"] = function(p) p.distance[3][1] = 1.5 end,
      ["negative number expected for column 2 of row 1 of 'time'"] = function(p) p.time = { { 0, -1 }, { 0, 0 } } end,
      ["row 1 of 'distance' has 4 entries, and the matrix has 3 rows"] = function(p) p.distance[1][4] = 1 end,
      ["'time' has 1 rows, and 'distance' has 3"] = function(p) p.time = { { 0 } } end,
      ["unknown field 'times'"] = function(p) p.times = {} end,
      ["list expected for 'visits'"] = function(p) p.visits = nil end,
    } do
      fails(message, with(change))
    end
  end)
end)

describe("set-up times", function()
  it("apply only between neighbours", function()
    local setup = { a = { a = 0, b = 0, c = 50 }, b = { a = 50, b = 0, c = 0 }, c = { a = 50, b = 50, c = 0 } }
    local starts, between = plsat.ints(3, 0, 99), plsat.int(0, 1)
    local rule = plsat.no_overlap({ { kind = "a", start = starts[1], duration = 1 },
      { kind = "b", start = starts[2], duration = between }, { kind = "c", start = starts[3], duration = 1 } },
      { setup = setup })
    assert.equal(2, plsat.minimize(plsat.max(starts), rule))
    assert.equal(51, plsat.minimize(plsat.max(starts), rule * between:eq(0)))
  end)

  it("name what is malformed", function()
    local function build(kinds, options)
      plsat.no_overlap(list(2, function(i) return { start = 0, duration = 1, kind = kinds[i] } end), options)
    end
    local setup = { { 0, 1 }, { 2, 0 }, red = { red = 0 } }
    fails("expected for 'kind' of task 2, got nil", build, { 1 }, { setup = setup })
    fails("'kind' of task 2 is 3, and 'setup' has no such row", build, { 1, 3 }, { setup = setup })
    fails("expected for column 'red' of row 1 of 'setup', got nil", build, { 1, "red" }, { setup = setup })
    fails("non-negative number expected for column 1 of row 1 of 'setup'", build, { 1, 1 }, { setup = { { -1 } } })
    fails("integer expected for 'kind' of task 2", build, { plsat.int(1, 2), "red" }, { setup = setup })
    fails("write {setup = times}", build, { 1, 2 }, setup)
    fails("unknown field 'setups'", build, { 1, 2 }, { setups = setup })
  end)
end)

describe("a calendar", function()
  it("finishes work when a clock that counts open minutes does", function()
    local periods = { { 9, 12 }, { 2, 5 }, { 5, 6 }, { 7, 7 } }
    local open, model = plsat.calendar(periods), plsat.solve(plsat.TRUE)
    for start = 0, 13 do
      for work = 0, 8 do assert.equal(meanings.finish(periods, start, work), model[open:finish(start, work)]) end
    end
  end)

  it("names what is malformed", function()
    fails("period 2 ends at 3, before it begins at 4", plsat.calendar, { { 0, 1 }, { 4, 3 } })
    fails("period 1 begins at 5, before period 2 ends at 6", plsat.calendar, { { 5, 9 }, { 0, 6 } })
    fails("whole number expected for 'to' of period 1", plsat.calendar, { { 0, plsat.int(1, 2) } })
    local open = plsat.calendar { { 0, 9 } }
    fails("call a method with ':'", open.fits, 1, 2)
    fails("non-negative number expected", open.finish, open, 1, -2)
  end)
end)

describe("a reservoir and loads", function()
  it("name what is malformed", function()
    fails("integer expected for 'change' of event 2", plsat.reservoir, { { time = 1, change = 1 }, { time = 2 } }, 0, 5)
    fails("event expected", plsat.reservoir, { 5 }, 0, 5)
    fails("the list has 1 sizes for 2 items", plsat.loads, { 1, 2 }, { 3 }, 2)
    fails("integer expected at index 2", plsat.loads, { 1, "b" }, { 3, 4 }, 2)
    fails("whole number expected, got nil", plsat.loads, { 1 }, { 3 })
  end)
end)

describe("local search", function()
  it("schedules a large line with set-up times, pauses at night and a small tank", function()
    math.randomseed(4)
    local open = plsat.calendar(list(60, function(day) return { 100 * day, 100 * day + 70 } end))
    local times, rules, machines, events = square(4, 9), {}, { {}, {} }, {}
    for _ = 1, 150 do
      local mix, fill, size, kind = plsat.int(0, 6100), plsat.int(0, 6100), random(9), random(4)
      local mixed = open:finish(mix, random(5, 20))
      table.insert(machines[1], { start = mix, duration = mixed - mix, kind = kind })
      table.insert(machines[2], { start = fill, duration = 8, kind = kind })
      events[#events + 1], events[#events + 2] = { time = mix, change = size }, { time = fill, change = -size }
      rules[#rules + 1] = fill:ge(mixed) * open:fits(fill, 8)
    end
    for _, tasks in ipairs(machines) do rules[#rules + 1] = plsat.no_overlap(tasks, { setup = times }) end
    local model = plsat.solve { plsat.all(rules), plsat.reservoir(events, 0, 12) }
    assert.equal(1, solutions_by "local_search")

    for _, tasks in ipairs(machines) do
      assert.is_true(meanings.setups(list(#tasks, function(i)
        local own = tasks[i]
        return { start = model[own.start], duration = model[own.start + own.duration] - model[own.start],
          kind = own.kind, present = true }
      end), times))
    end
    assert.is_true(meanings.reservoir(list(#events, function(i)
      return { time = model[events[i].time], change = events[i].change, present = true }
    end), 0, 12))
  end)
end)
