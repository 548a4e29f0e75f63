local logic = require "support.logic"
local plsat = require "plsat"

for _, solver in ipairs(plsat.solvers()) do
  describe("relax on " .. solver, function()
    it("drops the lightest set of random rules, and its model keeps the others", function()
      math.randomseed(28)
      local vars = plsat.vars(6)
      for case = 1, 200 do
        local parts, rules, weights = logic.random(vars, 11, 12), {}, {}
        local hard = table.remove(parts)
        for i, part in ipairs(parts) do
          rules["r" .. i - 1], weights["r" .. i - 1] = part.formula, i % 3 > 0 and math.random(40) / 4 or nil
        end
        local function broken(row)
          local names, weight = {}, 0
          for i, part in ipairs(parts) do
            local name = "r" .. i - 1
            if not part.truth(row) then names[#names + 1], weight = name, weight + (weights[name] or 1) end
          end
          return weight, names
        end
        local best = logic.best(logic.solutions(#vars, { hard }), math.min, function(row) return (broken(row)) end)
        local s <close> = plsat.solver { solver = solver }:add(hard.formula)
        local names, model, status, bound
        if case % 2 == 0 then
          names, model, status, bound = s:relax(rules, { weights = weights })
        else
          names, model, status, bound = plsat.relax(rules, { hard = hard.formula, weights = weights, solver = solver })
        end
        if best then
          assert.same({ "optimal", best, true }, { status, bound, model[hard.formula] })
          assert.same({ best, names }, { broken(model:number(vars)) })
        else
          assert.same({ nil, "unsatisfiable" }, { names, model })
        end
      end
    end)
  end)
end

describe("relax", function()
  local x, y = plsat.var(), plsat.var()

  it("drops nothing if all can hold, and takes rules in each form that explain does", function()
    assert.same({}, (plsat.relax { x, y }))
    assert.same({}, (plsat.relax {}))
    local rules = { group = { x, y }, clauses = { { -x }, { -y } }, cnf = plsat.cnf(x), [7] = y }
    assert.same({ "clauses" }, (plsat.relax(rules)))
    assert.same({ 7, "clauses", "group" }, (plsat.relax(rules, { assume = { -y }, hard = x })))
  end)

  it("tells big weights apart by their last digit", function()
    local weights = { on = "100000000000000000000000002", off = "100000000000000000000000001" }
    assert.same({ "off" }, (plsat.relax({ on = x, off = -x }, { weights = weights })))
  end)

  it("gives its best so far when it is cut short, and says so", function()
    math.randomseed(29)
    local rules = plsat.from_dimacs(logic.clauses(150, 1500)):clauses()
    for i, clause in ipairs(rules) do rules[i] = plsat.any(clause) end
    local names, model, status, bound = plsat.relax(rules, { conflicts = 2000 })
    local broken = {}
    for i, rule in ipairs(rules) do broken[#broken + 1] = not model[rule] and i or nil end
    assert.same({ broken, "conflicts", true }, { names, status, bound < #names })
    assert.same({ nil, "timeout" }, { plsat.relax(rules, { timeout = 0 }) })
  end)

  it("leaves a session as it was", function()
    local s <close> = plsat.solver():add(x + y)
    assert.same({ "not y" }, (s:relax({ ["not x"] = -x, ["not y"] = -y }, { hard = -x })))
    assert.truthy(s:solve { assume = { x, -y } })
  end)
end)

describe("a shortage", function()
  -- Each nurse may work `budget` of the days, and each of a day's three shifts needs `crew` nurses.
  local function ward(nurses, days, budget, crew)
    local on, one_shift, rules = plsat.pool(), {}, {}
    for n = 1, nurses do
      local worked = {}
      for d = 1, days do
        local shifts = { on(n, d, 1), on(n, d, 2), on(n, d, 3) }
        one_shift[("one shift %d %d"):format(n, d)], worked[d] = plsat.at_most(1, shifts), plsat.any(shifts)
        if d > 1 then rules[("rest %d %d"):format(n, d)] = on(n, d - 1, 3) >> -on(n, d, 1) end
      end
      rules["budget " .. n] = plsat.at_most(budget, worked)
    end
    for shift = 0, 3 * days - 1 do
      local staff = {}
      for n = 1, nurses do staff[n] = on(n, shift // 3 + 1, shift % 3 + 1) end
      rules["cover " .. shift] = plsat.at_least(crew, staff)
    end
    return rules, one_shift
  end

  local function count_by_kind(names)
    local counts = {}
    for _, name in ipairs(names) do counts[name:match "%a+"] = (counts[name:match "%a+"] or 0) + 1 end
    return counts
  end

  -- The limit on conflicts is far below what resolution needs.
  it("of shifts is explained by budgets, and just enough of the demand to exceed them", function()
    local rules, one_shift = ward(20, 14, 8, 4)
    local counts = count_by_kind(plsat.explain(rules, { hard = one_shift, conflicts = 50000 }))
    local missing = 4 * counts.cover - (8 * counts.budget + 14 * (20 - counts.budget))
    assert.is_true(missing >= 1 and missing <= 4 and not counts.rest)
  end)

  it("of shifts is explained when the limit of one shift a day is among the rules", function()
    local rules, one_shift = ward(10, 7, 4, 2) -- 40 shifts are allowed, and 42 are needed
    for name, rule in pairs(one_shift) do rules[name] = rule end
    local names = plsat.explain(rules, { conflicts = 50000 })
    assert.same({ budget = 10, cover = 21, one = 70 }, count_by_kind(names))
  end)

  it("of shifts is ended by the fewest rules", function()
    local rules, one_shift = ward(20, 14, 8, 4) -- It is short of 8, and no one rule frees more than 6.
    local names, _, status = plsat.relax(rules, { hard = one_shift, conflicts = 200000 })
    assert.same({ 2, "optimal" }, { #names, status })
  end)

  it("of many shifts is counted, and not searched through", function()
    local rules, one_shift = ward(40, 28, 14, 8) -- It is short of 112, and no one rule frees more than 14.
    local names, _, status = plsat.relax(rules, { hard = one_shift, conflicts = 200000 })
    assert.same({ 8, "optimal" }, { #names, status })
  end)

  it("of holes needs every pigeon for its explanation, and one less for a solution", function()
    local _, placed, apart = logic.pigeons(20)
    assert.equal(21, #plsat.explain(placed, { hard = apart, conflicts = 50000 }))
    local names, _, status = plsat.relax(placed, { hard = apart, conflicts = 50000 })
    assert.same({ 1, "optimal" }, { #names, status })
  end)

  it("of values is explained when the integers differ pair by pair", function()
    local values, rules = plsat.ints(21, 1, 20), {}
    for i = 2, #values do
      rules["new " .. i] = {}
      for j = 1, i - 1 do rules["new " .. i][j] = values[i]:ne(values[j]) end
    end
    assert.equal(20, #plsat.explain(rules, { conflicts = 50000 }))
  end)

  it("in the hard rules leaves nothing to relax", function()
    local rules, one_shift = ward(20, 14, 8, 4)
    local hard = plsat.all { rules, one_shift }
    assert.same({ nil, "unsatisfiable" }, { plsat.relax({ plsat.var() }, { hard = hard, conflicts = 200000 }) })
  end)
end)
