local flatzinc = require "support.flatzinc"
local plsat = require "plsat"
local shell = require "support.shell"

local function parse(text) return assert(plsat.parse(text, "fzn")) end
local function count(text, ...) return #flatzinc.solutions(plsat, parse(text), { ... }) end

describe("a FlatZinc predicate", function()
  for seed, name in ipairs(flatzinc.names) do
    it(name .. " has the solutions that brute force finds, also reified and as a definition", function()
      math.randomseed(seed)
      for _ = 1, 40 do
        local text, names, expected = flatzinc.random(name)
        assert.same(expected, flatzinc.solutions(plsat, parse(text), names), text)
      end
    end)
  end

  it("may leave out its result, or only follow from it", function()
    local three = "var bool: a; var bool: b; var bool: r; constraint %s; solve satisfy;"
    assert.equal(4, count(three:format "bool_xor(a, b)", "a", "b", "r"))
    assert.equal(5, count(three:format "bool_and_imp(a, b, r)", "a", "b", "r"))
    assert.equal(7, count(three:format "array_bool_or_imp([a, b], r)", "a", "b", "r"))
  end)

  it("plsat_regular fails in state 0, and takes a set or a range of last states", function()
    local no_two_twos = [[var 0..3: a; var 0..3: b; var 0..3: c;
      constraint plsat_regular([a, b, c], 2, 2, [1, 2, 1, 0], 1, %s); solve satisfy;]]
    assert.equal(5, count(no_two_twos:format "1..2", "a", "b", "c"))
    assert.equal(2, count(no_two_twos:format "{2}", "a", "b", "c"))
  end)

  it("int_pow does not overflow where its result is small", function()
    local problem = parse "var int: x; var int: y; constraint int_pow(x, y, 1024); solve maximize y;"
    assert.equal(10, problem:solve().objective)
  end)
end)

describe("a FlatZinc file", function()
  it("gives a script its variables by name, its goal and its outputs", function()
    local problem = assert(plsat.parse [[
      % a comment; with a semicolon
      predicate mine(array [int] of var float: x, set of int: s);
      int: seven = 0x7; bool: yes = true; set of int: odd = {5, 1, 3};
      array [1..2] of int: weights = [0o3, -2];
      var -9..9: x :: output_var :: note("a \" ; %", 1.5e-3, [f(g(1..2))]);
      var 0..9: y; var 2..8: same = y; var bool: b = yes;
      array [1..2] of var int: both :: output_array([0..1, 3..3]) = [x, same];
      constraint set_in(both[1], odd);
      constraint int_lin_le(weights, both, seven);
      solve minimize y;]])
    assert.same({ "fzn", "minimize", {} }, { problem.format, problem.goal, problem.warnings })
    assert.same({ { name = "x" }, { name = "both", dimensions = { { 0, 1 }, { 3, 3 } } } }, problem.outputs)
    problem.hard = problem.hard * problem.vars.x:gt(3)
    local result = problem:solve()
    assert.same({ "optimal", 4, 4 }, { result.status, result.objective, result.bound })
    assert.same({ 5, 4, true }, { result.model[problem.vars.x], result.model[problem.vars.both[2]],
      result.model[problem.vars.b] })
  end)

  it("may have definitions in any order, in a cycle, and in a long chain", function()
    assert.equal(3, count([[var 0..3: a; var 0..3: b; array [1..2] of var int: both = [a, b];
      constraint array_int_maximum(a, both) :: defines_var(a);
      constraint int_plus(a, -1, b) :: defines_var(b); solve satisfy;]], "a", "b"))

    local lines, length = {}, 5000
    for i = 0, length do lines[i + 1] = ("var 0..%d: x%d;"):format(length + 5, i) end
    for i = 1, length do
      lines[#lines + 1] = ("constraint int_lin_eq([1, -1], [x%d, x%d], 1) :: defines_var(x%d);"):format(i - 1, i, i - 1)
    end
    assert.equal(length, parse(table.concat(lines, "\n") .. "solve minimize x0;"):solve().objective)
  end)

  it("may have set variables that are empty or have a value", function()
    local problem = parse [[var set of 1..0: a; var set of {}: b; var set of 1..9: c = {2, 3, 7};
      array [1..0] of var set of int: none = []; array [1..2] of var set of int: both = [a, 4..5]; var 0..9: x;
      constraint set_in(x, c); constraint set_in_reif(x, b, false); constraint set_in_reif(x, both[1], false);
      solve satisfy;]]
    assert.same({ "2", "3", "7" }, flatzinc.solutions(plsat, problem, { "x" }))
    assert.same({ { ranges = {} }, { ranges = { { 4, 5 } } } }, problem.vars.both)
    assert.equal(0, count "var set of 1..2: s = {3}; solve satisfy;")
  end)

  it("starts from its warm starts, wherever they are nested", function()
    local text = [[var 0..60: a; var 0..60: b; var bool: p; var bool: q; array [1..2] of int: start = [13, 44];
      constraint int_lin_le([1, 1], [a, b], 70); constraint bool_or(p, q); solve :: %s satisfy;]]
    for _, annotation in ipairs {
      "warm_start([a, b], start) :: warm_start([p, q], [false, true])",
      "warm_start_array([warm_start([a, 5], [13, 6]), warm_start_array([warm_start([b, a], [44])]),"
        .. "warm_start([p, q], [false, true]), warm_start([p], [])])",
      "seq_search([int_search([a, b], input_order, indomain_max, complete), warm_start([a, b], start),"
        .. "warm_start([q, p], [true, false])])",
    } do
      local problem = parse(text:format(annotation))
      local model, vars = problem:solve().model, problem.vars
      assert.same({ 13, 44, false, true, {} },
        { model[vars.a], model[vars.b], model[vars.p], model[vars.q], problem.warnings })
      assert.equal(2, problem:solve { hint = { { vars.a, 2 } } }.model[vars.a])
    end
  end)

  it("is not misled by a warm start that is no solution", function()
    local problem = parse [[var 0..9: a; var 0..9: b; constraint int_lt(a, b);
      solve :: warm_start([a, b], [70, 2]) maximize a;]]
    assert.equal(8, problem:solve().objective)
  end)

  it("keeps a task that takes no time out of the others, however many such tasks there are", function()
    for _, instants in ipairs { 3, 40 } do
      local at, zeros, expected = {}, {}, {}
      for i = 1, instants do at[i], zeros[i] = i % 2 * 3, 0 end
      local problem = parse(([[var -1..4: s; var 0..3: d; var -1..4: t; var 0..2: e; var bool: p;
        constraint plsat_no_overlap_strict([s, t, %s], [d, e, %s], [true, p%s]); solve satisfy;]])
        :format(table.concat(at, ","), table.concat(zeros, ","), (",true"):rep(instants)))
      local function is_clear(s, d) return (s >= 0 or s + d <= 0) and (s >= 3 or s + d <= 3) end
      for row = 0, 6 * 4 * 6 * 3 * 2 - 1 do
        local s, d, t, e, p = row % 6 - 1, row // 6 % 4, row // 24 % 6 - 1, row // 144 % 3, row >= 432
        if is_clear(s, d) and (not p or is_clear(t, e) and (s + d <= t or t + e <= s)) then
          expected[#expected + 1] = table.concat({ s, d, t, e, tostring(p) }, " ")
        end
      end
      table.sort(expected)
      assert.same(expected, flatzinc.solutions(plsat, problem, { "s", "d", "t", "e", "p" }))
    end
  end)

  it("is unsatisfiable if a domain is empty, or a value is outside one", function()
    for _, declaration in ipairs { "var 1..0: x;", "var {}: x;", "var 1..3: x = 4;",
      "array [1..1] of var 1..3: x = [0];" } do
      assert.same({ status = "unsatisfiable" }, parse(declaration .. " solve satisfy;"):solve())
    end
  end)

  it("is refused with the line and the cause", function()
    for line, message in pairs {
      ["constraint int_le(x, 1.5);"] = "var int expected for argument 2 of 'int_le'",
      ["var set of 1..3: s;"] = "set variables are not supported; 'minizinc --solver plsat' rewrites them",
      ["constraint fzn_geost(x);"] = "unknown predicate 'fzn_geost'",
      ["constraint int_le(x);"] = "'int_le' takes 2 arguments, got 1",
      ["constraint int_le(x, true);"] = "var int expected for argument 2 of 'int_le'",
      ["constraint int_lin_le([x], [x], 1);"] = "array of int expected for argument 1 of 'int_lin_le'",
      ["constraint int_lin_le([1, 2], [x], 1);"] = "there are 2 coefficients for 1 terms",
      ["constraint int_le(x, y);"] = "'y' has not been declared",
      ["constraint int_le(x, x[1]);"] = "'x' has no such index",
      ["constraint int_le(x 1);"] = "',' or ')' expected, got '1);'",
      ["constraint int_le(x, 9223372036854775808);"] = "a number does not fit 64 bits",
      ["constraint fzn_disjunctive([x], [1, 2]);"] = "the arrays differ in length",
      ["constraint plsat_table_int([x, x], [1, 2, 3]);"] = "the table is not of whole rows",
      ["var bool: x;"] = "'x' is declared twice",
      ["int: n = x;"] = "the parameter 'n' has a variable for its value",
      ["array [1..2] of var int: a = [x];"] = "'a' has 1 items, and should have 2",
      ["array [0..1] of int: a = [1, 2];"] = "an index set from 1 expected, got '0..1]'",
      ["array [1..1] of var int: a :: output_array([1..2]) = [x];"] = "the ranges in 'output_array' do not fit 'a'",
      ["var int: y :: note(\"open);"] = "a string does not end on its line",
      ["var int: y :: " .. ("f("):rep(60)] = "an expression is nested too deeply",
      ["solve satisfy; var int: y;"] = "nothing after the solve item expected, got 'var'",
      ["output [x];"] = "item expected, got 'output'",
    } do
      assert.same({ nil, "(text):2: " .. message }, { plsat.parse("var 1..3: x;\n" .. line .. "\nsolve satisfy;") })
    end
    assert.same({ nil, "(text):1: solve item expected, got the end of the file" }, { plsat.parse "var bool: x;" })
    assert.matches("^%(text%):2: integer overflow",
      (select(2, plsat.parse "var 0..0x7fffffffffffffff: x;\nconstraint int_times(x, x, x); solve satisfy;")))
  end)

  it("is solved or refused with its line, whatever word is put in the place of another", function()
    local words = { "0", "-1", "99", "true", "v1", "v2", "a1", "a1[1]", "[]", "[v1]", "[[1]]", "{}", "{v1}", "1..0",
      "1..3", "1.5", '"s"', "f(1)", "int", "bool", "set of int", "float", "",
      "9223372036854775807", "-9223372036854775808" }
    local goal = ":: int_search([v1], first_fail, indomain_min, complete) :: warm_start([v1], [1]) minimize v1"
    math.randomseed(1)
    for _ = 1, 3000 do
      local text = flatzinc.random(flatzinc.names[math.random(#flatzinc.names)])
      text = math.random(3) == 1 and text:gsub("satisfy", goal) or text
      text = math.random(3) == 1 and text:gsub("var %-?%d+%.%.%d+", "var int", 1) or text
      local pattern = ({ "%-?[%w_]+", "%b[]" })[math.random(2)]
      local left = math.random(select(2, text:gsub(pattern, "")) + 1)
      text = text:gsub(pattern, function()
        left = left - 1
        return left == 0 and words[math.random(#words)]
      end)
      local ok, problem, why = pcall(plsat.parse, text, "fzn")
      assert.is_truthy(ok and (problem or why:find "^%(text%):%d+: "), text .. tostring(problem))
      assert.is_true(not problem or problem:solve { conflicts = 50 }.status ~= nil)
    end
  end)

  it("is built under the controls of the call", function()
    local lines = {}
    for i = 1, 20000 do lines[i] = ("var 1..9: x%d; constraint int_ne(x%d, 5);"):format(i, i) end
    local text, reports = table.concat(lines, "\n") .. "solve satisfy;", 0
    local function wait() -- so that the first pause in the building is past a timeout, and is due to report
      local start = os.clock()
      repeat until os.clock() > start + 0.11
    end
    local function stopped(options)
      local call, pauses = coroutine.create(plsat.parse), 0
      options.yield_every = 0
      local results = { coroutine.resume(call, text, options) }
      while coroutine.status(call) == "suspended" do
        local is_building = debug.traceback(call):find "plsat.open"
        pauses = pauses + (is_building and 1 or 0)
        if is_building and pauses < 30 then wait() end
        results = { coroutine.resume(call) }
      end
      return pauses + reports > 0 and results[3]
    end
    assert.equal("timeout", stopped { timeout = 1 })
    assert.equal("interrupted", stopped { on_progress = function()
      reports = reports + (debug.traceback():find "plsat.build" and 1 or 0)
      return reports == 0
    end })
  end)
end)

describe("the command, on FlatZinc,", function()
  local function run(flags, text, name)
    local folder <close> = shell.folder()
    return shell.run(("cd %s && %s %s %s"):format(folder.path, shell.plsat, flags,
      shell.write(folder / (name or "a.fzn"), text)
      :match "[^/]*$"))
  end
  local function shown(...) return ("x = %d;\n----------\n"):rep(select("#", ...)):format(...) end
  local function digit(goal) return "var {1, 2, 4, 7}: x :: output_var; var bool: hidden; solve " .. goal .. ";" end
  local upwards, downwards = ":: int_search([x], input_order, indomain_min, complete) ",
    ":: int_search([x], first_fail, indomain_max, complete) "

  it("prints one solution, some or all, in the order of the annotation", function()
    assert.same({ shown(7), 0, "" }, { run("", digit(downwards .. "satisfy")) })
    assert.equal(shown(7, 4), (run("-n 2", digit(downwards .. "satisfy"))))
    assert.equal(shown(1, 2, 4, 7) .. "==========\n", (run("-n 9", digit(upwards .. "satisfy"))))
    assert.equal(shown(7, 4, 2, 1) .. "==========\n", (run("-a -p 4 -r 1", digit(downwards .. "satisfy"))))
  end)

  it("prints the best solution, or each better one", function()
    assert.equal(shown(7) .. "==========\n", (run("-f", digit(upwards .. "maximize x"))))
    for _, flag in ipairs { "-a", "-i" } do
      local output = run(flag, digit(upwards .. "maximize x"))
      assert.matches("^x = 1;.*\nx = 7;\n%-+\n=+\n$", output)
      assert.equal(1, select(2, output:gsub("7", "")))
    end
  end)

  it("prints arrays, Booleans and statistics", function()
    local output = run("-s", [[var bool: b :: output_var = true; var 3..3: x;
      array [1..4] of var int: a :: output_array([1..2, 0..1]) = [x, 1, -2, x];
      array [1..0] of var bool: none :: output_array([1..0]) = []; solve minimize x;]])
    assert.matches("b = true;\na = array2d(1..2, 0..1, [3, 1, -2, 3]);\nnone = array1d(1..0, []);\n-", output, 1, true)
    assert.matches("\n%%%%%%mzn%-stat: objective=3\n.*%%%%%%mzn%-stat%-end\n$", output)
  end)

  it("prints sets", function()
    assert.equal("s = {};\nt = array1d(1..2, [1..2 union 5..5, {}]);\n----------\n", (run("",
      "var set of 1..0: s :: output_var; array [1..2] of var set of int: t :: output_array([1..2]) = [{1, 2, 5}, s];"
        .. "solve satisfy;")))
  end)

  it("starts from a warm start, also under a search annotation", function()
    assert.equal(shown(4), (run("", digit(":: warm_start([x], [4]) " .. upwards .. "satisfy"))))
    assert.equal(shown(4), (run("-n 1", digit(":: warm_start([x], [4]) satisfy"))))
    assert.matches("^x = 2;.*\nx = 7;\n%-+\n=+\n$", (run("-i", digit ":: warm_start([x], [2]) maximize x")))
  end)

  it("says when there is no solution, and when it has none in time or is told to stop", function()
    assert.same({ "=====UNSATISFIABLE=====\n", 0, "" },
      { run("-a", "constraint bool_eq(true, false); solve satisfy;") })
    local lines = {}
    for i = 1, 20 do
      table.insert(lines, 1, ("var 1..19: x%d;"):format(i))
      for k = 1, i - 1 do lines[#lines + 1] = ("constraint int_ne(x%d, x%d);"):format(i, k) end
    end
    local pigeons = table.concat(lines, "\n") .. "solve satisfy;"
    assert.same({ "=====UNKNOWN=====\n", 0, "" }, { run("-t 100", pigeons) })
    local folder <close> = shell.folder()
    local stopped = ("timeout --preserve-status -s INT 1 %s %s"):format(shell.plsat,
      shell.write(folder / "a.fzn", pigeons))
    assert.same({ "=====UNKNOWN=====\n", 0, "" }, { shell.run(stopped) })
  end)

  it("knows it by its content, compressed, and from a pipe if it is told #gzip", function()
    local folder <close> = shell.folder()
    local path = shell.write(folder / "model", digit(upwards .. "satisfy"))
    assert.equal(shown(1), (shell.run(shell.plsat .. " " .. path)))
    assert.equal(shown(1), (shell.run(("gzip <%s | %s --flatzinc --solver minisat -"):format(path, shell.plsat))))
    assert.same({ "", 1, "plsat: FlatZinc from a pipe needs --flatzinc\n" },
      { shell.run(shell.plsat .. " - <" .. path) })
  end)

  it("reports a bad file, a bad flag and an annotation that it ignores", function()
    assert.same({ "", 1, "plsat: a.fzn:2: unknown predicate 'f'\n" }, { run("", "\nconstraint f(1); solve satisfy;") })
    assert.same({ "", 1, "plsat: -n takes a whole number, got 'few'; try 'plsat --help'\n" }, { run("-n few", "") })
    assert.same({ shown(1), 0, "plsat: warning: a.fzn:1: the annotation 'restart_luby' is ignored\n" },
      { run("", digit(":: restart_luby(5) " .. upwards .. "satisfy")) })
  end)
end)
