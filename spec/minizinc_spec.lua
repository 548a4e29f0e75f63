-- MiniZinc itself is the client. Gecode checks it, on MiniZinc's own decompositions.
local shell = require "support.shell"

local function minizinc(solver, flags, model, data)
  local folder <close> = shell.folder()
  local files = shell.write(folder / "model.mzn", 'include "globals.mzn";\n' .. model)
    .. " " .. shell.write(folder / "data.dzn", data or "")
  return shell.run(("MZN_SOLVER_PATH=%s minizinc --solver %s %s %s"):format(shell.quote(shell.build), solver, flags,
    files))
end

local function solutions(solver, model)
  local output, status, errors = minizinc(solver, "-a", model)
  assert.equal(0, status, errors)
  local found = {}
  for solution in output:gmatch "(.-)%-%-%-%-%-%-%-%-%-%-\n" do found[#found + 1] = solution end
  assert.matches("==========\n$", output)
  return found
end

local function flattened(model) return (minizinc("plsat", "-c --output-fzn-to-stdout", model)) end

local function sorted(list) return table.sort(list) or list end

local graph = "array[2..5] of var bool: ns; array[1..5] of var bool: es; array[1..5] of int: from = [2, 3, 4, 2, 5];"
  .. "array[1..5] of int: to = [3, 4, 2, 5, 4];"
local tasks = "array[1..3] of var 0..3: s; array[1..3] of var 0..2: d; constraint d[1] = 2;"
local starts, optional = "array[1..3] of var 0..3: s;", "array[1..3] of var opt 0..3: s;"
local path = "array[1..3] of var bool: ns; array[1..2] of var bool: es; var 1..3: r;"
local boxes = "array[1..2] of var 0..2: x; array[1..2] of var 0..2: y; var 0..2: w;"
local bins = "array[2..4] of var -1..1: bin; array[2..4] of int: w = array1d(2..4, [3, 2, 2]);"
local items = "array[-1..1] of var {-1, 0, 4}: x;"
local counted = items .. "array[3..4] of var -1..2: c;"

-- The variables, the constraint, the predicate that it must come to, and its number of cases if MiniZinc's
-- own library cannot reify it.
local constraints = {
  { "array[1..3] of var 0..3: x;", "all_different(x)", "fzn_all_different_int" },
  { tasks, "disjunctive(s, d)", "fzn_disjunctive" },
  { tasks, "disjunctive_strict(s, d)", "fzn_disjunctive_strict" },
  { tasks .. "var 2..3: b;", "cumulative(s, d, [1, 2, 2], b)", "fzn_cumulative" },
  { boxes, "diffn(x, y, [w, 2], [1, 2])", "fzn_diffn" },
  { boxes, "diffn_nonstrict(x, y, [w, 2], [1, 2])", "plsat_no_overlap_2d" },
  { "array[0..2] of var 4..6: f; array[4..6] of var 0..2: g;", "inverse(f, g)", "plsat_inverse" },
  { "array[1..3] of var 0..2: x;", "table(x, [|0, 1, 2|2, 2, 0|0, 1, 1|5, 0, 0|])", "plsat_table_int" },
  { "array[3..6] of var 3..6: x;", "circuit(x)", "plsat_circuit", cases = 4 ^ 4 },
  { "array[0..3] of var 0..3: x;", "subcircuit(x)", "plsat_subcircuit", cases = 4 ^ 4 },
  { "array[1..5] of var 1..2: x;", "regular(x, 2, 2, [|1, 2|1, 0|], 1, {1})", "plsat_regular", cases = 2 ^ 5 },
  { graph, "connected(from, to, ns, es)", "plsat_connected", cases = 2 ^ 9 },
  { graph .. "var 2..5: r;", "dreachable(from, to, r, ns, es)", "plsat_reachable", cases = 2 ^ 11 },
  { optional, "disjunctive(s, [2, 0, 2])", "plsat_no_overlap" },
  { optional, "disjunctive(s, [2, 1, 2])", "plsat_no_overlap_strict" },
  { optional .. "var 0..2: d;", "disjunctive_strict(s, [2, d, 0])", "plsat_no_overlap_strict" },
  { optional, "cumulative(s, [2, 1, 2], [1, 2, 1], 2)", "plsat_cumulative" },
  { starts, "disjunctive(s, [2, 1, 1])", "fzn_disjunctive_strict" },
  { starts, "cumulative(s, [2, 1, 1], [2, 2, 2], 3)", "fzn_disjunctive_strict" },
  { starts, "alldifferent(s)", "fzn_all_different_int" },
  { "array[1..2, 1..2] of var 0..3: x;", "all_different(x)", "fzn_all_different_int" },
  { "array[1..3] of var bool: x;", "table(x, [|true, false, true|false, false, true|])", "plsat_table_int", cases = 8 },
  { "array[1..5] of var 0..2: x;", "regular(x, 2, 0..1, array2d(1..2, 0..1, [1, 2, 1, 0]), 1, {1})", "plsat_regular",
    cases = 3 ^ 5 },
  { "array[1..4] of var 1..3: x;", 'regular(x, "1* (2 | 3)+ 1")', "plsat_regular", cases = 3 ^ 4 },
  { "array[1..3] of var 1..3: f; array[1..3] of var 1..3: g;", "g = inverse(f)", "plsat_inverse", is_plain = true },
  { graph, "dconnected(from, to, ns, es)", "plsat_reachable", cases = 2 ^ 9 },
  { graph .. "var 2..5: r;", "reachable(from, to, r, ns, es)", "plsat_reachable", cases = 2 ^ 11 },
  { path, "dreachable(3, 2, [1, 2], [2, 3], r, ns, es)", "plsat_reachable", cases = 3 * 2 ^ 5 },
  { path, "reachable(3, 2, [1, 2], [2, 3], r, ns, es)", "plsat_reachable", cases = 3 * 2 ^ 5 },
  { bins, "bin_packing(4, bin, w)", "plsat_bin_packing_capa" },
  { bins, "bin_packing_capa(array1d(0..1, [5, 3]), bin, w)", "plsat_bin_packing_capa" },
  { bins .. "array[-1..0] of var 2..5: l;", "bin_packing_load(l, bin, w)", "plsat_bin_packing_load" },
  { bins, "max(bin_packing_load(bin, w)) <= 3", "plsat_bin_packing_load", is_plain = true },
  { counted, "global_cardinality(x, array1d(3..4, [4, 0]), c)", "plsat_global_cardinality" },
  { counted, "global_cardinality_closed(x, array1d(3..4, [4, -1]), c)", "plsat_global_cardinality" },
  { "array[0..3] of var 0..3: x;", "global_cardinality(x, array1d(0..3, 0..3), x)", "plsat_global_cardinality" },
  { items, "global_cardinality(x, [4, 0], [1, 0], [2, 1])", "fzn_global_cardinality_low_up" },
  { items, "global_cardinality_closed(x, [4, 0], [1, 0], [2, 1])", "fzn_global_cardinality_low_up" },
  { items .. "var 0..4: n;", "nvalue(n, x)", "plsat_nvalue" },
  { items .. "var {0, 4, 3000}: y;", "nvalue([x[-1], y, x[0], 3004 - y]) = 3", "plsat_nvalue", is_plain = true },
  { "var set of 1..4: a; var set of 2..5: b;", "card(a intersect b) = 2", "array_bool_and" },
  { "var -5..5: a; var -3..3: b;", "a div b + a mod b = pow(b, 2) - max([a, b, 1])", "int_div" },
}

describe("MiniZinc #posix #slow", function()
  for _, case in ipairs(constraints) do
    local model = ("%s constraint %s;"):format(case[1], case[2])
    it("finds Gecode's solutions of " .. case[2], function()
      assert.matches("constraint " .. case[3] .. "(", flattened(model), 1, true)
      local expected = sorted(solutions("gecode -G std", model))
      assert.same(expected, sorted(solutions("plsat", model)))
      if case.is_plain then return end

      local negated = ("%s constraint not (%s);"):format(case[1], case[2])
      if case[3]:find "^fzn_" or case[3]:find "^plsat_" then
        assert.matches("constraint " .. case[3] .. "_reif(", flattened(negated), 1, true)
      end
      assert.equal(case.cases and case.cases - #expected or #solutions("gecode -G std", negated),
        #solutions("plsat", negated))
    end)
  end

  it("reads counts and loads that have no range, also where they are reified", function()
    for _, constraint in ipairs { "global_cardinality(x, [0, 4], c)", "nvalue(c[1], x) /\\ c[2] = 0",
      "bin_packing_load(c, [x[i] div 4 + 1 | i in -1..1], [1, 2, 4])" } do
      local model = items .. "array[1..2] of var int: c; var bool: b; constraint %s; solve maximize c[1];"
      local expected = minizinc("gecode -G std", "", model:format(constraint)):match "c = %[%d+"
      assert.equal(expected, minizinc("plsat", "", model:format(constraint)):match "(c = %[%d+).*==========")
      local reified = ("(b -> %s) /\\ (not b -> c[1] = 0)"):format("(" .. constraint .. ")")
      assert.equal(expected, minizinc("plsat", "", model:format(reified)):match "c = %[%d+")
    end
  end)

  it("offers plsat's own constraints for planning", function()
    local model = [[include "plsat.mzn"; array[1..3] of var 0..30: s; array[1..3] of int: d = [2, 3, 4];
      constraint plsat_no_overlap_setup(s, d, [true, true, true], [1, 2, 1], 2, [0, 5, 1, 0]);
      constraint forall (i in 1..3) (plsat_fits(s[i], d[i], [0, 8], [6, 40]));
      constraint plsat_reservoir(s, [-1, -1, 2], [true, true, true], 0, 9);
      solve minimize max(i in 1..3)(s[i] + d[i]); output ["\(s)"];]]
    assert.matches("[4, 11, 0]\n----------\n==========", minizinc("plsat", "", model), 1, true)
    model = [[include "plsat.mzn"; array[1..3] of var 1..3: next; array[1..2] of var 0..99: begin; var int: length;
      array[1..9] of int: d = [0, 1, 5, 7, 0, 2, 3, 8, 0];
      constraint length in 0..99 /\ plsat_routes(next[1..2], [1, 1], begin, [true, true], [2, 3], [0, 0], [0, 0],
        [next[3] ], [1], [1], [9], [0], [99], length, 3, d, d);
      solve minimize length; output ["\(next) \(length)"];]]
    assert.matches("[2, 3, 1] 6\n----------\n==========", minizinc("plsat", "", model), 1, true)
  end)

  it("has a case above for each global that the manual says stays whole", function()
    local manual <close> = assert(io.open "docs/minizinc.md")
    local claims = 0
    for names in manual:read "a":match "| MiniZinc's | become |\n(.-)\n\n":gmatch "| (`[^|]*)|[^\n]*" do
      for name in names:gmatch "`([%w_]+)`" do
        local is_tested = false
        for _, case in ipairs(constraints) do is_tested = is_tested or case[2]:find("^" .. name .. "%(") ~= nil end
        assert.is_true(is_tested, name)
        claims = claims + 1
      end
    end
    assert.is_true(claims > 0)
  end)

  it("gets Gecode's first solution under first_fail and the orders of values", function()
    local model = [[var {1, 2, 3, 20, 31, 60}: x; var {0, 7, 8, 90}: y; var {2, 5, 6, 7, 40}: z;
      constraint x != y + 13 /\ z != y - 1 /\ z != y + 2 /\ x != z - 1;
      solve :: int_search([x, z, y], first_fail, %s) satisfy;]]
    for _, order in ipairs { "indomain_min", "indomain_max", "indomain_median" } do
      assert.equal(minizinc("gecode -G std", "", model:format(order)), (minizinc("plsat", "", model:format(order))))
    end
    -- Gecode takes the median in its place. These are the values nearest to 45, 21 and 30.5.
    assert.matches("x = 31;\ny = 8;\nz = 6;", (minizinc("plsat", "", model:format "indomain_middle")))
  end)

  it("passes on warm starts, empty sets and a float objective", function()
    assert.matches("x = [17, 4]", minizinc("plsat", "", [[array[1..2] of var 0..40: x; constraint x[1] > x[2];
      solve :: warm_start_array([warm_start(x, [17, <>]), warm_start([x[2] ], [4])]) satisfy;]]), 1, true)
    assert.matches("^teams = %[%];\nnobody = [{}1.0]+;\nx = 2;", (minizinc("plsat", "",
      "array[1..0] of var set of 1..3: teams; var set of 1..0: nobody; var 1..2: x; solve maximize x;")))
    for _, objective in ipairs { "2.75 * a + 0.1 * b - 0.3", "(a + 2 * b) / 3", "sqrt(2.0) * a + ln(5.0) * b" } do
      local model = "var 0..3: a; var 0..4: b; constraint a + b <= 5; solve maximize " .. objective .. ";"
      assert.equal(minizinc("gecode -G std", "", model):match "a = .-=====",
        minizinc("plsat", "", model):match "a = .-=====")
    end
  end)

  it("gets solutions in Gecode's order, under search annotations", function()
    local queens = [[array[1..6] of var 1..6: q; array[1..2] of var bool: b;
      constraint all_different(q) /\ all_different([q[i] + i | i in 1..6]) /\ all_different([q[i] - i | i in 1..6]);
      solve :: seq_search([bool_search(b, input_order, indomain_max), int_search(q, input_order, %s)]) satisfy;]]
    for _, order in ipairs { "indomain_min", "indomain_max", "indomain_split", "indomain_reverse_split" } do
      assert.same(solutions("gecode -G std", queens:format(order)), solutions("plsat", queens:format(order)))
    end
  end)

  it("optimises a model with data, and passes on every flag", function()
    local model = [[int: n; array[1..n] of int: d; array[1..n] of var 0..99: s; constraint disjunctive(s, d);
      solve minimize sum(i in 1..n)(s[i] + d[i]); output ["total \(sum(i in 1..n)(s[i] + d[i]))\n"];]]
    for _, flags in ipairs { "", "-a", "-i -f -r 3 -p 2 --time-limit 60000" } do
      assert.matches("total 20\n%-+\n=+\n$", (minizinc("plsat", flags, model, "n = 4; d = [4, 1, 3, 2];")))
    end
    assert.matches("solveTime=", (minizinc("plsat", "-s", model, "n = 1; d = [1];")))
  end)

  it("shows the refusal of other floats", function()
    local _, status, errors = minizinc("plsat", "", "var 0.0..1.0: f; solve maximize f;")
    assert.same({ 1, "1: floats are supported only" }, { status, errors:match "%d+: floats are supported only" })
  end)
end)
