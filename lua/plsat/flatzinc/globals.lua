-- The arguments of FlatZinc's global constraints, as plsat's take them.
local plsat, check = ...
local refuse, difference = check.refuse, check.difference
local spans = check.part "arguments".spans

local globals = {}

--- Lists of one length become a list of tables.
---@param fields string[]
---@param columns any[][]
---@return table[]
local function records(fields, columns)
  local list = {}
  for k = 2, #columns do
    if #columns[k] ~= #columns[1] then refuse "the arrays differ in length" end
  end
  for i = 1, #columns[1] do
    list[i] = {}
    for k = 1, #columns do list[i][fields[k]] = columns[k][i] end
  end
  return list
end

--- A flat array becomes its rows.
---@param flat any[]
---@param width integer
---@return any[][]
function globals.rows(flat, width)
  if #flat > 0 and (difference(width, 0) < 1 or #flat % width ~= 0) then refuse "the table is not of whole rows" end
  local rows = {}
  for row = 1, #flat > 0 and check.quotient(#flat, width) or 0 do
    rows[row] = {}
    for i = 1, width do rows[row][i] = flat[(row - 1) * width + i] end
  end
  return rows
end

---@param starts plsat.Integer[]
---@param durations plsat.Integer[]
---@param present? plsat.Formula[]
---@return plsat.Formula
function globals.disjunctive(starts, durations, present)
  return plsat.no_overlap(records({ "start", "duration", "present" }, { starts, durations, present }))
end

---@param starts plsat.Integer[]
---@param durations plsat.Integer[]
---@param demands plsat.Integer[]
---@param capacity plsat.Integer
---@param present? plsat.Formula[]
---@return plsat.Formula
function globals.cumulative(starts, durations, demands, capacity, present)
  local fields = { "start", "duration", "demand", "present" }
  return plsat.cumulative(records(fields, { starts, durations, demands, present }), capacity)
end

--- In a strict constraint, an empty task or box is in the way too. So each that may be empty is
--- kept apart from the others pair by pair.
---@param starts plsat.Integer[][]  for each axis
---@param sizes plsat.Integer[][]
---@return plsat.Formula
local function keep_empty_apart(starts, sizes)
  local rules, may_be_empty = {}, {}
  for i = 1, #starts[1] do
    for axis = 1, #sizes do may_be_empty[i] = may_be_empty[i] or difference(sizes[axis][i]:bounds(), 0) < 1 end
    for k = 1, may_be_empty[i] and #starts[1] or 0 do
      local ways = {}
      for axis = 1, k ~= i and not may_be_empty[k] and #sizes or 0 do
        local start, size = starts[axis], sizes[axis]
        ways[axis] = (start[i] + size[i]):le(start[k]) + (start[k] + size[k]):le(start[i])
      end
      rules[#rules + 1] = ways[1] and plsat.any(ways)
    end
  end
  return plsat.all(rules)
end

---@param starts plsat.Integer[]
---@param durations plsat.Integer[]
---@return plsat.Formula
function globals.strictly_disjunctive(starts, durations)
  return globals.disjunctive(starts, durations) * keep_empty_apart({ starts }, { durations })
end

---@param x plsat.Integer[]
---@param y plsat.Integer[]
---@param widths plsat.Integer[]
---@param heights plsat.Integer[]
---@return plsat.Formula
function globals.boxes(x, y, widths, heights)
  return plsat.no_overlap_2d(records({ "x", "y", "width", "height" }, { x, y, widths, heights }))
end

--- FlatZinc does not say that a size is positive, so only those that are go to the global.
---@param x plsat.Integer[]
---@param y plsat.Integer[]
---@param widths plsat.Integer[]
---@param heights plsat.Integer[]
---@return plsat.Formula
function globals.strict_boxes(x, y, widths, heights)
  local boxes = records({ "x", "y", "width", "height" }, { x, y, widths, heights })
  for i = 1, #boxes do boxes[i].present = widths[i]:ge(0) * heights[i]:ge(0) end
  return plsat.no_overlap_2d(boxes) * keep_empty_apart({ x, y }, { widths, heights })
end

---@param f plsat.Integer[]
---@param g plsat.Integer[]
---@return plsat.Formula
function globals.inverse(f, g) return #f == #g and plsat.inverse(f, g) or plsat.FALSE end

--- The states are 1 to `states`, and any other fails.
---@param word plsat.Integer[]
---@param states integer
---@param symbols integer
---@param moves_to integer[]  by state and symbol
---@param start integer
---@param accepting fzn.Set
---@return plsat.Formula
function globals.regular(word, states, symbols, moves_to, start, accepting)
  local rows, moves, accept = globals.rows(moves_to, symbols), {}, {}
  if #rows ~= states then refuse "the table does not have a row for each state" end
  for from = 1, states do
    if spans(accepting, from, from) then accept[#accept + 1] = from end
    for symbol = 1, symbols do
      local to = rows[from][symbol]
      if rows[to] then moves[#moves + 1] = { from, symbol, to } end
    end
  end

  if accepting.values then accept = {} end
  for i = 1, accepting.values and #accepting.values or 0 do accept[i] = accepting.values[i] end
  return plsat.regular(word, { start = start, accept = accept, moves = moves })
end

---@param from integer[]
---@param to integer[]
---@param nodes plsat.Formula[]
---@param edges plsat.Formula[]
---@param directed boolean
---@return plsat.Graph
local function graph_of(from, to, nodes, edges, directed)
  local listed = records({ 1, 2, 3 }, { from, to, edges })
  for i = 1, #listed do
    if not nodes[from[i]] or not nodes[to[i]] then refuse("edge " .. i .. " has an end that is no node") end
  end
  return plsat.graph { nodes = nodes, edges = listed, directed = directed }
end

---@param from integer[]
---@param to integer[]
---@param nodes plsat.Formula[]
---@param edges plsat.Formula[]
---@return plsat.Formula
function globals.connected(from, to, nodes, edges) return graph_of(from, to, nodes, edges, false):connected() end

--- Each node that holds is reached from the root, along the edges.
---@param from integer[]
---@param to integer[]
---@param root integer
---@param nodes plsat.Formula[]
---@param edges plsat.Formula[]
---@return plsat.Formula
function globals.reachable(from, to, root, nodes, edges)
  local graph, rules = graph_of(from, to, nodes, edges, true), {}
  if not nodes[root] then return plsat.FALSE end
  for i = 1, #nodes do rules[i] = nodes[i]:implies(graph:reaches(root, i)) end
  return nodes[root] * plsat.all(rules)
end

return globals
