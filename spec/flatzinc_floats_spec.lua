local plsat = require "plsat"
local shell = require "support.shell"

local function parse(text) return assert(plsat.parse(text, "fzn")) end

local TWO = [[var 0..6: a :: output_var; var -2..5: b :: output_var; var float: fa; var -2.0..5.0: fb;
  constraint int2float(a, fa); constraint int2float(b, fb);]]

describe("a FlatZinc float that is linear over integers", function()
  it("gives the optimum that brute force finds in hundredths", function()
    math.randomseed(1)
    for _ = 1, 200 do
      local p, q, offset, most = math.random(-999, 999), math.random(-999, 999), math.random(-99, 99), math.random(900)
      local sign, best = math.random(2) * 2 - 3, nil
      for row = 0, 7 * 8 - 1 do
        local a, b = row % 7, row // 7 - 2
        local value = sign * (p * a + q * b + offset)
        if 110 * a + 35 * b < most and (not best or value > best) then best = value end
      end
      local result = parse(("var float: worth;" .. TWO .. [[constraint float_lin_lt([1.1, 0.35], [fa, fb], %.2f);
        constraint float_lin_eq([%.2f, -1.0, %.2f], [fa, worth, fb], %.2f); solve %s worth;]])
        :format(most / 100, p / 100, q / 100, -offset / 100, sign > 0 and "maximize" or "minimize")):solve()
      best = sign * best / 100
      assert.same({ "optimal", best, best }, { result.status, result.objective, result.bound })
    end
  end)

  it("may be built of sums, products and quotients, in any order", function()
    local problem = parse("float: rate = 1.5e-1; var float: g; var float: h; var float: k; var float: same = k;" .. TWO
      .. [[constraint float_div(h, 3.0, k); constraint float_plus(g, fb, h); constraint float_times(fa, rate, g);
      array [1..2] of var 0.0..1.0: capped = [g, 0.5]; var bool: low;
      constraint float_le_reif(capped[1], 0.5, low); constraint bool_eq(low, true); solve maximize same;]])
    local result, k = problem:solve(), problem.vars.k
    assert.same({ 3, 5 }, { result.model[problem.vars.a], result.model[problem.vars.b] })
    assert.equal(545 * k.denominator, 300 * result.model[k.numerator])
  end)

  it("keeps the optimum that the noise in a calculated bound would cut off", function()
    for _, case in ipairs {
      { "0.1", "0.5999999999999999" }, { "0.3333333333333333", "2.0" }, { "0.6666666666666667", "4.0" },
      { "1.414213562373095", "8.48528137423857" }, { "2.718281828459045", "16.30969097075427" },
    } do
      local problem = parse(("var 0.0..%s: worth;%s constraint float_times(%s, fa, worth); solve maximize worth;")
        :format(case[2], TWO, case[1]))
      local result = problem:solve()
      assert.equal(6, result.model[problem.vars.a])
      assert.near(tonumber(case[2]), result.objective, 1e-10)
    end
  end)

  it("keeps to a bound that has been typed", function()
    local text = "var 0.3..%s: worth;" .. TWO .. "constraint float_times(0.1, fa, worth); solve %s worth;"
    assert.equal(0.4, parse(text:format("0.4999999999", "maximize")):solve().objective)
    assert.equal(0.3, parse(text:format("1e300", "minimize")):solve().objective)
    assert.near(0.1 * 2 ^ 0.5 * 3,
      parse(text:format("1e300", "minimize"):gsub("0%.1,", "0.1414213562373095,")):solve().objective, 1e-10)
  end)

  it("is printed by the command", function()
    local folder <close> = shell.folder()
    local path = shell.write(folder / "a.fzn", "var float: worth :: output_var;" .. TWO .. [[
      array [1..2] of var float: both :: output_array([1..2]) = [fb, 0.25];
      constraint float_lin_eq([0.1, 2.5, -1.0], [fa, fb, worth], 0.0); solve maximize worth;]])
    local output = shell.run(shell.plsat .. " -s " .. path)
    assert.matches("^worth = 13.1;\na = 6;\nb = 5;\nboth = array1d%(1..2, %[5.0, 0.25%]%);\n%-+\n=+\n", output)
    assert.matches("objective=13.1\n", output)
  end)
end)

describe("a FlatZinc float with constants that must be rounded", function()
  local function printed(value) return ("%.15e"):format(value) end

  --- Declares integers x1, x2, ... with the range, and the floats f1, f2, ... that equal them.
  local function integers(count, range)
    local lines, names = {}, {}
    for i = 1, count do
      lines[i] = ("var %s: x# :: output_var; var float: f#; constraint int2float(x#, f#);"):format(range):gsub("#", i)
      names[i] = "f" .. i
    end
    return table.concat(lines), table.concat(names, ", ")
  end

  local function count_of(problem)
    local count = 0
    assert.equal("complete", problem:each_solution(function() count = count + 1 end))
    return count
  end

  it("compares multiples of a square root as the multiples themselves compare", function()
    local holds = {
      eq = function(d) return d == 0 end, ne = function(d) return d ~= 0 end,
      le = function(d) return d <= 0 end, lt = function(d) return d < 0 end,
    }
    math.randomseed(2)
    for _ = 1, 25 do
      local root = math.sqrt(({ 3, 5, 7, 11 })[math.random(4)]) * 10 ^ math.random(-25, 25)
      local p, q, total = math.random(-5, 5), math.random(-5, 5), math.random(-9, 9)
      for relation, test in pairs(holds) do
        local expected = 0
        for row = 0, 48 do expected = expected + (test(p * (row % 7 - 3) + q * (row // 7 - 3) - total) and 1 or 0) end
        for ending, count in pairs {
          [""] = expected, ["_reif, true"] = expected, ["_reif, false"] = 49 - expected, ["_imp, true"] = expected,
          ["_imp, false"] = 49,
        } do
          local suffix, control = ending:match "^([%l_]*)(.*)$"
          local text = integers(2, "-3..3") .. ("constraint float_lin_%s%s([%s, %s], [f1, f2], %s%s); solve satisfy;")
            :format(relation, suffix, printed(p * root), printed(q * root), printed(total * root), control)
          assert.equal(count, count_of(parse(text)), text)
        end
      end
    end
  end)

  it("has a tolerance that follows the values, however wide the range is", function()
    for _, range in ipairs { "0..1000000000", "-1000000000..1000000000", "int" } do
      local result = parse(integers(1, range) .. ("constraint float_lin_le([%s], [f1], %s); solve maximize x1;")
        :format(printed(math.log(3)), printed(17 * math.log(3)))):solve()
      assert.equal(17, result.objective, range)
    end
  end)

  it("tells apart coefficients that differ in their 15th digit", function()
    for best = 1, 2 do
      local problem = parse(integers(2, "0..1") .. ([[constraint int_plus(x1, x2, 1); var float: worth;
        constraint float_lin_eq([7.0000000000001%d, 7.0000000000001%d, -1.0], [f1, f2, worth], 0.0);
        solve maximize worth;]]):format(5 - best, 2 + best))
      assert.same({ 1, {} }, { problem:solve().model[problem.vars["x" .. best]], problem.warnings })
    end
  end)

  it("optimises fractions whose common denominator does not fit, and weights of very different sizes", function()
    for _, weight in ipairs { function(i) return 1 / (1000 + i) end, function(i) return 3.7 ^ -i end } do
      local declared, names = integers(16, "0..1")
      local weights = {}
      for i = 1, 16 do weights[i] = printed(weight(i)) end
      local result = parse(declared .. ([[var float: cost; constraint float_lin_eq([%s, -1.0], [%s, cost], 0.0);
        constraint int_lin_eq([1%s], [%s], 2); solve minimize cost;]])
        :format(table.concat(weights, ", "), names, (", 1"):rep(15), (names:gsub("f", "x")))):solve()
      assert.equal("optimal", result.status)
      assert.near(weight(15) + weight(16), result.objective, 1e-17)
    end
  end)

  it("warns where rounding can change the answer, and only there", function()
    local function warnings(range, text) return parse(integers(1, range) .. "var float: g;\n" .. text).warnings end
    local times = "constraint float_times(1.098612288668110, f1, g);"
    assert.same({}, warnings("0..9", times .. "constraint float_le(g, 5.0); solve maximize g;"))
    assert.same({}, warnings("0..999999", "constraint float_eq(g, f1); constraint float_lt(g, 3.141592653589793);"
      .. "solve satisfy;"))
    assert.matches("^%(text%):2: a coefficient of the objective keeps only 6 digits",
      warnings("0..1000000000000", times .. "solve maximize g;")[1])
    assert.matches("^%(text%):2: this constraint has inexact floats.* 14 digits, and solutions may be missed$",
      warnings("0..9", times .. "constraint float_lt(g, 5.0); solve satisfy;")[1])
    assert.matches("6 digits, and a solution may break it by that much$",
      warnings("0..1000000000000", times .. "constraint float_le(g, 5.0); solve satisfy;")[1])
  end)

  it("warns if the constant term keeps no digit", function()
    for _, case in ipairs {
      { "0..1000000000", "float_lin_le([-17320.50807568877], [f1], -1e-6)" },
      { "0..100000000", "float_lin_le([-3e12], [f1], -70.0)" },
      { "0..1000000", "float_lin_eq([773413174805851.0], [f1], 362.25)" },
      { "0..10", "float_lin_le([-1.0], [f1], -2e-16)" },
    } do
      local problem = parse(integers(1, case[1]) .. "constraint " .. case[2] .. "; solve satisfy;")
      assert.matches(" 0 digits, and a solution may break it by that much$", problem.warnings[1] or "", case[2])
    end
  end)

  it("does not warn of constants that cancel", function()
    assert.same({}, parse(integers(2, "0..9") .. [[var float: g; var float: h;
      constraint float_plus(f1, 1.098612288668110, g); constraint float_plus(f2, 1.098612288668110, h);
      constraint float_le(g, h); solve satisfy;]]).warnings)
  end)

  it("warns again of a constraint that keeps fewer digits than those before it", function()
    local rough = "\nconstraint float_lin_le([1.098612288668110], [f1], 5.0);"
    local rougher = "\nconstraint float_lin_le([1.098612288668110, 0.001], [f1, f2], 5.0);"
    local warnings = parse(integers(2, "0..1000000000000") .. rough .. rough .. rougher .. rough .. "solve satisfy;")
      .warnings
    assert.equal(2, #warnings)
    assert.matches("^%(text%):2: .* 6 digits", warnings[1])
    assert.matches("^%(text%):4: .* 2 digits", warnings[2])
  end)

  it("keeps its whole coefficients exact beside a constant of 16 to 19 digits", function()
    for _, range in ipairs { "int", "0..2000000000000000000" } do
      for digits = 15, 18 do
        local text = integers(1, range) .. ("constraint float_le(1e%d, f1); solve minimize x1;"):format(digits)
        -- The manual allows an error of about 4e-15 of the terms, which add up to at most 3e18.
        assert.near(10 ^ digits, parse(text):solve().objective, 1.5e4)
      end
    end
  end)

  it("is refused if a term that matters would keep no digit", function()
    for _, case in ipairs {
      { "int", "float_le(1e19, f1)" }, { "int", "float_lt(f1, -1e19)" }, { "int", "float_eq(f1, 1e300)" },
      { "int", "float_lin_le([1e-30], [f1], 1.098612288668110)" },
      { "0..2000000000000000000", "float_lin_le([1.098612288668110], [f1], 1e18)" },
      { "int", "float_plus(f1, 1e19, g)", "var float: g;" },
    } do
      assert.same({ nil, "(text):2: a coefficient keeps no digit when these floats are scaled to 64-bit integers; "
        .. "use smaller constants, or give the integers smaller ranges" },
        { plsat.parse(integers(1, case[1]) .. (case[3] or "") .. "\nconstraint " .. case[2] .. "; solve satisfy;") })
    end
  end)

  it("may have a term that is too small to matter, or a bound that no 64-bit integer reaches", function()
    assert.equal(2, parse(integers(2, "0..9") .. [[constraint float_lin_le([1e-30, 1.098612288668110], [f1, f2], 3.0);
      solve maximize x2;]]):solve().objective)
    local problem = parse [[var int: x; var 2.5..1e30: f; constraint int2float(x, f); solve minimize x;]]
    assert.same({ "optimal", 3 }, { problem:solve().status, problem:solve().objective })
  end)

  it("is printed as it was written if it is a constant", function()
    local folder <close> = shell.folder()
    local path = shell.write(folder / "a.fzn",
      "array [1..3] of var float: c :: output_array([1..3]) = [1.098612288668109, 1e-30, -3e25]; solve satisfy;")
    local printed_values = { shell.run(shell.plsat .. " " .. path):match "%[(.*), (.*), (.*)%]" }
    for i, value in ipairs { 1.098612288668109, 1e-30, -3e25 } do
      assert.near(1, tonumber(printed_values[i]) / value, 1e-15)
    end
  end)
end)

describe("any other FlatZinc float", function()
  it("is refused with the line and the cause", function()
    for line, message in pairs {
      ["var 0.5..1.5: f;"] = "floats are supported only as linear functions of integers, and 'f' is not one",
      ["constraint float_times(fa, fb, 2.0);"] = "floats are supported only where they are linear",
      ["constraint float_div(1.0, fb, fa);"] = "floats are supported only where they are linear",
      ["constraint float_sqrt(fa, fb);"] =
        "'float_sqrt' is not supported; floats are read only where they are linear functions of integers",
      ["constraint array_float_element(a, [0.5, 1.5], fb);"] =
        "'array_float_element' is not supported; floats are read only where they are linear functions of integers",
      ["constraint float_le(a, fb);"] = "var float expected for argument 1 of 'float_le'",
      ["constraint int_le(a, fb);"] = "var int expected for argument 2 of 'int_le'",
      ["constraint int2float(fa, fb);"] = "var int expected for argument 1 of 'int2float'",
      ["constraint float_le(fa);"] = "'float_le' takes 2 arguments, got 1",
      ["constraint float_lin_le([1.0], [fa, fb], 1.0);"] = "there are 1 coefficients for 2 terms",
      ["constraint float_le(fa, 1e400);"] = "a float is too large for double precision",
      ["array [1..2] of float: c = [1.0];"] = "2 floats expected for the value of 'c'",
    } do
      assert.same({ nil, "(text):3: " .. message }, { plsat.parse(TWO .. "\n" .. line .. "\nsolve satisfy;") })
    end
  end)
end)

describe("a float constant that is a whole number of 13 to 15 digits", function()
  local function greatest(text) return parse(text):solve().objective end

  it("is exact as a bound", function()
    assert.equal(70000000000003, greatest [[var 0..70000000000009: x; var 0.0..70000000000003.0: f;
      constraint int2float(x, f); solve maximize x;]])
  end)

  it("is exact in an equation", function()
    assert.equal(3000000000007, greatest [[var 0..9000000000000: x; var float: f;
      constraint int2float(x, f); constraint float_eq(f, 3000000000007.0); solve maximize x;]])
  end)
end)
