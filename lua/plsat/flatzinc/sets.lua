-- Constant sets of integers.
local _, check = ...
local type, refuse, difference = check.type, check.refuse, check.difference

---@class fzn.Set
---@field low plsat.Exact
---@field high plsat.Exact  below `low` if it is empty
---@field ranges? [plsat.Exact, plsat.Exact][]  that it is the union of, unless it is written as one range
---@field values? plsat.Exact[]  beside the ranges, if they are written out or are few

-- Ranges with up to this many values in all are listed, so that a variable over them knows its holes.
-- Wider ones would take far more memory than their text.
local MOST_LISTED = 4096
-- Below this size, every Lua can count exactly.
local LARGEST_COUNTED = 2 ^ 52

local sets = { EMPTY = { low = 1, high = 0 } }

---@param values any[]
---@param step fun()
---@return [plsat.Exact, plsat.Exact][]
local function ranges_of(values, step)
  local ranges, last = {}, nil
  for i = 1, #values do
    step()
    local value = values[i]
    if type(value) ~= "number" then refuse "a set must be of whole numbers" end
    if last and difference(value, last[2]) == 1 then
      last[2] = value
    else
      last = { value, value }
      ranges[#ranges + 1] = last
    end
  end
  return ranges
end

---@param ranges [plsat.Exact, plsat.Exact][]
---@param step fun()
---@return integer[]?  nil if they are too many
local function values_of(ranges, step)
  local values = {}
  for i = 1, #ranges do
    local low, high = difference(ranges[i][1], 0), difference(ranges[i][2], 0)
    if #values + high - low >= MOST_LISTED or low < -LARGEST_COUNTED or high > LARGEST_COUNTED then return nil end
    for value = low, high do
      step()
      values[#values + 1] = value
    end
  end
  return values
end

---@param group table  a range, a set, or a union of ranges that are not empty
---@param step fun()
---@return fzn.Set
function sets.of(group, step)
  if group.form == "range" then return { low = group[1], high = group[2] } end
  if #group == 0 then return sets.EMPTY end
  local is_union = group.form == "union"
  local ranges = is_union and group or ranges_of(group, step)
  local set = { low = ranges[1][1], high = ranges[1][2], ranges = ranges, values = group }
  if is_union then set.values = values_of(ranges, step) end
  for i = 2, #ranges do
    step()
    if difference(ranges[i][1], set.low) < 0 then set.low = ranges[i][1] end
    if difference(ranges[i][2], set.high) > 0 then set.high = ranges[i][2] end
  end
  return set
end

---@param set fzn.Set
---@return boolean
function sets.is_empty(set) return difference(set.high, set.low) < 0 end

---@param set fzn.Set
---@return [plsat.Exact, plsat.Exact][]
function sets.ranges(set) return set.ranges or { not sets.is_empty(set) and { set.low, set.high } or nil } end

--- Returns whether the set's bounds enclose `low` and `high`.
---@param set fzn.Set
---@param low plsat.Exact
---@param high plsat.Exact
---@return boolean
function sets.spans(set, low, high) return difference(low, set.low) >= 0 and difference(high, set.high) <= 0 end

---@param x plsat.Integer
---@param set fzn.Set
---@param counter fzn.WorkCounter
---@return plsat.Formula
function sets.is_in(x, set, counter)
  local ranges = set.ranges
  if not ranges then return x:ge(set.low) * x:le(set.high) end
  local ways = {}
  for i = 1, #ranges do
    counter.step()
    local low, high = ranges[i][1], ranges[i][2]
    ways[i] = low == high and x:eq(low) or x:ge(low) * x:le(high)
  end
  return counter.any(ways)
end

return sets
