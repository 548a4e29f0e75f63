-- The models of models.lua. Each returns a number that problems.py must match.
local plsat = require "plsat"
local problems = {}

-- The same sequence as in problems.py.
local function generator(state)
  return function(low, high)
    state = (state * 1103515245 + 12345) % (1 << 31)
    return low + (state >> 8) % (high - low + 1)
  end
end

-- Arto Inkala's of 2012, "AI Escargot" and "Easter Monster".
local puzzles = {
  "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..",
  "1....7.9..3..2...8..96..5....53..9...1..8...26....4...3......1..4......7..7...3..",
  "1.......2.9.4...5...6...7...5.9.3.......7.......85..4.7.....6...3...9.8...2.....1",
}

function problems.sudoku()
  local total = 0
  for _, puzzle in ipairs(puzzles) do
    local cells, rules = {}, {}
    for i = 1, 81 do cells[i] = tonumber(puzzle:sub(i, i)) or plsat.int(1, 9) end
    for n = 0, 8 do
      local row, column, box = {}, {}, {}
      for k = 0, 8 do
        row[k + 1], column[k + 1] = cells[9 * n + k + 1], cells[9 * k + n + 1]
        box[k + 1] = cells[27 * (n // 3) + 3 * (n % 3) + 9 * (k // 3) + k % 3 + 1]
      end
      rules[n + 1] = plsat.all_different(row) * plsat.all_different(column) * plsat.all_different(box)
    end
    total = total + plsat.solve(plsat.all(rules))[cells[2]]
  end
  return total
end

local function queens(n)
  local column, up, down = {}, {}, {}
  for i = 1, n do
    column[i] = plsat.int(1, n)
    up[i], down[i] = column[i] + i, column[i] - i
  end
  return plsat.all_different(column) * plsat.all_different(up) * plsat.all_different(down), column
end

function problems.queens50() return plsat.solve((queens(50))) and 1 end

function problems.queens10()
  local count = 0
  for _ in plsat.models(queens(10)) do count = count + 1 end
  return count
end

function problems.golomb()
  local marks, rules, gaps = { 0 }, {}, {}
  for i = 2, 8 do
    marks[i] = plsat.int(1, 64)
    rules[#rules + 1] = marks[i]:gt(marks[i - 1])
    for j = 1, i - 1 do gaps[#gaps + 1] = marks[i] - marks[j] end
  end
  return (plsat.minimize(marks[8], plsat.all(rules) * plsat.all_different(gaps) * marks[2]:lt(marks[8] - marks[7])))
end

function problems.knapsack()
  local draw, weights, values, total = generator(1), {}, {}, 0
  for i, taken in ipairs(plsat.vars(60)) do
    weights[i], values[i] = { draw(10, 99), taken }, { draw(10, 99), taken }
    total = total + weights[i][1]
  end
  return (plsat.maximize(plsat.linear(values), plsat.linear(weights):le(total // 2)))
end

-- Thirty people, 28 days, three shifts with 8, 7 and 4 on duty. Each has one shift a day at most, five
-- a week, at most five nights, and no day shift after a night. Each asks for six days off.
function problems.rota()
  local draw, on, rules, wishes = generator(2), plsat.pool(), {}, {}
  local function works(p, d) return plsat.any { on(p, d, 1), on(p, d, 2), on(p, d, 3) } end
  local function each(first, last, formula_for)
    local list = {}
    for i = first, last do list[#list + 1] = formula_for(i) end
    return list
  end
  for d = 1, 28 do
    for s, needed in ipairs { 8, 7, 4 } do
      rules[#rules + 1] = plsat.exactly(needed, each(1, 30, function(p) return on(p, d, s) end))
    end
  end
  for p = 1, 30 do
    for d = 1, 28 do
      rules[#rules + 1] = plsat.at_most(1, { on(p, d, 1), on(p, d, 2), on(p, d, 3) })
      rules[#rules + 1] = d < 28 and on(p, d, 3) >> -on(p, d + 1, 1) * -on(p, d + 1, 2) or nil
    end
    for week = 0, 3 do
      rules[#rules + 1] = plsat.at_most(5, each(7 * week + 1, 7 * week + 7, function(d) return works(p, d) end))
    end
    rules[#rules + 1] = plsat.at_most(5, each(1, 28, function(d) return on(p, d, 3) end))
    for _ = 1, 6 do wishes[#wishes + 1] = -works(p, draw(1, 28)) end
  end
  return plsat.maxsat { hard = plsat.all(rules), soft = wishes }.cost
end

-- Fisher and Thompson's instance: a machine and a duration for each step of each job.
local jobs = {
  { 2, 1, 0, 3, 1, 6, 3, 7, 5, 3, 4, 6 }, { 1, 8, 2, 5, 4, 10, 5, 10, 0, 10, 3, 4 },
  { 2, 5, 3, 4, 5, 8, 0, 9, 1, 1, 4, 7 }, { 1, 5, 0, 5, 2, 5, 3, 3, 4, 8, 5, 9 },
  { 2, 9, 1, 3, 4, 5, 5, 4, 0, 3, 3, 1 }, { 1, 3, 3, 3, 5, 9, 0, 10, 4, 4, 2, 1 },
}

function problems.jobshop()
  local makespan, rules, steps = plsat.int(0, 197), {}, {}
  for _, job in ipairs(jobs) do
    local ready = 0
    for k = 1, #job, 2 do
      local step = { machine = job[k], start = plsat.int(0, 197) }
      step.finish = step.start + job[k + 1]
      rules[#rules + 1] = step.start:ge(ready)
      for _, other in ipairs(steps) do
        if other.machine == step.machine then
          rules[#rules + 1] = step.finish:le(other.start) + other.finish:le(step.start)
        end
      end
      steps[#steps + 1], ready = step, step.finish
    end
    rules[#rules + 1] = makespan:ge(ready)
  end
  return (plsat.minimize(makespan, plsat.all(rules)))
end

return problems
