-- Random formulas, each paired with a plain Lua function that gives its truth, and brute force.
local plsat = require "plsat"
local logic = {}

--- Variable i is true in the assignment `row` if bit i - 1 of it is set.
function logic.holds(row, i) return row >> (i - 1) & 1 == 1 end

local function number_true(parts, row)
  local count = 0
  for _, part in ipairs(parts) do count = count + (part.truth(row) and 1 or 0) end
  return count
end
logic.number_true = number_true

function logic.formulas(parts)
  local list = {}
  for i, part in ipairs(parts) do list[i] = part.formula end
  return list
end

local shapes = {
  function(a) return -a.formula, function(r) return not a.truth(r) end end,
  function(a, b) return a.formula * b.formula, function(r) return a.truth(r) and b.truth(r) end end,
  function(a, b) return a.formula & ~b.formula, function(r) return a.truth(r) and not b.truth(r) end end,
  function(a, b) return a.formula + b.formula, function(r) return a.truth(r) or b.truth(r) end end,
  function(a, b) return a.formula | b.formula, function(r) return a.truth(r) or b.truth(r) end end,
  function(a, b) return a.formula ~ b.formula, function(r) return a.truth(r) ~= b.truth(r) end end,
  function(a, b) return a.formula:iff(b.formula), function(r) return a.truth(r) == b.truth(r) end end,
  function(a, b) return a.formula >> b.formula, function(r) return not a.truth(r) or b.truth(r) end end,
  function(a, b, c)
    return plsat.ite(a.formula, b.formula, c.formula), function(r) return (a.truth(r) and b or c).truth(r) end
  end,
  function(...)
    local parts = { ... }
    return plsat.all(logic.formulas(parts)), function(r) return number_true(parts, r) == #parts end
  end,
  function(...)
    local parts = { ... }
    return plsat.any(logic.formulas(parts)), function(r) return number_true(parts, r) > 0 end
  end,
  function(...)
    local parts, k = { ... }, math.random(0, 3)
    return plsat.at_most(k, logic.formulas(parts)), function(r) return number_true(parts, r) <= k end
  end,
}

--- `count` random formulas over `vars`, which share their subformulas.
function logic.random(vars, count, steps)
  local pool = { { formula = plsat.const(math.random(2) == 1) } }
  local constant = pool[1].formula == plsat.TRUE
  pool[1].truth = function() return constant end
  for i, x in ipairs(vars) do
    pool[#pool + 1] = { formula = x, truth = function(r) return logic.holds(r, i) end }
    pool[#pool + 1] = { formula = -x, truth = function(r) return not logic.holds(r, i) end }
  end
  local function pick() return pool[math.max(math.random(#pool), math.random(#pool))] end
  for _ = 1, steps or 10 do
    local formula, truth = shapes[math.random(#shapes)](pick(), pick(), pick(), pick())
    local known = {}
    pool[#pool + 1] = { formula = formula, truth = function(r)
      if known[r] == nil then known[r] = truth(r) end
      return known[r]
    end }
  end
  local chosen = {}
  for i = 1, count do chosen[i] = pick() end
  return chosen
end

--- The assignments to `n` variables under which all the parts hold.
function logic.solutions(n, parts)
  local rows = {}
  for row = 0, (1 << n) - 1 do
    if number_true(parts, row) == #parts then rows[#rows + 1] = row end
  end
  return rows
end

--- The best of `value(row)` over the rows, by `better` (math.min or math.max); nil if there are none.
function logic.best(rows, better, value)
  local best
  for _, row in ipairs(rows) do best = better(best or value(row), value(row)) end
  return best
end

--- The number that the parts spell under `row`.
function logic.number(parts, row)
  local number = 0
  for i, part in ipairs(parts) do number = number + (part.truth(row) and 1 << (i - 1) or 0) end
  return number
end

--- The sorted assignments that an enumeration gives.
function logic.rows(vars, ...)
  local rows = {}
  for model in ... do rows[#rows + 1] = model:number(vars) end
  table.sort(rows)
  return rows
end

--- Each assignment that the hard part of a problem allows, with its cost.
function logic.meaning(problem, count)
  local costs, vars = {}, { table.unpack(problem.vars, 1, count or #problem.vars) }
  for row = 0, (1 << #vars) - 1 do
    local fixed = {}
    for i, x in ipairs(vars) do fixed[i] = logic.holds(row, i) and x or -x end
    costs[row] = problem:solve { assume = fixed }.cost
  end
  return costs
end

--- One more pigeon than holes: unsatisfiable, and slow to refute from about ten holes.
function logic.pigeons(holes)
  local v, placed, apart = plsat.pool(), {}, {}
  for p = 1, holes + 1 do
    local options = {}
    for h = 1, holes do
      options[h] = v(p, h)
      for q = 1, p - 1 do apart[#apart + 1] = -v(p, h) + -v(q, h) end
    end
    placed[p] = plsat.any(options)
  end
  return plsat.all(placed) * plsat.all(apart), placed, plsat.all(apart)
end

--- Random clauses of three numbered literals.
function logic.clauses(variables, count)
  local clauses = {}
  for i = 1, count do
    clauses[i] = {}
    for k = 1, 3 do clauses[i][k] = math.random(variables) * (2 * math.random(2) - 3) end
  end
  return clauses
end

return logic
