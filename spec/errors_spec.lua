local features = require "support.features"
local plsat = require "plsat"

describe("misuse", function()
  local x, y, a = plsat.var "x", plsat.var "y", plsat.int(0, 5)
  local model = plsat.solve(x)

  -- Each case ends in a statement, since a tail call would hide the line.
  local cases = {
    { "plsat.cnf(x == y)", "bad argument #1 to 'cnf' (formula expected, got boolean; '==' compares, use x:iff(y)" },
    { "local _ = x * true", "formula expected, got boolean" },
    { "local _ = x + nil", "formula expected, got nil" },
    { "local _ = x * 2", "only 0 and 1 are formulas" },
    { "local _ = x * '1'", "formula expected, got string" },
    { "local _ = x + a", "plsat.count or plsat.linear" },
    { "local _ = a + x", "integer expected, got plsat.formula; make it one with plsat.count or plsat.linear" },
    { "local _ = a & x", "plsat.count or plsat.linear", " #integers" },
    { "local _ = x - y", "attempt to subtract with a formula" },
    { "local _ = x < y", "attempt to order formulas" },
    { "local _ = a <= 3", "use a:lt(b) or a:le(b)", " #comparing" },
    { "local _ = a + (a == a)", "integer expected, got boolean; '==' compares, use a:eq(b)" },
    { "plsat.linear{{1, x, y}}", "a pair {coefficient, value} expected at index 1" },
    { "plsat.maxsat{soft = {x, {y}}}", "a pair {formula, weight} expected at index 2 of 'soft'" },
    { "plsat.maxsat({soft = {x}}, {timeout = 1})", "the options go in the same table" },
    { "plsat.sat(x, {solver = {command = {'a'}, quiet = true}})", "takes only the key 'command'" },
    { "plsat.explain{[true] = x}", "a name must be a string or a number, got boolean" },
    { "plsat.parse('p cnf 0 0').vars = {}", "only a problem's 'hard' and 'soft' can be assigned" },
    { "plsat.parse('p cnf 0 0').hard = nil", "a problem's 'hard' cannot be nil; write plsat.TRUE" },
    { "local _ = a * 1.5", "integer expected, got 1.5" },
    { "plsat.ite(x, y)", "bad argument #3 to 'ite' (formula expected, got no value)" },
    { "plsat.const(1)", "boolean expected, got 1" },
    { "plsat.var(3)", "string expected, got 3" },
    { "plsat.var('a\\0b')", "has a null character" },
    { "plsat.vars(-1)", "the count must be from 0" },
    { "plsat.pool()('a', nil)", "key #2 of a pool is nil" },
    { "plsat.all(x)", "list expected, got plsat.formula" },
    { "plsat.all{x, nil, y}", "has a hole at index 2" },
    { "plsat.any{x, [5] = y}", "has a hole at index 2" },
    { "plsat.all{x, n = 1}", "has the stray key 'n'" },
    { "plsat.all{x, [0] = y}", "has the stray key '0'" },
    { "plsat.sum({x}, {y, false})", "bad argument #2 to 'sum' (formula expected at index 2, got boolean" },
    { "plsat.solve{x, 'y'}", "formula expected at index 2, got string" },
    { "plsat.solve{x, nil, y}", "the list has a hole at index 2" },
    { "plsat.solve{early = x, late = {y, true}}", "formula expected at index 2 of 'late', got boolean" },
    { "plsat.solve{[x] = y}", "a name must be a string or a number, got userdata" },
    { "local t = {} t.again = t plsat.solve(t)", "tables are nested more than 16 deep at 'again'" },
    { "plsat.solve(x, {hint = x})", "model or list expected for 'hint', got plsat.formula; write {x, -y, {a, 5}}" },
    { "plsat.solve(x, {hint = {a}})", "at index 1 of 'hint', got plsat.integer; give an integer its value" },
    { "plsat.solve(x, {hint = {x, {a}}})", "a pair {integer, value} expected at index 2 of 'hint'" },
    { "plsat.solve(x, {hint = {{a, 0.5}}})", "whole number expected at index 1 of 'hint', got 0.5" },
    { "plsat.solve(x, {hint = {{x, 2}}})", "true or false expected at index 1 of 'hint', got 2" },
    { "plsat.solve(x, {hint = {[x] = true}})", "the list for 'hint' has the stray key" },
    { "plsat.solve(x, {weights = {}})", "unknown option 'weights'" },
    { "plsat.sample(x, {weights = {x, 5}})", "a pair {formula, weight} expected at index 1 of 'weights'" },
    { "plsat.sample(x, {weights = {{x, -1}}})", "non-negative weight expected at index 1 of 'weights', got -1" },
    { "plsat.sample(x, {weights = {{a, 2}}})", "formula expected at index 1 of 'weights', got plsat.integer" },
    { "plsat.sample(x, {solver = {command = {'cadical'}}})", "an external solver cannot sample" },
    { "plsat.count_models(x, {x, 'y'})", "bad argument #2 to 'count_models' (formula expected at index 2" },
    { "plsat.count_models(x, {timeot = 1})", "unknown option 'timeot'" },
    { "plsat.solver():count_models(nil, {seed = 1})", "option 'seed' belongs to plsat.solver" },
    { "plsat.solver():maxsat{hard = x}", "unknown option 'hard'; known: soft" },
    { "plsat.solver():explain(x)", "table of named formulas expected" },
    { "plsat.solve(x, {memory = '1 MB'})", "non-negative number of bytes expected for 'memory', got string" },
    { "plsat.solve{{x}, {y, 'z'}}", "formula expected at index 2 of clause 2, got string" },
    { "plsat.from_dimacs{{1}, {2, 0}}", "literal expected at index 2 of clause 2, got 0" },
    { "plsat.maximize(x, y)", "list of bits or integer expected" },
    { "plsat.solve(x, 5)", "table of options expected, got 5" },
    { "plsat.solve(x, {timeot = 1})", "unknown option 'timeot'; known: solver, assume, timeout, conflicts, seed" },
    { "plsat.solve(x, {timeout = -1})", "non-negative number of seconds expected for 'timeout'" },
    { "plsat.solve(x, {conflicts = 0.5})", "whole number expected for 'conflicts'" },
    { "plsat.solve(x, {assume = {x, true}})", "formula expected at index 2 of 'assume'" },
    { "plsat.solve(x, {on_progress = 1})", "function expected for 'on_progress'" },
    { "plsat.solve(x, {solver = 'z3'})", "unknown solver 'z3'; built in: minisat" },
    { "plsat.solve(x, {solver = {command = 'kissat -q'}})", "no shell is used" },
    { "plsat.solve(x, {solver = {command = {}}})", "the list for 'command' is empty" },
    { "plsat.solve(x, {solver = 'minisat', proof = 'p'})", "proof" },
    { "plsat.solver():solve{seed = 1}", "option 'seed' belongs to plsat.solver" },
    { "plsat.solver():pop()", "pop without a matching push" },
    { "plsat.solver():core()", "there is no core" },
    { "plsat.solver().add(x)", "solver expected, got plsat.formula" },
    { "local _ = model[x == y]", "a model is indexed by a formula or an integer, got boolean" },
    { "local _ = model.x", "index it with the variable, not its name" },
    { "plsat.int(3, 2)", "the range from 3 to 2 is empty" },
    { "plsat.at_most({x}, 1)", "bad argument #1 to 'at_most' (integer expected, got table)" },
    { "plsat.at_most(1, {x}, {encoding = 'magic'})", "unknown encoding 'magic'; known: auto" },
    { "plsat.linear{{x, 3}}", "whole coefficient expected at index 1" },
    { "plsat.number(plsat.vars(64))", "at most 63 bits" },
    { "plsat.min{}", "the list is empty" },
    { "plsat.partialMaxSat(x, {y, true})", "bad argument #2 to 'partialMaxSat' (formula expected at index 2" },
    { "plsat.partialMaxSat(x, {y}, {sead = 1})", "bad argument #3 to 'partialMaxSat' (unknown option 'sead'" },
    { "plsat.all_different{a, x}", "bad argument #1 to 'all_different' (integer expected at index 2" },
    { "plsat.element(a, {})", "bad argument #2 to 'element' (the list is empty)" },
    { "plsat.int{}", "the list is empty" },
    { "plsat.int{1, 2.5}", "whole number expected at index 2, got 2.5; scale it to a whole number" },
    { "plsat.int(0, 1 / 0)", "got inf; it must fit 64 bits" },
    { "plsat.ints(-1, 0, 1)", "the count must be from 0" },
    { "plsat.ints(2, 1, 0)", "bad argument #3 to 'ints' (the range from 1 to 0 is empty)" },
    { "plsat.ite(x, a, y)", "bad argument #3 to 'ite' (integer expected, got plsat.formula" },
    { "plsat.lexicographic{}", "the list is empty" },
    { "plsat.lexicographic{a, x}", "integer expected at index 2, got plsat.formula" },
    { "plsat.minimize({a, a}, x)", "for several integers use plsat.lexicographic" },
    { "plsat.linear{{19.99, a}}", "got 19.99; scale it to a whole number, such as cents" },
    { "a:le(19.99)", "got 19.99; scale it to a whole number" },
    { "local _ = a / 2", features.integers and "write a // 2 to round down" or "write a:div(2) to round down" },
    { "x:div(2)", "attempt to do arithmetic on a formula" },
    { "a:div(x)", "bad argument #1 to 'div' (integer expected, got plsat.formula" },
    { "a.eq(3)", "call a method with ':', as in object:eq(...)" },
    { "a.le(a)", "call a method with ':', as in object:le(...)" },
    { "x.implies(y)", "call a method with ':'" },
    { "plsat.solver().add(x)", "solver expected, got plsat.formula; call a method with ':', as in object:add(...)" },
    { "plsat.solver().solve { timeout = 1 }", "call a method with ':'" },
    { "plsat.solver().close()", "call a method with ':'" },
    { "model.bits { x }", "call a method with ':'" },
    { "plsat.parse('solve satisfy;', 'fzn').solve { timeout = 1 }", "call a method with ':'" },
    { "a:eq()", "(integer expected, got no value)" },
    { "plsat.implies(x)", "(formula expected, got no value)" },
    { "plsat.solve { { { x }, y } }", "got table; make a list one formula with plsat.all or plsat.any" },
    { "plsat.solver():solve(5)", "bad argument #1 to 'solve' (table of options expected, got 5)" },
    { "local t = {solve = plsat.solver().solve} t:solve()", "calling 'solve' on bad self (solver expected" },
    { "plsat.int(0, '12')", "whole number expected, got string; below 2^53, write it as a number" },
    { "plsat.int(0, '9223372036854775808')", "whole number expected, got string; it must fit 64 bits" },
    { "plsat.int(0, '9007199254740993.0')", "whole number expected, got string)" },
    { "local _ = a ^ 2", "write a * a" },
    { "local _ = a < a + 1", "use a:lt(b) or a:le(b)" },
    { "local _ = x / 2", "attempt to do arithmetic on a formula (make it an integer with plsat.count" },
    { "local _ = (x + y):le(1)", "between formulas '+' is 'or'; write plsat.count{x, y}:le(1)" },
    { "plsat.one_of({a}, {{1}, {1, 2}})", "tuple 2 has 2 values for 1 integers" },
    { "plsat.explain{ok = x, bad = true}", "formula expected for 'bad', got boolean" },
    { "plsat.maxsat{soft = {{x, 1 / 3}}}", "round it to nine decimal places" },
    { "plsat.maxsat{soft = {{x, 1e30}}}", "a float this large may have been rounded, so write it as a decimal string" },
    { "plsat.maxsat{soft = {{x, '1.5'}}}", "weight expected at index 1 of 'soft', got string; write it as a number" },
    { "plsat.maxsat{sofft = {x}}", "unknown option 'sofft'; known: hard, soft" },
    { "plsat.parse('', 'lp')", "unknown format 'lp'" },
  }

  for _, case in ipairs(cases) do
    it("such as `" .. case[1] .. "` is explained at the caller's line" .. (case[3] or ""), function()
      local globals = { plsat = plsat, x = x, y = y, a = a, model = model }
      local ok, message = pcall(load("\n" .. case[1], "=user", "t", globals))
      assert.is_false(ok)
      assert.matches("^user:2: ", message)
      assert.matches(case[2], message, 1, true)
      assert.is_true(plsat.sat(x))
    end)
  end

  it("of a handle that a finalizer has brought back is an error", function()
    local rescued
    setmetatable({ x * plsat.var(), a + 1, plsat.cnf(x), plsat.solve(y), plsat.solver() }, {
      __gc = function(handles) rescued = handles end,
    })
    plsat.memory()
    assert.error_matches(function() return -rescued[1] end, "collected")
    assert.error_matches(function() return -rescued[2] end, "collected")
    assert.error_matches(function() return #rescued[3] end, "collected")
    assert.error_matches(function() return rescued[4][x] end, "collected")
    assert.error_matches(function() return rescued[5]:solve() end, "closed")
  end)
end)
