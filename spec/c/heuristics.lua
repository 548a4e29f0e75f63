-- Small random models of every structure that local search recognises, in the several ways that each can be written.
-- The portfolio alone gives each one's optimum. The heuristics alone must then give only true solutions and true
-- bounds, and must mostly find that optimum. With assertions on, they also check their incremental values.
--   effects_test spec/c/heuristics.lua [CASES OF EACH KIND[:FIRST SEED[:KIND]]]
-- luacheck: read globals run ARGUMENT
local plsat = require "plsat"

local WORK = 2000000

local state
---A number from 1 to `n`, by the Lehmer generator, so that the problems are the same with every Lua.
local function draw(n)
  state = state * 48271 % 2147483647
  return state % n + 1
end
local function sometimes(one_in) return draw(one_in) == 1 end

local function list(n, item)
  local items = {}
  for i = 1, n do items[i] = item(i) end
  return items
end
local function push(items, item) items[#items + 1] = item end
local function weighted(items, most)
  return plsat.linear(list(#items, function(i) return { draw(most), items[i] } end))
end

---A variable from `low` to `high`, which may lack some values.
local function ranged(low, high)
  if not sometimes(5) then return plsat.int(low, high) end
  return plsat.int(list(high - low + 1, function(i) return sometimes(4) and high or low + i - 1 end))
end

---The greatest of the items, as an expression or as a variable that bounds them.
local function greatest(rules, items, most)
  if sometimes(2) then return plsat.max(items) end
  local bound = plsat.int(-most, most)
  for _, item in ipairs(items) do push(rules, bound:ge(item)) end
  return bound
end

local kinds = {}

function kinds.packing()
  local items, bins, rules, by_integers = 3 + draw(4), 1 + draw(3), {}, sometimes(3)
  local size, used, loads = list(items, function() return draw(9) end), plsat.vars(bins), {}
  local put = list(items, function()
    local place = by_integers and ranged(1, bins)
    local row = place and list(bins, function(b) return place:eq(b) end) or plsat.vars(bins)
    if not place then push(rules, sometimes(6) and plsat.at_most(1, row) or plsat.exactly(1, row)) end
    if sometimes(5) then push(rules, -row[draw(bins)]) end
    return row
  end)
  for b = 1, bins do
    local column, style = list(items, function(i) return put[i][b] end), draw(4)
    loads[b] = plsat.linear(list(items, function(i) return { size[i], column[i] } end))
    push(rules, loads[b]:le(style == 1 and 18 * plsat.count { used[b] } or 18))
    if style == 2 then push(rules, used[b]:iff(plsat.any(column))) end
    if style == 3 then used[b] = plsat.any(column) end
    for i = 1, style == 4 and items or 0 do push(rules, column[i]:implies(used[b])) end
  end
  local trucks = plsat.int(0, 9)
  push(rules, (4 * trucks):ge(loads[1]))
  local costs = { weighted(used, 9), greatest(rules, loads, 60), trucks + weighted(put[1], 9),
    plsat.abs(loads[1] - 7) - loads[2] }
  return rules, costs[draw(#costs)]
end

function kinds.location()
  local sites, rules, costs = 2 + draw(3), {}, {}
  local open, is_bit = plsat.vars(sites), sometimes(4)
  for _ = 1, 2 + draw(3) do
    local from = is_bit and plsat.ints(sites, 0, 1) or plsat.vars(sites)
    push(rules, sometimes(8) and plsat.linear(from):le(1) or plsat.linear(from):eq(1))
    for k = 1, sites do
      local is_taken, style = is_bit and from[k]:eq(1) or from[k], draw(12)
      if style > 1 then push(rules, is_taken:implies(style == 2 and open[k] + -open[draw(sites)] or open[k])) end
      if style == 3 then push(rules, is_taken:implies(open[draw(sites)])) end
      if style == 4 then push(rules, -is_taken) end
      push(costs, { draw(20) - 3, style == 5 and -is_taken or from[k] })
    end
    if sometimes(6) then push(costs, plsat.max { 1, weighted(from, 9) }) end
  end
  if sometimes(2) then push(rules, plsat.exactly(2, open)) end
  return rules, plsat.linear(costs) + weighted(open, 15)
end

function kinds.covering()
  local taken = plsat.vars(5 + draw(8))
  local rules = list(3 + draw(9), function()
    local row = list(1 + draw(3), function() return taken[draw(#taken)] end)
    return sometimes(4) and weighted(row, 5):le(5) or plsat.any(row)
  end)
  return rules, weighted(taken, 9) - weighted({ taken[1], taken[2] }, 15)
end

function kinds.permutation()
  local n = 2 + draw(4)
  local place, rules = list(n, function() return ranged(1, n) end), {}
  local item = sometimes(2) and list(n, function() return ranged(1, n) end)
  push(rules, item and plsat.inverse(place, item) or plsat.all_different(place))
  local done, table_of = plsat.ints(n, 0, 60), list(n, function() return draw(9) end)
  for k = 1, n do
    local ready = (k > 1 and done[k - 1] or 0) + plsat.element((item or place)[k], table_of)
    push(rules, sometimes(3) and done[k]:eq(ready) or done[k]:ge(ready))
  end
  if sometimes(2) then push(rules, (place[1] - place[n]):ne(1)) end
  return rules, weighted(done, 5) + plsat.element(place[1], done) * (sometimes(5) and place[2] % 2 or 1) - place[n] // 2
end

---Passes a quantity along the arcs, in one of the ways to say that. Nothing is passed on from a depot.
local function link(rules, after, depots, is_partial)
  local n, style = #after, draw(5)
  local level = list(n, function(i)
    return i <= depots and sometimes(2) and 0 or plsat.int(draw(3) - 1, 12 + draw(20))
  end)
  for i = 1, n do
    local step = draw(5)
    local function holds(next_level, gap)
      local from = i > depots and level[i] or 0
      if style == 2 then return (next_level + gap):le(i > depots and level[i] or 40) end
      return style == 3 and i > depots and next_level:eq(from + gap) or next_level:ge(from + gap)
    end
    local is_visited = is_partial and after[i]:ne(i) or plsat.TRUE
    if style <= 3 and sometimes(2) or style == 4 then
      push(rules, is_visited:implies((after[i]:gt(depots)):implies(holds(plsat.element(after[i], level), step))))
    else
      for j = depots + 1, n do
        if j ~= i then push(rules, after[i]:eq(j):implies(holds(level[j], step + draw(3)))) end
      end
    end
  end
  return level
end

function kinds.routes()
  local n, depots, is_partial = 3 + draw(4), draw(2), sometimes(3)
  local after = list(n, function(i)
    if sometimes(8) then return plsat.int(-1, n) + 1 end
    return i == 1 and sometimes(8) and plsat.int(2, 2) or ranged(1, n)
  end)
  local rules = { plsat.circuit(after, { partial = is_partial }) }
  local levels = list(draw(3) - 1, function() return link(rules, after, depots, is_partial) end)
  local legs = list(n, function(i) return plsat.element(after[i], list(n, function() return draw(20) end)) end)
  if sometimes(5) then return rules, weighted(after, 9) - 5 * after[n] end
  return rules, plsat.linear(legs) + (levels[1] and sometimes(2) and levels[1][n] or 0)
end

local function new_task(rules, on, horizon)
  local start, style = ranged(draw(3) - 2, horizon), draw(6)
  if style == 1 and sometimes(2) then start = plsat.count {} + draw(horizon) end
  if style <= 2 then
    local chosen = plsat.vars(#on)
    push(rules, plsat.exactly(1, chosen))
    local times = list(#on, function(m)
      local duration = draw(5)
      push(on[m], { start = start, duration = duration, present = chosen[m], demand = draw(3) })
      return { duration, chosen[m] }
    end)
    return start, start + plsat.linear(times)
  end
  local task = { start = start, duration = style == 3 and plsat.int(0, 4) or draw(5) }
  task.demand = style == 4 and plsat.int(0, 3) or draw(3)
  local finish = start + task.duration
  push(on[draw(#on)], task)
  if style == 5 then push(on[draw(#on)], { start = finish, duration = draw(2), demand = 1 }) end
  if style ~= 6 then return start, finish end
  local named = plsat.int(0, horizon + 5)
  push(rules, named:eq(finish))
  return start, named
end

local function state_resource(rules, tasks, capacity)
  local style = draw(3)
  if sometimes(3) then push(tasks, { start = draw(8), duration = draw(3), demand = 1 }) end
  if style == 1 then return push(rules, plsat.cumulative(tasks, capacity)) end
  for i, a in ipairs(tasks) do
    a.demand = nil
    for k = 1, style == 2 and i - 1 or 0 do
      local b = tasks[k]
      local gap = a.start - b.start + plsat.count {}
      local apart = (gap - b.duration):ge(draw(3) - 1) + (gap + a.duration):le(-draw(2))
      push(rules, ((a.present or plsat.TRUE) * (b.present or plsat.TRUE)):implies(apart))
    end
  end
  if style == 3 then push(rules, plsat.no_overlap(tasks)) end
end

function kinds.schedule()
  local n, rules, starts, ends, horizon = 2 + draw(4), {}, {}, {}, 8 + draw(25)
  local on, capacity = list(1 + draw(2), function() return {} end), sometimes(3) and plsat.int(1, 6) or 3
  for i = 1, n do
    starts[i], ends[i] = new_task(rules, on, horizon)
    local style, other = i > 1 and draw(9) or 9, draw(math.max(i - 1, 1))
    if style <= 2 then push(rules, starts[i]:ge(ends[other])) end
    if style == 3 then push(rules, starts[i]:ge(plsat.max { ends[other], ends[1] } + 1)) end
    if style == 4 then push(rules, starts[i]:le(starts[other] + draw(6))) end
    if style == 5 then push(rules, plsat.var():implies(starts[other]:ge(ends[i]))) end
    if style == 6 then push(rules, starts[i]:eq(ends[other])) end
  end
  for _, tasks in ipairs(on) do state_resource(rules, tasks, capacity) end
  local late = list(n, function(i)
    return sometimes(4) and plsat.abs(ends[i] - draw(12)) or plsat.max { 0, ends[i] - draw(9) }
  end)
  if sometimes(8) then return rules, 2 * capacity - plsat.min(starts) end
  return rules, (sometimes(2) and greatest(rules, ends, 60) or weighted(late, 4)) + 2 * capacity
end

function kinds.boxes()
  local rules, tops, width = {}, {}, 5 + draw(3)
  local boxes = list(2 + draw(3), function(i)
    local a, b, turned = 1 + draw(3), 1 + draw(3), sometimes(3) and plsat.var() or plsat.FALSE
    local box = { x = ranged(0, width), y = plsat.int(0, 16) }
    box.width, box.height = plsat.ite(turned, b, a), plsat.ite(turned, a, b)
    if sometimes(8) then box.x, box.y = draw(2), draw(4) end
    if sometimes(8) then box.y = 5 * plsat.int(0, 3) + plsat.int(0, 4) end
    if sometimes(6) then box.present = plsat.var() end
    push(rules, (box.x + box.width + plsat.count {}):le(width))
    tops[i] = box.y + box.height + plsat.count { -(box.present or plsat.TRUE) } * 3
    return box
  end)
  push(rules, plsat.no_overlap_2d(boxes))
  return rules, greatest(rules, tops, 30) - (sometimes(3) and boxes[1].x or 0)
end

function kinds.timetable()
  local costs, on = {}, { {}, {} }
  for _ = 1, 2 + draw(4) do
    local day, duration, present = plsat.int(0, 2), draw(2), sometimes(4) and plsat.var() or nil
    local start = 3 * day + plsat.int(0, 3 - duration)
    push(on[1], { start = start, duration = duration, present = present, demand = draw(2) })
    if sometimes(2) then push(on[2], { start = start, duration = duration, present = present }) end
    push(costs, plsat.element(day + 1, { draw(9), draw(9), draw(9) }) + (present and 9 * plsat.count { -present } or 0))
  end
  return { plsat.cumulative(on[1], 2), plsat.no_overlap(on[2]) }, plsat.linear(costs)
end

function kinds.graph()
  local n = 4 + draw(9)
  local nodes, open = list(n, function() return sometimes(6) and plsat.TRUE or plsat.var() end), { plsat.var() }
  local edges = list(n + draw(n), function(i)
    if sometimes(3) then push(open, plsat.var()) end
    return { i % n + 1, i < n and i or draw(n), sometimes(3) and open[#open] or nil }
  end)
  local rules = { plsat.graph { nodes = nodes, edges = edges, directed = sometimes(4) }:connected() }
  return rules, plsat.linear(list(n, function(i) return { draw(11) - 5, nodes[i] } end)) + weighted(open, 3)
end

local function square(n, item)
  return list(n, function() return list(n, item) end)
end

local function new_calendar(horizon)
  local periods, now, shortest = {}, 0, draw(5)
  while now < horizon do
    push(periods, { now, now + shortest + draw(4) })
    now = periods[#periods][2] + draw(3) - 1
  end
  return plsat.calendar(periods)
end

function kinds.factory()
  local n, rules, starts, ends, horizon = 2 + draw(4), {}, {}, {}, 25 + draw(25)
  local on, open, events = list(draw(2), function() return {} end), new_calendar(horizon), {}
  for i = 1, n do
    local style, other = draw(6), draw(math.max(i - 1, 1))
    if style == 1 then
      starts[i] = plsat.int(0, horizon)
      ends[i] = open:finish(starts[i], sometimes(3) and plsat.int(0, 6) or draw(8))
      push(on[draw(#on)], { start = starts[i], duration = ends[i] - starts[i] })
    else
      starts[i], ends[i] = new_task(rules, on, horizon)
    end
    if style == 2 then push(rules, open:fits(starts[i], ends[i] - starts[i])) end
    if style == 3 then push(rules, (starts[1] + starts[i]):ge(draw(9)):implies(open:fits(starts[i], draw(4)))) end
    if i > 1 and sometimes(3) then push(rules, starts[i]:ge(ends[other])) end
    push(events, { time = i % 2 == 1 and ends[i] or starts[i], change = i % 2 == 1 and 1 + draw(2) or -draw(2),
      present = sometimes(6) and starts[i]:ge(3) or nil })
  end
  for _, tasks in ipairs(on) do
    for _, task in ipairs(tasks) do task.kind = sometimes(8) and plsat.int(1, 3) or draw(3) end
    push(rules, plsat.no_overlap(tasks, { setup = square(3, function() return draw(3) * draw(3) - 1 end) }))
  end
  if sometimes(2) then push(rules, plsat.reservoir(events, 0, sometimes(2) and 2 + draw(3) or nil)) end
  return rules, sometimes(2) and greatest(rules, ends, 90) or weighted(ends, 4)
end

local function new_visit(places, costs)
  local opens, style = draw(20), draw(8)
  local visit = { place = sometimes(12) and plsat.int(1, places) or draw(places), service = draw(3) - 1 }
  visit.demand = sometimes(8) and plsat.int(1, 4) or draw(4)
  visit.window = sometimes(2) and { opens, opens + 4 + draw(15) } or nil
  visit.present = style == 1 and plsat.var() or style == 2 and plsat.int(0, 2):eq(1) or nil
  if visit.present then push(costs, { draw(25), -visit.present }) end
  if type(visit.demand) ~= "number" then push(costs, { -draw(3), visit.demand }) end
  return visit
end

function kinds.fleet()
  local places, costs, n = 2 + draw(4), {}, 1 + draw(4)
  local vehicles = list(draw(3), function()
    return { start = draw(places), finish = sometimes(2) and draw(places) or nil,
      capacity = sometimes(8) and plsat.int(4, 12) or 5 + draw(9), window = { draw(3), 30 + draw(30) },
      present = sometimes(8) and plsat.var() or nil }
  end)
  local r = plsat.routes {
    distance = square(places, function() return draw(9) - 1 end), vehicles = vehicles,
    time = sometimes(2) and square(places, function() return draw(6) - 1 end) or nil,
    visits = list(n, function() return new_visit(places, costs) end),
  }
  local rules, a, b = { r.rule }, draw(n), draw(n)
  local extras = {
    r.vehicle[a]:eq(r.vehicle[b]) * r.begin[a]:le(r.begin[b]), r.vehicle[a]:ne(1), r.begin[a]:ge(r.begin[b] + 9),
    new_calendar(60):fits(r.begin[a], 2), r.distance:le(30), r.next[a]:ne(b), r.begin[a]:eq(r.begin[b]),
    r.next[a]:eq(b), r.next[n + 1]:eq(a) * r.next[a]:eq(draw(n)), r.vehicle[a]:eq(r.vehicle[b]),
    plsat.no_overlap { { start = r.begin[1], duration = 4 }, { start = r.begin[2], duration = 3 } },
  }
  for _ = 2, draw(3) do push(rules, extras[draw(#extras)]) end
  local goals = { 0, weighted(r.used, 20), weighted(r.begin, 3), plsat.max(r.begin), plsat.abs(r.begin[a] - 20) }
  return rules, (sometimes(5) and 0 or r.distance) + plsat.linear(costs) + goals[draw(#goals)]
end

local function check(name, seed, tally)
  state = seed
  local rules, cost = kinds[name]()
  local _, optimum = run(rules, cost, "local_search submodel_lns", 1e9)
  local _, propagated = run(rules, cost, "local_search submodel_lns", 1e9, nil, seed)
  assert(propagated == optimum, "the propagators disagree under the shrunken table")
  local _, any, _, solutions = run(rules, cost, "portfolio", WORK, optimum, seed)
  local _, found, bound = run(rules, cost, "portfolio submodel_lns", WORK, optimum)
  assert(math.min(any or math.huge, found or math.huge) >= (optimum or math.huge), "a cost is below the optimum")
  assert(not optimum or bound <= optimum, "a bound is above the optimum")
  tally.feasible = tally.feasible + (optimum and 1 or 0)
  tally.optimal = tally.optimal + (optimum and found == optimum and 1 or 0)
  tally.by_lns = tally.by_lns + (solutions.submodel_lns or 0)
end

local cases, first, only = (ARGUMENT or "60"):match "(%d+):?(%d*):?(%a*)"
cases, first = tonumber(cases), tonumber(first) or 1
local names = {}
for name in pairs(kinds) do names[#names + 1] = name:find(only) and name or nil end
table.sort(names)
for _, name in ipairs(names) do
  local tally = { feasible = 0, optimal = 0, by_lns = 0 }
  for seed = first, first + cases - 1 do
    local is_right, problem = pcall(check, name, seed * 7919 % 2147483647, tally)
    assert(is_right, ("%s, seed %d: %s"):format(name, seed, tostring(problem)))
  end
  print(("%s: %d of %d optima found, and %d solutions by LNS"):format(
    name, tally.optimal, tally.feasible, tally.by_lns))
  assert(tally.feasible > cases / 2 and tally.optimal >= 0.85 * tally.feasible, name .. ": too few optima are found")
  -- LNS leaves routes alone, and local search leaves it too few of the small factories to improve.
  assert(tally.by_lns > 0 or name == "fleet" or name == "factory", name .. ": LNS improves nothing")
end
