local plsat, check = ...

-- A builder does not pause.
local UNPACED = { step = function() end, all = plsat.all, any = plsat.any }

---@param items plsat.Integer[]
---@param tuples plsat.Number[][]
---@return plsat.Formula
local function by_comparisons(items, tuples)
  local rows = {}
  for row = 1, #tuples do
    local matches = {}
    for i = 1, #items do matches[i] = items[i]:eq(tuples[row][i]) end
    rows[row] = plsat.all(matches)
  end
  return plsat.any(rows)
end

--- The values of one column, in order, and the formula that its integer has each.
---@param item plsat.Integer
---@param tuples integer[][]
---@param column integer
---@param counter fzn.WorkCounter
---@return integer[] values
---@return table<integer, plsat.Formula> is
local function values_of(item, tuples, column, counter)
  local values, is = {}, {}
  for row = 1, #tuples do
    counter.step()
    local value = tuples[row][column]
    if not is[value] then values[#values + 1], is[value] = value, item:eq(value) end
  end
  return values, is
end

--- Each value of a column needs one of the values that it is paired with. Those lists are paths in a
--- tree, so the values that have the same list meet at one node, and share a rule.
---@param rules plsat.Formula[]
---@param tuples integer[][]
---@param column integer
---@param values integer[]
---@param is table<integer, plsat.Formula>[]
---@param counter fzn.WorkCounter
local function add_supports(rules, tuples, column, values, is, counter)
  local root, reached, other = {}, {}, 3 - column
  for row = 1, #tuples do
    counter.step()
    local value, partner = tuples[row][column], tuples[row][other]
    local node = reached[value] or root
    node[partner] = node[partner] or { parent = node, partner = is[other][partner] }
    reached[value] = node[partner]
  end

  local ends = {}
  for i = 1, #values do
    counter.step()
    local node = reached[values[i]]
    if not node.takers then node.takers, ends[#ends + 1] = {}, node end
    node.takers[#node.takers + 1] = is[column][values[i]]
  end

  local groups = {}
  for i = 1, #ends do
    counter.step()
    local node, partners = ends[i], {}
    while node.parent do
      counter.step()
      partners[#partners + 1], node = node.partner, node.parent
    end
    groups[i] = counter.any(ends[i].takers)
    rules[#rules + 1] = groups[i]:implies(counter.any(partners))
  end
  rules[#rules + 1] = counter.any(groups)
end

--- For pairs of numbers, which is the usual case, this is smaller and strikes out every value that it can.
---@param items plsat.Integer[]
---@param tuples integer[][]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function by_supports(items, tuples, counter)
  local rules, values, is = {}, {}, {}
  for column = 1, 2 do values[column], is[column] = values_of(items[column], tuples, column, counter) end
  for column = 1, 2 do add_supports(rules, tuples, column, values[column], is, counter) end
  return counter.all(rules)
end

--- Each value needs one of the rows that have it, which strikes out every value that it can.
---@param items plsat.Integer[]
---@param tuples integer[][]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function by_rows(items, tuples, counter)
  local rules, values, is, rows = {}, {}, {}, {}
  for column = 1, #items do
    counter.step()
    values[column], is[column] = values_of(items[column], tuples, column, counter)
  end
  local matches = {}
  for row = 1, #tuples do
    for column = 1, #items do
      counter.step()
      matches[column] = is[column][tuples[row][column]]
    end
    rows[row] = counter.all(matches)
  end

  for column = 1, #items do
    local rows_with, taken = {}, {}
    for row = 1, #tuples do
      counter.step()
      local having = rows_with[tuples[row][column]] or {}
      rows_with[tuples[row][column]], having[#having + 1] = having, rows[row]
    end
    for i = 1, #values[column] do
      counter.step()
      taken[i] = is[column][values[column][i]]
      rules[#rules + 1] = taken[i]:implies(counter.any(rows_with[values[column][i]]))
    end
    rules[#rules + 1] = counter.any(taken)
  end
  return counter.all(rules)
end

--- For one or more integers and tuples of numbers. The reader of FlatZinc calls this with its own work counter.
---@param items plsat.Integer[]
---@param tuples plsat.Exact[][]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function check.one_of(items, tuples, counter)
  return (#items == 2 and by_supports or by_rows)(items, tuples, counter)
end

--- The integers of `list` take, in order, the values of one of the tuples: a table constraint.
---@param list plsat.Number[]
---@param tuples plsat.Number[][]
---@return plsat.Formula
local function one_of(list, tuples)
  local items = check.integers(1, list)
  local are_numbers = check.tuples(2, tuples, #items)
  if not are_numbers or #items == 0 then return by_comparisons(items, tuples) end
  return check.one_of(items, tuples, UNPACED)
end

return one_of
