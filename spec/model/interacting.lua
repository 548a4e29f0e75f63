-- The steps that ask for domains, Pareto fronts and ranked assignments.
local calling = require "model.calling"
local plsat = require "plsat"
local questions = require "model.questions"
local world = require "model.world"

local steps = {}
local check, pick, picks, values = world.check, world.pick, world.picks, world.values

--- The step's integers, and then its formulas as 0 or 1.
local function items_of(step)
  local items = picks(world.integers, step.numbers)
  for _, part in ipairs(picks(world.formulas, step.of)) do
    local rows = world.tabulate(function(row) return part.rows[row] and 1 or 0 end)
    items[#items + 1] = { value = part.value, rows = rows }
  end
  return items
end

--- The domain must have every value that the item takes. If it `is_exact`, it must have no other.
local function check_domain(call, item, domain, is_exact)
  local within = world.list(#domain, function() return { count = 0 } end)
  for row, holds in ipairs(call.rows) do
    local value, at = holds and item.rows[row], 1
    while value and domain[at] and tonumber(domain[at][2]) < value do at = at + 1 end
    check(not value or domain[at] and tonumber(domain[at][1]) <= value, "%s lacks the value %s", item.value, value)
    if value and not within[at][value] then within[at][value], within[at].count = true, within[at].count + 1 end
  end
  for i, interval in ipairs(domain) do
    local least, most = tonumber(interval[1]), tonumber(interval[2])
    check(least <= most and (i == 1 or tonumber(domain[i - 1][2]) < least - 1), "the intervals are out of order")
    check(not is_exact or within[i].count == most - least + 1, "%s has too much of %s to %s", item.value, least, most)
  end
end

for _, name in ipairs { "domains", "propagate" } do
  steps[name] = function(step)
    local call, items = questions.prepare(step, true), items_of(step)
    questions.run(call, function()
      if call.session then return call.session.value[name](call.session.value, values(items), call.options) end
      return plsat[name](call.constraint, values(items), call.options)
    end, function(domains, reason)
      if not domains then return questions.check_failure(call, reason) end
      check(#domains == #items and (name == "propagate" or world.any(call.rows)), "%d domains", #domains)
      for i, item in ipairs(items) do check_domain(call, item, domains[i], name == "domains") end
    end)
  end
end

--- Runs an iterator to its end. `verify` is given its pairs of a value and a row, and whether they are all.
local function drain(call, make, verify)
  questions.run(call, function()
    local iterator, found = make(), {}
    repeat -- Lua 5.1 cannot yield from the iterator of a `for`.
      local value, model = iterator()
      found[#found + 1] = value and { value = value, row = questions.check_model(call, model) }
    until not value
    return found, iterator:status()
  end, function(found, status)
    check(status == "complete" or calling.stopped(call, status), "its status is %s", status)
    verify(found, status == "complete")
  end)
end

--- Another step may use a session between two steps of an iterator, so a call that can be interleaved has its own.
local function prepare_series(step, objectives)
  local call = questions.prepare(step, not step.pause and step.callback ~= "next step")
  call.rows = world.restrict(call.rows, objectives)
  return call
end

local function dominates(objectives, a, b)
  local is_better = false
  for _, objective in ipairs(objectives) do
    if objective.rows[a] > objective.rows[b] then return false end
    is_better = is_better or objective.rows[a] < objective.rows[b]
  end
  return is_better
end

function steps.pareto(step)
  local objectives = picks(world.integers, { step.objective or 0, table.unpack(step.then_by or {}) })
  local call, front = prepare_series(step, objectives), {}
  local function point(row)
    return table.concat(world.list(#objectives, function(i) return objectives[i].rows[row] end), " ")
  end
  for row, holds in ipairs(call.rows) do
    for other = 1, holds and world.ROWS or 0 do
      holds = holds and not (call.rows[other] and dominates(objectives, other, row))
    end
    if holds then front[point(row)] = true end
  end
  drain(call, function()
    if call.session then return call.session.value:pareto(values(objectives), call.options) end
    return plsat.pareto(values(objectives), call.constraint, call.options)
  end, function(found, is_complete)
    for _, each in ipairs(found) do
      check(table.concat(each.value, " ") == point(each.row), "the model is not at its point")
      check(front[point(each.row)], "%s is dominated, or given twice", point(each.row))
      front[point(each.row)] = nil
    end
    check(not is_complete or not next(front), "the point %s is missing", next(front))
  end)
end

function steps.ranked(step)
  local objective = pick(world.integers, step.objective)
  local call, least, over, keys = prepare_series(step, { objective }), {}, questions.projection_of(step)
  for row, holds in ipairs(call.rows) do
    if holds then least[keys[row]] = math.min(least[keys[row]] or math.huge, objective.rows[row]) end
  end
  drain(call, function()
    if call.session then return call.session.value:ranked(objective.value, over, call.options) end
    return plsat.ranked(objective.value, call.constraint, over, call.options)
  end, function(found, is_complete)
    for _, each in ipairs(found) do
      local key = keys[each.row]
      check(each.value == objective.rows[each.row] and each.value == least[key], "%s is given at %s", key, each.value)
      least[key] = nil
      for other, value in pairs(least) do check(value >= each.value, "%s comes too late", other) end
    end
    check(not is_complete or not next(least), "%s is missing", next(least))
  end)
end

return steps
