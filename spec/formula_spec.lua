local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

describe("formulas", function()
  local x, y, z = plsat.var "x", plsat.var "y", plsat.var "z"

  it("share equal nodes and fold constants", function()
    for _, pair in ipairs {
      { x * y, y & x }, { -(-x), x }, { x + y, -(-x * -y) }, { x * 1, x }, { 0 + x, x }, { x * -x, plsat.FALSE },
      { x ~ x, plsat.FALSE }, { x:xor(1), ~x }, { plsat.iff(x, y), -plsat.xor(y, x) }, { x >> y, plsat.implies(x, y) },
      { plsat.all {}, plsat.TRUE }, { plsat.any {}, plsat.FALSE }, { plsat.all { z, x, y, x }, plsat.all { x, y, z } },
      { plsat.ite(1, x, y), x }, { plsat.ite(-x, y, z), plsat.ite(x, z, y) }, { plsat.const(true), plsat.TRUE },
    } do
      assert.is_true(pair[1] == pair[2], tostring(pair[1]))
    end
    assert.is_false(x == plsat.var "x")
  end)

  it("print with names, and only the brackets that Lua needs", function()
    assert.equal("x * y + -x * z", tostring(x * y + -x * z))
    assert.equal("(x + y) * z", tostring((x + y) * z))
    assert.equal("iff(x, y)", tostring(x:iff(y)))
    assert.equal("(x + y + z <= 1)", tostring(plsat.at_most(1, { x, y, z })))
    assert.equal("p2", tostring(plsat.vars(2, "p")[2]))
    assert.equal("-3*a + 2", tostring(2 - 3 * plsat.int(-4, 9, "a")))
    assert.equal("{{x, -y}}", tostring(plsat.cnf(y >> x)))
  end)

  it("come from a pool once for each list of keys", function()
    local v = plsat.pool()
    assert.is_true(rawequal(v.a, v "a") and rawequal(v("q", 1, 2), v("q", 1.0, 2)))
    assert.equal("q(1,2)", tostring(v("q", 1, 2)))
    local distinct = { v "q,1", v("q", 1), v("q", "1"), v("q", 1, 2), v("q", 12), v(1), v "1", plsat.pool().a, v.a }
    assert.equal(#distinct, #plsat.backbone(plsat.all(distinct)))
  end)

  it("can be a million levels deep, and their memory comes back", function()
    local folder <close> = shell.folder()
    local script = shell.write(folder / "deep.lua", [[
      local plsat = require "plsat"
      local function build_and_solve()
        local vars, x, value = plsat.vars(4), plsat.var(), true
        local f = x
        for i = 1, 1000000 do
          if i % 3 == 0 then f, value = f ~ vars[i % 4 + 1], not value
          elseif i % 3 == 1 then f = f * vars[i % 4 + 1]
          else f = f + -vars[i % 4 + 1] end
        end
        local cnf = plsat.cnf(f:iff(plsat.const(value)) * x * plsat.all(vars))
        print(#tostring(f) < 3000, #cnf > 1000000 and #cnf < 4000000, plsat.solve(cnf)[f] == value)
      end
      build_and_solve()
      print(plsat.memory() < 1 << 20)
    ]])
    assert.same({ "true\ttrue\ttrue\ntrue\n", 0, "" }, { shell.run(shell.lua .. " " .. script) })
  end)

  it("give the same answers on fresh variables, whenever the collector runs", function()
    local function answers(collect)
      math.randomseed(5)
      local vars, found = plsat.vars(8), {}
      for i = 1, 40 do
        local model = plsat.solve(plsat.all(logic.formulas(logic.random(vars, 2, 20))))
        found[i] = model and model:number(vars) or -1
        if collect and i % 4 == 0 then plsat.memory() end
      end
      return found
    end
    assert.same(answers(false), answers(true))
  end)

  it("are still one node each after their neighbours have been collected", function()
    math.randomseed(9)
    local vars, kept = plsat.vars(40), {}
    local function build(key)
      local a, b, c = vars[key % 40 + 1], vars[key // 40 % 40 + 1], vars[key // 1600 + 1]
      return key % 2 == 0 and a * -b + c or plsat.any { a ~ b, b ~ c, plsat.ite(a, b, c) }
    end
    for round = 1, 8 do
      for _ = 1, 20000 // round ^ 2 do
        local key = math.random(63999)
        kept[key] = build(key)
      end
      for key in pairs(kept) do kept[key] = math.random(3) == 1 and kept[key] or nil end
      plsat.memory()
      for key, f in pairs(kept) do assert(build(key) == f, key) end
    end
    assert.is_not_nil(next(kept))
  end)

  it("are drawn by Graphviz, whatever their names", function()
    local folder <close> = shell.folder()
    local f = plsat.ite(plsat.var 'say "hi"\\\n<b>&', x ~ y, plsat.linear { { 2, x }, { 3, y }, z }:ge(3))
    local svg, status, complaint = shell.run("dot -Tsvg " .. shell.write(folder / "f.dot", plsat.dot(f)))
    assert.same({ 0, "" }, { status, complaint })
    assert.matches("say &quot;hi&quot;\\", svg, 1, true)
    assert.matches("&lt;b&gt;&amp;", svg, 1, true)
  end)
end)
