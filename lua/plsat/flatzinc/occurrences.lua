-- FlatZinc's constraints on the values that occur in an array: `global_cardinality` and `nvalue`.
local plsat, check = ...
local refuse, difference = check.refuse, check.difference

-- A range of up to this many values is searched for those that an item can take. They then have literals anyway.
local WIDEST_SEARCHED = 1024
-- Numbers below this size are exact in every Lua, and a sum of their multiples fits 64 bits.
local LARGEST_SMALL = 2 ^ 31

local occurrences = {}

--- Returns an item's bounds if they are small and at most `widest` apart.
---@param item plsat.Integer
---@param widest integer
---@return integer? low
---@return integer? high
local function narrow_range(item, widest)
  local low, high = item:bounds()
  if difference(low, 0) <= -LARGEST_SMALL or difference(high, 0) >= LARGEST_SMALL then return nil end
  if high - low < widest then return low, high end
end

---@param items plsat.Integer[]
---@param value integer
---@param counter fzn.WorkCounter
---@return plsat.Integer
local function count_of(items, value, counter)
  local takers = {}
  for i = 1, #items do
    counter.step()
    takers[i] = items[i]:eq(value)
  end
  return counter.linear(takers)
end

--- Returns true only if no item can take a value that is not covered.
---@param items plsat.Integer[]
---@param is_covered table<integer, boolean>
---@param counter fzn.WorkCounter
---@return boolean
local function is_closed(items, is_covered, counter)
  for i = 1, #items do
    local low, high = narrow_range(items[i], WIDEST_SEARCHED + #items)
    if not low then return false end
    for value = low, high do
      counter.step()
      if not is_covered[value] and items[i]:eq(value) ~= plsat.FALSE then return false end
    end
  end
  return true
end

--- Besides the counts themselves, this states what they must add up to, which propagation would not find.
---@param items plsat.Integer[]
---@param cover integer[]
---@param counts plsat.Integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function occurrences.counted(items, cover, counts, counter)
  if #cover ~= #counts then refuse "the arrays differ in length" end
  local rules, is_covered, distinct, weighted = {}, {}, {}, {}
  for k = 1, #cover do
    counter.step()
    local value = cover[k]
    rules[k] = counts[k]:eq(count_of(items, value, counter))
    if not is_covered[value] and value > -LARGEST_SMALL and value < LARGEST_SMALL then
      local count = plsat.max { plsat.min { counts[k], #items }, 0 }
      is_covered[value], distinct[#distinct + 1], weighted[#weighted + 1] = true, count, { value, count }
    end
  end

  local total = counter.linear(distinct)
  if not is_closed(items, is_covered, counter) then return counter.all(rules) * total:le(#items) end
  return counter.all(rules) * total:eq(#items) * counter.linear(weighted):eq(counter.linear(items))
end

---@param items plsat.Integer[]
---@param cover integer[]
---@param least integer[]
---@param most integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function occurrences.bounded(items, cover, least, most, counter)
  if #cover ~= #least or #cover ~= #most then refuse "the arrays differ in length" end
  local rules = {}
  for k = 1, #cover do
    counter.step()
    local count = count_of(items, cover[k], counter)
    rules[k] = count:ge(least[k]) * count:le(most[k])
  end
  return counter.all(rules)
end

--- Counts the values that some narrow item takes, and then the wide items that repeat no value.
---@param items plsat.Integer[]
---@param counter fzn.WorkCounter
---@return plsat.Integer
function occurrences.distinct(_, items, counter)
  local takers, terms, counted, wide = {}, {}, {}, {}
  for i = 1, #items do
    counter.step()
    local low, high = narrow_range(items[i], WIDEST_SEARCHED + #items)
    local group = low and counted or wide
    group[#group + 1] = items[i]
    for value = low or 1, high or 0 do
      counter.step()
      local takes = items[i]:eq(value)
      if takes ~= plsat.FALSE then
        if not takers[value] then takers[value] = {} end
        if not takers[value][1] then terms[#terms + 1] = takers[value] end
        takers[value][#takers[value] + 1] = takes
      end
    end
  end
  for k = 1, #terms do terms[k] = counter.any(terms[k]) end

  for i = 1, #wide do
    local differs = {}
    for k = 1, #counted do
      counter.step()
      differs[k] = wide[i]:ne(counted[k])
    end
    terms[#terms + 1], counted[#counted + 1] = counter.all(differs), wide[i]
  end
  return counter.linear(terms)
end

return occurrences
