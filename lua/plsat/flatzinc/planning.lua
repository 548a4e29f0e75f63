-- Converts the arguments of the predicates for set-up times, reservoirs, calendars, bins and routes.
local plsat, check = ...
local refuse = check.refuse
local globals = check.part "globals"
local records = globals.records

-- `plsat.loads` cannot pause, so it gets about this many pairs of an item and a bin at a time, which takes 5 ms.
local PAIRS_PER_STEP = 10000

local planning = {}

---@param flat integer[]
---@param size integer
---@param counter fzn.WorkCounter
---@return integer[][]
local function matrix(flat, size, counter)
  local rows = globals.rows(flat, size, counter)
  if #rows ~= size or size == 0 then refuse "the matrix is empty, or is not square" end
  for i = 1, #flat do
    counter.step()
    if flat[i] < 0 then refuse("entry " .. i .. " of the matrix is negative") end
  end
  return rows
end

---@param starts plsat.Integer[]
---@param durations plsat.Integer[]
---@param present plsat.Formula[]
---@param kinds plsat.Integer[]
---@param size integer  the number of kinds
---@param times integer[]  row by row
---@param counter fzn.WorkCounter
---@return plsat.Formula
function planning.setups(starts, durations, present, kinds, size, times, counter)
  local tasks = records({ "start", "duration", "present", "kind" }, { starts, durations, present, kinds }, counter)
  return plsat.no_overlap(tasks, { setup = matrix(times, size, counter) })
end

---@param times plsat.Integer[]
---@param changes plsat.Integer[]
---@param present plsat.Formula[]
---@param least plsat.Integer
---@param most plsat.Integer
---@param counter fzn.WorkCounter
---@return plsat.Formula
function planning.reservoir(times, changes, present, least, most, counter)
  return plsat.reservoir(records({ "time", "change", "present" }, { times, changes, present }, counter), least, most)
end

---@param start plsat.Integer
---@param duration plsat.Integer
---@param from integer[]
---@param to integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function planning.fits(start, duration, from, to, counter)
  local periods = records({ 1, 2 }, { from, to }, counter)
  for i = 1, #periods do
    counter.step()
    if to[i] < from[i] then refuse("period " .. i .. " ends before it begins") end
    if i > 1 and from[i] < to[i - 1] then refuse("period " .. i .. " begins before the one before it ends") end
  end
  return plsat.calendar(periods):fits(start, duration)
end

--- Each item is in a bin, and each bin's load has that relation to its limit.
---@param relation "eq"|"le"
---@param limits plsat.Number[]
---@param bin_of plsat.Integer[]
---@param sizes integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function packing(relation, limits, bin_of, sizes, counter)
  if #sizes ~= #bin_of then refuse "the arrays differ in length" end
  local rules, per_step = {}, check.quotient(PAIRS_PER_STEP, #sizes + 1) + 1
  for i = 1, #bin_of do
    counter.step()
    rules[i] = bin_of[i]:ge(1) * bin_of[i]:le(#limits)
  end
  for before = 0, #limits - 1, per_step do
    local shifted, count = {}, #limits - before < per_step and #limits - before or per_step
    for i = 1, #bin_of do
      counter.step()
      shifted[i] = bin_of[i] - before
    end
    local loads = plsat.loads(shifted, sizes, count)
    counter.step(count * #sizes)
    for k = 1, count do rules[#rules + 1] = loads[k][relation](loads[k], limits[before + k]) end
  end
  return counter.all(rules)
end

---@param capacities integer[]
---@param bin_of plsat.Integer[]
---@param sizes integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function planning.capacities(capacities, bin_of, sizes, counter)
  return packing("le", capacities, bin_of, sizes, counter)
end

--- That the loads add up to the sizes is implied, but propagation would not find it.
---@param loads plsat.Integer[]
---@param bin_of plsat.Integer[]
---@param sizes integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function planning.loads(loads, bin_of, sizes, counter)
  local terms = {}
  for i = 1, #sizes do
    counter.step()
    terms[i] = { sizes[i], plsat.TRUE }
  end
  return packing("eq", loads, bin_of, sizes, counter) * counter.linear(loads):eq(counter.linear(terms))
end

--- `plsat.routes` makes its own variables. Each is tied to the file's, or to the nearest value that it has, whether
--- or not the constraint holds. So the result is a function of the file's variables, and may be negated.
---@param own plsat.Integer
---@param given plsat.Integer
---@param counter fzn.WorkCounter
---@return plsat.Formula  that they are equal
local function tie(own, given, counter)
  counter.step(5)
  local low, high = own:bounds()
  counter.require(own:eq(plsat.max { plsat.min { given, high }, low }))
  return given:ge(low) * given:le(high)
end

--- The arguments are those of `plsat_routes` in minizinc/library/plsat.mzn, and then the work counter.
---@param ... any
---@return plsat.Formula
function planning.routes(...)
  local after, vehicle, begin, present, place, demand, service, first, start, finish, capacity, opens, closes,
    distance, places, distances, times, counter = ...
  local visits = records({ "next", "vehicle", "begin", "present", "place", "demand", "service" },
    { after, vehicle, begin, present, place, demand, service }, counter)
  local vehicles = records({ "next", "start", "finish", "capacity", "opens", "closes" },
    { first, start, finish, capacity, opens, closes }, counter)
  for i = 1, #visits do
    counter.step()
    visits[i].window = { begin[i]:bounds() }
  end
  for v = 1, #vehicles do
    counter.step()
    vehicles[v].window = { opens[v], closes[v] }
  end

  local routes = plsat.routes {
    distance = matrix(distances, places, counter), time = times ~= distances and matrix(times, places, counter) or nil,
    vehicles = vehicles, visits = visits,
  }
  local rules = { routes.rule, tie(routes.distance, distance, counter) }
  for i = 1, #visits do
    rules[#rules + 1] = tie(routes.next[i], after[i], counter) * tie(routes.vehicle[i], vehicle[i], counter)
      * tie(routes.begin[i], begin[i], counter)
  end
  for v = 1, #vehicles do rules[#rules + 1] = tie(routes.next[#visits + v], first[v], counter) end
  return counter.all(rules)
end

return planning
