local plsat = require "plsat"
local logic = require "support.logic"

for _, solver in ipairs(plsat.solvers()) do
  local options = { solver = solver }

  describe("with " .. solver .. ", on random formulas", function()
    local vars = plsat.vars(5)
    local function each_case(count, check)
      math.randomseed(1)
      for _ = 1, count do
        local parts = logic.random(vars, 8, 14)
        local hard = { table.remove(parts), table.remove(parts) }
        check(hard[1].formula * hard[2].formula, logic.solutions(#vars, hard), parts, hard)
      end
    end

    it("sat and solve agree with the truth table, and a model evaluates any formula", function()
      each_case(300, function(f, rows, others, hard)
        local cnf = plsat.cnf(f)
        local model, reason = plsat.solve(cnf, options)
        assert.equal(#rows > 0, plsat.sat(f, options))
        if #rows == 0 then return assert.same({ nil, "unsatisfiable" }, { model, reason }) end
        local row = model:number(vars)
        assert.equal(2, logic.number_true(hard, row))
        for _, other in ipairs(others) do assert.equal(other.truth(row), model[other.formula]) end
        for _, clause in ipairs(cnf:clauses()) do assert.is_true(model[plsat.any(clause)]) end
      end)
    end)

    it("a formula, its cnf and its clauses have exactly the table's models", function()
      each_case(150, function(f, rows)
        local cnf = plsat.cnf(f)
        assert.equal(#cnf, #cnf:clauses())
        for _, form in ipairs { f, cnf, cnf:clauses() } do
          assert.same(rows, logic.rows(vars, plsat.models(form, vars, options)))
        end
      end)
    end)

    it("minimize and maximize find the best value, and bind it until unbind", function()
      each_case(150, function(f, rows, parts)
        local first, second = { table.unpack(parts, 1, 3) }, plsat.vars(0)
        local function value(row) return logic.number(first, row) end
        local cnf, bits = plsat.cnf(f), logic.formulas(first)
        assert.equal(logic.best(rows, math.min, value), (plsat.minimize(bits, cnf, options)))
        local best, model, status = plsat.maximize(bits, cnf, options)
        assert.equal(logic.best(rows, math.max, value), best)
        if not best then return assert.equal("unsatisfiable", model) end
        assert.same({ best, "optimal" }, { model:number(bits), status })
        for _, row in ipairs(rows) do second[#second + 1] = value(row) == best and row or nil end
        assert.same(second, logic.rows(vars, plsat.models(cnf, vars)))
        assert.same(rows, logic.rows(vars, plsat.models(cnf:unbind(), vars)))
      end)
    end)

    it("partialMaxSat satisfies the most", function()
      each_case(150, function(f, rows, parts)
        local model, count = plsat.partialMaxSat(f, logic.formulas(parts), options)
        if #rows == 0 then return assert.is_nil(model) end
        assert.equal(logic.best(rows, math.max, function(row) return logic.number_true(parts, row) end), count)
        assert.same({ true, count }, { model[f], logic.number_true(parts, model:number(vars)) })
      end)
    end)

    it("explain gives a conflict from which nothing can be dropped", function()
      each_case(150, function(_, _, parts, hard)
        local named = {}
        for i, part in ipairs(parts) do named[i % 2 == 0 and "rule " .. i or i] = part end
        local formulas = {}
        for key, part in pairs(named) do formulas[key] = part.formula end
        local keys, reason = plsat.explain(formulas, { hard = hard[1].formula, solver = solver })
        if #logic.solutions(#vars, { hard[1], table.unpack(parts) }) > 0 then
          return assert.same({ nil, "satisfiable" }, { keys, reason })
        end
        for dropped = 0, #keys do
          local kept = { hard[1] }
          for i, key in ipairs(keys) do kept[#kept + 1] = i ~= dropped and named[key] or nil end
          assert.equal(dropped > 0, #logic.solutions(#vars, kept) > 0)
        end
      end)
    end)

    it("backbone gives what every solution shares", function()
      each_case(150, function(f, rows, parts)
        local expected = {}
        for _, part in ipairs(parts) do
          local count = 0
          for _, row in ipairs(rows) do count = count + (part.truth(row) and 1 or 0) end
          expected[#expected + 1] = count == #rows and part.formula or count == 0 and -part.formula or nil
        end
        local forced, reason = plsat.backbone(f, logic.formulas(parts), options)
        if #rows == 0 then return assert.same({ nil, "unsatisfiable" }, { forced, reason }) end
        assert.equal(#expected, #forced)
        for i = 1, #forced do assert.equal(expected[i], forced[i]) end
      end)
    end)
  end)
end

describe("sum", function()
  it("has the fewest bits, and counts every assignment", function()
    for n, width in pairs { [0] = 0, 1, 2, 2, 3, 3, 3, 3, 4 } do
      local vars, seen = plsat.vars(n), 0
      local bits, psi = plsat.sum(vars)
      assert.equal(width, #bits)
      for model in plsat.models(psi) do
        assert.equal(select(2, table.concat(model:bits(vars)):gsub("1", "")), model:number(bits))
        seen = seen + 1
      end
      assert.equal(1 << n, seen)
    end
  end)

  it("takes given bits of any length", function()
    local vars = plsat.vars(5)
    local cases = { [{}] = 1, [{ 1 }] = 5, [{ 0, 1, 0, 0, 0 }] = 10, [{ 0, 0, 0, 1 }] = 0, [{ 1, 1 }] = 10 }
    for binary, ways in pairs(cases) do
      assert.equal(ways, #logic.rows(vars, plsat.models(select(2, plsat.sum(vars, binary)), vars)))
    end
  end)
end)

describe("optimising", function()
  it("a second vector is lexicographic, and the same vector again replaces its binding", function()
    local a, b = plsat.vars(3), plsat.vars(3)
    local cnf = plsat.cnf((plsat.number(a) + plsat.number(b)):le(9))
    assert.equal(7, (plsat.maximize(a, cnf)))
    assert.equal(2, (plsat.maximize(b, cnf)))
    assert.equal(0, (plsat.minimize(a, cnf)))
    assert.equal(2, plsat.solve(cnf):number(b))
    assert.equal(7, (plsat.maximize(b, cnf)))
  end)

  it("makes at most one call for each bit, plus one", function()
    local bits = plsat.vars(20)
    local s <close> = plsat.solver()
    s:add(plsat.at_most(7, bits))
    assert.equal(127 << 13, (s:maximize(bits)))
    assert.is_true(s:stats().solves <= 21)
    local settled <close> = plsat.solver()
    assert.equal((1 << 20) - 1, (settled:add(plsat.all(bits)):maximize(bits)))
    assert.equal(1, settled:stats().solves)
  end)

  it("gives a number past a Lua integer as exact text", function()
    assert.equal(math.maxinteger, (plsat.maximize(plsat.vars(63), 1)))
    assert.equal("18446744073709551615", (plsat.maximize(plsat.vars(64), 1)))
    assert.equal("1267650600228229401496703205375", (plsat.maximize(plsat.vars(100), 1)))
  end)
end)

describe("cnf", function()
  it("flattens nested operators, and asserts conjuncts directly", function()
    local a, b, c, d = table.unpack(plsat.vars(4, "v"))
    assert.equal("c var 1 v1\nc var 2 v2\nc var 3 v3\nc var 4 v4\np cnf 4 2\n-1 0\n2 3 4 0\n",
      plsat.cnf(-a * (b + (c + d))):dimacs())
  end)

  it("is linear in a graph whose tree would be exponential", function()
    local f = plsat.var()
    for _ = 1, 200 do f = (f + plsat.var()) * (-f + plsat.var()) end
    assert.is_true(#plsat.cnf(f) <= 7 * 200)
  end)

  it("comes from numbered literals, and keeps an unused variable", function()
    local cnf, vars = plsat.from_dimacs { { 1, -3 }, { 3 } }
    assert.same({ 5, 7 }, logic.rows(vars, plsat.models(cnf)))
    assert.is_false(plsat.sat((plsat.from_dimacs { {} })))
  end)
end)

describe("a model", function()
  it("outlives its solver, and has unmentioned variables false", function()
    local x, y = plsat.var(), plsat.var()
    local s = plsat.solver():add(x)
    local model = s:solve()
    s:close()
    plsat.memory()
    assert.same({ true, false, false, true }, { model[x], model[y], model[plsat.var()], model[x ~ y] })
  end)
end)

describe("a table as a constraint", function()
  local shell = require "support.shell"
  local x, y, z = plsat.var(), plsat.var(), plsat.var()
  local function rows(constraint) return logic.rows({ x, y, z }, plsat.models(constraint, { x, y, z })) end

  it("is all of its values, where a listed table is a clause and a named one a group", function()
    assert.same({ 3, 7 }, rows { x, y })
    assert.same({ 3, 7 }, rows { first = x, [17] = plsat.cnf(y) })
    assert.same({ 5, 6, 7 }, rows { { x, y }, z })
    assert.same({ 7 }, rows { group = { x, y }, z })
    assert.same({ 1, 2, 3 }, rows { group = { inner = { { x, y } } }, last = -z })
  end)

  it("is taken by every function that takes one", function()
    local rules = { one = x ~ y, two = y >> z }
    assert.same({ 1, 5, 6 }, rows(plsat.cnf(rules)))
    assert.equal(6, (plsat.maximize({ x, y, z }, rules)))
    assert.equal(2, (select(2, plsat.partialMaxSat(rules, { x, y, z }))))
    assert.equal(1, plsat.maxsat { hard = rules, soft = { x, y } }.cost)
    assert.same({ "both" }, plsat.explain({ both = { x, y } }, { hard = rules }))
    assert.same({ y, z }, plsat.backbone({ rules = rules, -x }, { y, z }))
    assert.equal(3, plsat.solver():add(rules):count_models())

    local folder <close> = shell.folder()
    assert(plsat.write(folder / "a.cnf", rules))
    local problem = plsat.read(folder / "a.cnf")
    assert.equal(3, plsat.count_models(problem.hard, { table.unpack(problem.vars, 1, 3) }))
    problem.hard = { problem.hard, never = 0 }
    assert.equal("unsatisfiable", problem:solve().status)
  end)
end)
