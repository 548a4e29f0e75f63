-- What the global constraints mean, in plain Lua over numbers and booleans, as directly as can be.
local meanings = {}

--- Tasks are { start, duration, demand, present }.
function meanings.cumulative(tasks, capacity)
  for _, task in ipairs(tasks) do
    local load = 0
    for _, other in ipairs(tasks) do
      local runs = other.present and other.start <= task.start and task.start < other.start + other.duration
      load = load + (runs and (other.demand or 1) or 0)
    end
    if load > capacity or task.present and (task.duration < 0 or (task.demand or 1) < 0) then return false end
  end
  return capacity >= 0
end

--- Tasks also have a `kind`. A task's next one is the first to start after it, of those that take any time.
function meanings.setups(tasks, times)
  local function runs(task) return task.present and task.duration > 0 end
  for _, task in ipairs(tasks) do
    if task.present and not times[task.kind] then return false end
  end
  for _, a in ipairs(tasks) do
    local after
    for _, b in ipairs(tasks) do
      if runs(a) and runs(b) and b.start > a.start and (not after or b.start < after.start) then after = b end
    end
    if after and after.start < a.start + a.duration + times[a.kind][after.kind] then return false end
  end
  return meanings.cumulative(tasks, 1)
end

function meanings.reservoir(events, least, most)
  for _, event in ipairs(events) do
    local level = 0
    for _, other in ipairs(events) do
      level = level + (other.present and other.time <= event.time and other.change or 0)
    end
    if event.present and (level < (least or level) or level > (most or level)) then return false end
  end
  return true
end

function meanings.fits(periods, start, duration)
  for _, period in ipairs(periods) do
    if duration >= 0 and period[1] <= start and start + duration <= period[2] then return true end
  end
  return false
end

--- This counts the open units of time one by one, and returns nil if they run out.
function meanings.finish(periods, start, work)
  local last = start
  for _, period in ipairs(periods) do last = math.max(last, period[2]) end
  for time = start, last do
    if work == 0 then return time end
    work = work - (meanings.fits(periods, time, 1) and 1 or 0)
  end
end

function meanings.no_overlap_2d(boxes)
  for i, a in ipairs(boxes) do
    if a.present and (a.width < 0 or a.height < 0) then return false end
    for k = 1, a.present and i - 1 or 0 do
      local b = boxes[k]
      local across = math.min(a.x + a.width, b.x + b.width) > math.max(a.x, b.x)
      if b.present and across and math.min(a.y + a.height, b.y + b.height) > math.max(a.y, b.y) then return false end
    end
  end
  return true
end

function meanings.all_different(values)
  local seen = {}
  for _, value in ipairs(values) do
    if seen[value] then return false end
    seen[value] = true
  end
  return true
end

function meanings.one_of(values, tuples)
  for _, tuple in ipairs(tuples) do
    if table.concat(tuple, " ") == table.concat(values, " ") then return true end
  end
  return false
end

function meanings.circuit(after, partial)
  local is_entered, cycles, seen = {}, 0, {}
  for i, to in ipairs(after) do
    if not after[to] or is_entered[to] or to == i and not partial and #after > 1 then return false end
    is_entered[to] = true
  end
  for i, to in ipairs(after) do
    cycles = cycles + (to ~= i and not seen[i] and 1 or 0)
    while not seen[to] do seen[to], to = true, after[to] end
  end
  return cycles <= 1
end

function meanings.inverse(f, g)
  for i = 1, #f do
    if g[f[i]] ~= i or f[g[i]] ~= i then return false end
  end
  return #f == #g
end

function meanings.regular(word, rules)
  local function accepts(state, from)
    for _, last in ipairs(from > #word and rules.accept or {}) do
      if last == state then return true end
    end
    for _, move in ipairs(rules.moves) do
      if move[1] == state and move[2] == word[from] and accepts(move[3], from + 1) then return true end
    end
    return false
  end
  return accepts(rules.start, 1)
end

--- Edges are { from, to, holds }.
function meanings.reaches(graph, from, to, either_way)
  local reached = { [from] = graph.nodes[from] }
  for _ = 1, #graph.nodes do
    for _, edge in ipairs(graph.edges) do
      for side = 1, (either_way or not graph.directed) and 2 or 1 do
        local a, b = edge[side], edge[3 - side]
        reached[b] = reached[b] or reached[a] and edge[3] and graph.nodes[b]
      end
    end
  end
  return reached[to] or false
end

function meanings.connected(graph)
  local first
  for i, holds in ipairs(graph.nodes) do
    first = first or holds and i
    if holds and not meanings.reaches(graph, first, i, true) then return false end
  end
  return true
end

return meanings
