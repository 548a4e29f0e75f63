-- What the predicates say about the bounds of their integers. A relation is a constraint whose arguments
-- are lists of nodes, where a node is the index of an interval in a box. A scalar is a list of one node.
local _, check = ...
local intervals = check.part "intervals"
local up, down, max, min, times = intervals.up, intervals.down, intervals.max, intervals.min, intervals.times

local INFINITE = 1 / 0
-- A power function may be off in its last bits, by far less than this factor.
local POWER_SLACK = 1 + 2 ^ -40

---@class fzn.Relation
---@field [integer] integer[]  its arguments; a set is its two bounds
---@field kind fzn.RelationKind
---@field holds boolean  false if it is reified
---@field size integer  the number of nodes in all its lists
---@field weights? number[]  of a linear relation, whose only list is its terms
---@field sense? "le"|"eq"|"ne"  how the weighted sum compares with 0

---Gives a node's magnitude, or nil if the node has no bounds that can be relied on.
---@alias fzn.Magnitude fun(node: integer): number?

---How to reason about one predicate. The last three fields serve the bound on small solutions in verdicts.lua. Once
---its bounded nodes are fixed, most relations are Boolean combinations of linear inequalities on the unbounded nodes.
---@class fzn.RelationKind
---@field narrow? fun(r: fzn.Relation, box: fzn.Box)  propagates bounds
---@field largest? fun(r: fzn.Relation, size: fzn.Magnitude, step: fun()): number  bounds the values that its formula
---calculates, which must fit 64 bits
---@field operands? integer  how many of the first arguments `largest` depends on, if not all
---@field is_difference? true|integer  True means that each inequality bounds one node or the difference of two. An
---integer k means that this holds only if all arguments after the kth are bounded.
---@field norm? fun(r: fzn.Relation, size: fzn.Magnitude, step: fun()): number?  bounds the product of the 1-norms of
---the inequalities that are not differences. It returns nil if the relation is not linear.
---@field helpers? integer  how many auxiliary integers the inequalities need

---@param r fzn.Relation
---@param size fzn.Magnitude
---@param step fun()
---@return number  the sum of the magnitudes that are known, each times its weight if it has one
local function total(r, size, step)
  local sum = 0.0
  for k = 1, #r do
    for i = 1, #r[k] do
      step()
      sum = sum + times(size(r[k][i]) or 0, r.weights and max(r.weights[i], -r.weights[i]) or 1)
    end
  end
  return sum
end

--- The formula of a global constraint may add up all its integers and double the sum.
local function largest_in_global(r, size, step) return 2 * total(r, size, step) + 2 end

--- Propagates that the sum of the terms, times the sign, is at most 0.
---@param r fzn.Relation
---@param box fzn.Box
---@param sign number
local function narrow_inequality(r, box, sign)
  local terms, least, sum, unbounded = r[1], {}, 0.0, nil
  for i = 1, #terms do
    box.step()
    local weight = sign * r.weights[i]
    least[i] = down(times(weight, weight > 0 and box.low[terms[i]] or box.high[terms[i]]))
    if least[i] > -INFINITE then
      sum = down(sum + least[i])
    elseif unbounded then
      return
    else
      unbounded = i
    end
  end
  for i = unbounded or 1, unbounded or #terms do
    box.step()
    local weight, slack = sign * r.weights[i], up((unbounded and 0 or least[i]) - sum)
    if weight ~= 0 then box.narrow(terms[i], intervals.quotient(-INFINITE, slack, weight, weight)) end
  end
end

local linear = { largest = total }

function linear.narrow(r, box)
  if r.sense ~= "ne" then narrow_inequality(r, box, 1) end
  if r.sense == "eq" then narrow_inequality(r, box, -1) end
end

--- An inequality on k * x or on k * (x - y) can be divided by k over the integers, so its norm counts as 1.
function linear.norm(r, size, step)
  local count, sum, norm = 0, 0.0, 0.0
  for i = 1, #r[1] do
    step()
    local weight = r.weights[i]
    if weight ~= 0 and not size(r[1][i]) then
      count, sum, norm = count + 1, sum + weight, norm + max(weight, -weight)
    end
  end
  return (count <= 1 or (count == 2 and sum == 0 and norm < 2 ^ 53)) and 1 or norm
end

-- A comparison cannot overflow.
local comparison = { narrow = linear.narrow, is_difference = true }

---@param box fzn.Box
---@param node integer
---@param size number
local function limit(box, node, size) box.narrow(node, -size, size) end

---@param box fzn.Box
---@param factor integer
---@param other integer
---@param product integer
local function narrow_factor(box, factor, other, product)
  local low, high = box.low, box.high
  if box.mignitude(other) > 0 then
    box.narrow(factor, intervals.quotient(low[product], high[product], low[other], high[other]))
  elseif box.mignitude(product) > 0 then
    limit(box, factor, box.magnitude(product))
  end
end

local product = { operands = 2, largest = function(r, size) return times(size(r[1][1]), size(r[2][1])) end }

function product.narrow(r, box)
  local x, y, z = r[1][1], r[2][1], r[3][1]
  box.narrow(z, intervals.product(box.low[x], box.high[x], box.low[y], box.high[y]))
  narrow_factor(box, x, y, z)
  narrow_factor(box, y, x, z)
  if x ~= y then return end
  box.narrow(z, 0.0, INFINITE)
  limit(box, x, check.floor(box.magnitude(z) ^ 0.5 * POWER_SLACK))
end

function product.norm(r, size)
  local factor = min(size(r[1][1]) or INFINITE, size(r[2][1]) or INFINITE)
  return factor < INFINITE and factor + 1 or nil
end

local absolute = { norm = function() return 2 end }

function absolute.narrow(r, box)
  local x, y = r[1][1], r[2][1]
  box.narrow(y, box.mignitude(x), box.magnitude(x))
  limit(box, x, box.magnitude(y))
end

local quotient = { largest = largest_in_global }

function quotient.narrow(r, box)
  local x, y, z = r[1][1], r[2][1], r[3][1]
  limit(box, z, box.magnitude(x))
  limit(box, x, up(times(up(box.magnitude(z) + 1), box.magnitude(y))))
  if box.low[x] >= 0 and box.low[y] >= 0 then box.narrow(z, 0.0, INFINITE) end
end

function quotient.norm(r, size) return size(r[2][1]) and size(r[2][1]) + 1 end

-- The remainder's auxiliary integer is the quotient, which occurs in two inequalities if the relation is negated.
local remainder = { largest = largest_in_global, helpers = 1 }

function remainder.narrow(r, box)
  local x, y, z = r[1][1], r[2][1], r[3][1]
  box.narrow(z, min(box.low[x], 0.0), max(box.high[x], 0.0))
  limit(box, z, up(box.magnitude(y) - 1))
end

function remainder.norm(r, size) return size(r[2][1]) and (size(r[2][1]) + 2) ^ 2 end

local power = { largest = largest_in_global }

function power.narrow(r, box)
  local x, y, z = r[1][1], r[2][1], r[3][1]
  limit(box, z, check.floor(max(box.magnitude(x), 1.0) ^ max(box.high[y], 0.0) * POWER_SLACK))
  if box.mignitude(z) >= 2 then box.narrow(y, 1.0, INFINITE) end
  if box.low[y] >= 1 then limit(box, x, box.magnitude(z)) end
  if max(box.mignitude(x), box.mignitude(z)) < 2 or box.magnitude(z) == INFINITE then return end
  local bits = 0.0
  while 2 ^ (bits + 1) <= box.magnitude(z) do bits = bits + 1 end
  box.narrow(y, -INFINITE, bits)
end

--- Makes the kind of a maximum or a minimum. The relation's first list is the result, and its second is the items.
---@param pick fun(a: number, b: number): number
---@return fzn.RelationKind
local function extreme(pick)
  return { is_difference = true, narrow = function(r, box)
    local result, items = r[1][1], r[2]
    if not items[1] then return end
    local low, high = box.low[items[1]], box.high[items[1]]
    for i = 1, #items do
      box.step()
      local item = items[i]
      box.narrow(item, pick == min and box.low[result] or -INFINITE, pick == max and box.high[result] or INFINITE)
      low, high = pick(low, box.low[item]), pick(high, box.high[item])
    end
    box.narrow(result, low, high)
  end }
end
local maximum, minimum = extreme(max), extreme(min)

---@param box fzn.Box
---@param nodes integer[]
---@param low number
---@param high number
local function narrow_all(box, nodes, low, high)
  for i = 1, #nodes do
    box.step()
    box.narrow(nodes[i], low + 0.0, high + 0.0)
  end
end

--- Narrows a node to the hull of every `stride`th item from `first` to `last`.
local function narrow_to_hull(box, node, items, first, last, stride)
  local low, high = INFINITE, -INFINITE
  for i = first, last, stride do
    box.step()
    low, high = min(low, box.low[items[i]]), max(high, box.high[items[i]])
  end
  box.narrow(node, low, high)
end

local element = { is_difference = true }

function element.narrow(r, box)
  local index = r[1][1]
  narrow_all(box, r[1], 1, #r[2])
  if not box.is_empty then narrow_to_hull(box, r[3][1], r[2], box.low[index], box.high[index], 1) end
end

local membership = { is_difference = true }

function membership.narrow(r, box) narrow_all(box, r[1], box.low[r[2][1]], box.high[r[2][2]]) end

local rows = { is_difference = true }

function rows.narrow(r, box)
  for column = 1, #r[1] do narrow_to_hull(box, r[1][column], r[2], column, #r[2], #r[1]) end
end

local successors = { is_difference = true }

function successors.narrow(r, box)
  for k = 1, #r do narrow_all(box, r[k], 1, #r[1]) end
end

local regular = { is_difference = true, narrow = function(r, box) narrow_all(box, r[1], 1, box.high[r[3][1]]) end }

--- Makes the kind of a scheduling constraint.
---@param starts integer  how many of the first arguments are lists of start times
---@param last_size? integer  the arguments after the start times, up to this one, are sizes and cannot be negative
---@return fzn.RelationKind
local function schedule(starts, last_size)
  return { is_difference = starts, largest = largest_in_global, narrow = function(r, box)
    for k = starts + 1, last_size or 0 do narrow_all(box, r[k], 0, INFINITE) end
  end }
end

local KINDS = {
  int_abs = absolute, int_times = product, int_div = quotient, int_mod = remainder, int_pow = power,
  int_pow_fixed = power, array_int_maximum = maximum, array_int_minimum = minimum, set_in = membership,
  array_int_element = element, array_var_int_element = element, array_bool_element = element,
  array_var_bool_element = element, plsat_table_int = rows, plsat_regular = regular, plsat_circuit = successors,
  plsat_subcircuit = successors, plsat_inverse = successors,
  fzn_all_different_int = { is_difference = true, largest = largest_in_global },
  fzn_disjunctive = schedule(1, 2), fzn_disjunctive_strict = schedule(1, 2), fzn_cumulative = schedule(1, 4),
  fzn_diffn = schedule(2), plsat_no_overlap = schedule(1), plsat_no_overlap_strict = schedule(1),
  plsat_cumulative = schedule(1), plsat_no_overlap_2d = schedule(2, 4),
}
-- Nothing is known of any other predicate.
local OTHER = { largest = largest_in_global }

local COMPARISONS = { int_eq = "eq", int_ne = "ne", int_le = "le", int_lt = "le", bool2int = "eq" }
local SUMS = { int_lin_eq = "eq", int_lin_ne = "ne", int_lin_le = "le", bool_lin_eq = "eq", bool_lin_le = "le" }
local OF_TWO = { int_max = maximum, int_min = minimum }

local relations = { total = total }

---@param name string  of a predicate that is not reified
---@param lists integer[][]  its arguments
---@param box fzn.Box
---@return fzn.Relation?  nil if the arguments do not fit together, for which the constraint will be refused
function relations.new(name, lists, box)
  local a, b, c = lists[1], lists[2], lists[3]
  if COMPARISONS[name] then
    local terms = { a[1], b[1], name == "int_lt" and box.constant(1) or nil }
    return { terms, kind = comparison, weights = { 1.0, -1.0, 1.0 }, sense = COMPARISONS[name] }
  elseif name == "int_plus" then
    return { { a[1], b[1], c[1] }, kind = linear, weights = { 1.0, 1.0, -1.0 }, sense = "eq" }
  elseif OF_TWO[name] then
    return { c, { a[1], b[1] }, kind = OF_TWO[name] }
  elseif not SUMS[name] then
    lists.kind = KINDS[name] or OTHER
    return lists
  end

  if #a ~= #b then return nil end
  local terms, weights = { c[1] }, { -1.0 }
  for i = 1, #a do
    box.step()
    terms[i + 1], weights[i + 1] = b[i], (box.low[a[i]] + box.high[a[i]]) / 2
    if weights[i + 1] ~= weights[i + 1] then return nil end
  end
  return { terms, kind = linear, weights = weights, sense = SUMS[name] }
end

return relations
