-- No whole number is rounded, whether or not this Lua has a number for it.
local features = require "support.features"
local plsat = require "plsat"
local shell = require "support.shell"

-- What plsat must give for these digits: a number if this Lua has one, and otherwise the string.
local function exact(digits)
  local size = digits:match "%d+"
  local largest = not features.integers and "9007199254740992"
    or digits:find "^-" and "9223372036854775808" or "9223372036854775807"
  local fits = #size < #largest or #size == #largest and size <= largest
  return fits and tonumber(digits) or digits
end

local edges = { "9007199254740992", "9007199254740993", "-9007199254740992", "-9007199254740993",
  "1234567890123456789", "9223372036854775807", "-9223372036854775807" }

describe("a large whole number", function()
  local any = plsat.int("-9223372036854775808", "9223372036854775807")

  for _, digits in ipairs(edges) do
    it("goes in and comes out as " .. digits, function()
      local value, x = exact(digits), plsat.var()
      for _, given in ipairs { digits, value } do
        assert.same({ value, value }, { plsat.int(given, given):bounds() })
        assert.equal(value, plsat.solve(any:eq(given))[any])
        assert.equal(value, plsat.solve(1, { hint = { { any, given } } })[any])
        assert.equal(value, plsat.solve(x)[plsat.linear { { given, x } }])
        assert.equal(value, plsat.solve(x)[plsat.ite(x, given, 0)])
        assert.equal(value, plsat.solve(1)[given * plsat.int(1, 1)])
        assert.equal(value, plsat.solve(plsat.one_of({ any }, { { given } }))[any])
        assert.equal(value, plsat.solve(plsat.regular({ any }, { start = 1, accept = { 2 },
          moves = { { 1, given, 2 } } }))[any])
        assert.equal(value, plsat.maxsat { hard = -x, soft = { { x, given } } }.cost)

        local best, _, _, bound = plsat.maximize(any, any:le(given))
        assert.same({ value, value }, { best, bound })
        assert.same({ value }, (plsat.minimize(plsat.lexicographic { any }, any:ge(given))))
      end
    end)
  end

  it("is exact as a count, a number of bits, a weight that was read and a bound in a report", function()
    local bits, last = plsat.vars(54), nil
    assert.equal(exact "18014398509481983", plsat.count_models(plsat.any(bits)))
    assert.equal(exact "18014398509481983", plsat.solve(bits):number(bits))
    assert.equal(exact "9007199254740993", plsat.parse "9007199254740993 1 0".soft[1][2])
    plsat.maximize(plsat.number(bits), plsat.number(bits):le(2 ^ 53 - 1), { on_progress = function(p) last = p end })
    assert.matches("lower_bound 9007199254740991", tostring(last))
  end)

  it("keeps all its digits in a name and in a message", function()
    assert.equal("q(123456789012345)", tostring(plsat.pool()("q", 123456789012345)))
    assert.error_matches(function() plsat.int(123456789012345, 1) end, "from 123456789012345 to 1 is empty")
    assert.error_matches(function() plsat.explain { [123456789012345] = true } end, "for '123456789012345'")
  end)

  it("is refused as a double past 2^53, which may not be what was written #doubles", function()
    assert.error_matches(function() plsat.int(0, 9007199254740995) end,
      "this Lua rounds numbers past 2^53, so write it as a decimal string", 1, true)
  end)

  it("is told from its neighbours by all_different, at either end of 64 bits", function()
    for low, high in pairs { ["9007199254740991"] = "9007199254740993", ["9223372036854775805"] = math.maxinteger,
      ["-9223372036854775808"] = "-9223372036854775806" } do
      local from = #low == 16 and tonumber(low) or low
      assert.equal(6, plsat.count_models(plsat.all_different(plsat.ints(3, from, high))))
      assert.is_false(plsat.sat(plsat.all_different(plsat.ints(4, from, high))))
    end
    local ends = plsat.int { "-9223372036854775808", "9223372036854775806" }
    assert.equal(1, plsat.count_models(plsat.all_different { ends, "9223372036854775806" }))
  end)

  it("seeds a sample with all its bits", function()
    local bits = plsat.vars(50)
    local function draw(seed) return plsat.sample(1, bits, { seed = seed }):number(bits) end
    assert.equal(draw(2 ^ 53), draw "9007199254740992")
    assert.not_equal(draw "9007199254740992", draw "9007199254740993")
  end)
end)

describe("a large whole number in FlatZinc", function()
  local function values(text)
    local problem, found = assert(plsat.parse(text .. " solve satisfy;", "fzn")), {}
    for model in plsat.models(problem.hard, { problem.vars.x }) do found[model[problem.vars.x]] = true end
    return found
  end
  local wide = "var -9223372036854775807..9223372036854775807: x;"

  for text, expected in pairs {
    ["var 9007199254740992..9007199254740993: x;"] = { "9007199254740992", "9007199254740993" },
    ["var 9007199254740993..9007199254740992: x;"] = {},
    [wide .. "constraint set_in(x, {9007199254740992, 9007199254740993, 9007199254740995});"] =
      { "9007199254740992", "9007199254740993", "9007199254740995" },
    ["int: n = -9007199254740993;" .. wide .. "constraint int_div(n, 1, x);"] = { "-9007199254740993" },
    [wide .. "constraint int_mod(9007199254740993, 2, x);"] = { "1" },
    [wide .. "constraint int_pow(3, 39, x);"] = { "4052555153018976267" },
    [wide .. "constraint int_pow(x, 2, 9223372030926249001);"] = { "3037000499", "-3037000499" },
    ["var 1..2: x; constraint int_lin_le([9007199254740993], [x], 18014398509481985);"] = { "1" },
    ["var 1..2: i; var 0..9007199254740992: x; constraint array_int_element(i, [9007199254740993, 9007199254740992], x)"
      .. ":: defines_var(x);"] = { "9007199254740992" },
  } do
    it("is exact in " .. text, function()
      local wanted = {}
      for _, digits in ipairs(expected) do wanted[exact(digits)] = true end
      assert.same(wanted, values(text))
    end)
  end

  it("is printed whole by the command", function()
    local folder <close> = shell.folder()
    local path = shell.write(folder / "a.fzn", [[var 0..9007199254740993: x :: output_var;
      array [1..2] of var int: a :: output_array([1..2]) = [x, 123456789012345]; solve maximize x;]])
    assert.matches("x = 9007199254740993;\na = array1d(1..2, [9007199254740993, 123456789012345]);\n",
      shell.run(shell.plsat .. " -r 9007199254740993 " .. path), 1, true)
  end)
end)
