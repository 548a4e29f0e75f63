local list = require "support.list"
local logic = require "support.logic"
local plsat = require "plsat"

local DRAWS_FOR_EACH = 60

--- Draws from a seeded session, and applies the chi-squared test at a level of 0.001. Its critical value is by the
--- approximation of Wilson and Hilferty. `expected` is the set of the assignments of `over`.
local function assert_uniform(rules, over, expected, options)
  local s <close>, seen, kinds, statistic = plsat.solver { seed = 5 }:add(rules), {}, 0, 0
  for key in pairs(expected) do seen[key], kinds = 0, kinds + 1 end
  options = options or {}
  options.uniform = true
  for _ = 1, DRAWS_FOR_EACH * kinds do
    local model = s:sample(over, options)
    local key = table.concat(list(#over, function(i) return tostring(model[over[i]]) end), " ")
    assert(seen[key] and model[plsat.all(rules)], key)
    seen[key] = seen[key] + 1
  end
  for _, count in pairs(seen) do statistic = statistic + (count - DRAWS_FOR_EACH) ^ 2 / DRAWS_FOR_EACH end
  local freedom = math.max(kinds - 1, 1)
  local critical = freedom * (1 - 2 / (9 * freedom) + 3.09 * math.sqrt(2 / (9 * freedom))) ^ 3
  assert(statistic < critical, ("chi-squared is %.1f, above %.1f"):format(statistic, critical))
end

local function pairs_where(holds)
  local expected = {}
  for x = 0, 9 do
    for y = 0, 9 do expected[x .. " " .. y] = holds(x, y) or nil end
  end
  return expected
end

describe("a uniform sample", function()
  local a, b, c = plsat.int(0, 9), plsat.int(0, 9), plsat.int(0, 5000)

  it("passes the chi-squared test on random formulas, whole and projected", function()
    for seed = 1, 12 do
      math.randomseed(seed)
      local x, shown, expected = plsat.vars(7), 4 + seed % 4, {}
      local parts = logic.random(x, 2, 20)
      for _, row in ipairs(logic.solutions(7, parts)) do
        expected[table.concat(list(shown, function(i) return tostring(logic.holds(row, i)) end), " ")] = true
      end
      assert_uniform(logic.formulas(parts), { table.unpack(x, 1, shown) }, expected)
    end
  end)

  it("passes it on integers, however many models each assignment has", function()
    assert_uniform({ (a + b):le(9), c:le(50 * a * b) }, { a, b }, pairs_where(function(x, y) return x + y <= 9 end))
  end)

  it("passes it under assumptions, and under a check", function()
    assert_uniform({ a:lt(b) }, { a, b }, pairs_where(function(x, y) return x < y and y <= 6 end),
      { assume = { b:le(6) } })
    assert_uniform({ a:lt(b) }, { a, b }, pairs_where(function(x, y) return x < y and x * y % 3 == 0 end),
      { check = function(model) return model[a] * model[b] % 3 == 0 end })
  end)

  it("passes it where the models are enumerated, and then seldom counts again", function()
    local after, expected = plsat.ints(5, 1, 5), {}
    for model in plsat.models(plsat.circuit(after)) do expected[table.concat(model:values(after), " ")] = true end
    assert_uniform({ plsat.circuit(after), (c * c * c % 5003):ne(a * b) }, after, expected)

    after = plsat.ints(8, 1, 8)
    local s <close> = plsat.solver():add(plsat.circuit(after))
    local function has_enumerated(assumed)
      assert.is_true(s:sample(after, { uniform = true, assume = { assumed } })[assumed])
      return tostring(s:stats()):find "listing" ~= nil
    end
    assert.same({ true, false, true }, { has_enumerated(1), has_enumerated(1), has_enumerated(after[1]:ne(2)) })
  end)

  it("draws within the constraints that a check gives", function()
    local wide = plsat.int(0, 1000000000)
    local function check(model) return model[wide] <= 9 or wide:le(9) end
    assert_uniform({ wide:ge(7) }, { wide }, { ["7"] = true, ["8"] = true, ["9"] = true }, { check = check })
  end)

  it("has the right odds where the count is past 64 bits", function()
    local x, left, right = plsat.var(), plsat.vars(100), plsat.vars(99)
    local s <close>, count = plsat.solver { seed = 1 }:add(plsat.ite(x, -plsat.any(right), -plsat.any(left))), 0
    for _ = 1, 900 do count = count + (s:sample { uniform = true }[x] and 1 or 0) end
    assert.near(600, count, 57) -- This is four standard deviations.
  end)

  it("follows its seed, and the session's scopes", function()
    local function draw(seed) return plsat.sample(c:ne(7), { c }, { uniform = true, seed = seed })[c] end
    assert.same({ true, true }, { draw(1) == draw(1), draw(1) ~= draw(2) })
    local s <close> = plsat.solver():add(a:ge(8))
    assert.equal(9, s:push():add(a:ne(8)):sample { uniform = true }[a])
    assert.equal(8, s:pop():add(a:ne(9)):sample { uniform = true }[a])
    assert.same({ nil, "unsatisfiable" }, { s:add(a:ne(8)):sample { uniform = true } })
  end)

  it("gives no model where counting is too hard", function()
    math.randomseed(1)
    local cnf = plsat.from_dimacs(logic.clauses(300, 600))
    assert.same({ nil, "timeout" }, { plsat.sample(cnf, { uniform = true, timeout = 0.2 }) })
  end)

  it("takes no weights and no hint", function()
    local x = plsat.var()
    assert.error_matches(function() plsat.sample(x, { uniform = true, weights = { { x, 2 } } }) end, "uniform.*weights")
    assert.error_matches(function() plsat.sample(x, { uniform = true, hint = { x } }) end, "uniform.*hint")
  end)
end)
