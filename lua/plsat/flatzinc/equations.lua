-- Bounds the variables that a small system of linear equations determines. Propagation cannot, since each equation has
-- several variables with no bounds, as in x + y = 5 and x - y = 1.
--
-- Write the system as A x = b, where x has the unbounded variables and b the other terms. Gauss-Jordan elimination in
-- floats gives an approximate left inverse Y of A, and x = Y b + (I - Y A) x holds for any Y. So if the maximum norm of
-- I - Y A is at most 1/2, then |x| <= 2 |Y b|. That norm is checked with a margin, so rounding gives no false bound.
local _, check = ...
local abs, max = check.part "coefficients".abs, check.part "intervals".max

local INFINITE = 1 / 0
-- Elimination takes cubic work, so it is given at most this many equations.
local MOST_EQUATIONS = 64
-- The relative error of a sum of that many products of floats is far below this.
local MARGIN = 2 ^ -40

---@class fzn.Equation
---@field nodes integer[]  its unbounded variables
---@field weights table<integer, number>  by node
---@field sizes table<integer, number>  by node: the sum of the absolute values that its weight was added up from
---@field rest number  the other terms add up to at most this, in absolute value

---@param relation fzn.Relation  a linear equation
---@param box fzn.Box
---@return fzn.Equation
local function equation_of(relation, box)
  local nodes, weights, sizes, rest = {}, {}, {}, 0.0
  for i = 1, #relation[1] do
    box.step()
    local node, weight = relation[1][i], relation.weights[i]
    if box.magnitude(node) < INFINITE then
      rest = rest + abs(weight) * box.magnitude(node)
    elseif weight ~= 0 then
      if not weights[node] then nodes[#nodes + 1] = node end
      weights[node], sizes[node] = (weights[node] or 0) + weight, (sizes[node] or 0) + abs(weight)
    end
  end
  return { nodes = nodes, weights = weights, sizes = sizes, rest = rest }
end

--- An equation with a variable that occurs in no other says nothing about its other variables, so it is left out.
---@param equations fzn.Equation[]
---@param step fun(count?: integer)
---@return fzn.Equation[] kept
---@return integer[] nodes  their variables
local function without_definitions(equations, step)
  local uses, nodes, kept = {}, {}, {}
  for i = 1, #equations do
    for k = 1, #equations[i].nodes do
      step()
      local node = equations[i].nodes[k]
      if not uses[node] then nodes[#nodes + 1] = node end
      uses[node] = (uses[node] or 0) + 1
    end
  end
  for i = 1, #equations do
    local is_shared = true
    for k = 1, #equations[i].nodes do is_shared = is_shared and uses[equations[i].nodes[k]] > 1 end
    step(#equations[i].nodes)
    if is_shared then kept[#kept + 1] = equations[i] end
  end
  if #kept == #equations then return kept, nodes end
  return without_definitions(kept, step)
end

---@param equations fzn.Equation[]
---@param nodes integer[]  no more than the equations
---@param step fun(count?: integer)
---@return number[][]?  row j has Y's entries for variable j, after #nodes others; nil if a pivot is 0
local function left_inverse(equations, nodes, step)
  local rows, width = {}, #nodes + #equations
  for i = 1, #equations do
    step(width)
    rows[i] = {}
    for j = 1, width do rows[i][j] = equations[i].weights[nodes[j]] or (j == #nodes + i and 1.0 or 0.0) end
  end
  for j = 1, #nodes do
    for i = j + 1, #rows do
      if abs(rows[i][j]) > abs(rows[j][j]) then rows[i], rows[j] = rows[j], rows[i] end
    end
    local pivot_row, pivot = rows[j], rows[j][j]
    if pivot == 0 then return nil end
    for k = j, width do pivot_row[k] = pivot_row[k] / pivot end
    for i = 1, #rows do
      step(8)
      local row, factor = rows[i], i ~= j and rows[i][j] or 0
      for k = j, factor ~= 0 and width or 0 do row[k] = row[k] - factor * pivot_row[k] end
    end
  end
  return rows
end

---@param equations fzn.Equation[]
---@param nodes integer[]
---@param step fun(count?: integer)
---@return number?  a bound on the absolute value of every variable
local function common_bound(equations, nodes, step)
  local rows, bound = #nodes <= #equations and left_inverse(equations, nodes, step), 0.0
  if not rows then return nil end
  for j = 1, #nodes do
    local norm, size = 0.0, 0.0
    for k = 1, #nodes do
      step(16)
      local entry = j == k and -1.0 or 0.0
      for i = 1, #equations do
        local y, equation = rows[j][#nodes + i], equations[i]
        entry = entry + y * (equation.weights[nodes[k]] or 0)
        norm = norm + MARGIN * abs(y) * (equation.sizes[nodes[k]] or 0)
      end
      norm = norm + abs(entry)
    end
    for i = 1, #equations do size = size + abs(rows[j][#nodes + i]) * equations[i].rest end
    local is_verified = norm < 0.4 and size < INFINITE
    if not is_verified then return nil end
    bound = max(bound, 2 * size)
  end
  return check.floor(bound)
end

--- Narrows the box, and propagates the new bounds.
---@param box fzn.Box
---@param relations fzn.Relation[]
return function(box, relations)
  local equations = {}
  for i = 1, box.is_empty and 0 or #relations do
    box.step()
    local equation = relations[i].holds and relations[i].sense == "eq" and equation_of(relations[i], box)
    local count = equation and #equation.nodes or 0
    if count > 0 and count <= MOST_EQUATIONS then equations[#equations + 1] = equation end
    if #equations == MOST_EQUATIONS then break end
  end

  local kept, nodes = without_definitions(equations, box.step)
  local bound = common_bound(kept, nodes, box.step)
  for j = 1, bound and #nodes or 0 do box.narrow(nodes[j], -bound, bound) end
  box.propagate()
end
