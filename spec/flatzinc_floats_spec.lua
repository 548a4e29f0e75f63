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

describe("any other FlatZinc float", function()
  it("is refused with the line and the cause", function()
    for line, message in pairs {
      ["var 0.5..1.5: f;"] = "floats are supported only as linear functions of integers, and 'f' is not one",
      ["constraint float_times(fa, fb, 2.0);"] = "floats are supported only where they are linear",
      ["constraint float_div(1.0, fb, fa);"] = "floats are supported only where they are linear",
      ["constraint float_sqrt(fa, fb);"] =
        "'float_sqrt' is not supported; floats are read only where they are linear functions of integers",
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
