local plsat = require "plsat"
local LARGE = require "support.features".LARGE
local logic = require "support.logic"

for _, solver in ipairs(plsat.solvers()) do
  describe("maxsat on " .. solver, function()
    it("finds the least cost of random formulas, with any weights", function()
      math.randomseed(9)
      local vars = plsat.vars(7)
      for case = 1, 300 do
        local parts, soft = logic.random(vars, 14, 12), {}
        local hard, size = table.remove(parts), ({ 1, 5, LARGE })[case % 3 + 1]
        for i, part in ipairs(parts) do soft[i] = { part.formula, math.random(case % 2 == 0 and -size or 0, size) } end
        local function cost(row)
          local total = 0
          for i, part in ipairs(parts) do total = total + (part.truth(row) and 0 or soft[i][2]) end
          return total
        end
        local best = logic.best(logic.solutions(#vars, { hard }), math.min, cost)
        local r = plsat.maxsat { hard = hard.formula, soft = soft, solver = solver }
        assert.same({ best and "optimal" or "unsatisfiable", best, best }, { r.status, r.cost, r.lower_bound })
        if best then assert.same({ true, best }, { r.model[hard.formula], cost(r.model:number(vars)) }) end
      end
    end)
  end)
end

describe("maxsat", function()
  local x, y = plsat.var(), plsat.var()

  local function difficult()
    math.randomseed(10)
    local lines = {}
    for i, clause in ipairs(logic.clauses(300, 3000)) do lines[i] = "1 " .. table.concat(clause, " ") .. " 0" end
    return assert(plsat.parse(table.concat(lines, "\n"), "wcnf"))
  end

  it("charges a soft formula once, however many clauses it has", function()
    assert.equal(1, plsat.maxsat { hard = -x * -y, soft = { x * y } }.cost)
  end)

  it("costs nothing when empty, and is exact past a Lua integer", function()
    assert.equal(0, plsat.maxsat {}.cost)
    local most = math.maxinteger
    assert.equal("18446744073709551614", plsat.maxsat { hard = -x * -y, soft = { { x, most }, { y, most } } }.cost)
  end)

  it("says feasible when stopped, with the best model and a true bound", function()
    local problem, reports = difficult(), {}
    local function record(report) table.insert(reports, report) end
    local r = plsat.maxsat { soft = problem.soft, conflicts = 3000, on_progress = record }
    local broken = 0
    for _, pair in ipairs(problem.soft) do broken = broken + (r.model[pair[1]] and 0 or 1) end
    assert.same({ "feasible", "conflicts", broken }, { r.status, r.reason, r.cost })
    assert.is_true(r.lower_bound < r.cost and #reports > 1)
    for i = 2, #reports do
      assert.is_true(reports[i].lower_bound >= reports[i - 1].lower_bound)
      assert.is_true(reports[i].upper_bound <= (reports[i - 1].upper_bound or math.huge))
    end
  end)

  it("says unknown when stopped before any model", function()
    local r = plsat.maxsat { hard = logic.pigeons(12), soft = { { x, -3 } }, timeout = 0 }
    assert.same({ status = "unknown", reason = "timeout", lower_bound = -3 }, r)
  end)

  it("gives the same answer sliced by yields as unsliced", function()
    local whole, problem = difficult():solve { conflicts = 2000 }, difficult()
    local step = coroutine.wrap(function() return problem:solve { conflicts = 2000, yield_every = 0 } end)
    local sliced = step()
    while not sliced do sliced = step() end
    assert.same({ whole.cost, whole.lower_bound }, { sliced.cost, sliced.lower_bound })
  end)

  it("resumes a problem, and a session's objective, where a limit stopped it", function()
    local problem = difficult()
    local first = problem:solve { conflicts = 1000 }
    assert.equal(first.cost, problem:solve { timeout = 0 }.cost)
    assert.is_true(problem:solve { conflicts = 3000 }.lower_bound >= first.lower_bound)

    local _, placed, apart = logic.pigeons(5)
    local s <close>, count, calls = plsat.solver():add(apart), plsat.count(placed), 1
    while select(3, s:maximize(count, { conflicts = 5 })) ~= "optimal" and calls < 1000 do calls = calls + 1 end
    assert.is_true(calls > 1 and calls < 1000)
    assert.equal(5, (s:maximize(count)))
  end)

  it("solves a knapsack as dynamic programming does", function()
    math.randomseed(11)
    local weights, values, best = {}, {}, {}
    for i, taken in ipairs(plsat.vars(50)) do
      weights[i], values[i] = { math.random(20, 99), taken }, { math.random(20, 99), taken }
      for room = 1200, weights[i][1], -1 do
        best[room] = math.max(best[room] or 0, (best[room - weights[i][1]] or 0) + values[i][1])
      end
    end
    assert.equal(best[1200], (plsat.maximize(plsat.linear(values), plsat.linear(weights):le(1200))))
  end)

  it("covers a long path with half of its vertices", function()
    local lines = {}
    for v = 1, 30001 do lines[v] = ("1 -%d 0"):format(v) .. (v > 1 and (" h %d %d 0"):format(v - 1, v) or "") end
    assert.equal(15000, plsat.parse(table.concat(lines, "\n")):solve().cost)
  end)
end)
