local plsat = require "plsat"
local LARGE = require "support.features".LARGE
local logic = require "support.logic"

local relations = {
  eq = function(a, b) return a == b end, ne = function(a, b) return a ~= b end,
  lt = function(a, b) return a < b end, le = function(a, b) return a <= b end,
  gt = function(a, b) return a > b end, ge = function(a, b) return a >= b end,
}
local names = { "eq", "ne", "lt", "le", "gt", "ge" }

local function check_both_ways(vars, formula, truth)
  assert.same(logic.solutions(#vars, { { truth = truth } }), logic.rows(vars, plsat.models(formula, vars)))
  local function untrue(row) return not truth(row) end
  assert.same(logic.solutions(#vars, { { truth = untrue } }), logic.rows(vars, plsat.models(-formula, vars)))
end

for _, encoding in ipairs { "auto", "pairwise", "product", "totalizer", "network", "bdd", "adder" } do
  describe("the encoding " .. encoding, function()
    local vars = plsat.vars(6)

    it("counts repeated, complementary, constant and compound inputs", function()
      math.randomseed(2)
      for _ = 1, 40 do
        local parts = logic.random(vars, math.random(0, 12), 6)
        local k = math.random(-1, #parts + 1)
        for count, relation in pairs { at_most = relations.le, at_least = relations.ge, exactly = relations.eq } do
          check_both_ways(vars, plsat[count](k, logic.formulas(parts), { encoding = encoding }),
            function(row) return relation(logic.number_true(parts, row), k) end)
        end
      end
    end)

    it("has the binomial number of models for every bound", function()
      local many, ways = plsat.vars(9), 1
      for k = 0, 9 do
        assert.equal(ways, #logic.rows(many, plsat.models(plsat.exactly(k, many), many, { encoding = encoding })))
        ways = ways * (9 - k) // (k + 1)
      end
    end)

    it("bounds a sum with any coefficients, twice over", function()
      math.randomseed(3)
      for _ = 1, 80 do
        local parts, terms = logic.random(vars, math.random(1, 8), 4), {}
        local size = ({ 3, 20, 1000, LARGE })[math.random(4)]
        for i, part in ipairs(parts) do terms[i] = { math.random(-size, size), part.formula } end
        local function value(row)
          local total = 0
          for i, part in ipairs(parts) do total = total + (part.truth(row) and terms[i][1] or 0) end
          return total
        end
        local sum, a, b = plsat.linear(terms), names[math.random(6)], names[math.random(6)]
        local j, k = value(math.random(0, 63)), value(math.random(0, 63)) + math.random(-1, 1)
        check_both_ways(vars, sum[a](sum, j, { encoding = encoding }) ~ sum[b](sum, k, { encoding = encoding }),
          function(row) return relations[a](value(row), j) ~= relations[b](value(row), k) end)
      end
    end)

    it("adds integers", function()
      local a, b, c, count = plsat.int(-2, 4), plsat.int(0, 5), plsat.int(1, 3), 0
      for _ in plsat.models((a + b + c):eq(5) + (2 * a - 3 * b):ge(3), nil, { encoding = encoding }) do
        count = count + 1
      end
      for i = -2, 4 do for j = 0, 5 do for k = 1, 3 do
        count = count - ((i + j + k == 5 or 2 * i - 3 * j >= 3) and 1 or 0)
      end end end
      assert.equal(0, count)
    end)
  end)
end

describe("counts", function()
  it("stay small on long lists", function()
    local vars = plsat.vars(10000)
    assert.is_true(#plsat.cnf(plsat.at_most(1, vars)) <= 30000)
    assert.is_true(#plsat.cnf(plsat.at_most(5000, vars)) <= 3000000)
  end)

  it("fall back to adders for many large weights", function()
    math.randomseed(4)
    local terms = {}
    for i, x in ipairs(plsat.vars(200)) do terms[i] = { math.random(1 << 40), x } end
    assert.is_true(#plsat.cnf(plsat.linear(terms):le(1 << 45)) < 100000)
    assert.error_matches(function() plsat.cnf(plsat.linear(terms):le(1 << 45, { encoding = "bdd" })) end, "would take")
  end)

  it("share one counter between bounds", function()
    local count, switches = plsat.count(plsat.vars(60)), {}
    for k = 20, 29 do switches[#switches + 1] = plsat.var() >> count:le(k) end
    assert.is_true(#plsat.cnf(plsat.all(switches)) < 2 * #plsat.cnf(count:le(29)))
  end)

  it("do not share auxiliary variables between different constraints", function()
    local a, b = plsat.vars(14), plsat.vars(14)
    local both = plsat.cnf(plsat.exactly(1, a)):clauses()
    for _, clause in ipairs(plsat.cnf(plsat.exactly(1, b)):clauses()) do both[#both + 1] = clause end
    assert.equal(14 * 14, #logic.rows(a, plsat.models(both)))
  end)
end)

describe("integers", function()
  local operations = {
    function(a, b) return a + b end, function(a, b) return a - b end, function(a, b) return a * b end,
    function(a) return -a end, function(a) return 3 * a - 1 end, function(a) return a * 700 end,
    function(a, _, lib) return lib.abs(a) end,
    function(a, b, lib) return lib.min { a, b } end, function(a, b, lib) return lib.max { a, 2, b } end,
  }
  local plain = { abs = math.abs, min = function(l) return math.min(table.unpack(l)) end }
  function plain.max(l) return math.max(table.unpack(l)) end

  local function random_expression(depth)
    if depth == 0 then
      local i = math.random(2)
      return function(values) return values[i] end
    end
    local operation = operations[math.random(#operations)]
    local left, right = random_expression(depth - 1), random_expression(math.random(0, depth - 1))
    return function(values, lib) return operation(left(values, lib), right(values, lib), lib) end
  end

  it("agree with Lua's arithmetic, in order and binary encodings", function()
    math.randomseed(6)
    for case = 1, 200 do
      local low, vars, within = { math.random(-4, 1), math.random(-3, 2) }, {}, plsat.TRUE
      for i = 1, 2 do
        vars[i] = (case + i) % 4 == 0 and plsat.int(low[i], 2000) or plsat.int(low[i], low[i] + 4)
        within = within * vars[i]:le(low[i] + 4)
      end
      local left, right, name = random_expression(2), random_expression(math.random(0, 1)), names[math.random(6)]
      local a, expected, least = left(vars, plsat), {}, nil
      for x = low[1], low[1] + 4 do for y = low[2], low[2] + 4 do
        local value = left({ x, y }, plain)
        if relations[name](value, right({ x, y }, plain)) then
          expected[x .. "," .. y], least = value, math.min(least or value, value)
        end
      end end
      local f, found = within * a[name](a, right(vars, plsat)), {}
      for model in plsat.models(f, vars) do
        local key = model[vars[1]] .. "," .. model[vars[2]]
        assert.is_nil(found[key])
        found[key] = model[a]
      end
      assert.same(expected, found)
      assert.equal(least, (plsat.minimize(a, f)))
      assert.equal(least and -least, (plsat.maximize(-a, f)))
    end
  end)

  it("keep their domain under negation, and when nothing mentions them", function()
    local small, large = plsat.int(3, 5), plsat.int(-7, 1500)
    assert.same({ 3, -7 }, { plsat.solve(1)[small], plsat.solve(1)[large] })
    assert.equal(1500, (plsat.maximize(large, -large:eq(0))))
    local values = {}
    for model in plsat.models(-large:lt(1497), { large }) do values[model[large] - 1496] = true end
    assert.same({ true, true, true, true }, values)
  end)

  it("are cheap on a large domain", function()
    local a, b = plsat.int(0, 10 ^ 9), plsat.int(0, 10 ^ 9)
    local f = (a + b):eq(1234567890) * (a - b):eq(2)
    assert.is_true(#plsat.cnf(f) < 3000)
    assert.equal(617283946, plsat.solve(f)[a])
  end)

  it("reach both ends of a Lua integer, and never wrap", function()
    local all = plsat.int(math.mininteger, math.maxinteger)
    assert.same({ math.mininteger, math.maxinteger }, { plsat.minimize(all, 1), (plsat.maximize(all, 1)) })
    for _, overflow in ipairs {
      function() return all + 1 end, function() return -all end, function() return all * all end,
      function() return plsat.int(0, 1 << 40) * (1 << 40) end, function() return plsat.abs(all) end,
    } do
      assert.error_matches(overflow, "integer overflow")
    end
  end)

  it("bind their optimum in a cnf", function()
    local a, b = plsat.int(0, 9), plsat.int(0, 9)
    local cnf = plsat.cnf((a + 2 * b):le(11))
    assert.equal(10, (plsat.maximize(a + b, cnf)))
    assert.equal(9, (plsat.minimize(a, cnf)))
  end)

  it("are enumerated by value, not by what they are made of", function()
    local sum, values = plsat.int(1, 3) + plsat.int(1, 3), {}
    for model in plsat.models(1, { sum }) do values[#values + 1] = model[sum] end
    table.sort(values)
    assert.same({ 2, 3, 4, 5, 6 }, values)
  end)
end)

describe("global constraints", function()
  local function count_models(f, over)
    local count = 0
    for _ in plsat.models(f, over) do count = count + 1 end
    return count
  end

  it("give 8 queens 92 solutions", function()
    local column, up, down = {}, {}, {}
    for i = 1, 8 do
      column[i] = plsat.int(1, 8)
      up[i], down[i] = column[i] + i, column[i] - i
    end
    assert.equal(92, count_models(plsat.all_different(column) * plsat.all_different(up) * plsat.all_different(down)))
  end)

  it("give the shortest 7-mark Golomb ruler length 25", function()
    local marks, rules, gaps = { 0 }, {}, {}
    for i = 2, 7 do
      marks[i] = plsat.int(1, 49)
      rules[#rules + 1] = marks[i]:gt(marks[i - 1])
      for j = 1, i - 1 do gaps[#gaps + 1] = marks[i] - marks[j] end
    end
    assert.equal(25, (plsat.minimize(marks[7], plsat.all(rules) * plsat.all_different(gaps))))
  end)

  it("negate all_different, on narrow and wide domains", function()
    for _, far in ipairs { 7, 100000 } do
      local items = { plsat.int(1, 4), plsat.int(1, 4), plsat.int(1, 4), far }
      local over = { table.unpack(items, 1, 3) }
      assert.equal(4 * 3 * 2, count_models(plsat.all_different(items), over))
      assert.equal(4 ^ 3 - 4 * 3 * 2, count_models(-plsat.all_different(items), over))
    end
  end)

  it("look an element up", function()
    for _, last in ipairs { 12, 1000000 } do
      local index, item = plsat.int(1, 4), plsat.int(-2, 0)
      local list, seen = { 7, item, -5, last }, 0
      local element = plsat.element(index, list)
      for model in plsat.models(element:ne(7), { index, item }) do
        assert.equal(model[index] == 2 and model[item] or list[model[index]], model[element])
        seen = seen + 1
      end
      assert.equal(9, seen)
    end
  end)

  it("allow just the tuples of one_of", function()
    local pair = { plsat.int(1, 3), plsat.int(1, 3) }
    local allowed = plsat.one_of(pair, { { 1, 2 }, { 3, 3 }, { 1, 2 }, { 9, 1 } })
    assert.same({ 2, 7 }, { count_models(allowed, pair), count_models(-allowed, pair) })
    assert.is_true(plsat.sat(allowed * pair[1]:eq(1) * pair[2]:eq(2)))
  end)
end)
