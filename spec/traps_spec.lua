-- Calls that are legal but seldom mean what they say, and the ways to say what was meant.
local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

local PRELUDE = 'local x, y, z, a = plsat.var "x", plsat.var "y", plsat.var "z", plsat.int(0, 9)\n'

-- Runs the lines as one script of the command. Gives the warning of each line that has one, and how many there are.
local function warnings(lines)
  local folder <close> = shell.folder()
  local path = shell.write(folder / "user.lua", PRELUDE .. table.concat(lines, "\n"))
  local _, status, complaint = shell.run(shell.plsat .. " " .. shell.quote(path))
  assert.equal(0, status, complaint)
  local found, count = {}, 0
  for printed in complaint:gmatch "[^\r\n]+" do
    local line, message = printed:match "^Lua warning: plsat: .*user%.lua:(%d+): (.*)"
    found[assert(tonumber(line), printed) - 1], count = message, count + 1
  end
  return found, count
end

describe("a list inside a constraint", function()
  it("is still one clause", function()
    local a = plsat.int(0, 9)
    assert.is_true(plsat.sat { { a:ge(5), a:le(7) }, a:le(3) })
  end)

  it("gets a warning if it holds more than literals or stands beside a formula, in every call", function()
    local lines = {
      "plsat.solve { { x, y }, z }",
      "plsat.sat { { x, y }, { a:ge(5), z } }",
      "plsat.sat { {}, x }",
      "plsat.sat { { x, y }, named = z }",
      "plsat.sat { group = { { x * y, z } } }",
      "plsat.minimize(a, { { x, y }, z })",
      "plsat.solver():add { { x, y }, z }",
      "plsat.maxsat { hard = { { x, y }, z }, soft = { x } }",
      "plsat.count_models { { x, y }, z }",
      "plsat.models { { x, y }, z }",
      "plsat.sample { { x, y }, z }",
      "plsat.backbone { { x, y }, z }",
      "plsat.explain({ x }, { hard = { { x, y }, z } })",
      "plsat.partialMaxSat({ { x, y }, z }, { x })",
      "plsat.cnf { { x, y }, plsat.cnf(z) }",
    }
    local found = warnings(lines)
    for i, line in ipairs(lines) do
      assert.matches("taken as a clause.*plsat%.all", found[i] or "", 1, false, line)
    end
    assert.matches("index 2 of the constraint", found[2])
    assert.matches("index 1 of 'group'", found[5])
  end)

  it("gets none in conjunctive normal form, or in a named group", function()
    assert.same({}, (warnings {
      "plsat.solve { { x, -y }, { y }, { 0, z } }",
      "plsat.solve { rules = { a:ge(5), x * y }, z }",
      "plsat.solve { clauses = { { x, y } }, z }",
      "plsat.solve(plsat.cnf(x ~= y and x * y + z):clauses())",
      "plsat.solve { plsat.any { a:ge(5), x }, z }",
      "plsat.solve(plsat.parse('p cnf 2 2\\n1 2 0\\n-1 0').hard)",
    }))
  end)

  it("gets one warning for a line that runs many times", function()
    assert.equal(1, select(2, warnings { "for _ = 1, 50 do plsat.sat { { x, y }, { y, z }, z } end" }))
  end)

  -- The interpreter of a sanitized build is the plsat command, which always prints warnings.
  if not shell.lua:find "/plsat'$" then
    it("is not printed by the module unless the host has turned warnings on #closing", function()
      local script = "local P = require 'plsat'; P.sat { { P.var() }, P.var() }"
      assert.equal("", select(3, shell.run(shell.lua .. " -e " .. shell.quote(script))))
      assert.matches("plsat.all", select(3, shell.run(shell.lua .. " -W -e " .. shell.quote(script))), 1, true)
    end)
  end
end)

describe("plsat.all", function()
  local x, y, z = plsat.var "x", plsat.var "y", plsat.var "z"

  it("joins the values of tables at any depth, under any names", function()
    math.randomseed(5)
    local vars = plsat.vars(6)
    for _ = 1, 100 do
      local flat = {}
      local function tree(depth)
        local made = {}
        for i = 1, math.random(0, 3) do
          local value
          if depth > 0 and math.random(2) == 1 then
            value = tree(depth - 1)
          else
            value = logic.formulas(logic.random(vars, 1, 2))[1]
            flat[#flat + 1] = value
          end
          made[math.random(2) == 1 and #made + 1 or "rule " .. i] = value
        end
        return made
      end
      local joined, expected = plsat.all { tree(4) }, plsat.TRUE
      for _, f in ipairs(flat) do expected = expected * f end
      assert.is_false(plsat.sat(joined:xor(expected)))
    end
  end)

  it("takes named rules, and cnfs", function()
    assert.equal(plsat.all { x, y, z }, plsat.all { x, early = y, late = { z } })
    assert.is_false(plsat.sat(plsat.all { { plsat.cnf(x + y) }, -x, -y }))
  end)

  it("walks a very deep table, and a shared one only once", function()
    local deep = { x }
    for _ = 1, 50000 do deep = { deep, deep, y } end
    assert.equal(plsat.all { x, y }, plsat.all(deep))
  end)

  it("names the place of a bad value", function()
    local loop = { x }
    loop.inner = { loop }
    for expected, argument in pairs {
      ["formula expected for the value at [2]['late'][1], got boolean"] = { x, { late = { true } } },
      ["the value at ['inner'][1] is a table that contains itself"] = loop,
      ["the list at index 1 has a hole at index 2"] = { { x, nil, y } },
      ["a name must be a string or a number, got userdata"] = { { [x] = y } },
      ["the value at ...[1][1][1][1][1], got string"] = { { { { { { "x" } } } } } },
    } do
      assert.error_matches(function() plsat.all(argument) end, expected, 1, true)
    end
  end)
end)

describe("a plan", function()
  it("gets a warning for limits, a gap or a hint that cannot be meant", function()
    assert.same({
      "the upper limit of 'reservoir' is below the lower one",
      "a 'gap' above 2 stops at the first model; write 0.05 for five percent",
      "'hint' has matched no saved value with a formula or an integer",
    }, (warnings {
      "plsat.reservoir({}, 5, 0)",
      "plsat.minimize(a, x, { gap = 5 })",
      "plsat.hint({ a }, { ['1'] = 3 })",
      "plsat.hint({ a }, { 3 })",
    }))
  end)
end)

describe("an extra argument", function()
  it("gets a warning that names it", function()
    assert.same({
      "argument #2 to 'no_overlap' is ignored (it has no field 'setup')",
      "argument #2 to 'implies' is ignored (it takes 1 argument)",
      "argument #2 to 'all_different' is ignored (it takes 1 argument)",
      "argument #2 to 'solve' is ignored (it takes 1 argument)",
      "argument #3 to 'int' is ignored (it takes 2 arguments)",
    }, (warnings {
      "plsat.no_overlap({ { start = a, duration = 2 } }, { name = 'saw' })",
      "x:implies(y, z)",
      "plsat.all_different({ a }, { except = 0 })",
      "plsat.solver():solve(nil, { timeout = 1 })",
      "plsat.int({ 1, 2 }, 'b', 3)",
      "plsat.var('w', nil)",
      "plsat.solver():add(x, y, z)",
      "plsat.pool()(1, 2, 3, 4)",
    }))
  end)

  it("is the one after those that plsat.d.lua declares, for every function", function()
    local objects = { Formula = "x", Integer = "a", Graph = "plsat.graph { nodes = { x }, edges = {} }",
      Cnf = "plsat.cnf(x)", Model = "plsat.solve(x)", Models = "plsat.models(x)", Solver = "plsat.solver()",
      Problem = "plsat.parse '1 0'", plsat = "plsat" }
    local lines, expected = {}, {}
    for owner, sign, name, list in shell.read "lua/plsat.d.lua":gmatch "\nfunction (%w+)([.:])([%w_]+)(%b())" do
      if objects[owner] and name ~= "close" and list ~= "(...)" then
        local count = select(2, list:gsub("[%w_]+", ""))
        local call = "pcall(function() local o = " .. objects[owner] .. "; o" .. sign .. name .. "(%s) end)"
        lines[#lines + 1] = call:format(("false, "):rep(count):sub(1, -3))
        lines[#lines + 1] = call:format(("false, "):rep(count + 1):sub(1, -3))
        expected[#lines] = ("argument #%d to '%s'"):format(count + 1, name)
      end
    end
    local found = warnings(lines)
    for line, message in pairs(found) do found[line] = message:match "^(.-) is ignored" end
    assert.is_true(#lines > 100)
    assert.same(expected, found)
  end)
end)
