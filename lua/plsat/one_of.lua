local plsat, check = ...

--- The integers of `list` take, in order, the values of one of the tuples: a table constraint.
---@param list plsat.Number[]
---@param tuples plsat.Number[][]
---@return plsat.Formula
local function one_of(list, tuples)
  local items = check.integers(1, list)
  local rows = {}
  for row = 1, #check.list(2, tuples) do
    local tuple = check.integers(2, tuples[row], "tuple " .. row)
    check.that(2, #tuple == #items, "tuple " .. row .. " has " .. #tuple .. " values for " .. #items .. " integers")
    local matches = {}
    for i = 1, #items do matches[i] = items[i]:eq(tuple[i]) end
    rows[row] = plsat.all(matches)
  end
  return plsat.any(rows)
end

return one_of
