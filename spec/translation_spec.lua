-- Each step of the translation has a model that it settles within a limit on conflicts or on memory, which is the same
-- on every machine. Without the step, the model needs several times the limit.
local list = require "support.list"
local plsat = require "plsat"

local MB = 1000000

local function each_pair(items, rule)
  local rules = {}
  for i = 1, #items do
    for k = 1, i - 1 do rules[#rules + 1] = rule(items[i], items[k]) end
  end
  return rules
end

local function is_refuted_within(conflicts, rule) assert.is_false(plsat.sat(rule, { conflicts = conflicts })) end

local function is_least_within(conflicts, optimum, objective, rule)
  local best, _, status = plsat.minimize(objective, rule, { conflicts = conflicts })
  assert.same({ optimum, "optimal" }, { best, status })
end

describe("the translation of equations", function()
  it("solves simultaneous congruences by lattice reduction", function()
    local moduli, hidden = { 10007, 10009, 10037 }, 123456789012
    local x = plsat.int(0, moduli[1] * moduli[2] * moduli[3] - 1)
    local rules = list(3, function(i) return (x % moduli[i]):eq(hidden % moduli[i]) end)
    assert.equal(hidden, assert(plsat.solve(rules, { conflicts = 100 }))[x])
  end)

  -- Two coprime weights a and b cannot make ab - a - b (Sylvester). The others are sums of those two.
  it("refutes an equality knapsack at its Frobenius number by lattice reduction", function()
    local a, b, x = 12223, 12224, plsat.ints(4, 0, 20000)
    is_refuted_within(100, (a * x[1] + b * x[2] + (2 * a + b) * x[3] + (a + 4 * b) * x[4]):eq(a * b - a - b))
  end)
end)

describe("the translation of a comparison that names its encoding", function()
  it("takes the order encodings that its lowering leaves in other comparisons", function()
    local a, b, c = plsat.int(0, 4), plsat.int(-2, 3), plsat.int(0, 100000)
    for k = -2, 7 do
      local best
      for x = 0, 4 do
        for y = -2, 3 do
          if math.abs(math.abs(y) - x) + y == k then best = math.min(best or math.huge, x + y) end
        end
      end
      local rule = (plsat.abs(plsat.abs(b) - a) + b):eq(k, { encoding = "totalizer" })
      assert.equal(best, (plsat.minimize(a + b + c, rule)))
    end
  end)
end)

describe("an objective variable that one inequality bounds", function()
  it("has the optimum of brute force, whatever its range and whatever else mentions it", function()
    math.randomseed(1)
    for _ = 1, 400 do
      local low, sign, p, q = math.random(-12, 2), 2 * math.random(2) - 3, math.random(-2, 2), math.random(2)
      local high, k, barred = low + math.random(24), math.random(-3, 3), math.random(2) == 1 and math.random(-9, 9)
      local z, a, b, best = plsat.int(low, high), plsat.int(0, 3), plsat.int(-1, 2), nil
      for value = low, high do
        for x = 0, 3 do
          for y = -1, 2 do
            local holds = sign * value <= p * x + q * y + k and x + y ~= 3 and value ~= barred
            if holds then best = math.max(best or -math.huge, sign * value) end
          end
        end
      end
      local rules = { (sign * z):le(p * a + q * b + k), (a + b):ne(3), barred and z:ne(barred) or nil }
      assert.equal(best, (plsat.maximize(sign * z, rules)))
    end
  end)
end)

describe("the translation of sums", function()
  it("rounds a bound to the factor that all terms but one share", function()
    local x = plsat.ints(12, 0, 2000)
    local thousands = plsat.linear(list(12, function(i) return { 1000, x[i] } end))
    is_refuted_within(10, thousands:le(plsat.int(0, 5000999)) * thousands:ge(plsat.int(5000001, 10 ^ 7)))
  end)

  it("adds up a running total once", function()
    local total = 0
    local rules = list(1000, function()
      total = total + plsat.int(-2000, 2000)
      return total:ge(plsat.int(0, 5000))
    end)
    assert.is_true(plsat.sat(rules, { memory = 12 * MB }))
  end)

  it("makes one variable of a sum that is compared often", function()
    local total = plsat.linear(plsat.ints(300, 0, 2000))
    local rules = list(300, function(i) return total:le(1000 * i) + total:ge(1000 * i + 500) end)
    assert.is_true(plsat.sat(rules, { memory = 4 * MB }))
  end)

  it("adds up a cycle of inequalities, instead of following it", function()
    local a, b, c = table.unpack(plsat.ints(3, 0, 10 ^ 6))
    is_refuted_within(2, a:lt(b) * b:lt(c) * c:lt(a))
  end)
end)

describe("the translation of operators", function()
  local function odd() return plsat.int { 1, 3, 7, 9 } end

  it("compares the operands of a maximum that is used once", function()
    local rules = list(2000, function() return plsat.max(plsat.ints(5, 0, 2)):ge(2) end)
    assert.is_true(plsat.sat(rules, { memory = 8 * MB }))
  end)

  it("sees that no value has the absolute value that is asked for", function()
    is_refuted_within(2, plsat.any(list(30, function() return plsat.abs(plsat.int { -9, -3, 1, 7 }):eq(5) end)))
  end)

  it("sees that no item of an element has the value that is asked for", function()
    is_refuted_within(2, plsat.element(plsat.int(1, 30), list(30, odd)):eq(5))
  end)

  it("equates an element and a variable value by value", function()
    is_refuted_within(8, plsat.element(plsat.int(1, 30), list(30, odd)):eq(plsat.int { 0, 2, 4, 6, 8, 10 }))
  end)

  it("learns about the values of a table of constants, and not about its indices", function()
    local values = { 0, 1000, 2501, 7003, 9000 }
    local table_of_values = list(300, function(i) return values[i % 5 + 1] end)
    local six = list(6, function() return plsat.element(plsat.int(1, 300), table_of_values) end)
    is_refuted_within(600, each_pair(six, function(a, b) return a:ne(b) end))
  end)

  -- The objective is convex and symmetric, so equal values are best.
  it("states a product of two factors in one variable as a square", function()
    local x = plsat.ints(4, 0, 10000)
    local loss = plsat.linear(list(4, function(i) return x[i] * (x[i] - 10000) end))
    is_least_within(2000, -4 * 4000 * 6000, loss, plsat.linear(x):le(16000))
  end)
end)

describe("the translation of schedules", function()
  it("finds the disjunctive among pairs of tasks", function()
    local starts = plsat.ints(12, 0, 11 * 300 - 1)
    is_refuted_within(10, each_pair(starts, function(a, b) return (a + 300):le(b) + (b + 300):le(a) end))
  end)

  it("starts the earliest task first when it is given no strategy", function()
    local machines, rules = list(8, function() return {} end), {}
    for job = 1, 40 do
      local ready = 0
      for step = 1, 8 do
        local task = { start = plsat.int(0, 40000), duration = (37 * job * step + 11 * step) % 99 + 1 }
        table.insert(machines[(job + step) % 8 + 1], task)
        rules[#rules + 1], ready = task.start:ge(ready), task.start + task.duration
      end
      rules[#rules + 1] = ready:le(3000)
    end
    for _, tasks in ipairs(machines) do rules[#rules + 1] = plsat.no_overlap(tasks) end
    assert.is_true(plsat.sat(rules, { conflicts = 1 }))
  end)
end)

describe("the linear relaxation", function()
  -- In the Manhattan metric, the shortest tour of points on the sides of a square is its perimeter.
  it("of a circuit has subtour cuts, and rows for the elements that are its distances", function()
    local points = list(32, function(i)
      local along = i <= 4 and 0 or i * i * 37 % 1000
      return ({ { along, 0 }, { 1000, along }, { 1000 - along, 1000 }, { 0, 1000 - along } })[i % 4 + 1]
    end)
    local after = plsat.ints(#points, 1, #points)
    local length = plsat.linear(list(#points, function(i)
      return plsat.element(after[i], list(#points, function(k)
        return math.abs(points[i][1] - points[k][1]) + math.abs(points[i][2] - points[k][2])
      end))
    end))
    is_least_within(2000, 4000, length, plsat.circuit(after))
  end)

  -- By the rearrangement inequality, the sum of products is least in opposite order.
  it("of an assignment has a column for each value", function()
    local n, terms, optimum = 20, {}, 0
    local places = plsat.ints(n, 1, n)
    for i = 1, n do
      for k = 1, n do terms[#terms + 1] = { i * k * k, places[i]:eq(k) } end
      optimum = optimum + i * (n + 1 - i) * (n + 1 - i)
    end
    is_least_within(2000, optimum, plsat.linear(terms), plsat.all_different(places))
  end)
end)
