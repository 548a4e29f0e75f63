local plsat, check = ...

--- Returns the total size in each bin. An item whose bin is not from 1 to `bins` is in none.
---@param bin_of plsat.Number[]
---@param sizes plsat.Number[]
---@param bins integer
---@return plsat.Integer[]
local function loads(bin_of, sizes, bins)
  local given = sizes
  bin_of, sizes, bins = check.integers(1, bin_of), check.integers(2, sizes), check.count(3, bins)
  if #sizes ~= #bin_of then check.reject(2, "the list has " .. #sizes .. " sizes for " .. #bin_of .. " items") end

  -- The terms are used again for each bin, which leaves less garbage.
  local terms, totals = {}, {}
  for item = 1, #sizes do terms[item] = check.type(given[item]) == "number" and { given[item] } or { 1 } end
  for bin = 1, bins do
    check.go_on()
    for item = 1, #terms do
      local term, is_here = terms[item], bin_of[item]:eq(bin)
      term[2] = term[1] == given[item] and is_here or plsat.ite(is_here, sizes[item], 0)
    end
    totals[bin] = plsat.linear(terms)
  end
  return totals
end

return loads
