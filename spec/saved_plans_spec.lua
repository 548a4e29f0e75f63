local plsat = require "plsat"
local shell = require "support.shell"

describe("model:values", function()
  local x, y, a = plsat.var "x", plsat.var "y", plsat.int(0, 9, "a")
  local model = plsat.solve(x * -y * a:eq(4))

  it("copies a nested table, with values in place of formulas and integers", function()
    local plan = { x, y, deep = { { a + 1, x * y } }, undefined = 1 // (a - 4), 1, "text", show = print, [true] = a }
    assert.same({ true, false, deep = { { 5, false } }, 1, "text", show = print, [true] = 4 }, model:values(plan))
    assert.same({ true, 4 }, { model:values(x), model:values(a) })
    assert.equal(x, plan[1])
  end)

  it("keeps shared tables and cycles, and ignores metatables", function()
    local inner = { a }
    local plan = setmetatable({ one = inner, two = inner }, { __index = error, __pairs = error })
    inner.parent = plan
    local saved = model:values(plan)
    assert.is_true(rawequal(saved.one, saved.two) and rawequal(saved.one.parent, saved) and not getmetatable(saved))
    assert.same({ { a, 4 } }, plsat.hint(plan, saved))
  end)

  it("takes any depth", function()
    local plan = { a }
    for _ = 1, 100000 do plan = { plan } end
    assert.same({ { a, 4 } }, plsat.hint(plan, model:values(plan)))
  end)

  it("nests a pool by its keys, also where one list of keys starts another", function()
    local v = plsat.pool()
    local found = plsat.solve { v.a, -v("q", 1, 2), v("q", 1, 3), v("q", 1), -v.q, v(2, "k") }
    local saved = found:values { v }
    local q = { ["()"] = false, { ["()"] = true, nil, false, true } }
    assert.same({ { a = true, q = q, [2] = { k = true } } }, saved)
    assert.equal(6, #plsat.hint({ v }, saved))
    for _, pair in ipairs(plsat.hint({ v }, saved)) do assert.equal(found[pair[1]], pair[2]) end
  end)
end)

describe("plsat.hint", function()
  it("leaves out what no longer fits, and lists the oldest variable first", function()
    local v, n = plsat.vars(4), plsat.ints(4, 0, 9)
    local plan = { z = v[1], y = v[2], x = { v[3] }, w = v[4], n = n, constant = plsat.TRUE }
    local saved = { z = false, y = 3, x = true, w = true, n = { 2.5, true, 7, [5] = 1 }, gone = {}, constant = false }
    assert.same({ { v[1], false }, { v[4], true }, { n[3], 7 } }, plsat.hint(plan, saved))
  end)

  it("moves a value that is outside the domain to the nearest", function()
    local plan = plsat.ints(2, 0, 9)
    local hint = plsat.hint(plan, { 50, 3 })
    assert.same({ 9, 3 }, plsat.solve(plan[1]:ne(plan[2]), { hint = hint }):values(plan))
  end)

  it("brings a plan back in another process", function()
    local build = [[
      local plsat = require "plsat"
      local plan = { on = plsat.pool(), order = plsat.ints(8, 1, 8), large = plsat.int(0, "9000000000000000000") }
      local rules = { plsat.all_different(plan.order) }
      for i = 1, 8 do rules[i + 1] = plsat.exactly(1, { plan.on(i, "a"), plan.on(i, "b"), plan.on(i, "c") }) end
      local function written(value)
        if type(value) == "string" then return ("%q"):format(value) end
        if type(value) == "number" then return ("%d"):format(value) end
        if type(value) ~= "table" then return tostring(value) end
        local fields = {}
        for key, item in pairs(value) do fields[#fields + 1] = "[" .. written(key) .. "]=" .. written(item) end
        table.sort(fields)
        return "{" .. table.concat(fields, ",") .. "}"
      end
    ]]
    local folder <close> = shell.folder()
    local function run(ending)
      return (shell.run(shell.lua .. " " .. shell.write(folder / "a.lua", build .. ending)))
    end
    local saved = run [[rules.large = plan.large:gt "8000000000000000000"
      io.write(written(plsat.sample(rules, { seed = 5 }):values(plan)))]]
    assert.matches("%[\"large\"%]=\"?8%d+", saved)
    assert.equal(saved, run("io.write(written(plsat.solve(rules, { hint = plsat.hint(plan, " .. saved
      .. ") }):values(plan)))"))
  end)
end)

describe("a model", function()
  local x, y, a = plsat.var "x", plsat.var "y", plsat.int(-2, 9, "a")
  local rules = { x, -y, a:le(-2) + y, plsat.var() }

  it("prints the named variables of its problem, from every kind of call", function()
    local s <close> = plsat.solver():add(x, -y)
    local shown
    plsat.minimize(a, { x, -y }, { on_model = function(model) shown = model end })
    for _, model in ipairs {
      plsat.solve(rules), plsat.sample(rules), plsat.models(rules)(), select(2, plsat.relax(rules)), shown,
      plsat.maxsat { hard = x, soft = { -y, a } }.model, s:solve { assume = { a:eq(-2) } }, (select(2, s:minimize(a))),
    } do
      assert.equal("{x = true, y = false, a = -2}", tostring(model))
    end
    assert.equal("{}", tostring(plsat.solve(plsat.var())))
  end)

  it("follows the scopes of a session, and outlives its variables", function()
    local s <close> = plsat.solver():add(x)
    local inner = s:push():add(plsat.var "passing"):solve()
    assert.equal("{x = true}", tostring(s:pop():solve()))
    s:close()
    plsat.memory()
    assert.equal("{x = true, passing = true}", tostring(inner))
  end)

  it("cuts a long list and a long name short, and stays on one line", function()
    local printed = tostring(plsat.solve(plsat.vars(1000, "v")))
    assert.matches("^{v1 = true, v2 = true, .* v50 = true, %.%.%.}$", printed)
    local letter = "\195\169"
    assert.equal("{a b" .. letter:rep(20) .. "... = true}", tostring(plsat.solve(plsat.var("a\nb" .. letter:rep(99)))))
  end)
end)
