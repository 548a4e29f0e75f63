-- Real-size models that pack, cover, sequence and timetable, each written the first way that comes to mind. Each comes
-- with a value to beat, which is planted in its data or is that of a greedy heuristic.
local plsat = require "plsat"

---@class LargeModel
---@field rules plsat.Formula[]
---@field cost plsat.Integer to be minimised
---@field reference integer
---@field source "planted"|"greedy" where the reference comes from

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

---@generic T
---@param items T[]
---@param item T
local function push(items, item) items[#items + 1] = item end

---@generic T
---@param items T[]
---@return T[]
local function shuffled(items)
  for i = #items, 2, -1 do
    local k = random(i)
    items[i], items[k] = items[k], items[i]
  end
  return items
end

--- Returns the number from 1 to `count` whose score is least, and that score. A score of nil does not count.
---@param count integer
---@param score fun(i: integer): number?
---@return integer?, number
local function least(count, score)
  local best, lowest = nil, math.huge
  for i = 1, count do
    local own = score(i)
    if own and own < lowest then best, lowest = i, own end
  end
  return best, lowest
end

---@type table<string, fun(scale: number): LargeModel>
local models = {}

-- 150 rectangles go into a strip of least height. They are cut from one sheet, so they can fit without a gap.
function models.strip(scale)
  local width, height = 200, math.floor(300 * scale)
  local pieces, total = { { width, height } }, 0
  while #pieces < 150 * scale do
    local piece = pieces[least(#pieces, function(i) return -pieces[i][1] * pieces[i][2] * (1 + 3 * random()) end)]
    local axis = piece[1] * (0.5 + random()) > piece[2] and 1 or 2
    local rest = { piece[1], piece[2] }
    piece[axis] = random(piece[axis] // 5 + 1, piece[axis] * 4 // 5)
    rest[axis] = rest[axis] - piece[axis]
    push(pieces, rest)
  end
  for _, piece in ipairs(shuffled(pieces)) do total = total + piece[2] end
  local boxes = list(#pieces, function(i)
    local across, along = table.unpack(pieces[i])
    return { x = plsat.int(0, width - across), y = plsat.int(0, total), width = across, height = along }
  end)
  local top = plsat.max(list(#boxes, function(i) return boxes[i].y + boxes[i].height end))
  return { rules = { plsat.no_overlap_2d(boxes) }, cost = top, reference = height, source = "planted" }
end

--- Each district is covered by one of its sites, at least cost. The greedy heuristic is Chvátal's.
---@param districts number
---@param sites number
---@param choices integer how many sites can cover a district
---@param dearest integer the highest price of a site
---@return LargeModel
local function covering(districts, sites, choices, dearest)
  sites = math.floor(sites)
  local price, open = list(sites, function() return random(dearest) end), plsat.vars(sites)
  local serves = list(sites, function() return {} end)
  local rules = list(districts, function(d)
    return plsat.any(list(choices, function()
      local site = random(sites)
      serves[site][d] = true
      return open[site]
    end))
  end)

  local covered, total = {}, 0
  while true do
    local site = least(sites, function(s)
      local new = 0
      for d in pairs(serves[s]) do new = new + (covered[d] and 0 or 1) end
      return new > 0 and price[s] / new or nil
    end)
    if not site then break end
    for d in pairs(serves[site]) do covered[d] = true end
    total = total + price[site]
  end
  local cost = plsat.linear(list(sites, function(s) return { price[s], open[s] } end))
  return { rules = rules, cost = cost, reference = total, source = "greedy" }
end

function models.cover(scale) return covering(1000 * scale, 5000 * scale, 100, 100) end

function models.unicost(scale) return covering(1000 * scale, 1000 * scale, 20, 1) end

-- 60 jobs pass 15 machines in one order, as soon as can be. The greedy heuristic is that of Nawaz, Enscore and Ham.
function models.flow_shop(scale)
  local jobs, machines = math.floor(60 * scale), 15
  local time = list(machines, function() return list(jobs, function() return random(99) end) end)
  local job = plsat.ints(jobs, 1, jobs)
  local done = list(jobs, function() return plsat.ints(machines, 0, 99 * (jobs + machines)) end)
  local rules = { plsat.all_different(job) }
  for k = 1, jobs do
    for m = 1, machines do
      local own = plsat.element(job[k], time[m])
      push(rules, done[k][m]:ge((k > 1 and done[k - 1][m] or 0) + own))
      if m > 1 then push(rules, done[k][m]:ge(done[k][m - 1] + own)) end
    end
  end

  local order, by_length, span = {}, list(jobs, function(j) return j end), 0
  local function length(j)
    local sum = j / (jobs + 1)
    for m = 1, machines do sum = sum + time[m][j] end
    return sum
  end
  table.sort(by_length, function(a, b) return length(a) > length(b) end)
  for _, new in ipairs(by_length) do
    local place
    place, span = least(#order + 1, function(at)
      local ends = { [0] = 0 }
      for k = 1, #order + 1 do
        local j = k == at and new or order[k < at and k or k - 1]
        for m = 1, machines do ends[m] = math.max(ends[m] or 0, ends[m - 1]) + time[m][j] end
      end
      return ends[machines]
    end)
    table.insert(order, place, new)
  end
  return { rules = rules, cost = done[jobs][machines], reference = span, source = "greedy" }
end

-- 300 cars go down a line. Each station can fit its option to only so many in a row, and any more cost 1 each. So does
-- each change of colour. The planted order has runs of ten in one colour, and overloads no station.
function models.cars(scale)
  local cars, stations = 10 * math.floor(30 * scale), { { 1, 2 }, { 2, 3 }, { 1, 3 }, { 2, 5 }, { 1, 5 } }
  local planted, kinds, kind_of = {}, {}, {}
  for i = 1, cars do
    planted[i] = list(#stations, function(s)
      local recent = 0
      for k = math.max(1, i - stations[s][2] + 1), i - 1 do recent = recent + planted[k][s] end
      return recent < stations[s][1] and random(10) <= 7 and 1 or 0
    end)
    push(planted[i], (i - 1) // 10 % 4)
    local name = table.concat(planted[i])
    if not kind_of[name] then kind_of[name] = { count = 0, parts = planted[i] } end
    if kind_of[name].count == 0 then push(kinds, kind_of[name]) end
    kind_of[name].count = kind_of[name].count + 1
  end
  shuffled(kinds)

  local slot, costs = plsat.ints(cars, 1, #kinds), {}
  local rules = list(#kinds, function(k)
    return plsat.exactly(kinds[k].count, list(cars, function(i) return slot[i]:eq(k) end))
  end)
  local part = list(#stations + 1, function(s)
    local of_kind = list(#kinds, function(k) return kinds[k].parts[s] end)
    return list(cars, function(i) return plsat.element(slot[i], of_kind) end)
  end)
  for s, station in ipairs(stations) do
    for i = 1, cars - station[2] + 1 do
      push(costs, plsat.max { 0, plsat.linear { table.unpack(part[s], i, i + station[2] - 1) } - station[1] })
    end
  end
  for i = 2, cars do push(costs, part[#part][i]:ne(part[#part][i - 1])) end
  return { rules = rules, cost = plsat.linear(costs), reference = cars // 10 - 1, source = "planted" }
end

-- 300 exams get one of 24 periods. No student sits two at once, and two that are close cost what Carter, Laporte and
-- Lee charge. The greedy heuristic gives each exam its cheapest period, and takes those with most conflicts first.
function models.exams(scale)
  local exams, periods, penalty = math.floor(300 * scale), 24, { 16, 8, 4, 2, 1 }
  local shared, degree = list(exams, function() return {} end), list(exams, function() return 0 end)
  for _ = 1, 5 * exams do
    local faculty = random(exams)
    local own = list(4, function()
      return (faculty + random(30) + (random(8) == 1 and random(exams) or 0)) % exams + 1
    end)
    for _, a in ipairs(own) do
      for _, b in ipairs(own) do
        if a ~= b then shared[a][b], degree[a] = (shared[a][b] or 0) + 1, degree[a] + 1 end
      end
    end
  end
  local by_distance = list(periods, function(d) return penalty[d - 1] or 0 end)
  local period, rules, costs = plsat.ints(exams, 1, periods), {}, {}
  for a = 1, exams do
    for b = a + 1, exams do
      if shared[a][b] then
        push(rules, period[a]:ne(period[b]))
        push(costs, { shared[a][b], plsat.element(plsat.abs(period[a] - period[b]) + 1, by_distance) })
      end
    end
  end

  local order, at, total = list(exams, function(e) return e end), {}, 0
  table.sort(order, function(a, b) return degree[a] * exams + a > degree[b] * exams + b end)
  for _, e in ipairs(order) do
    local best, cost = least(periods, function(p)
      local sum = 0
      for other, students in pairs(shared[e]) do
        if at[other] then sum = sum + students * (at[other] == p and 1000 or penalty[math.abs(at[other] - p)] or 0) end
      end
      return sum
    end)
    at[e], total = best, total + cost
  end
  return { rules = rules, cost = plsat.linear(costs), reference = total, source = "greedy" }
end

-- 600 shops are each supplied by one of 80 depots, which have a rent and a capacity. The greedy heuristic opens the
-- depot that supplies its nearest shops at the least cost for each unit, again and again.
function models.depots(scale)
  local function place()
    return { x = random(1000), y = random(1000), demand = random(5, 35), rent = random(3000, 6000) }
  end
  local shops, depots = list(600 * scale, place), list(80 * math.sqrt(scale), place)
  local capacity = math.floor(700 * math.sqrt(scale))
  local function distance(a, b) return math.floor(math.sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2)) end
  local from, open = list(#shops, function() return plsat.vars(#depots) end), plsat.vars(#depots)
  local rules, costs = list(#shops, function(s) return plsat.exactly(1, from[s]) end), {}
  for d, depot in ipairs(depots) do
    push(rules, plsat.linear(list(#shops, function(s) return { shops[s].demand, from[s][d] } end)):le(capacity))
    push(costs, { depot.rent, open[d] })
    for s, shop in ipairs(shops) do
      push(rules, from[s][d] >> open[d])
      push(costs, { distance(shop, depot), from[s][d] })
    end
  end

  local waiting, total = table.move(shops, 1, #shops, 1, {}), 0
  local function fill(depot)
    local function rank(shop) return distance(shop, depot) * 40 + shop.demand end
    table.sort(waiting, function(a, b) return rank(a) > rank(b) end)
    local load, cost, taken = 0, depot.rent, 0
    while taken < #waiting and load + waiting[#waiting - taken].demand <= capacity do
      local shop = waiting[#waiting - taken]
      load, cost, taken = load + shop.demand, cost + distance(shop, depot), taken + 1
    end
    return cost / load, cost, taken
  end
  while #waiting > 0 do
    local depot = depots[least(#depots, function(d) return not depots[d].is_open and (fill(depots[d])) or nil end)]
    local _, cost, taken = fill(depot)
    depot.is_open, total = true, total + cost
    for _ = 1, taken do table.remove(waiting) end
  end
  return { rules = rules, cost = plsat.linear(costs), reference = total, source = "greedy" }
end

-- A school's week: 24 classes have 27 lessons each in 5 days of 6 periods, and some lessons are double. No class or
-- teacher has two at once, and there are 3 laboratories. The cost is the days on which the teachers come in.
function models.school(scale)
  local classes, days, length = math.floor(24 * scale), 5, 6
  local teachers, labs = classes * 3 // 2, math.ceil(3 * scale)
  local function empty() return {} end
  local of_class, of_teacher, in_lab = list(classes, empty), list(teachers, empty), {}
  local busy, lab_use, comes, reference = {}, {}, {}, 0
  for day = 0, days - 1 do
    local present = shuffled(list(teachers, function(t) return t end))
    for class = 1, classes do
      local at, last = 0, length - (random(5) <= 3 and 1 or 0)
      while at < last do
        local time, duration = day * length + at, at % 2 == 0 and at + 1 < last and random(4) == 1 and 2 or 1
        local first = random(classes)
        local teacher = present[least(teachers, function(k)
          local is_free = not busy[present[k] .. ":" .. time] and not busy[present[k] .. ":" .. time + duration - 1]
          return is_free and (k <= classes and (k + first) % classes or k) or nil
        end)]
        local lesson = { day = plsat.int(0, days - 1), duration = duration }
        lesson.start = length * lesson.day + plsat.int(0, length - duration)
        local needs_lab = math.max(lab_use[time] or 0, lab_use[time + duration - 1] or 0) < labs and random(8) == 1
        for t = time, time + duration - 1 do
          busy[teacher .. ":" .. t], lab_use[t] = true, (lab_use[t] or 0) + (needs_lab and 1 or 0)
        end
        if not comes[teacher .. ":" .. day] then comes[teacher .. ":" .. day], reference = true, reference + 1 end
        push(of_class[class], lesson)
        push(of_teacher[teacher], lesson)
        if needs_lab then push(in_lab, lesson) end
        at = at + duration
      end
    end
  end

  local function tasks(lessons, demand)
    return list(#lessons, function(i)
      return { start = lessons[i].start, duration = lessons[i].duration, demand = demand }
    end)
  end
  local rules, attends = { plsat.cumulative(tasks(in_lab, 1), labs) }, {}
  for _, lessons in ipairs(of_class) do push(rules, plsat.no_overlap(tasks(lessons))) end
  for _, lessons in ipairs(of_teacher) do
    push(rules, plsat.no_overlap(tasks(lessons)))
    for day = 0, days - 1 do
      push(attends, plsat.any(list(#lessons, function(i) return lessons[i].day:eq(day) end)))
    end
  end
  return { rules = rules, cost = plsat.count(attends), reference = reference, source = "planted" }
end

return models
