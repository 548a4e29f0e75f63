local plsat = require "plsat"
local logic = require "support.logic"

local function distance(a, b, items)
  local count = 0
  for _, item in ipairs(items) do count = count + (a[item] == b[item] and 0 or 1) end
  return count
end

-- A sparse graph in four colours.
local function colouring(nodes)
  local colours, rules = plsat.ints(nodes, 1, 4), {}
  for i = 2, nodes do
    for _ = 1, 2 do rules[#rules + 1] = colours[i]:ne(colours[math.random(i - 1)]) end
  end
  return rules, colours
end

for _, solver in ipairs(plsat.solvers()) do
  describe("a hint on " .. solver, function()
    it("is kept whenever some solution agrees with it, and changes no answer", function()
      for seed = 1, 150 do
        math.randomseed(seed)
        local vars = plsat.vars(7)
        local parts = logic.random(vars, 5, 25)
        local rules, hinted = { parts[1], parts[2] }, { table.unpack(parts, 3, math.random(3, 5)) }
        local options = { hint = logic.formulas(hinted), solver = solver, seed = seed }
        local model = plsat.solve(logic.formulas(rules), options)
        assert.equal(#logic.solutions(7, rules) > 0, model ~= nil)
        local can_be_kept = #logic.solutions(7, table.move(hinted, 1, #hinted, 3, rules)) > 0
        assert.equal(can_be_kept, model ~= nil and logic.number_true(hinted, model:number(vars)) == #hinted)
      end
    end)

    it("that is a solution comes back from every call", function()
      math.randomseed(1)
      local rules, colours = colouring(60)
      local known = plsat.sample(rules, { seed = 5 })
      local as_list, s <close> = {}, plsat.solver { solver = solver }:add(rules)
      for i, colour in ipairs(colours) do as_list[i] = { colour, known[colour] } end

      for _, hint in ipairs { known, as_list } do
        local options, unmoved = { hint = hint, solver = solver }, 0 * colours[1]
        for _, model in ipairs {
          plsat.solve(rules, options),
          plsat.solve(plsat.cnf(rules), options),
          plsat.sample(rules, options),
          plsat.models(rules, colours, options)(),
          (select(2, plsat.minimize(unmoved, rules, options))),
          plsat.partialMaxSat(rules, {}, options),
          plsat.maxsat { hard = rules, hint = hint, solver = solver }.model,
          s:solve { hint = hint },
          s:maxsat { hint = hint }.model,
        } do
          assert.equal(0, distance(known, model, colours))
        end
      end
    end)

    it("that is broken in one place, or in many, is repaired nearby", function()
      math.randomseed(2)
      local rules, colours = colouring(400)
      local old, unmoved = plsat.solve(rules), {}
      for i, colour in ipairs(colours) do unmoved[i] = colour:eq(old[colour]) end
      for _, flaws in ipairs { 1, 5, 20 } do
        local changed = { old = rules }
        for i = 1, flaws do changed[i] = -unmoved[20 * i] end
        local moved = distance(old, plsat.solve(changed, { hint = old, solver = solver }), colours)
        assert.is_true(moved <= 3 * plsat.maxsat { hard = changed, soft = unmoved }.cost, moved)
      end
    end)

    it("gives up one value that would cost many, wherever it stands", function()
      local vars = plsat.vars(30)
      local model = plsat.solve(vars[1] >> -plsat.any { table.unpack(vars, 2) }, { hint = vars, solver = solver })
      assert.equal((1 << 30) - 2, model:number(vars))
    end)

    it("is the first incumbent of an optimum, which it does not change", function()
      math.randomseed(3)
      local items, weights, gains = plsat.vars(25), {}, {}
      for i, item in ipairs(items) do weights[i], gains[i] = { math.random(50), item }, { math.random(50), item } end
      local fits, gain, seen = plsat.linear(weights):le(300), plsat.linear(gains), {}
      local start = assert(plsat.solve(fits * gain:eq(300)))
      local best = plsat.maximize(gain, fits,
        { hint = start, solver = solver, on_model = function(model) table.insert(seen, model[gain]) end })
      assert.same({ 300, (plsat.maximize(gain, fits)) }, { seen[1], best })
      for i = 2, #seen do assert.is_true(seen[i] > seen[i - 1]) end
    end)

    it("is not lost to a limit", function()
      local _, placed, apart = logic.pigeons(12)
      local start = plsat.solve(apart, { assume = { table.unpack(placed, 2) } })
      local result = plsat.maxsat { hard = apart, soft = placed, hint = start, solver = solver, conflicts = 1 }
      assert.same({ "feasible", 1, 0 }, { result.status, result.cost, distance(start, result.model, placed) })
    end)

    it("is left out of a core, and does not linger in a session", function()
      local x, y = plsat.var(), plsat.var()
      local s <close> = plsat.solver { solver = solver }:add(x >> y)
      assert.same({ nil, "unsatisfiable" }, { s:solve { assume = { x, -y }, hint = { -x } } })
      assert.same({ x, -y }, s:core())
      assert.is_true(s:solve { hint = { { x, true } } }[x])
      assert.is_false(s:solve { hint = { { x, false } } }[x])
    end)
  end)
end

describe("a hint", function()
  it("moves an integer no further than it must", function()
    for _, top in ipairs { 12, 900, 10 ^ 12 } do
      local a = plsat.int(-top, top)
      assert.equal(7, plsat.solve(a:le(7), { hint = { { a, 11 } } })[a])
      assert.equal(-3, plsat.solve(a:ge(-3), { hint = { { -a, 2 * top } } })[a])
    end
  end)

  it("does not hide a session's best solution from a call that is stopped at the hint", function()
    local a, seen = plsat.int(0, 5000), {}
    local session = plsat.solver():add(a:ge(7))
    assert.equal(7, (session:minimize(a)))
    local function stop(model)
      seen[#seen + 1] = model[a]
      return false
    end
    local best, model = session:minimize(a, { hint = { { a, 900 } }, on_model = stop })
    assert.same({ 900 }, seen)
    assert.same({ 7, 7 }, { best, model[a] })
  end)

  it("serves a problem that was read, and an external solver", function()
    local problem = plsat.parse "p cnf 3 1\n1 2 3 0"
    local x, y, z = table.unpack(problem.vars)
    assert.equal(5, problem:solve { hint = { x, -y, z } }.model:number(problem.vars))
    local outside = { command = require "support.shell".solver }
    assert.equal(2, plsat.solve(problem.hard, { hint = { -x, y, -z }, solver = outside }):number(problem.vars))
    assert.is_true(plsat.sat(problem.hard, { hint = { -x, -y, -z }, solver = outside }))
  end)
end)
