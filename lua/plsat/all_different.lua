local plsat, check = ...
local difference = check.difference

-- With more values than this, a count for each costs more than it tells.
local MOST_VALUES = 2048
local ZERO, LARGEST = plsat.count {}, "9223372036854775807"
-- A builder does not pause.
local UNPACED = { step = function() end, all = plsat.all }

--- Whether any Lua can add to it exactly.
---@param number plsat.Exact
---@return boolean
local function is_small(number)
  local size = difference(number, 0)
  return size > -2 ^ 52 and size < 2 ^ 52
end

---@param items plsat.Integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function by_pairs(items, counter)
  local rules = {}
  for i = 1, #items do
    for j = i + 1, #items do
      counter.step()
      rules[#rules + 1] = items[i]:ne(items[j])
    end
  end
  return counter.all(rules)
end

--- As tasks that take one step each, which counts the items against the room between their bounds.
---@param items plsat.Integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function by_bounds(items, counter)
  local tasks = {}
  for i = 1, #items do
    counter.step()
    tasks[i] = { start = items[i], duration = 1 }
  end
  return plsat.no_overlap(tasks)
end

--- With as many values as items, each value must also be taken, and saying so speeds the search.
---@param items plsat.Integer[]
---@param low plsat.Exact
---@param values integer  how many there are from there on
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function by_values(items, low, values, counter)
  if values < #items then return plsat.FALSE end
  local count = values == #items and plsat.exactly or plsat.at_most
  local rules, least = {}, is_small(low) and low or ZERO + low
  for step = 0, values - 1 do
    counter.step(#items)
    local takers, value = {}, least + step
    for i = 1, #items do takers[i] = items[i]:eq(value) end
    rules[#rules + 1] = count(1, takers)
  end
  return plsat.all(rules)
end

--- Whether the width of the range, and the end of a task that starts at its top, fit 64 bits.
---@param low plsat.Exact
---@param high plsat.Exact
---@return boolean
local function has_room(low, high)
  if difference(high, LARGEST) == 0 then return false end
  return difference(low, 0) >= 0 or difference((ZERO + LARGEST + low):bounds(), high) >= 0
end

--- The reader of FlatZinc calls this with its own work counter.
---@param items plsat.Integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function check.all_different(items, counter)
  local defined = {}
  for i = 1, #items do
    counter.step()
    defined[i] = items[i]:eq(items[i])
  end
  if #items < 2 then return plsat.all(defined) end

  local low, high = items[1]:bounds()
  for i = 2, #items do
    counter.step()
    local least, most = items[i]:bounds()
    if difference(least, low) < 0 then low = least end
    if difference(most, high) > 0 then high = most end
  end
  local span = difference(high, low)
  if not (is_small(low) and is_small(high)) and not has_room(low, high) then return by_pairs(items, counter) end
  if span >= MOST_VALUES then return by_bounds(items, counter) end
  return counter.all(defined) * by_values(items, low, span + 1, counter)
end

--- All the integers are defined, and no two are equal.
---@param list plsat.Number[]
---@return plsat.Formula
local function all_different(list) return check.all_different(check.integers(1, list), UNPACED) end

return all_different
