-- A box has an interval for each node, and propagates bounds over the relations.
local _, check = ...
local intervals = check.part "intervals"

local INFINITE = 1 / 0
-- Bounds can converge slowly or never, as with x < y and y < x. So a finite bound that improves wakes the node's
-- relations only this often, which is enough for bounds that converge quickly.
local MOST_WAKES = 16
-- A relation with more nodes than this runs after the shorter ones, so that it does not run at each link of a chain.
local SHORT = 8

---@class fzn.Box
---@field low number[]  indexed by node, as are `high` and `relations`
---@field high number[]
---@field relations fzn.Relation[][]  the relations that have the node and are not reified
---@field is_empty? boolean  whether the relations have been found to have no solution
---@field step fun(count?: integer)
---@field add fun(low: number, high: number): integer  gives a new node
---@field constant fun(value: plsat.Exact): integer
---@field magnitude fun(node: integer): number
---@field mignitude fun(node: integer): number
---@field narrow fun(node: integer, low: number, high: number)
---@field wake fun(relation: fzn.Relation)
---@field propagate fun()

---@param step fun(count?: integer)
---@param original? fzn.Box  to be copied
---@return fzn.Box
return function(step, original)
  local lows, highs, constants, wakes, is_waiting = {}, {}, {}, {}, {}
  local box = { low = lows, high = highs, relations = original and original.relations or {}, step = step }
  local short, long = { first = 1, last = 0 }, { first = 1, last = 0 }
  for node = 1, original and #original.low or 0 do
    step()
    lows[node], highs[node] = original.low[node], original.high[node]
  end

  function box.add(low, high)
    local node = #lows + 1
    lows[node], highs[node] = low, high
    return node
  end

  function box.constant(value)
    constants[value] = constants[value] or box.add(intervals.down(value + 0.0), intervals.up(value + 0.0))
    return constants[value]
  end

  function box.magnitude(node) return intervals.magnitude(lows[node], highs[node]) end
  function box.mignitude(node) return intervals.mignitude(lows[node], highs[node]) end

  function box.wake(relation)
    if is_waiting[relation] then return end
    local queue = relation.size <= SHORT and short or long
    queue.last = queue.last + 1
    queue[queue.last], is_waiting[relation] = relation, true
  end

  function box.narrow(node, low, high)
    local old_low, old_high = lows[node], highs[node]
    low, high = intervals.max(low, old_low), intervals.min(high, old_high)
    box.is_empty = box.is_empty or low > high
    if box.is_empty or (low == old_low and high == old_high) then return end
    lows[node], highs[node], wakes[node] = low, high, (wakes[node] or 0) + 1

    local is_new = (old_low == -INFINITE and low > old_low) or (old_high == INFINITE and high < old_high)
    local relations = (is_new or wakes[node] <= MOST_WAKES) and box.relations[node] or {}
    for i = 1, #relations do
      step()
      box.wake(relations[i])
    end
  end

  function box.propagate()
    while not box.is_empty and (short[short.first] or long[long.first]) do
      step(2)
      local queue = short[short.first] and short or long
      local relation = queue[queue.first]
      queue.first, is_waiting[relation] = queue.first + 1, false
      relation.kind.narrow(relation, box)
    end
  end
  return box
end
