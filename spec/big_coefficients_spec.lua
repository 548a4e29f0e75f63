local plsat = require "plsat"
local long = require "support.long"
local shell = require "support.shell"
local random = math.random

local COUNT = 6
local relations = {
  { ">=", false, true, true }, { "<=", true, true, false }, { "=", false, true, false },
  { ">", false, false, true }, { "<", true, false, false }, { "!=", true, false, true },
}

local function is_set(row, v) return row // (1 << v - 1) % 2 == 1 end
local function decimal(whole) return type(whole) == "string" and whole or ("%.0f"):format(whole) end
local function exactly(whole) return math.type(whole) == "integer" and ("%d"):format(whole) or decimal(whole) end

-- Its text, and its value in a row of the truth table.
local function random_sum(limbs)
  local terms, words = {}, {}
  for i = 1, random(2, 8) do
    terms[i] = { long.random(random(3) == 1 and random(limbs) or limbs, random(3) == 1 and -1 or 1), random(COUNT),
      random(4) == 1 }
    words[i] = ("%s %sx%d"):format(long.decimal(terms[i][1]), terms[i][3] and "~" or "", terms[i][2])
  end
  return table.concat(words, " "), function(row)
    local value = {}
    for _, term in ipairs(terms) do value = long.add(value, is_set(row, term[2]) ~= term[3] and term[1] or {}) end
    return value
  end
end

-- Its bound is next to a value that the sum takes.
local function random_constraint()
  local text, value = random_sum(random(3, 7))
  local relation, bound = relations[random(#relations)], long.add(value(random(0, 63)), { random(-1, 1) })
  return ("%s %s %s;\n"):format(text, relation[1], long.decimal(bound)), function(row)
    return relation[long.sign(long.add(value(row), bound, -1)) + 3]
  end
end

local function least(cost, holds)
  local best
  for row = 0, (1 << COUNT) - 1 do
    if holds(row) and (not best or long.sign(long.add(cost(row), best, -1)) < 0) then best = cost(row) end
  end
  return best and long.decimal(best)
end

local function row_of(problem, model)
  local row = 0
  for v, variable in ipairs(problem.vars) do row = row + (model[variable] and 1 << v - 1 or 0) end
  return row
end

local header = ("* #variable= %d\n"):format(COUNT)

describe("numbers past 2^63", function()
  it("in a constraint allow just the rows that long arithmetic does", function()
    math.randomseed(1)
    for _ = 1, 120 do
      local text, holds = random_constraint()
      local problem, found, expected = assert(plsat.parse(header .. text)), {}, {}
      for model in plsat.models(problem.hard, problem.vars) do found[row_of(problem, model)] = true end
      for row = 0, (1 << COUNT) - 1 do expected[row] = holds(row) or nil end
      assert.same(expected, found, text)
    end
  end)

  it("in an objective give the optimum to the last digit, also once Lua has seen the weights", function()
    math.randomseed(2)
    for case = 1, 120 do
      local goal, value = random_sum(random(4, 7))
      local rule, holds = random_constraint()
      local sign = case % 2 * 2 - 1
      local text = ("%s%s: %s;\n%s"):format(header, sign > 0 and "min" or "max", goal, rule)
      local problem = assert(plsat.parse(text))
      assert(case % 3 > 0 or problem.soft)
      local result, expected = problem:solve(), least(function(row) return long.add({}, value(row), sign) end, holds)
      assert.equal(expected and "optimal" or "unsatisfiable", result.status, text)
      if expected then
        assert.same({ expected, expected, long.decimal(value(row_of(problem, result.model))) },
          { exactly(result.cost), exactly(result.lower_bound), exactly(result.objective) }, text)
      end
    end
  end)

  it("may be the weights and the top of WBO", function()
    local text = "soft: %s;\n[300000000000000000000000] 1 a >= 1;\n[299999999999999999999999] 1 a <= 0;"
    assert.equal("299999999999999999999999", plsat.parse(text:format "300000000000000000000000"):solve().cost)
    assert.equal("unsatisfiable", plsat.parse(text:format "299999999999999999999999"):solve().status)
  end)

  it("stay with the objective when it has no ';'", function()
    local problem = plsat.parse "min: 36893488147419103232 a +36893488147419103233 b\n+1 a +1 b >= 1"
    assert.equal("36893488147419103232", problem:solve().cost)
  end)

  it("may be the weights and the top of WCNF, or only their sum", function()
    local top = "1" .. ("0"):rep(40)
    local text = ("p wcnf 2 3 %s\n%s 1 2 0\n%s -1 0\n%s -2 0"):format(top, top, ("9"):rep(40), ("9"):rep(39) .. "8")
    assert.equal(("9"):rep(39) .. "8", plsat.parse(text):solve().cost)
    assert.equal("27670116110564327421", plsat.parse(("9223372036854775807 0\n"):rep(3), "wcnf"):solve().cost)
  end)

  it("let many light weights outdo the leading bits of a heavy one", function()
    local x, soft = plsat.var(), {}
    for i = 1, 100 do soft[i] = { x, "10000000000000000000000001" } end
    soft[101] = { -x, "1000000000000000000000000099" }
    local result = plsat.maxsat { soft = soft }
    assert.same({ "1000000000000000000000000099", true }, { result.cost, result.model[x] })
  end)

  it("have true bounds when the search is cut short, and it resumes", function()
    math.randomseed(3)
    local x, session, soft = plsat.vars(24), plsat.solver(), {}
    for i = 1, #x do
      soft[i] = { x[i], ("%d%024d"):format(random(100, 999), random(1000000)) }
      session:add(-(x[i] * x[random(#x)] * x[random(#x)]))
    end
    local optimum, stops = plsat.maxsat { soft = soft, hard = -plsat.count(x):ge(9) }, 0
    session:add(-plsat.count(x):ge(9))
    repeat
      local result = session:maxsat { soft = soft, conflicts = 1 }
      assert.is_true(not result.cost or tonumber(result.lower_bound) <= tonumber(result.cost))
      assert.is_true(not result.cost or tonumber(result.cost) >= tonumber(optimum.cost))
      stops = stops + 1
    until result.status == "optimal"
    assert.is_true(stops > 1)
  end)

  it("are printed whole by the command", function()
    local folder <close> = shell.folder()
    local text = "max: 340282366920938463463374607431768211457 a +1 b;\n+1 a +1 b <= 1;"
    assert.equal("o 340282366920938463463374607431768211457\ns OPTIMUM FOUND\nv a -b\n",
      (shell.run(shell.plsat .. " " .. shell.write(folder / "a.opb", text))))
  end)
end)

describe("decimal weights", function()
  local x, y = plsat.var(), plsat.var()

  it("are taken as written, so that tenths add up exactly", function()
    local result = plsat.maxsat { soft = { { x, 0.1 }, { x, 0.2 }, { -x, 0.300000001 }, { y, -1.5 }, -y } }
    assert.same({ -1.2, -1.2, false, false }, { result.cost, result.lower_bound, result.model[x], result.model[y] })
  end)

  it("of up to 15 digits are read exactly, and come back as they were written", function()
    math.randomseed(23)
    for _ = 1, 3000 do
      local length = math.random(2) == 1 and math.random(14, 15) or math.random(2, 15)
      local places, digits = math.random(math.min(9, length - 1)), { math.random(9) }
      for i = 2, length do digits[i] = math.random(i == length and 1 or 0, 9) end
      local whole = table.concat(digits, "", 1, length - places)
      local fraction = table.concat(digits, "", length - places + 1)
      local weight = tonumber(whole .. "." .. fraction)
      -- The parts are short, so they are exact, and they cancel the weight only if that is exact too.
      local soft = { { x, weight }, { x, -tonumber(whole) }, { x, -tonumber("0." .. fraction) } }
      assert.equal(0, plsat.maxsat { hard = -x, soft = soft }.cost, whole .. "." .. fraction)
      assert.equal(-weight, plsat.maxsat { hard = -x, soft = { { x, -weight } } }.cost)
      assert.equal(weight, plsat.parse(("h -1 0\n%s.%s 1 0"):format(whole, fraction)).soft[1][2])
    end
  end)

  it("of 16 or 17 digits are the shortest decimal that reads back, and come back as the same float", function()
    for _, case in ipairs { { 1234567.123456789, "-1234567.123456789" }, { 98765432109876.55, "-98765432109876.55" },
      { 12345678.123456784, "-12345678.123456784" } } do
      assert.equal(case[1], plsat.maxsat { hard = -x, soft = { { x, case[1] } } }.cost)
      assert.equal(0, plsat.maxsat { hard = -x, soft = { { x, case[1] }, { x, case[2] } } }.cost)
    end
  end)

  it("forgive a float's last bits, and may be long strings", function()
    assert.equal(0.3, plsat.maxsat { hard = -x, soft = { { x, 0.1 + 0.2 } } }.cost)
    assert.equal("1999", tostring(plsat.maxsat { hard = -x, soft = { { x, 19.99 * 100 } } }.cost))
    local soft = { { x, "123456789012345678.000000002" }, { -x, "123456789012345678.000000001" } }
    assert.is_true(plsat.maxsat { soft = soft }.model[x])
  end)

  it("in WCNF have any spelling, and a top that is one too", function()
    for _, case in ipairs {
      { "h 1 2 0\n3.5 -1 0\n2.25 -2 0", 2.25 }, { "h 1 2 0\n1e-05 -1 0\n.5 -2 0\n2. 0", 2.00001 },
      { "p wcnf 1 2 2.5\n2.50 1 0\n2.499999999 -1 0", 2.499999999 }, { "p wcnf 1 2 3\n3.0 1 0\n-0.5 -1 0", -0.5 },
      { "h 1 0\n1.5E+2 -1 0\n0.2500000000000 -1 0", 150.25 },
    } do
      local problem = assert(plsat.parse(case[1]))
      assert.equal(case[2], problem:solve().cost, case[1])
      assert.equal(case[2], plsat.maxsat { hard = problem.hard, soft = problem.soft }.cost, case[1])
    end
    assert.equal("3", tostring(plsat.parse "h 1 0\n3.0 -1 0":solve().cost))
  end)

  it("come back from a problem as they were written", function()
    local soft = plsat.parse "h 1 0\n2 1 0\n0.1 1 0\n12345678901234.56789 1 0".soft
    assert.same({ 2, 0.1, "12345678901234.56789" }, { soft[1][2], soft[2][2], soft[3][2] })
  end)

  it("are in the reports of progress, and in the command's output", function()
    local last
    plsat.maxsat { soft = { { x, 0.5 }, { -x, 0.75 } }, on_progress = function(report) last = report.upper_bound end }
    assert.equal(0.5, last)
    local folder <close> = shell.folder()
    assert.matches("o 0.05\ns OPTIMUM FOUND\nv 1\n$",
      (shell.run(shell.plsat .. " " .. shell.write(folder / "a.wcnf", "0.125 1 0\n0.050 -1 0"))))
  end)

  it("are not written, since no standard has them", function()
    assert.same({ nil, "a.wcnf: a standard file has only whole weights; multiply them by 10^2" },
      { plsat.write("a.wcnf", { soft = { { x, 0.25 } } }) })
  end)
end)
