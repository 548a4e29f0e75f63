local plsat, check = ...

--- The integer `list[index]`, for an index whose range lies within the list.
--- It is the greatest of the items, once all but the chosen one are lowered to a common floor.
---@param index plsat.Number
---@param list plsat.Number[]
---@return plsat.Integer
local function element(index, list)
  index = check.integer(1, index)
  local items = check.integers(2, list)
  check.that(2, #items > 0, "the list is empty")
  local low, high = index:bounds()
  check.that(1, low >= 1 and high <= #items, "the index ranges from " .. low .. " to " .. high
    .. ", but the list has " .. #items .. " items; declare it as plsat.int(1, #list)")
  local floor = plsat.min(items):bounds()
  local candidates = {}
  for i = low, high do
    local chosen = plsat.count { index:eq(i) }
    local _, most = items[i]:bounds()
    candidates[#candidates + 1] = plsat.min { items[i], floor + (most - floor) * chosen }
  end
  return plsat.max(candidates)
end

return element
