-- What `plsat.routes` means, in plain Lua over numbers and booleans: every plan of a small problem, by brute force.
local plans = {}

local function is_present(visit) return visit.present ~= false end

--- Returns the distance of a path, or nil if it is over the capacity or uses a bad number.
local function measure(problem, vehicle, path)
  local at, finish, distance, load = vehicle.start, vehicle.finish or vehicle.start, 0, 0
  if not problem.distance[at] or not problem.distance[finish] then return nil end
  if #path == 0 or not is_present(vehicle) then return #path == 0 and 0 or nil end
  for _, i in ipairs(path) do
    local visit = problem.visits[i]
    if not problem.distance[visit.place] or (visit.demand or 0) < 0 or (visit.service or 0) < 0 then return nil end
    at, distance, load = visit.place, distance + problem.distance[at][visit.place], load + (visit.demand or 0)
  end
  return load <= (vehicle.capacity or load) and distance + problem.distance[at][finish] or nil
end

--- Calls `found` for each way to time the paths. With `is_prompt`, no vehicle waits unless it must.
local function time_paths(problem, plan, is_prompt, found)
  local times = problem.time or problem.distance
  local function go(v, position, at, now)
    local vehicle = problem.vehicles[v]
    if not vehicle then return found(plan) end
    local hours, i = vehicle.window or { 0, math.huge }, plan.paths[v][position]
    at, now = at or vehicle.start, now or hours[1]
    if not i then
      if position > 1 and now + times[at][vehicle.finish or vehicle.start] > hours[2] then return end
      return go(v + 1, 1)
    end
    local visit = problem.visits[i]
    local window = visit.window or { -math.huge, math.huge }
    local first = math.max(now + times[at][visit.place], window[1])
    for begin = first, is_prompt and math.min(first, window[2]) or window[2] do
      plan.begin[i] = begin
      go(v, position + 1, visit.place, begin + (visit.service or 0))
    end
  end
  go(1, 1)
end

--- Gives the plan its distance, vehicles and successors. Returns whether its loads are within the capacities.
local function describe(problem, plan)
  local visits, vehicles = #problem.visits, #problem.vehicles
  plan.distance, plan.vehicle, plan.next, plan.begin = 0, {}, {}, {}
  for i = 1, visits do plan.vehicle[i], plan.next[i] = 0, i end
  for v, path in ipairs(plan.paths) do
    local distance, last = measure(problem, problem.vehicles[v], path), visits + v
    if not distance then return false end
    plan.distance = plan.distance + distance
    for _, i in ipairs(path) do plan.vehicle[i], plan.next[last], last = v, i, i end
    plan.next[last] = visits + v % vehicles + 1
  end
  return true
end

--- Calls `found` with each plan: its paths, distance, vehicle, next and begin. Every visit needs a window,
--- unless `is_prompt`.
function plans.each(problem, found, is_prompt)
  local plan = { paths = {} }
  for v = 1, #problem.vehicles do plan.paths[v] = {} end
  local function place(i)
    if not problem.visits[i] then return describe(problem, plan) and time_paths(problem, plan, is_prompt, found) end
    if not is_present(problem.visits[i]) then return place(i + 1) end
    for _, path in ipairs(plan.paths) do
      for position = 1, #path + 1 do
        table.insert(path, position, i)
        place(i + 1)
        table.remove(path, position)
      end
    end
  end
  place(1)
end

--- Returns the distance of the given paths, or nil unless they are a plan.
function plans.distance(problem, paths)
  local plan, count, is_in_time = { paths = paths }, 0, false
  if not describe(problem, plan) then return nil end
  for _, path in ipairs(paths) do count = count + #path end
  for i, visit in ipairs(problem.visits) do
    if is_present(visit) ~= (plan.vehicle[i] > 0) then return nil end
    count = count - (is_present(visit) and 1 or 0)
  end
  time_paths(problem, plan, true, function() is_in_time = true end)
  return count == 0 and is_in_time and plan.distance or nil
end

return plans
