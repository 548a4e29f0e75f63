-- A `var int` with no range.
local flatzinc = require "support.flatzinc"
local plsat = require "plsat"
local shell = require "support.shell"

local function parse(text) return assert(plsat.parse(text, "fzn")) end

--- Takes a file's integers' domains away. Gives the new text, and the values that each has lost.
local function without_domains(text, is_taken)
  local lost = {}
  return text:gsub("var ([^:\nb]+): (v%d+)", function(domain, name)
    if not is_taken() then return nil end
    local values, low, high = {}, domain:match "^(%-?%d+)%.%.(%-?%d+)$"
    for value = tonumber(low) or 1, tonumber(high) or 0 do values[#values + 1] = value end
    for value in (low and "" or domain):gmatch "%-?%d+" do values[#values + 1] = tonumber(value) end
    lost[#lost + 1] = { name = name, values = values }
    return "var int: " .. name
  end), lost
end

local function outcome(text)
  local result = parse(text):solve { conflicts = 100000 }
  return { result.status, result.objective or result.reason, result.objective and result.reason }
end

describe("a FlatZinc integer with no range", function()
  for seed, name in ipairs(flatzinc.names) do
    it("loses no solution of " .. name .. ", and overflows nothing", function()
      math.randomseed(seed)
      for _ = 1, 25 do
        local text, names, expected = flatzinc.random(name)
        local free, lost = without_domains(text, function() return math.random(3) > 1 end)
        local problem, why = plsat.parse(free, "fzn")
        assert.is_truthy(problem, free .. tostring(why))
        for _, variable in ipairs(lost) do
          problem.hard = problem.hard * problem.vars[variable.name]:eq(plsat.int(variable.values))
        end
        assert.same(expected, flatzinc.solutions(plsat, problem, names), free)
        if expected[1] then assert.is_truthy(parse(free):solve { conflicts = 100000 }.model, free) end
      end
    end)
  end

  it("gets the bounds that follow from the constraints, with no assumption", function()
    for constraints, expected in pairs {
      ["int_le(3000000000, x); int_lt(x, y); int_le(y, 3000000009)"] = { 3000000000, 3000000008 },
      ["int_lin_eq([3, -7], [x, d], 0)"] = { 0, 21 },
      ["int_le(0, x); int_le(0, y); int_lin_le([2, 5], [x, y], 11)"] = { 0, 5 },
      ["int_times(d, 4000000000, y); int_plus(y, 1, x)"] = { 1, 36000000001 },
      ["int_times(x, x, y); int_le(y, 50)"] = { -7, 7 },
      ["int_times(x, y, 12)"] = { -12, 12 },
      ["int_abs(x, d)"] = { -9, 9 },
      ["int_max(x, y, d); int_min(x, y, -3)"] = { -3, 9 },
      ["array_int_element(y, [5, 70000000000, -2], x)"] = { -2, 70000000000 },
      ["int_pow(d, 12, x); int_le(0, x)"] = { 0, 282429536481 },
      ["set_in(y, {4, 8}); int_eq(x, y)"] = { 4, 8 },
      ["plsat_table_int([x, y], [1, 2, 6, 3])"] = { 1, 6 },
    } do
      local problem = parse(("var 0..9: d; var int: x; %s constraint %s; solve satisfy;")
        :format(constraints:find "[%[ (]y" and "var int: y;" or "", (constraints:gsub(";", "; constraint"))))
      assert.same({ expected, {} }, { { problem.vars.x:bounds() }, problem.warnings }, constraints)
    end
    assert.same({ 2, 5 }, { parse "var int: x; array [1..1] of var 2..5: a = [x]; solve satisfy;".vars.x:bounds() })
  end)

  it("has solutions and optima past 32 bits", function()
    local problem = parse "var int: x; constraint int_le(5000000000000, x); solve minimize x;"
    assert.same({ "optimal", 5000000000000 }, { problem:solve().status, problem:solve().objective })
    assert.same({ "optimal", 7 }, outcome [[var int: cost; var 0..7: n;
      constraint int_lin_le([900000000, -1], [n, cost], 0); solve maximize n;]])
    assert.same({ "optimal" }, outcome "var int: x; constraint int_le(9223372036854775807, x); solve satisfy;")
    assert.same({ "optimal" }, outcome [[var int: x; var int: y; constraint int_times(x, x, y);
      constraint int_le(3000000000, x); solve satisfy;]])
  end)

  it("leaves a verdict open if it may rest on an assumed bound", function()
    local problem = parse "\nvar int: x; var int: y; constraint int_le(x, y); solve maximize x;"
    assert.equal("(text):2: no 64-bit bounds could be inferred for 'x' and 1 other variable; the search covers "
      .. "-9223372036854775807..9223372036854775807 for 'x'", problem.assumption)
    assert.same({ problem.assumption }, problem.warnings)
    local result = problem:solve()
    assert.same({ "feasible", "assumption", math.maxinteger }, { result.status, result.reason, result.objective })
    assert.is_nil(result.bound)

    -- The only solutions are past 64 bits: 2^63, and 10^20 reached in two steps.
    assert.same({ "unknown", "assumption" },
      outcome "var int: x; constraint int_lt(9223372036854775807, x); solve satisfy;")
    assert.same({ "feasible", 0, "assumption" }, outcome [[var 0..1: n; var int: x; var int: y;
      constraint int_lin_le([10000000000, -1], [n, x], 0); constraint int_lin_le([10000000000, -1], [x, y], 0);
      solve maximize n;]])
  end)

  it("leaves it open for a chain of doublings just when the last number does not fit", function()
    for _, length in ipairs { 10, 29, 33, 58, 66, 80 } do
      local lines = { "var 0..1: x0;" }
      for i = 1, length do
        lines[i + 1] = ("var int: x%d; constraint int_lin_le_reif([2, -1], [x%d, x%d], 0, on);"):format(i, i - 1, i)
      end
      local text = "var bool: on; constraint bool_eq(on, true);" .. table.concat(lines) .. "solve maximize x0;"
      assert.same(length < 63 and { "optimal", 1 } or { "feasible", 0, "assumption" }, outcome(text))
    end
  end)

  it("gives a verdict that cannot rest on one", function()
    local function declared(text) return "var int: x; var int: y; var int: z; var 0..1: a; var 0..1: b;" .. text end
    for text, expected in pairs {
      -- A better solution would have bounds.
      ["constraint int_le(4, x); constraint int_times(x, x, y); constraint int_le(y, z); solve minimize z;"] = 16,
      -- Linear constraints have a small solution if they have any.
      ["constraint int_lt(x, y); constraint int_lt(y, z); constraint int_lt(z, x); solve satisfy;"] = false,
      ["constraint int_lin_eq([2, 4], [x, y], 7); solve satisfy;"] = false,
      ["constraint int_plus(y, z, x); constraint int_lin_le([1, -1], [x, y], 12); solve maximize z;"] = 12,
      -- The conflict is among the other variables.
      ["constraint int_times(x, y, z); constraint int_ne(a, b); constraint int_eq(a, b); solve satisfy;"] = false,
      ["constraint int_times(x, y, z); constraint int_lt(a, b); solve maximize a;"] = 0,
    } do
      assert.same(expected and { "optimal", expected } or { "unsatisfiable" }, outcome(declared(text)), text)
    end
  end)

  it("is bounded by a system of linear equations that determines it", function()
    math.randomseed(3)
    for count = 2, 12 do
      local lines, names, values = {}, {}, {}
      for i = 1, count do
        names[i], values[i] = "x" .. i, math.random(-50, 50)
        lines[i] = ("var int: x%d :: output_var;"):format(i)
      end
      for row = 1, count do
        local weights, total = {}, 0
        for i = 1, count do
          weights[i] = i == row and 100 or math.random(4) * (math.random(2) * 2 - 3)
          total = total + weights[i] * values[i]
        end
        lines[count + row] = ("constraint int_lin_eq([%s], [%s], %d);")
          :format(table.concat(weights, ","), table.concat(names, ","), total)
      end
      local problem, found = parse(table.concat(lines) .. "solve satisfy;"), {}
      assert.equal("complete", problem:each_solution(function(model)
        for i = 1, count do found[#found + 1] = model[problem.vars[names[i]]] end
      end, { conflicts = 1000 }))
      assert.same({ values, {} }, { found, problem.warnings })
    end
  end)

  it("is not bounded by equations that depend on each other", function()
    assert.is_string(parse [[var int: x; var int: y; var int: z; constraint int_lin_eq([1, 3, 7], [x, y, z], 1);
      constraint int_lin_eq([3, 1, 2], [x, y, z], 2); constraint int_lin_eq([10, 6, 13], [x, y, z], 7);
      solve satisfy;]].assumption)
  end)

  it("gives the solution that a range of 32 bits gives, and reports it as a model of the problem", function()
    local text = [[var #: x; var #: y; var #: z; var #: w; var bool: b; constraint int_lt_reif(x, y, b);
      constraint int_lin_eq([10007, -7919, 4001, 613], [x, y, z, w], 5); solve satisfy;]]
    local ranged, free = parse((text:gsub("#", "-2147483647..2147483647"))), parse((text:gsub("#", "int")))
    local expected, model = ranged:solve { conflicts = 100 }.model, free:solve { conflicts = 100 }.model
    for name, variable in pairs(ranged.vars) do assert.equal(expected[variable], model[free.vars[name]]) end
    assert.is_true(model[free.hard])
  end)

  it("has its solutions within 32 bits listed first, and none listed twice", function()
    local problem, found = parse [[var 1..3: x :: output_var; var int: y; var int: z; constraint int_times(y, y, z);
      var int: u :: output_var; var bool: b; constraint int_eq_reif(u, 7, b); var bool: c;
      constraint int_eq_reif(u, -6000000000, c); constraint bool_clause([b, c], []); solve satisfy;]], {}
    problem:each_solution(function(model) found[#found + 1] = model[problem.vars.u] end)
    assert.same({ 7, 7, 7, -6000000000, -6000000000, -6000000000 }, found)
  end)

  it("has an optimum proved where a value outside the searched range leads to a conflict", function()
    assert.same({ "optimal", 15 * 45 }, outcome [[var int: x; var int: y; var int: area;
      constraint int_lin_eq([3, 1], [x, y], 90); constraint int_times(x, y, area); solve maximize area;]])
  end)

  it("fits 64 bits beside a declared range that propagation has narrowed", function()
    assert.same({ "optimal", 0 }, outcome [[var int: x; var -40..40: d; constraint int_le(100, x);
      constraint int_times(x, d, d); solve maximize d;]])
  end)

  it("leaves the verdict open if even its least value would overflow a constraint", function()
    assert.same({ "unknown", "assumption" }, outcome [[var int: x; var int: y; constraint int_le(5000000000, x);
      constraint int_times(x, x, y); solve satisfy;]])
  end)

  it("has no solution to list where the equations have none in integers", function()
    local problem = parse [[var int: x :: output_var; var int: y; var int: z;
      constraint int_lin_eq([7, 3, -4], [x, y, z], 2); constraint int_lin_eq([5, -3, 10], [x, y, z], 3);
      solve satisfy;]]
    assert.equal("complete", problem:each_solution(error, { conflicts = 100 }))
  end)

  it("does not take a script's own rules for the file's", function()
    local problem = parse "var int: x; var int: y; constraint int_lt(x, y); solve satisfy;"
    local too_large = problem.vars.x:eq(math.maxinteger)
    assert.same({ status = "unknown", reason = "assumption" }, problem:solve { assume = { too_large } })
    problem.hard = problem.hard * too_large
    assert.same({ status = "unknown", reason = "assumption" }, problem:solve())
  end)

  it("has its solutions listed, as all of them only if that is certain", function()
    local function listed(text)
      local problem, found = parse("var int: x :: output_var; var int: y;" .. text .. "solve satisfy;"), {}
      local ending = problem:each_solution(function(model) found[#found + 1] = model[problem.vars.x] end)
      return { ending, #found, #found == 1 and found[1] or nil }
    end
    assert.same({ "complete", 3 }, listed "constraint set_in(x, 1..3); constraint int_lt(x, y);")
    assert.same({ "complete", 1, 2 }, listed "constraint int_eq(x, y); constraint int_plus(x, y, 4);")
    assert.same({ "complete", 0 }, listed "constraint int_lt(x, y); constraint int_lt(y, x);")
    assert.same({ "assumption", 2 }, listed "constraint int_le(9223372036854775806, x);")
    assert.error_matches(function() parse "solve satisfy;":each_solution {} end, "function expected, got table")
  end)

  it("makes the command warn in place of a verdict that is open, and only then", function()
    local folder <close> = shell.folder()
    local function run(flags, text)
      shell.write(folder / "a.fzn", "var int: x :: output_var;" .. text)
      return { shell.run(("cd %s && %s %s a.fzn"):format(folder.path, shell.plsat, flags)) }
    end
    assert.same({ "x = 6000000000;\n----------\n==========\n", 0, "" },
      run("", "constraint int_le(6000000000, x); solve minimize x;"))
    for _, case in ipairs {
      { "", "solve maximize x;", "x = 9223372036854775807;\n----------\n", "better solutions" },
      { "", "constraint int_lt(9223372036854775807, x); solve satisfy;", "=====UNKNOWN=====\n", "solutions" },
      { "-a", "constraint int_le(9223372036854775807, x); solve satisfy;", "x = 9223372036854775807;\n----------\n",
        "more solutions" },
    } do
      local ran = run(case[1], case[2])
      assert.equal(case[3], ran[1])
      assert.matches("^plsat: warning: a.fzn:1: no 64.* for 'x'; .* may be " .. case[4] .. " outside", ran[3])
    end
  end)
end)
