local plsat = require "plsat"
local shell = require "support.shell"

local a, b, x = plsat.int(-3, 4, "a"), plsat.int({ -2, 0, 1, 5 }, "b"), plsat.var "x"

-- Each soft rule with its amount, which is nil where it is undefined.
local kinds = {
  { a, function(v) return v.a end },
  { -b, function(v) return -v.b end },
  { a * b, function(v) return v.a * v.b end },
  { 7 // b, function(v) return v.b ~= 0 and 7 // v.b or nil end },
  { plsat.max { 0, a - b }, function(v) return math.max(0, v.a - v.b) end },
  { plsat.count { x, a:gt(0) } + 2, function(v) return (v.x and 1 or 0) + (v.a > 0 and 1 or 0) + 2 end },
  { plsat.int(3, 3), function() return 3 end },
  { x, function(v) return v.x and 0 or 1 end },
  { a:ne(b), function(v) return v.a == v.b and 1 or 0 end },
  { 0, function() return 1 end },
}

local function random_case()
  local case = { rules = {}, least = math.random(-4, 6) }
  for i = 1, math.random(5) do
    local kind = kinds[math.random(#kinds)]
    case.rules[i <= 2 and i or "rule " .. i] = { value = kind[1], amount = kind[2], weight = math.random(-4, 9) }
  end
  case.hard = (a + b):ge(case.least) + x
  for row = 0, 63 do
    local v, total = { a = row % 8 - 3, b = ({ -2, 0, 1, 5 })[row // 8 % 4 + 1], x = row >= 32 }, 0
    for _, rule in pairs(case.rules) do total = total and rule.amount(v) and total + rule.weight * rule.amount(v) end
    if total and (v.x or v.a + v.b >= case.least) then case.best = math.min(case.best or total, total) end
  end
  return case
end

local function soft_of(case, unit)
  local soft = {}
  for key, rule in pairs(case.rules) do soft[key] = { rule.value, unit(rule.weight) } end
  return soft
end

local units = {
  whole = function(n) return n end,
  decimal = function(n) return n / 8 end,
  big = function(n) return n == 0 and 0 or ("%d"):format(n) .. ("0"):rep(30) end,
}

describe("named and integer soft rules", function()
  for name, unit in pairs(units) do
    for _, solver in ipairs(plsat.solvers()) do
      it(("cost what brute force says, with %s weights on %s"):format(name, solver), function()
        math.randomseed(26)
        for _ = 1, 80 do
          local case = random_case()
          local r = plsat.maxsat { hard = case.hard, soft = soft_of(case, unit), solver = solver }
          assert.same({ "optimal", unit(case.best), unit(case.best) }, { r.status, r.cost, r.lower_bound })
          local v, costs = r.model:values { a = a, b = b, x = x }, {}
          for key, rule in pairs(case.rules) do
            local cost = rule.weight * rule.amount(v)
            costs[key] = cost ~= 0 and unit(cost) or nil
          end
          assert.same(costs, r.costs)
        end
      end)
    end
  end

  it("are written to a file that has the same optimum", function()
    math.randomseed(27)
    local folder <close> = shell.folder()
    for _ = 1, 40 do
      local case = random_case()
      assert(plsat.write(folder / "a.opb", { hard = case.hard, soft = soft_of(case, units.whole) }))
      assert.equal(case.best, plsat.read(folder / "a.opb"):solve().cost)
    end
  end)

  it("serve a session and a problem too", function()
    local s <close> = plsat.solver():add(a:ge(2))
    assert.same({ size = 6 }, s:maxsat { soft = { size = { a, 3 }, open = x } }.costs)
    local problem = plsat.parse "p cnf 1 1\n1 0\n"
    problem.soft = { off = { -problem.vars[1], 4 } }
    assert.same({ off = 4 }, problem:solve().costs)
  end)

  it("are unsatisfiable if an integer is never defined", function()
    assert.equal("unsatisfiable", plsat.maxsat { hard = b:eq(0), soft = { a // b } }.status)
  end)

  it("pass over a hint, and a session's last model, in which an integer is undefined", function()
    local s <close> = plsat.solver()
    local undefined = s:maxsat { soft = { b:eq(0) } }.model
    for _, hint in ipairs { {}, undefined } do
      assert.equal(1, s:maxsat { soft = { b * b, 0 // b }, hint = hint }.cost)
    end
  end)

  it("are exact for the widest integer", function()
    local wide = plsat.int("-9223372036854775808", "9223372036854775807")
    assert.same({ "-27670116110564327424" }, plsat.maxsat { soft = { { wide, 3 } } }.costs)
  end)

  it("report bounds in the units of the cost", function()
    local last
    plsat.maxsat { hard = a:ge(-1), soft = { { a + 10, 0.5 } }, on_progress = function(report) last = report end }
    assert.is_true(last.lower_bound <= 4.5 and last.upper_bound >= 4.5 and last.upper_bound <= 7)
  end)

  it("give the same model however their table was filled", function()
    local vars, found = plsat.vars(30), {}
    for k, step in ipairs { 1, 7 } do
      local soft = {}
      for i = 1, 30 do soft["wish\0" .. i * step % 30] = vars[i * step % 30 + 1] end
      found[k] = plsat.maxsat { hard = plsat.at_most(11, vars), soft = soft }.costs
    end
    assert.same(found[1], found[2])
  end)
end)
