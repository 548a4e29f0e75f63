-- Random global constraints. Small ones are checked against brute force, in both polarities and under
-- a condition; larger ones, which reach more of each propagator, against their lowering or a search.
local meanings = require "support.meanings"
local plans = require "support.plans"
local plsat = require "plsat"
local world = require "model.world"

local steps = {}
local check, list, one_of, random = world.check, world.list, world.one_of, math.random

-- An argument is a table with parts in it. A part has a `value` for plsat, and one `at` each row.
local Part = {}
local function part(value, at) return setmetatable({ value = value, at = at }, Part) end

--- The argument for plsat; or, with a row, for its meaning. Then an undefined part sets `row.undefined`.
local function filled(argument, row)
  if getmetatable(argument) == Part then
    if not row then return argument.value end
    local found = argument.at(row)
    row.undefined = row.undefined or found == nil
    return found == nil and 0 or found
  end
  if type(argument) ~= "table" then return argument end
  local copy = {}
  for key, item in pairs(argument) do copy[key] = filled(item, row) end
  return copy
end

--- Gives out variables until they have `most` assignments, and then repeats them.
local function new_space(most)
  local space = { variables = {}, ranges = {}, size = 1 }

  local function variable(low, high)
    local count = #space.variables
    if count > 0 and (space.size * (high - low + 1) > most or random(15) == 1) then
      local i = random(count)
      return part(space.variables[i], function(row) return row[i] end)
    end
    space.size, space.ranges[count + 1] = space.size * (high - low + 1), { low, high }
    space.variables[count + 1] = plsat.int(low, high, "x" .. count + 1)
    return part(space.variables[count + 1], function(row) return row[count + 1] end)
  end

  function space.integer(low, high, odds_of_constant, is_defined)
    if random() < (odds_of_constant or 0.15) then return random(math.max(low, 0), high) end
    local x, shape = variable(low, high), random(most < math.huge and 20 or 200)
    if shape == 1 then return part(low + high - x.value, function(row) return low + high - x.at(row) end) end
    if shape == 2 then return part(2 * x.value - 1, function(row) return 2 * x.at(row) - 1 end) end
    if shape ~= 3 or is_defined then return x end
    return part(2 // x.value, function(row) return x.at(row) ~= 0 and 2 // x.at(row) or nil end)
  end

  function space.formula(odds_of_true)
    if random() < odds_of_true then return part(plsat.TRUE, function() return true end) end
    if random(20) == 1 then return part(plsat.FALSE, function() return false end) end
    local x, wanted = variable(0, 1), random(0, 1)
    return part(x.value:eq(wanted), function(row) return x.at(row) == wanted end)
  end

  function space.rows()
    local rows = { {} }
    for i, range in ipairs(space.ranges) do
      local longer = {}
      for _, row in ipairs(rows) do
        for value = range[1], range[2] do longer[#longer + 1] = table.move(row, 1, i - 1, 1, { [i] = value }) end
      end
      rows = longer
    end
    return rows
  end
  return space
end

local function tasks_of(space, count, has_demands)
  local horizon, rigid = count * one_of(1, 2, 3) // (has_demands and 2 or 1), one_of(1, 0.9, 0.6)
  return list(count, function()
    local release = random(-1, horizon // 3)
    return {
      start = space.integer(release, release + random(horizon // 2 + 1, horizon + 1)),
      duration = space.integer(one_of(-1, 0, 1, 1, 1, 1, 1), random(4), rigid),
      demand = has_demands and space.integer(one_of(-1, 0, 1, 1, 1), random(3), rigid) or nil,
      present = space.formula(rigid),
    }
  end)
end

--- With so many tasks that their pairs are not stated. The others are absent, but not by a constant.
local function unpaired_no_overlap(tasks, variable)
  local never = variable:le(0) * variable:ge(2)
  for i = #tasks + 1, 115 do tasks[i] = { start = 0, duration = 9, present = never } end
  return plsat.no_overlap(tasks)
end

local function graph_of(space, count)
  local sure_nodes, sure_edges = table.unpack(one_of({ 0.1, 1 }, { 1, 0.1 }, { 0.4, 0.4 }))
  return {
    nodes = list(count, function() return space.formula(sure_nodes) end), directed = random(2) == 1,
    edges = list(random(count, 2 * count), function()
      return { random(count), random(count), space.formula(sure_edges) }
    end),
  }
end

--- Nodes that never hold can make it so large that it is searched only around each change.
local function built_graph(given)
  for i = #given.nodes + 1, one_of(0, 0, 1500) do given.nodes[i] = plsat.FALSE end
  return plsat.graph(given)
end

local function places(space, count)
  return list(count, function() return space.integer(one_of(0, 1, 1, 1), count + one_of(0, 0, 0, 1), 0.1) end)
end

--- The periods come in any order. Some touch, and some are empty.
local function periods_of()
  local periods, now = {}, random(-2, 2)
  for i = 1, random(0, 4) do
    local from = now + one_of(0, 1, 2, 3)
    now = from + random(0, 4)
    table.insert(periods, random(i), { from, now })
  end
  return periods
end

-- Each gives a function that builds, its meaning, and their arguments.
local makers = {
  function(space, size)
    return plsat.no_overlap, function(tasks) return meanings.cumulative(tasks, 1) end, tasks_of(space, size)
  end,
  function(space, size)
    local function build(tasks) return unpaired_no_overlap(tasks, space.variables[1] or plsat.int(0, 0)) end
    return build, function(tasks) return meanings.cumulative(tasks, 1) end, tasks_of(space, size)
  end,
  function(space, size)
    return plsat.cumulative, meanings.cumulative, tasks_of(space, size, true), space.integer(one_of(-1, 2), 4, 0.7)
  end,
  -- Most of these set-up times break the triangle inequality.
  function(space, size)
    local tasks, kinds, rigid = tasks_of(space, size), random(3), one_of(1, 1, 0.6)
    for _, task in ipairs(tasks) do
      task.kind = random() < rigid and random(kinds) or space.integer(one_of(0, 1, 1), kinds + one_of(0, 0, 1), 0)
    end
    local times = list(kinds, function() return list(kinds, function() return one_of(0, 0, 1, 2, 6) end) end)
    return function(given) return plsat.no_overlap(given, { setup = times }) end, meanings.setups, tasks, times
  end,
  function(space, size)
    local rigid, fixed = one_of(1, 0.9, 0.5), one_of(0.1, 0.1, 1)
    local events = list(size, function()
      return { time = space.integer(0, random(3), fixed), present = space.formula(rigid),
        change = random() < rigid and random(-3, 3) or space.integer(random(-2, 0), 2, 0) }
    end)
    local function build(given) return plsat.reservoir(given.events, given.least, given.most) end
    return build, function(given) return meanings.reservoir(given.events, given.least, given.most) end, {
      events = events, least = one_of(0, 0, -1, space.integer(-2, 1, 0), nil),
      most = one_of(2, 3, 0, space.integer(-1, 3, 0), nil),
    }
  end,
  function(space)
    return function(periods, start, duration) return plsat.calendar(periods):fits(start, duration) end,
      meanings.fits, periods_of(), space.integer(random(-4, 5), random(6, 14)), space.integer(-1, 4, 0.4)
  end,
  function(space)
    local function build(periods, start, work, due) return plsat.calendar(periods):finish(start, work):le(due) end
    local function meaning(periods, start, work, due)
      return (meanings.finish(periods, start, work) or math.huge) <= due
    end
    return build, meaning, periods_of(), space.integer(random(-4, 3), random(4, 10)), space.integer(-1, 5, 0.4),
      space.integer(6, 9, 0.5)
  end,
  function(space, size)
    local function build(bins, sizes, most)
      local loads = plsat.loads(bins, sizes, 2)
      return loads[1]:le(most) * loads[2]:gt(loads[1])
    end
    local function meaning(bins, sizes, most)
      local loads = { 0, 0 }
      for i, bin in ipairs(bins) do loads[bin] = (loads[bin] or 0) + sizes[i] end
      return loads[1] <= most and loads[2] > loads[1]
    end
    return build, meaning, list(size, function() return space.integer(one_of(0, 1), one_of(2, 3), 0.15, true) end),
      list(size, function() return space.integer(-1, 3, 0.7, true) end), random(0, 4)
  end,
  function(space, size)
    return plsat.no_overlap_2d, meanings.no_overlap_2d, list(size, function()
      return {
        x = space.integer(0, size // 2 + 1), y = space.integer(-1, size // 3), present = space.formula(0.8),
        width = space.integer(one_of(-1, 0, 1), 3, 0.9), height = space.integer(0, 2, 0.9),
      }
    end)
  end,
  function(space, size)
    local function build(after, partial) return plsat.circuit(after, { partial = partial }) end
    return build, meanings.circuit, places(space, size), random(2) == 1
  end,
  function(space, size) return plsat.inverse, meanings.inverse, places(space, size // 2), places(space, size // 2) end,
  -- An item with a wide range makes all_different use tasks, as well as value literals or instead of them.
  function(space, size)
    local stretch = one_of(1, 1, 1, 250 * size, 1 << 20)
    local function stretched(items) return list(#items, function(i) return items[i] * (i == 1 and stretch or 1) end) end
    return function(items) return plsat.all_different(stretched(items)) end,
      function(items) return meanings.all_different(stretched(items)) end,
      list(size, function() return space.integer(one_of(-1, 0, 0), math.max(size - 1, 1)) end)
  end,
  function(space, size)
    local width, constants = one_of(2, size), one_of(1, 1, 0.8)
    -- An undefined entry rules out only its own tuple, where `filled` would rule out the whole constraint.
    local function tuple() return list(width, function() return space.integer(0, 3, constants, true) end) end
    return plsat.one_of, meanings.one_of, list(width, function() return space.integer(0, 2) end),
      list(random(0, 12), tuple)
  end,
  function(space, size)
    local function state() return one_of(1, 2, "third") end
    return plsat.regular, meanings.regular, list(size, function() return space.integer(0, 2) end), {
      start = state(), accept = list(random(0, 2), state),
      moves = list(random(0, 12), function() return { state(), random(-1, 2), state() } end),
    }
  end,
  function(space, size)
    return function(graph) return built_graph(graph):connected() end, meanings.connected, graph_of(space, 2 * size)
  end,
  -- Paths that share an end, of which one is negated.
  function(space, size)
    local count = 2 * size + 1
    local function build(given, a, b, c)
      local graph = built_graph(given)
      return graph:reaches(a, b) * (graph:reaches(c, b) + -graph:reaches(a, c))
    end
    local function meaning(graph, a, b, c)
      return meanings.reaches(graph, a, b) and (meanings.reaches(graph, c, b) or not meanings.reaches(graph, a, c))
    end
    return build, meaning, graph_of(space, count), random(count), random(count), random(count)
  end,
}

local function random_global(space, size)
  local made = { one_of(table.unpack(makers))(space, size) }
  local arguments = { table.unpack(made, 3) }
  return part(made[1](table.unpack(filled(arguments))), function(row)
    local given = filled(arguments, row)
    return not row.undefined and made[2](table.unpack(given))
  end)
end

local function random_plan(variables)
  local function item() return #variables > 0 and one_of(1, -1, 3) * variables[random(#variables)] or 0 end
  local plan = list(random(0, 2), function()
    return {
      over = list(random(0, 5), item),
      pick = one_of("first", "narrowest", "widest", "lowest", "highest", "busiest", "random"),
      try = one_of("min", "max", "lower_half", "upper_half", "middle", "median", "random"),
    }
  end)
  plan.strict = random(2) == 1
  return plan
end

local function lowered() return { solver = one_of(table.unpack(plsat.solvers())), encoding = "adder" } end

local function listed(rule, variables, options, most)
  local rows = {}
  for model in plsat.models(rule, variables, options) do
    rows[#rows + 1] = table.concat(list(#variables, function(i) return model[variables[i]] end), " ")
    if #rows == most then return nil end
  end
  table.sort(rows)
  return table.concat(rows, ", ")
end

function steps.small_global(step)
  math.randomseed(step.seed)
  local space = new_space(300)
  local global, sides = random_global(space, one_of(0, 1, 2, 3, 3, 3, 4, 4, 4)), { [true] = {}, [false] = {} }
  local f, variables = global.value, space.variables
  for _, row in ipairs(space.rows()) do table.insert(sides[global.at(row)], table.concat(row, " ")) end

  for _, holds in ipairs { true, false } do
    local rule, chosen = holds and f or -f, plsat.var()
    table.sort(sides[holds])
    local expected = table.concat(sides[holds], ", ")
    check(listed(rule, variables, { search = random_plan(variables) }) == expected, "wrong models of %s", rule)
    check(listed(rule, variables, lowered()) == expected, "wrong models of the lowering of %s", rule)
    check(listed(f:iff(chosen), variables, { assume = { holds and chosen or -chosen } }) == expected,
      "wrong models of %s under a condition", rule)
  end
end

local function random_fleet(space)
  local size, rigid = random(3), one_of(1, 1, 0.85)
  local function number(low, high) return space.integer(low, high, rigid, true) end
  local function place() return random() < rigid and random(size) or space.integer(0, size, 0, true) end
  local function matrix()
    return list(size, function() return list(size, function() return one_of(0, 0, 1, 1, 2, 4) end) end)
  end
  local function window(width)
    local opens = random(0, 5)
    return { random() < rigid and opens or space.integer(opens - 1, opens, 0, true), opens + width }
  end
  return {
    distance = matrix(), time = one_of(matrix(), nil),
    vehicles = list(one_of(0, 1, 1, 2, 2, 2, 3), function()
      return { start = place(), finish = one_of(place(), nil), capacity = one_of(number(-1, 4), nil),
        window = one_of({ random(-1, 1), number(3, 9) }, nil), present = space.formula(0.9) }
    end),
    visits = list(one_of(0, 1, 2, 2, 3, 3, 3), function()
      return { place = place(), demand = one_of(number(-1, 2), nil), service = one_of(number(-1, 1), nil),
        window = window(random(0, 2)), present = space.formula(0.7) }
    end),
  }
end

--- The plans are listed by brute force. They must be just the models, and none may satisfy the negation.
function steps.routes(step)
  math.randomseed(step.seed)
  local space = new_space(12)
  local problem = random_fleet(space)
  local r, expected = plsat.routes(filled(problem)), {}
  local over = table.move(space.variables, 1, #space.variables, 1, {})
  for i, present in ipairs(problem.visits) do
    over[#over + 1], over[#over + 2] = r.vehicle[i], plsat.ite(present.present.value, r.begin[i], 0)
  end
  for v = 1, #r.used do over[#over + 1] = plsat.count { r.used[v] } end
  table.move(r.next, 1, #r.next, #over + 1, over)
  over[#over + 1] = r.distance
  for _, row in ipairs(space.rows()) do
    plans.each(filled(problem, row), function(plan)
      local values = table.move(row, 1, #row, 1, {})
      for i = 1, #problem.visits do values[#values + 1], values[#values + 2] = plan.vehicle[i], plan.begin[i] or 0 end
      for _, path in ipairs(plan.paths) do values[#values + 1] = math.min(#path, 1) end
      table.move(plan.next, 1, #r.next, #values + 1, values)
      expected[#expected + 1] = table.concat(values, " ") .. (#values > 0 and " " or "") .. plan.distance
    end)
  end
  table.sort(expected)

  local all, chosen = table.concat(expected, ", "), plsat.var()
  check(listed(r.rule, over, { search = random_plan(over) }) == all, "wrong plans of %s", r.rule)
  check(listed(r.rule, over, lowered()) == all, "wrong plans of the lowering of %s", r.rule)
  check(listed(r.rule:iff(chosen), over, { assume = { chosen } }) == all, "wrong plans under a condition")
  for _ = 1, math.min(#expected, 4) do
    local values, same = {}, {}
    for value in expected[random(#expected)]:gmatch "%S+" do values[#values + 1] = tonumber(value) end
    local changed = random(2) == 1 and random(#values)
    if changed then values[changed] = values[changed] + one_of(-1, 1) end
    for i, value in ipairs(values) do same[i] = over[i]:eq(value) end
    local is_plan = (", " .. all .. ", "):find(", " .. table.concat(values, " ") .. ", ", 1, true) ~= nil
    local breaks = plsat.sat(-r.rule * plsat.all(same), one_of(lowered(), {}))
    check(breaks == (not is_plan and plsat.sat(plsat.all(same))), "the negation of %s is wrong", r.rule)
  end
end

function steps.larger_global(step)
  math.randomseed(step.seed)
  local space = new_space(math.huge)
  local f, variables = random_global(space, random(5, 7)).value, space.variables
  local goal = plsat.linear(list(#variables, function(i)
    local costs = list(20, function() return random(0, 30) end)
    return one_of(random(-3, 5) * variables[i], plsat.element(variables[i] % 20 + 1, costs),
      plsat.element(plsat.max { variables[i], 1 }, costs))
  end))
  local rule = one_of(f, f, f + goal:ge(1 << 20), f + plsat.int(0, 2000):eq(7) * goal:ge(100))

  local best = plsat.minimize(goal, rule, { search = one_of(random_plan(variables), {}) })
  local options = lowered()
  options.conflicts = 3000
  check(not plsat.sat(rule * (best and goal:lt(best) or 1), options), "%s can be below %s under %s", goal, best, rule)
  local over = { table.unpack(variables, 1, math.min(#variables, 2)) }
  check(listed(f, over, { seed = step.seed }, 100) == listed(f, over, lowered(), 100), "other models of %s", f)
end

-- Listing more takes too long.
local MOST_SCHEDULES = 400

--- Counts the ways to place the tasks from `first` on, until there are too many.
local function schedules(tasks, placed, first)
  if first > #tasks then return 1 end
  local task, found = tasks[first], 0
  for start = task.low, task.high do
    placed[first] = { start = start, duration = task.duration, present = true }
    found = found + (found <= MOST_SCHEDULES and meanings.cumulative(placed, 1)
      and schedules(tasks, placed, first + 1) or 0)
  end
  placed[first] = nil
  return found
end

--- A machine with little room to spare, where a reason that claims too much loses a schedule.
function steps.tight_machine(step)
  math.randomseed(step.seed)
  local tasks, now = {}, 0
  for i = 1, 7 do
    local task = { duration = random(4), low = math.max(now - random(0, 9), 0),
      high = math.min(now + random(0, 9), 17) }
    task.high = math.max(task.high, now)
    task.start, now = plsat.int(task.low, task.high), now + task.duration
    table.insert(tasks, random(i), task)
  end
  local starts, expected = list(#tasks, function(i) return tasks[i].start end), schedules(tasks, {}, 1)
  local rule, found = unpaired_no_overlap(tasks, plsat.int(0, 2)), 0
  if expected > MOST_SCHEDULES then return end
  for _ in plsat.models(rule, starts, { search = random_plan(starts), seed = step.seed }) do found = found + 1 end
  check(found == expected, "%d of the %d models of %s", found, expected, rule)
end

--- The cheapest way on from `at` and back to `home`. Only higher towns than that are visited.
local function cheapest(costs, partial, home, at, visited)
  local best, skipping = math.maxinteger, 0
  for town = 1, #costs do
    skipping = skipping + (visited[town] and 0 or partial and costs[town][town] or 1 << 40)
    if town > home and not visited[town] then
      visited[town] = true
      best, visited[town] = math.min(best, costs[at][town] + cheapest(costs, partial, home, town, visited)), nil
    end
  end
  return math.min(best, costs[at][home] + skipping)
end

--- Towns in clusters, so that the relaxation has subtours to cut.
function steps.tour(step)
  math.randomseed(step.seed)
  local count, partial = random(6, 7), random(2) == 1
  local cluster, after = list(count, function() return random(3) end), plsat.ints(count, 1, count)
  local costs = list(count, function(i)
    return list(count, function(k) return i == k and random(5, 40)
      or random(9) + (cluster[i] == cluster[k] and 0 or 20) end)
  end)
  local total = plsat.linear(list(count, function(i) return plsat.element(after[i], costs[i]) end))

  local best = math.maxinteger
  for home = 1, partial and count or 1 do
    best = math.min(best, cheapest(costs, partial, home, home, { [home] = true }))
  end
  local found = plsat.minimize(total, plsat.circuit(after, { partial = partial }))
  check(found == best, "the least %s is %d, not %s", total, best, found)
end

return steps
