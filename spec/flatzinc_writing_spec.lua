-- A written file is checked against brute force, by plsat's own reader and by Gecode.
local flatzinc = require "support.flatzinc"
local list = require "support.list"
local plsat = require "plsat"
local shell = require "support.shell"

local random = math.random

--- Calls `use` with the path of a scratch file, and returns its results.
local function with_file(use)
  local base = os.tmpname()
  local results = table.pack(pcall(use, base .. ".fzn"))
  os.remove(base .. ".fzn")
  os.remove(base)
  assert(results[1], results[2])
  return table.unpack(results, 2, results.n)
end

local function written(contents, options)
  return with_file(function(path) return assert(plsat.write(path, contents, options)) and shell.read(path) end)
end

local function read_back(contents, options) return assert(plsat.parse(written(contents, options), "fzn")) end

local function run(command, text)
  local output, status, errors = with_file(function(path)
    return shell.run(command .. " " .. shell.write(path, text))
  end)
  assert.equal(0, status, errors .. text)
  return output
end

--- The distinct values of the named variables in Gecode's solutions, sorted as `flatzinc.solutions` does.
local function gecode_solutions(text, names)
  local found, seen = {}, {}
  for solution in run("fzn-gecode -a", text):gmatch "(.-)%-%-%-%-%-%-%-%-%-%-\n" do
    local values = list(#names, function(i) return solution:match("%f[%w]" .. names[i] .. " = (.-);") end)
    local row = table.concat(values, " ")
    found[#found + 1], seen[row] = not seen[row] and row or nil, true
  end
  table.sort(found)
  return found
end

local function gecode_optimum(text)
  local output = run("fzn-gecode", text)
  assert.matches("=====\n$", output)
  return tonumber(output:match("%f[%w]" .. text:match "solve m..imize (.-);" .. " = (.-);") or "")
end

-- An expression is a value of plsat's and a function of a row, which gives nil where the value is undefined.
local function random_model()
  local domains = { { -3, -2, -1, 0, 1, 2 }, { -4, 0, 1, 5 }, { 1, 2, 3 }, { false, true } }
  local vars = { plsat.int(-3, 2, "a"), plsat.int(domains[2], "b"), plsat.int(1, 3, "c"), plsat.var "p" }
  local integer, formula

  local function lifted(make, meaning, ...)
    local parts = { ... }
    return { make(table.unpack(list(#parts, function(i) return parts[i][1] end))), function(row)
      local values = {}
      for i, part in ipairs(parts) do
        values[i] = part[2](row)
        if values[i] == nil then return nil end
      end
      return meaning(table.unpack(values))
    end }
  end
  local function alike(operation, ...) return lifted(operation, operation, ...) end
  local function extreme(name, ...) return lifted(function(...) return plsat[name] { ... } end, math[name], ...) end
  local function chosen(f, a, b)
    return { plsat.ite(f[1], a[1], b[1]), function(row) return (f[2](row) and a or b)[2](row) end }
  end

  local operators = {
    function(a, b) return alike(function(x, y) return x + y - 1 end, a, b) end,
    function(a, b, c) return alike(function(x, y, z) return 2 * x - 3 * y + z end, a, b, c) end,
    function(a, b) return alike(function(x, y) return x * y end, a, b) end,
    function(a, b) return lifted(plsat.div, function(x, y) return y ~= 0 and math.floor(x / y) or nil end, a, b) end,
    function(a, b)
      return lifted(function(x, y) return x % y end, function(x, y) return y ~= 0 and x % y or nil end, a, b)
    end,
    function(a) return lifted(plsat.abs, math.abs, a) end,
    function(a, b) return extreme("min", a, b) end,
    function(a, b, c) return extreme("max", a, b, c) end,
    function(a, b, c)
      return { plsat.element(a[1], { b[1], c[1], 7 }), function(row)
        local item = ({ b[2], c[2], function() return 7 end })[a[2](row) or 0]
        return item and item(row)
      end }
    end,
    function(a)
      return lifted(function(i) return plsat.element(i, { 4, -1, 2 }) end, function(i) return ({ 4, -1, 2 })[i] end, a)
    end,
    function(a, b) return chosen(formula(0), a, b) end,
    function()
      return lifted(function(f, g) return plsat.linear { { 2, f }, -g } end,
        function(f, g) return (f and 2 or 0) + (g and 0 or 1) end, formula(0), formula(0))
    end,
  }

  function integer(depth)
    local i, number = random(4), random(-3, 3)
    if depth == 0 and i < 4 then return { vars[i], function(row) return row[i] end } end
    if depth == 0 then return { plsat.int(number, number), function() return number end } end
    return operators[random(#operators)](integer(depth - 1), integer(random(depth) - 1), integer(0))
  end

  local relations = {
    { "eq", function(x, y) return x == y end }, { "ne", function(x, y) return x ~= y end },
    { "le", function(x, y) return x <= y end }, { "gt", function(x, y) return x > y end },
  }
  local connectives = {
    function(f, g) return lifted(function(x, y) return x + y end, function(x, y) return x or y end, f, g) end,
    function(f, g) return lifted(function(x, y) return x * -y end, function(x, y) return x and not y end, f, g) end,
    function(f, g) return lifted(plsat.xor, function(x, y) return x ~= y end, f, g) end,
    function(f, g) return lifted(plsat.iff, function(x, y) return x == y end, f, g) end,
    chosen,
  }

  function formula(depth)
    if depth > 1 then return connectives[random(#connectives)](formula(depth - 1), formula(1), formula(0)) end
    if random(5) == 1 then return { vars[4], function(row) return row[4] end } end
    local relation, a = relations[random(#relations)], integer(2 * depth)
    local compared = lifted(a[1][relation[1]], relation[2], a, integer(depth))
    return { compared[1], function(row) return compared[2](row) or false end }
  end

  local rule, objective, model = formula(random(3)), integer(2), { vars = vars, solutions = {} }
  for number = 0, 6 * 4 * 3 * 2 - 1 do
    local row = { domains[1][number % 6 + 1], domains[2][math.floor(number / 6) % 4 + 1],
      domains[3][math.floor(number / 24) % 3 + 1], number >= 72 }
    if rule[2](row) then
      table.insert(model.solutions, table.concat(list(4, function(i) return tostring(row[i]) end), " "))
      local value = objective[2](row)
      model.least = value and math.min(model.least or value, value) or model.least
      model.most = value and math.max(model.most or value, value) or model.most
    end
  end
  table.sort(model.solutions)
  model.rule, model.objective = rule[1], objective[1]
  return model
end

local NAMES = { "a", "b", "c", "p" }

describe("a written FlatZinc file", function()
  local function check_random_models(count, solutions, optimum)
    for seed = 1, count do
      math.randomseed(seed)
      local m = random_model()
      local text = written { hard = seed % 10 == 0 and plsat.cnf(m.rule) or m.rule, vars = m.vars }
      assert.same(m.solutions, solutions(text, NAMES), text)
      text = written { hard = m.rule, [seed % 2 == 0 and "minimize" or "maximize"] = m.objective }
      assert.equal(m[seed % 2 == 0 and "least" or "most"], optimum(text), text)
    end
  end

  it("of random expressions reads back to the solutions and the optimum of brute force", function()
    check_random_models(60, function(text, names) return flatzinc.solutions(plsat, plsat.parse(text, "fzn"), names) end,
      function(text) return plsat.parse(text, "fzn"):solve().objective end)
  end)

  it("of random expressions has them for Gecode too #posix #slow", function()
    check_random_models(60, gecode_solutions, gecode_optimum)
  end)

  for seed, name in ipairs(flatzinc.names) do
    local function each_case(count, visit)
      math.randomseed(seed)
      for _ = 1, count do
        local text, names, expected = flatzinc.random(name)
        visit(assert(plsat.parse(text, "fzn")), names, expected, text)
      end
    end

    if not name:find "^int_" and not name:find "bool" then
      it("keeps the solutions of " .. name .. ", whole and decomposed, also reified", function()
        each_case(12, function(problem, names, expected, text)
          for _, decompose in ipairs { false, true } do
            assert.same(expected, flatzinc.solutions(plsat, read_back(problem, { decompose = decompose }), names), text)
          end
        end)
      end)

      it("has the solutions of " .. name .. " for Gecode, once it is decomposed #posix #slow", function()
        each_case(6, function(problem, names, expected, text)
          assert.same(expected, gecode_solutions(written(problem, { decompose = true }), names), text)
        end)
      end)
    end
  end

  it("keeps the plans of routes, which may be negated, and writes a matrix once", function()
    local distance = { { 0, 4, 9 }, { 5, 0, 1 }, { 2, 2 ^ 33, 0 } }
    local wanted = plsat.var "wanted"
    for _, time in ipairs { distance, { { 0, 1, 1 }, { 1, 0, 1 }, { 1, 1, 0 } } } do
      local r = plsat.routes { distance = distance, time = time,
        vehicles = { { start = 1, capacity = 3, window = { 0, 12 } }, { start = 2, finish = 3 } },
        visits = { { place = 2, demand = 2, service = 1, window = { 3, 4 } },
          { place = 3, demand = 2, window = { 5, 6 }, present = wanted } } }
      local vars = { wanted, r.distance, r.begin[1], r.begin[2], r.vehicle[1], r.vehicle[2], table.unpack(r.next) }
      local names = list(#vars, function(i) return i > 1 and "x" .. i or "wanted" end)
      local direct = { vars = {} }
      for i, name in ipairs(names) do direct.vars[name] = vars[i] end
      local few = r.distance:eq(1) * r.begin[1]:eq(4) * r.begin[2]:eq(6) * r.next[3]:eq(4)
      for _, rule in ipairs { r.rule, -r.rule * few } do
        direct.hard = rule
        local expected = flatzinc.solutions(plsat, direct, names)
        assert.is_true(#expected > 0)
        for _, decompose in ipairs { false, true } do
          local problem = read_back({ hard = rule, vars = vars }, { decompose = decompose })
          assert.same(expected, flatzinc.solutions(plsat, problem, names))
        end
      end
      assert.equal(time == distance and 1 or 2, select(2, written(r.rule):gsub("array %[1..9%] of int", "")))
    end
  end)

  it("states a model in FlatZinc's own terms", function()
    local x, y, wet = plsat.int(0, 9, "x"), plsat.int({ 1, 4, 6 }, "y"), plsat.var "wet"
    assert.equal([[
predicate all_different_int(array [int] of var int: x);
var 0..9: x :: output_var;
var {1,4,6}: y :: output_var;
var bool: wet :: output_var;
constraint all_different_int([x,y]);
constraint int_lin_le([2,3],[x,y],17);
constraint bool_clause([],[wet]);
solve maximize x;
]], written { hard = plsat.all { plsat.all_different { x, y }, (2 * x + 3 * y):le(17), -wet }, maximize = x })
  end)

  it("has legal and distinct identifiers, and its names stay text", function()
    local names = { "x", "x", "a b", "a_b", "var", "domain", "mzn_x", "1st", "_", "кофе", "q(1,2)", "t1", "objective",
      "y;\nconstraint bool_eq(true,false);\r%" }
    local vars = list(#names, function(i) return plsat.int(i, i + 1, names[i]) end)
    local text = written { hard = plsat.max(vars):ge(15), minimize = plsat.linear(vars) }
    local problem = assert(plsat.parse(text, "fzn"))
    local expected = { "x", "x_2", "a_b_2", "a_b", "var_2", "domain_2", "v_mzn_x", "v_1st", "v__", "v", "q_1_2", "t1",
      "objective", "y_constraint_bool_eq_true_false", "objective_2" }
    assert.same(expected, list(#problem.outputs, function(i) return problem.outputs[i].name end))
    for i = 1, #names do assert.equal(i, (problem.vars[expected[i]]:bounds())) end
    assert.matches("% q_1_2 is q(1,2)\n", text, 1, true)
    assert.equal(106, problem:solve().objective)
  end)

  it("is accepted by MiniZinc, whatever its names and its globals #posix #slow", function()
    local names = { "var", "domain", "show", "first_fail", "mzn_absent_zero", "abs", "caf\233", "opt", "int_le" }
    local x = list(#names, function(i) return plsat.int(1, #names, names[i]) end)
    local contents = { hard = plsat.all_different(x), minimize = 3 * x[1] + x[2] }
    assert.matches("objective = 5;.*==========", run("minizinc --solver gecode", written(contents)))
    contents.hard = contents.hard * plsat.circuit(x) * -plsat.all_different { x[3], x[4] + 1 }
      * plsat.graph { nodes = { x[5]:ge(4), 1 }, edges = { { 1, 2 } } }:connected()
    assert.matches("objective = 9;.*==========",
      run("MZN_SOLVER_PATH=" .. shell.quote(shell.build) .. " minizinc --solver plsat", written(contents)))
  end)

  it("prints the variables in vars, and those that have names", function()
    local named, other, f = plsat.int(0, 3, "named"), plsat.int(0, 3), plsat.var()
    local problem = read_back { hard = named:gt(other + plsat.int(2, 5)) * -f, vars = { other, f, named + 4, -f, 8 } }
    local model, values = problem:solve().model, {}
    for _, output in ipairs(problem.outputs) do values[output.name] = model[problem.vars[output.name]] end
    assert.same({ x1 = 0, x2 = false, x3 = 7, x4 = true, x5 = 8, named = 3 }, values)
  end)

  it("keeps a soft integer whole", function()
    local late = plsat.int(0, 1000, "late")
    local contents = { hard = late:ge(7), soft = { overtime = { late, 3 } } }
    assert.is_nil(written(contents):find "var bool")
    local problem = read_back(contents)
    assert.equal(21, (plsat.minimize(problem.objective, problem.hard)))
  end)

  it("has one objective for soft rules, bits or several criteria", function()
    local p, q, a, b = plsat.var "p", plsat.var "q", plsat.int(-2, 5, "a"), plsat.int(0, 9, "b")
    local function optimum(contents) return read_back(contents):solve().objective end
    assert.equal(-1, optimum { hard = p:xor(q), soft = { { p, 5 }, { q, 3 }, { p * q, -4 } } })
    assert.equal(-1, optimum { hard = (a + b):ge(1) + p, soft = { low = { a, 2 }, few = b, calm = { -p, 4 } } })
    assert.equal(0, optimum { soft = { nothing = a - a } })
    assert.equal(6, optimum { hard = p:xor(q), maximize = { p, q, 1 } })
    assert.equal(42, optimum { hard = (a + b):le(6) * b:ge(2), maximize = plsat.lexicographic { a, b } })
    assert.equal(7, optimum { minimize = 7 })
    assert.equal(6, optimum(plsat.parse "max: 3 tea +4 cake +2 jam; 2 tea +3 cake +1 jam <= 4;"))
    assert.equal(3, optimum(plsat.parse "h 1 2 0\n3 -1 0\n5 -2 0\n"))
    assert.equal("unsatisfiable", read_back { minimize = a:div(0) }:solve().status)
  end)

  it("keeps the goal and the outputs of a FlatZinc problem", function()
    local problem = assert(plsat.parse [[var 0..4: x :: output_var; var 0..9: hidden; var bool: b;
      var 0..20: twice :: output_var; var set of 1..0: none :: output_var;
      array [1..2] of var int: row :: output_array([0..1, 3..3]) = [twice, 7];
      array [1..2] of var bool: flags :: output_array([1..2]) = [b, true];
      constraint int_times(x, 2, twice) :: defines_var(twice); constraint int_lt_reif(x, hidden, b);
      solve maximize twice;]])
    local again = read_back(problem)
    table.remove(problem.outputs, 3)
    assert.same(problem.outputs, again.outputs)
    local result = again:solve()
    assert.same({ 8, 8, 7 }, { result.objective, result.model[again.vars.row[1]], result.model[again.vars.row[2]] })
  end)

  it("stays within Gecode's 32 bits if its rules bound what is wider #posix", function()
    local x, y = plsat.int(-1e12, 1e12, "x"), plsat.int(0, 1e5, "y")
    local rules = { x:ge(0), x:le(1e5), (x * y):eq(391), (x + y + 3):ne(395) }
    assert.equal(29, gecode_optimum(written { hard = rules, maximize = x - y + 23 }))
  end)

  it("grows linearly with shared sums, deep formulas and the paths in a graph", function()
    local function size(n)
      local x, total, chain, rules = plsat.ints(n, 0, 9), 0, plsat.TRUE, {}
      local graph = plsat.graph { nodes = plsat.vars(n), edges = list(n, function(i) return { i, i % n + 1 } end) }
      for i = 1, n do
        total, chain = total + x[i], chain:xor(x[i]:eq(3))
        rules[i] = total:le(4 * i) + graph:reaches(1, i)
      end
      return #written(chain * plsat.all(rules))
    end
    assert.is_true(size(4000) < 12 * size(400))
  end)

  it("may be compressed #gzip", function()
    local folder <close> = shell.folder()
    assert(plsat.write(folder / "a.FZN.gz", { maximize = plsat.int(0, 8) % 5 }))
    assert.equal("\31\139", shell.read(folder / "a.FZN.gz"):sub(1, 2))
    assert.equal(4, plsat.read(folder / "a.FZN.gz"):solve().objective)
  end)

  it("is not made if the write is refused, stopped or dropped", function()
    local folder <close> = shell.folder()
    local path, x = shell.write(folder / "a.fzn", "old"), plsat.ints(2000, 0, 1e6)
    local large = plsat.all_different(x)
    local wide = (2 ^ 42 * x[1] + (2 ^ 42 + 1) * x[2]):le((2 ^ 42 + 3) * (1e6 - x[3]) + 2 ^ 41 * x[4])
    assert.same({ nil, path .. ": FlatZinc cannot hold a sum that may pass 64 bits; narrow the ranges or the weights" },
      { plsat.write(path, wide) })
    assert.same({ nil, "timeout" }, { plsat.write(path, large, { decompose = true, timeout = 0 }) })
    assert.same({ nil, "memory" }, { plsat.write(path, large, { decompose = true, memory = 1e6 }) })
    local thread = coroutine.create(function() plsat.write(path, large, { decompose = true, yield_every = 0 }) end)
    for _ = 1, 20 do assert(coroutine.resume(thread)) end
    assert.equal("suspended", coroutine.status(thread))
    thread = nil -- luacheck: ignore 311
    plsat.memory()
    plsat.memory()
    assert.same({ "old", { path } }, { shell.read(path), shell.list(folder / "*") })
  end)

  it("needs contents and options that make sense", function()
    local a, f = plsat.int(0, 3), plsat.var()
    for message, arguments in pairs {
      ["give only one of soft, minimize and maximize"] = { { minimize = a, soft = { f } } },
      ["only the keys hard, soft, vars, minimize and maximize"] = { { hard = f, minimise = a } },
      ["integer expected for 'maximize', got plsat.formula"] = { { maximize = f } },
      ["'minimize' has more than 63 bits"] = { { minimize = plsat.vars(64) } },
      ["integer expected at index 2 of 'vars', got string"] = { { vars = { a, "f" } } },
      ["boolean expected for 'decompose', got string"] = { f, { decompose = "yes" } },
    } do
      assert.matches(message, select(2, pcall(plsat.write, "never.fzn", table.unpack(arguments))), 1, true)
    end
    assert.same({ nil, "never.opb: only FlatZinc can hold an integer objective; write .fzn" },
      { plsat.write("never.opb", { hard = f, minimize = a }) })
  end)
end)
