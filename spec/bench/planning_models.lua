-- Real-size models of routes, set-up times, calendars, stocks and loads, in the form of large_models.lua.
local list = require "support.list"
local plsat = require "plsat"

local random = math.random

---@type table<string, fun(scale: number): LargeModel>
local models = {}

---@param points { x: integer, y: integer }[]
---@return integer[][]
local function distances(points)
  return list(#points, function(i)
    local a = points[i]
    return list(#points, function(k)
      return math.floor(math.sqrt((a.x - points[k].x) ^ 2 + (a.y - points[k].y) ^ 2) + 0.5)
    end)
  end)
end

--- Customers in clusters around some depots, and a plan that sweeps round each depot with `size` visits to a vehicle.
--- Each vehicle goes to the nearest customer next. A visit has its planted `vehicle` and `begin`.
---@param count number
---@param depots integer
---@param size integer
---@return table problem, integer[][] paths, integer distance
local function swept(count, depots, size)
  local points = list(depots, function() return { x = random(200, 800), y = random(200, 800) } end)
  for i = depots + 1, depots + math.floor(count) do
    local near = random(2) == 1 and points[random(i - 1)]
    points[i] = near and { x = near.x + random(-40, 40), y = near.y + random(-40, 40) }
      or { x = random(1000), y = random(1000) }
  end
  local matrix, visits = distances(points), {}
  for place = depots + 1, #points do
    local home = 1
    for depot = 2, depots do home = matrix[depot][place] < matrix[home][place] and depot or home end
    local angle = math.atan(points[place].y - points[home].y, points[place].x - points[home].x)
    visits[#visits + 1] = { place = place, demand = random(50), service = 20, home = home, rank = 7 * home + angle }
  end
  table.sort(visits, function(a, b) return a.rank < b.rank or a.rank == b.rank and a.place < b.place end)

  local vehicles, paths, total, first = {}, {}, 0, 1
  while visits[first] do
    local home, left, path = visits[first].home, {}, {}
    while #left < size and visits[first] and visits[first].home == home do left[#left + 1], first = first, first + 1 end
    local at, now, load = home, 0, 0
    while #left > 0 do
      table.sort(left, function(a, b)
        local farther = matrix[at][visits[a].place] - matrix[at][visits[b].place]
        return farther > 0 or farther == 0 and a > b
      end)
      path[#path + 1] = table.remove(left)
      local visit = visits[path[#path]]
      visit.vehicle, visit.begin = #vehicles + 1, now + matrix[at][visit.place]
      total, load = total + matrix[at][visit.place], load + visit.demand
      at, now = visit.place, visit.begin + visit.service
    end
    total, paths[#paths + 1] = total + matrix[at][home], path
    vehicles[#vehicles + 1] = { start = home, capacity = math.max(load, 28 * size) }
  end
  return { distance = matrix, vehicles = vehicles, visits = visits }, paths, total
end

---@param problem table
---@param width integer
local function add_windows(problem, width)
  for _, visit in ipairs(problem.visits) do
    visit.window = { math.max(visit.begin - random(width), 0), visit.begin + random(width) }
  end
end

---@param rules plsat.Formula[]
---@param cost plsat.Integer
---@param reference integer
---@return LargeModel
local function planted(rules, cost, reference)
  return { rules = rules, cost = cost, reference = reference, source = "planted" }
end

-- 400 customers of one depot.
function models.vans(scale)
  local problem, _, total = swept(400 * scale, 1, 15)
  local r = plsat.routes(problem)
  return planted({ r.rule }, r.distance, total)
end

-- 400 customers with time windows, and four depots. A larger vehicle costs more to use.
function models.hire(scale)
  local problem, paths, total = swept(400 * scale, 4, 12)
  add_windows(problem, 300)
  for v = 1, #paths // 2 do problem.vehicles[#paths + v] = { start = v % 4 + 1, capacity = 700 } end
  local r = plsat.routes(problem)
  local hire = plsat.linear(list(#r.used, function(v) return { v <= #paths and 300 or 550, r.used[v] } end))
  return planted({ r.rule }, r.distance + hire, total + 300 * #paths)
end

-- 200 parcels, each with a pickup before its delivery on one vehicle.
function models.couriers(scale)
  local problem, paths, total = swept(400 * scale, 1, 16)
  add_windows(problem, 600)
  local r = plsat.routes(problem)
  local rules = { r.rule }
  for _, path in ipairs(paths) do
    while #path > 1 do
      local pickup = table.remove(path, 1)
      local delivery = table.remove(path, random(#path))
      rules[#rules + 1] = r.vehicle[pickup]:eq(r.vehicle[delivery]) * r.begin[pickup]:lt(r.begin[delivery])
    end
  end
  return planted(rules, r.distance, total)
end

-- 300 repairs. A third need a skill that a third of the crews have, none runs into a break, and a few need two crews.
function models.repairs(scale)
  local problem, paths, total = swept(300 * scale, 1, 10)
  add_windows(problem, 800)
  local r = plsat.routes(problem)
  local rules = { r.rule }
  for i, visit in ipairs(problem.visits) do
    local pause = visit.begin + random(2) * 500 - 750
    if random(3) == 1 then rules[#rules + 1] = (r.vehicle[i] % 3):eq(visit.vehicle % 3) end
    rules[#rules + 1] = plsat.calendar { { -999, pause }, { pause + 200, 99999 } }:fits(r.begin[i], visit.service)
  end
  for v = 2, #paths do
    local a, b = paths[v - 1][1], paths[v][#paths[v]]
    rules[#rules + 1] = (r.begin[b] - r.begin[a]):eq(problem.visits[b].begin - problem.visits[a].begin)
  end
  return planted(rules, r.distance, total)
end

-- 400 customers, and half the vehicles that they need. Each one that is left out costs a penalty.
function models.prizes(scale)
  local problem, paths = swept(400 * scale, 1, 15)
  local penalties, reference, kept = {}, 0, #paths // 2
  for v = #paths, 1, -1 do
    local at = 1
    for _, i in ipairs(paths[v]) do
      local visit, penalty = problem.visits[i], random(50, 300)
      visit.present = plsat.var()
      penalties[#penalties + 1] = { penalty, -visit.present }
      reference, at = reference + (v > kept and penalty or problem.distance[at][visit.place]), visit.place
    end
    if v > kept then problem.vehicles[v] = nil else reference = reference + problem.distance[at][1] end
  end
  local r = plsat.routes(problem)
  return planted({ r.rule }, r.distance + plsat.linear(penalties), reference)
end

-- 200 customers, whose total waiting time is to be least.
function models.latency(scale)
  local problem, waiting = swept(200 * scale, 1, 15), 0
  for _, visit in ipairs(problem.visits) do waiting = waiting + visit.begin end
  local r = plsat.routes(problem)
  return planted({ r.rule }, plsat.linear(r.begin), waiting)
end

--- Orders pass through five machines that have set-up times, and are open for 16 hours a day.
---@param scale number
---@param may_pause boolean whether an operation may be left overnight
---@return LargeModel
local function flow_line(scale, may_pause)
  local count, rules, late, reference = math.floor(100 * scale), {}, {}, 0
  local days = 10 + count // 4
  local open = plsat.calendar(list(days, function(day) return { 1440 * (day - 1), 1440 * (day - 1) + 960 } end))
  local setup = list(8, function(a) return list(8, function(b) return a == b and 0 or random(10, 60) end) end)
  local machines = list(5, function() return { tasks = {}, free = 0 } end)
  for order = 1, count do
    local kind, weight, ready, greedy = random(8), random(5), 0, 0
    for _, machine in ipairs(machines) do
      local start, work = plsat.int(0, 1440 * days), random(30, 150)
      local finish = may_pause and open:finish(start, work) or start + work
      rules[#rules + 1] = start:ge(ready) * (may_pause and plsat.TRUE or open:fits(start, work))
      table.insert(machine.tasks, { start = start, duration = finish - start, kind = kind })
      ready, greedy = finish, math.max(greedy, machine.free + (machine.kind and setup[machine.kind][kind] or 0))
      if greedy % 1440 + work > 960 then greedy = (greedy // 1440 + 1) * 1440 end
      greedy = greedy + work
      machine.free, machine.kind = greedy, kind
    end
    late[order] = { weight, plsat.max { 0, ready - 130 * order } }
    reference = reference + weight * math.max(0, greedy - 130 * order)
  end
  for _, machine in ipairs(machines) do rules[#rules + 1] = plsat.no_overlap(machine.tasks, { setup = setup }) end
  return { rules = rules, cost = plsat.linear(late), reference = reference, source = "greedy" }
end

-- 100 orders, each of whose operations fits into one day.
function models.shifts(scale) return flow_line(scale, false) end

-- The same, but work pauses overnight.
function models.nights(scale) return flow_line(scale, true) end

-- 200 batches fill a small tank on two machines, and 200 others empty it on two more. The last is to end early.
function models.tank(scale)
  local machines, events, ends, level, now = { {}, {}, {}, {} }, {}, {}, 0, 0
  local batches = list(math.floor(400 * scale), function()
    local size = random(10, 40)
    local change = level < size and size or level + size > 100 and -size or random(2) == 1 and size or -size
    level = level + change
    return { change = change, duration = random(10, 60), rank = random() }
  end)
  table.sort(batches, function(a, b) return a.rank < b.rank end)
  for i, batch in ipairs(batches) do
    batch.start, now = plsat.int(0, 60 * #batches), now + batch.duration
    ends[i] = batch.start + batch.duration
    events[i] = { time = batch.change > 0 and ends[i] or batch.start, change = batch.change }
    table.insert(machines[random(2) + (batch.change > 0 and 0 or 2)], batch)
  end
  local rules = list(#machines, function(m) return plsat.no_overlap(machines[m]) end)
  rules[#rules + 1] = plsat.reservoir(events, 0, 100)
  return planted(rules, plsat.max(ends), now)
end

-- 1,000 jobs go to 100 servers, of which the busiest is to have least. They are cut from equal loads.
function models.servers(scale)
  local count, sizes = math.floor(100 * scale), {}
  for _ = 1, count do
    local left = 1000
    for piece = 10, 1, -1 do
      local size = piece == 1 and left or random(left // piece // 2, 3 * left // piece // 2)
      left = left - size
      table.insert(sizes, random(#sizes + 1), size)
    end
  end
  return planted({}, plsat.max(plsat.loads(plsat.ints(#sizes, 1, count), sizes, count)), 1000)
end

return models
