-- Integers with wide ranges: their interface, presolve and search. spec/model has the random models.
local list = require "support.list"
local plsat = require "plsat"

local function values_of(a, rule, options)
  local found = {}
  for model in plsat.models(rule, { a }, options) do found[#found + 1] = model[a] end
  table.sort(found, function(x, y) return tonumber(x) < tonumber(y) end)
  return found
end

-- Enough for reasoning, and far too few for trying values.
local few = { conflicts = 2000 }

for name, options in pairs { propagators = {}, ["the lowering"] = { encoding = "adder" } } do
  describe("with " .. name, function()
    it("a sparse variable takes each of its values once", function()
      local a = plsat.int { 7, -1 << 62, 1, 7, 1 << 62 }
      assert.same({ -1 << 62, 1, 7, 1 << 62 }, values_of(a, plsat.TRUE, options))
      assert.is_false(plsat.sat(a:gt(1) * a:lt(7), options))
    end)

    it("quotients and remainders round as Lua's do", function()
      local a, b = plsat.int(-5000, 5000), plsat.int(-5000, 5000)
      for _, x in ipairs { -4999, -7, 0, 7, 5000 } do
        for _, y in ipairs { -2000, -3, -1, 1, 3, 2000 } do
          local given = a:eq(x) * b:eq(y)
          assert.same({ x // y }, values_of(a // b, given, options))
          assert.same({ x % y }, values_of(a % b, given, options))
        end
      end
    end)

    it("a comparison of an undefined value is false, and its negation true", function()
      local i = plsat.int(0, 3)
      assert.same({ 1, 2 }, values_of(i, plsat.element(i, { 10, 20 }):ne(0), options))
      assert.same({ 0, 1, 3 }, values_of(i, -plsat.element(i, { 10, 20 }):eq(20), options))
      assert.same({ 1, 2, 3 }, values_of(i, (0 * (6 // i)):eq(0), options))
      assert.same({ 0, 2 }, values_of(i, plsat.ite(i:eq(0), 3, 6 // i):eq(3), options))
      assert.is_nil(plsat.solve(i:eq(0), options)[6 % i])
    end)

    it("an objective must be defined", function()
      local i = plsat.int(0, 9)
      local best, model = plsat.minimize(plsat.element(i, { 30, 20, 40 }), plsat.TRUE, options)
      assert.same({ 20, 2 }, { best, model[i] })
      assert.same({ nil, "unsatisfiable" }, { plsat.maximize(100 // i, i:eq(0), options) })
    end)

    it("only a result must fit 64 bits", function()
      local a, b = table.unpack(plsat.ints(2, math.mininteger, math.maxinteger))
      assert.same({ math.mininteger }, values_of(a, a:lt(b) * b:le("-9223372036854775807"), options))
      local x, y = table.unpack(plsat.ints(2, -1 << 31, (1 << 31) - 1))
      assert.same({ 1 << 62 }, values_of(x * y, x:eq(-1 << 31) * y:eq(x), options))
      assert.error_matches(function() return a + b end, "integer overflow")
    end)

    it("a lexicographic objective gives up nothing of one criterion for the next", function()
      local a, b, c = table.unpack(plsat.ints(3, 0, 3000))
      local rule = (a + b):ge(4000) * (b - c):le(500)
      local best, model, status, bound = plsat.minimize(plsat.lexicographic { a, -b, c }, rule, options)
      assert.same({ { 1000, -3000, 2500 }, 2500, "optimal", best }, { best, model[c], status, bound })
    end)
  end)
end

describe("an integer", function()
  local a, b = table.unpack(plsat.ints(2, -5000, 5000, "n"))

  it("prints as its expression", function()
    local x = plsat.var "x"
    assert.equal("n1 - 2*n2 + 3", tostring(a - 2 * b + 3))
    assert.equal("n1 * n2", tostring(a * b))
    assert.equal("(n1 + 1) // 2", tostring((a + 1) // 2))
    assert.equal("ite(x, n1, 7)", tostring(plsat.ite(x, a, 7)))
    assert.equal("max{n1, n2}", tostring(plsat.max { a, b }))
  end)

  it("takes a float that is whole, or is meant to be", function()
    assert.equal(1999 * a, plsat.linear { { 1999.0, a } })
    assert.equal(a:le(1999), a:le(19.99 * 100))
  end)

  it("may be a sum of very many, added one at a time", function()
    local total, expected = 0, 0
    for i = 1, 50000 do total, expected = total + i % 7 * plsat.int(0, 2), expected + i % 7 * 2 end
    assert.equal(expected, plsat.solve(total:gt(expected - 1))[total])
  end)

  it("costs a solver no more for being wider", function()
    local function size(width)
      local x, y, z = table.unpack(plsat.ints(3, 0, width))
      local s <close> = plsat.solver():add((x + y):le(z) * (x:gt(y) + (3 * x):eq(z)))
      assert(s:solve())
      return s:stats().variables + s:stats().clauses
    end
    assert.equal(size(10000), size(1 << 60))
  end)

  it("has the 48 ways to be a factor of 360", function()
    local factors = {}
    for value = -360, 360 do factors[#factors + 1] = value ~= 0 and 360 % value == 0 and value or nil end
    assert.equal(48, #factors)
    assert.same(factors, values_of(a, (a * b):eq(360), few))
  end)
end)

describe("a contradiction over 10^15 values", function()
  local a, b, c, d = table.unpack(plsat.ints(4, 0, 10 ^ 15))
  local x = plsat.var()

  for name, rule in pairs {
    ["a cycle"] = a:lt(b) * b:lt(c) * c:lt(a),
    ["a cycle under conditions"] = a:lt(b) * (x >> b:lt(a)) * (-x >> b:lt(c) * c:le(a + 1)),
    ["a cycle with factors"] = (2 * a):lt(3 * b) * (3 * b):lt(2 * a),
    ["a cycle of means #slow"] = (a + b):gt(2 * c) * (b + c):gt(2 * a) * (c + a):gt(2 * b),
    ["parity"] = (2 * a + 4 * b):eq(6 * c + 1),
    ["parity through a variable"] = (2 * a + 4 * b):eq(d) * d:eq(6 * c + 1),
    ["an alias"] = a:eq(b + 5) * (a - b):ne(5),
    ["a maximum above its operands"] = plsat.max { a, b }:gt(a) * plsat.max { a, b }:gt(b),
  } do
    it("is found without trying them: " .. name, function()
      assert.is_false(plsat.sat(rule, { conflicts = 200000 }))
      assert.same({ nil, "unsatisfiable" }, { plsat.minimize(a + d, rule, { conflicts = 200000 }) })
    end)
  end

  it("is explained by just the rules that make it", function()
    local rules = { ab = a:lt(b), bc = b:lt(c), ca = c:lt(a), cd = c:lt(d), sum = (a + d):ge(9) }
    assert.same({ "ab", "bc", "ca" }, plsat.explain(rules, few))
  end)

  it("goes with its scope, and blames its assumptions", function()
    local s <close> = plsat.solver():add(a:lt(b), b:lt(c))
    assert.is_nil(s:push():add(c:lt(a)):solve(few))
    assert.is_nil(s:pop():solve { assume = { d:gt(a), c:le(a + 1) } })
    assert.same({ c:le(a + 1) }, s:core())
    assert.equal(2, (s:minimize(c - a, few)))
  end)
end)

describe("optimising over integer variables", function()
  it("proves a capped sum at once, whatever its scale", function()
    for _, most in ipairs { 100, 10 ^ 5, 10 ^ 15 } do
      local total = plsat.linear(plsat.ints(6, 0, most))
      local best, _, status = plsat.maximize(total, total:le(2 * most + 7), few)
      assert.same({ 2 * most + 7, "optimal" }, { best, status })
    end
  end)

  it("fills a knapsack as dynamic programming does #slow", function()
    math.randomseed(5)
    for _ = 1, 10 do
      local room, weights, values = math.random(20000, 30000), {}, {}
      local most = list(room + 1, function() return 0 end)
      for i, taken in ipairs(plsat.ints(12, 0, 10000)) do
        local weight = math.random(30, 900)
        local value = 10 * weight + math.random(200)
        weights[i], values[i] = { weight, taken }, { value, taken }
        for used = weight + 1, room + 1 do most[used] = math.max(most[used], most[used - weight] + value) end
      end
      assert.equal(most[room + 1], (plsat.maximize(plsat.linear(values), plsat.linear(weights):le(room))))
    end
  end)

  it("agrees with the MaxSAT engine on several knapsacks", function()
    math.randomseed(6)
    for _ = 1, 5 do
      local x = plsat.vars(25)
      local function terms() return list(#x, function(i) return { math.random(1000), x[i] } end) end
      local rule = plsat.all(list(4, function() return plsat.linear(terms()):le(5000) end))
      local losses = list(#x, function(i) return { math.random(300, 1000), -x[i] } end)
      local wishes = list(#x, function(i) return { x[i], losses[i][1] } end)
      assert.equal(plsat.maxsat { hard = rule, soft = wishes }.cost, (plsat.minimize(plsat.linear(losses), rule)))
    end
  end)

  it("balances loads as evenly as their total allows", function()
    math.randomseed(7)
    local team, total = plsat.ints(24, 1, 4), 0
    local weights = list(#team, function() return math.random(10, 300) end)
    for _, weight in ipairs(weights) do total = total + weight end
    local loads = list(4, function(t)
      return plsat.linear(list(#team, function(i) return { weights[i], team[i]:eq(t) } end))
    end)
    local spread, _, status = plsat.minimize(plsat.max(loads) - plsat.min(loads), plsat.TRUE, { conflicts = 50000 })
    assert.same({ math.min(total % 4, 1), "optimal" }, { spread, status })
  end)

  -- Jobs on one machine, by weighted time of completion. Smith's rule gives the optimum.
  local function sequencing(n)
    math.randomseed(n)
    local jobs, rules, costs = {}, {}, {}
    for i, start in ipairs(plsat.ints(n, 0, 10 ^ 6)) do
      local job = { start = start, length = math.random(100, 9000), weight = math.random(9) }
      for _, other in ipairs(jobs) do
        rules[#rules + 1] = (start + job.length):le(other.start) + (other.start + other.length):le(start)
      end
      jobs[i], costs[i] = job, { job.weight, start + job.length }
    end

    table.sort(jobs, function(p, q) return p.length * q.weight < q.length * p.weight end)
    local time, optimum = 0, 0
    for _, job in ipairs(jobs) do time, optimum = time + job.length, optimum + job.weight * (time + job.length) end
    local ends = list(n, function(i) return jobs[i].start + jobs[i].length end)
    return plsat.linear(costs), plsat.all(rules), optimum, ends, time
  end

  it("sees that tasks which are pairwise apart need the sum of their lengths", function()
    local _, rule, _, ends, total = sequencing(30)
    local best, _, status = plsat.minimize(plsat.max(ends), rule, few)
    assert.same({ total, "optimal" }, { best, status })
    assert.is_false(plsat.sat(rule * plsat.max(ends):lt(total), few))
  end)

  it("gives a model and a bound when it is stopped, and a session carries on from there", function()
    local cost, rule, optimum = sequencing(8)
    local s <close>, stops = plsat.solver():add(rule), 0
    repeat
      local best, _, status, bound = s:minimize(cost, { conflicts = 100 })
      assert.is_true(bound <= optimum and best >= optimum)
      assert.equal(best == bound and "optimal" or "conflicts", status)
      stops = stops + 1
    until status == "optimal"
    assert.is_true(stops > 3)
  end)

  it("finds the same models however often it yields", function()
    local cost, rule, optimum, ends = sequencing(7)
    local function search(yield_every)
      local bounds = {}
      local function record(report) bounds[report.upper_bound or 0] = true end
      local best, model = plsat.minimize(cost, rule, { yield_every = yield_every, on_progress = record })
      return { best, bounds, list(#ends, function(i) return model[ends[i]] end) }
    end

    local step = coroutine.wrap(search)
    local yields, result = 0, step(0)
    while not result do yields, result = yields + 1, step() end
    assert.is_true(yields > 3)
    assert.equal(optimum, result[1])
    assert.same(search(), result)
  end)
end)
