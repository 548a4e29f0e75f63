-- Converts the arguments of FlatZinc's global constraints to those of plsat's.
local plsat, check = ...
local refuse, difference = check.refuse, check.difference
local sets = check.part "sets"

-- Up to this many tasks of possibly zero duration get pairwise disjunctions with all others, which propagate best. The
-- limit keeps the number of pairs linear in the tasks.
local MOST_PAIRED = 32

local globals = {}

--- Transposes lists of equal length into a list of records.
---@param fields string[]
---@param columns any[][]
---@param counter fzn.WorkCounter
---@return table[]
local function records(fields, columns, counter)
  local list = {}
  for k = 2, #columns do
    if #columns[k] ~= #columns[1] then refuse "the arrays differ in length" end
  end
  for i = 1, #columns[1] do
    counter.step()
    list[i] = {}
    for k = 1, #columns do list[i][fields[k]] = columns[k][i] end
  end
  return list
end
globals.records = records

--- Splits a flat array into rows.
---@param flat any[]
---@param width integer
---@param counter fzn.WorkCounter
---@return any[][]
function globals.rows(flat, width, counter)
  if #flat > 0 and (difference(width, 0) < 1 or #flat % width ~= 0) then refuse "the table is not of whole rows" end
  local rows = {}
  for row = 1, #flat > 0 and check.quotient(#flat, width) or 0 do
    rows[row] = {}
    for i = 1, width do
      counter.step()
      rows[row][i] = flat[(row - 1) * width + i]
    end
  end
  return rows
end

---@param starts plsat.Integer[]
---@param durations plsat.Integer[]
---@param present? plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.disjunctive(starts, durations, present, counter)
  return plsat.no_overlap(records({ "start", "duration", "present" }, { starts, durations, present }, counter))
end

---@param starts plsat.Integer[]
---@param durations plsat.Integer[]
---@param demands plsat.Integer[]
---@param capacity plsat.Integer
---@param present? plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.cumulative(starts, durations, demands, capacity, present, counter)
  local fields = { "start", "duration", "demand", "present" }
  return plsat.cumulative(records(fields, { starts, durations, demands, present }, counter), capacity)
end

---@param sizes plsat.Integer[][]  for each axis
---@param counter fzn.WorkCounter
---@return integer[]  the tasks or boxes that may be empty
local function possibly_empty(sizes, counter)
  local found = {}
  for i = 1, #sizes[1] do
    counter.step()
    local may_be_empty = false
    for axis = 1, #sizes do may_be_empty = may_be_empty or difference(sizes[axis][i]:bounds(), 0) < 1 end
    if may_be_empty then found[#found + 1] = i end
  end
  return found
end

--- In a strict constraint, an empty task or box may not lie inside another either. This adds a disjunction between each
--- possibly empty one and every other.
---@param empty integer[]
---@param starts plsat.Integer[][]  for each axis
---@param sizes plsat.Integer[][]
---@param present? plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function apart_in_pairs(empty, starts, sizes, present, counter)
  local rules, is_paired = {}, {}
  for place = 1, #empty do
    local i = empty[place]
    is_paired[i] = true
    for k = 1, #starts[1] do
      counter.step()
      if not is_paired[k] then
        local ways = { present and -(present[i] * present[k]) }
        for axis = 1, #sizes do
          local start, size = starts[axis], sizes[axis]
          ways[#ways + 1] = (start[i] + size[i]):le(start[k]) + (start[k] + size[k]):le(start[i])
        end
        rules[#rules + 1] = plsat.any(ways)
      end
    end
  end
  return counter.all(rules)
end

--- States the same for tasks in linear size, as a cumulative constraint. Time is doubled: the instant t is the unit
--- from 2t, and a task's interior is from 2 start + 1 up to 2 end. An interior uses the whole capacity, which the empty
--- tasks can share.
---@param empty integer[]
---@param starts plsat.Integer[]
---@param durations plsat.Integer[]
---@param present? plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
local function apart_on_resource(empty, starts, durations, present, counter)
  local tasks = {}
  for i = 1, #starts do
    counter.step()
    tasks[i] = { start = 2 * starts[i] + 1, duration = 2 * durations[i] - 1, demand = #empty,
      present = durations[i]:ge(1) * (present and present[i] or 1) }
  end
  for place = 1, #empty do
    counter.step()
    local i = empty[place]
    tasks[#tasks + 1] =
      { start = 2 * starts[i], duration = 1, demand = 1, present = durations[i]:eq(0) * (present and present[i] or 1) }
  end
  return plsat.cumulative(tasks, #empty)
end

---@param starts plsat.Integer[]
---@param durations plsat.Integer[]
---@param present? plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.strictly_disjunctive(starts, durations, present, counter)
  local apart, empty = globals.disjunctive(starts, durations, present, counter), possibly_empty({ durations }, counter)
  if #empty > MOST_PAIRED then return apart * apart_on_resource(empty, starts, durations, present, counter) end
  return apart * apart_in_pairs(empty, { starts }, { durations }, present, counter)
end

---@param x plsat.Integer[]
---@param y plsat.Integer[]
---@param widths plsat.Integer[]
---@param heights plsat.Integer[]
---@param present? plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.boxes(x, y, widths, heights, present, counter)
  local fields = { "x", "y", "width", "height", "present" }
  return plsat.no_overlap_2d(records(fields, { x, y, widths, heights, present }, counter))
end

--- FlatZinc allows negative sizes, so only the boxes without one are present in the global constraint.
---@param x plsat.Integer[]
---@param y plsat.Integer[]
---@param widths plsat.Integer[]
---@param heights plsat.Integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.strict_boxes(x, y, widths, heights, counter)
  local boxes = records({ "x", "y", "width", "height" }, { x, y, widths, heights }, counter)
  for i = 1, #boxes do
    counter.step()
    boxes[i].present = widths[i]:ge(0) * heights[i]:ge(0)
  end
  local apart, sizes = plsat.no_overlap_2d(boxes), { widths, heights }
  return apart * apart_in_pairs(possibly_empty(sizes, counter), { x, y }, sizes, nil, counter)
end

---@param f plsat.Integer[]
---@param g plsat.Integer[]
---@return plsat.Formula
function globals.inverse(f, g) return #f == #g and plsat.inverse(f, g) or plsat.FALSE end

--- The states are 1 to `states`. A move to any other state rejects the word.
---@param word plsat.Integer[]
---@param states integer
---@param symbols integer
---@param moves_to integer[]  by state and symbol
---@param start integer
---@param accepting fzn.Set
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.regular(word, states, symbols, moves_to, start, accepting, counter)
  local rows, moves, accept = globals.rows(moves_to, symbols, counter), {}, {}
  if #rows ~= states then refuse "the table does not have a row for each state" end
  for from = 1, states do
    for symbol = 1, symbols do
      counter.step()
      local to = rows[from][symbol]
      if rows[to] then moves[#moves + 1] = { from, symbol, to } end
    end
  end

  local ranges = sets.ranges(accepting)
  for i = 1, #ranges do
    counter.step()
    local low, high = difference(ranges[i][1], 0), difference(ranges[i][2], 0)
    for state = low > 1 and low or 1, high < states and high or states do
      counter.step()
      accept[#accept + 1] = state
    end
  end
  return plsat.regular(word, { start = start, accept = accept, moves = moves })
end

--- The automaton starts in state 1, and may be nondeterministic. Move i reads `values[i]`.
---@param word plsat.Integer[]
---@param accepts integer[]  by state: 1 if it accepts, and else 0
---@param from integer[]
---@param values integer[]
---@param to integer[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.automaton(word, accepts, from, values, to, counter)
  local accept = {}
  for state = 1, #accepts do
    counter.step()
    if accepts[state] ~= 0 then accept[#accept + 1] = state end
  end
  local moves = records({ 1, 2, 3 }, { from, values, to }, counter)
  return plsat.regular(word, { start = 1, accept = accept, moves = moves })
end

--- The paths in one graph name the same arrays, so the graph is built once for them.
---@param from integer[]
---@param to integer[]
---@param nodes plsat.Formula[]
---@param edges plsat.Formula[]
---@param directed boolean
---@param counter fzn.WorkCounter
---@return plsat.Graph
local function graph_of(from, to, nodes, edges, directed, counter)
  local known = counter.built[edges]
  if known and known.from == from and known.to == to and known.nodes == nodes and known.directed == directed then
    return known.graph
  end

  local listed = records({ 1, 2, 3 }, { from, to, edges }, counter)
  for i = 1, #listed do
    counter.step()
    if not nodes[from[i]] or not nodes[to[i]] then refuse("edge " .. i .. " has an end that is no node") end
  end
  local graph = plsat.graph { nodes = nodes, edges = listed, directed = directed }
  counter.built[edges] = { from = from, to = to, nodes = nodes, directed = directed, graph = graph }
  return graph
end

---@param from integer[]
---@param to integer[]
---@param nodes plsat.Formula[]
---@param edges plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.connected(from, to, nodes, edges, counter)
  return graph_of(from, to, nodes, edges, false, counter):connected()
end

---@param from integer[]
---@param to integer[]
---@param nodes plsat.Formula[]
---@param edges plsat.Formula[]
---@param directed integer  1 or 0
---@param source integer
---@param target integer
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.reaches(from, to, nodes, edges, directed, source, target, counter)
  if not nodes[source] or not nodes[target] then return plsat.FALSE end
  return graph_of(from, to, nodes, edges, directed ~= 0, counter):reaches(source, target)
end

--- Every true node must be reachable from the root along true edges.
---@param from integer[]
---@param to integer[]
---@param root integer
---@param nodes plsat.Formula[]
---@param edges plsat.Formula[]
---@param counter fzn.WorkCounter
---@return plsat.Formula
function globals.reachable(from, to, root, nodes, edges, counter)
  local graph, rules = graph_of(from, to, nodes, edges, true, counter), {}
  if not nodes[root] then return plsat.FALSE end
  for i = 1, #nodes do
    counter.step()
    rules[i] = nodes[i]:implies(graph:reaches(root, i))
  end
  return nodes[root] * counter.all(rules)
end

return globals
