-- Decides whether a search that was complete within assumed bounds would have found nothing beyond them.
--
-- Two arguments can show that. First, propagation may bound every variable, given that a solution must be better than
-- the best one. Probing helps it: if a value beyond the searched range leads to a conflict, that side is bounded.
-- Second, if the variables that stay unbounded are only in linear inequalities, combined in any
-- way, then a solution implies a small one: by Theorem 17.1 of Schrijver's "Theory of Linear and Integer
-- Programming", a system A x <= b in n integers that has a solution has one with entries of at most (n + 1) M, where M
-- bounds the subdeterminants of [A b]. Expanding along b gives M <= (n + 1) B D, for constants up to B and
-- subdeterminants of A up to D. Rows that are differences are totally unimodular, so D is at most the product
-- of the 1-norms of n other rows.
local _, check = ...
local intervals, new_box, relations = check.part "intervals", check.part "box", check.part "relations"
local max, min = intervals.max, intervals.min

local INFINITE = 1 / 0
-- A probe takes work in proportion to the nodes. The probes of one verdict get this many nodes in all.
local MOST_PROBED_NODES = 20000

---What has been searched, and what is known of a solution that the search would have missed.
---@class fzn.Searched
---@field radius number  the search kept each variable with assumed bounds this near to 0, and within those bounds
---@field low? plsat.Exact  a missed solution has an objective above this
---@field high? plsat.Exact  a missed solution has an objective below this
---@field largest? number  the greatest magnitude that a listed solution gave an output with an assumed bound
---@field is_whole boolean  whether a solution has to satisfy only the file's constraints

---@param relation fzn.Relation
---@param size fzn.Magnitude
---@param step fun()
---@return integer?  the last argument that has a node with no bounds
local function last_unbounded(relation, size, step)
  for k = #relation, 1, -1 do
    for i = 1, #relation[k] do
      step()
      if not size(relation[k][i]) then return k end
    end
  end
end

--- Bounds the entries of the small solution that any solution implies.
---@param list fzn.Relation[]
---@param size fzn.Magnitude
---@param count integer  of the nodes that have no bounds
---@param constant number  the largest constant in any further inequalities, each of which has one node
---@param step fun()
---@return number  infinite if the relations are not linear
local function small_solution_bound(list, size, count, constant, step)
  local product, greatest = 1.0, 1.0
  for i = 1, #list do
    step()
    local relation, kind = list[i], list[i].kind
    local last = last_unbounded(relation, size, step)
    if last then
      local is_difference = kind.is_difference == true or last <= (kind.is_difference or 0)
      local norm = is_difference and 1 or kind.norm and kind.norm(relation, size, step)
      if not norm then return INFINITE end
      -- A constant is a sum of the known nodes, some of them twice or times a factor that is in the norm.
      local known = relations.total(relation, size, step) + relation.size
      constant = max(constant, 2 * known * (relation.weights and 1 or norm))
      product, greatest, count = product * norm, max(greatest, norm), count + (kind.helpers or 0)
    end
  end
  return (count + 1) ^ 2 * constant * min(product, greatest ^ count)
end

---@param assumed fzn.Assumed
---@param radius number
---@return number low
---@return number high
local function searched_range(assumed, radius) return max(assumed.low, -radius), min(assumed.high, radius) end

--- Narrows each variable to its searched range, on the sides where a value beyond that range leads to a conflict.
---@param box fzn.Box
---@param list fzn.Assumed[]
---@param radius number
local function probe(box, list, radius)
  local nodes_left = MOST_PROBED_NODES
  local function is_impossible(node, low, high)
    nodes_left = nodes_left - #box.low
    if nodes_left < 0 then return false end
    local trial = new_box(box.step, box)
    trial.narrow(node, low, high)
    trial.propagate()
    return trial.is_empty
  end

  for i = 1, #list do
    box.step()
    if box.is_empty or nodes_left < 0 then return end
    local node, low, high = list[i].node, searched_range(list[i], radius)
    if box.low[node] < low and is_impossible(node, -INFINITE, intervals.up(low - 1)) then
      box.narrow(node, low, INFINITE)
    end
    if box.high[node] > high and is_impossible(node, intervals.down(high + 1), INFINITE) then
      box.narrow(node, -INFINITE, high)
    end
    box.propagate()
  end
end

---@param inference fzn.Inference
---@param searched fzn.Searched
---@param step fun(count?: integer)
---@return boolean
return function(inference, searched, step)
  local box, constant = new_box(step, inference.box), (searched.largest or 0) + 1
  local best = searched.low or searched.high
  if best then
    best = best + 0.0
    box.narrow(inference.objective, searched.low and intervals.down(intervals.down(best) + 1) or -INFINITE,
      searched.high and intervals.up(intervals.up(best) - 1) or INFINITE)
    box.propagate()
  end
  probe(box, inference.assumed, searched.radius)
  if box.is_empty then return true end

  -- `covered` is the least distance from 0 that the search has covered, over the sides that are still unbounded.
  local is_unbounded, count, covered = {}, 0, INFINITE
  for i = 1, #inference.assumed do
    step()
    local node, low, high = inference.assumed[i].node, searched_range(inference.assumed[i], searched.radius)
    if box.low[node] < low then is_unbounded[node], covered = true, min(covered, -low) end
    if box.high[node] > high then is_unbounded[node], covered = true, min(covered, high) end
    count = count + (is_unbounded[node] and 1 or 0)
  end
  if count == 0 or not searched.is_whole then return count == 0 end

  if best and is_unbounded[inference.objective] then constant = max(best, -best) + 1 end
  local function size(node) return not is_unbounded[node] and box.magnitude(node) or nil end
  return small_solution_bound(inference.relations, size, count, constant, step) < covered
end
