local plsat = require "plsat"
local logic = require "support.logic"

-- Plays random calls on a session, and the same on a list of truth functions.
local function play(solver, seed)
  math.randomseed(seed)
  local vars, held, marks = plsat.vars(6), {}, {}
  local stock = logic.random(vars, 40, 30)
  local s <close> = plsat.solver { solver = solver, seed = seed % 3 == 0 and seed or nil }
  local function some(count)
    local parts = {}
    for i = 1, count do parts[i] = stock[math.random(#stock)] end
    return parts
  end
  local function solutions(extra)
    return logic.solutions(#vars, table.move(extra, 1, #extra, #held + 1, { table.unpack(held) }))
  end
  local moves = {
    function()
      held[#held + 1] = some(1)[1]
      s:add(held[#held].formula)
    end,
    function()
      s:push()
      marks[#marks + 1] = #held
    end,
    function()
      if #marks == 0 then return end
      s:pop()
      held = { table.unpack(held, 1, table.remove(marks)) }
    end,
    function()
      local assumed = some(math.random(0, 4))
      local model = s:solve { assume = logic.formulas(assumed) }
      assert.equal(#solutions(assumed) > 0, model ~= nil)
      if model then
        local row = model:number(vars)
        return assert.equal(#held + #assumed, logic.number_true(held, row) + logic.number_true(assumed, row))
      end
      local blamed = {}
      for _, f in ipairs(s:core()) do
        for _, part in ipairs(assumed) do blamed[#blamed + 1] = rawequal(part.formula, f) and part or nil end
      end
      assert.equal(0, #solutions(blamed))
    end,
    function()
      local bits = some(3)
      local best = logic.best(solutions {}, math.max, function(row) return logic.number(bits, row) end)
      assert.equal(best, (s:maximize(logic.formulas(bits))))
    end,
    function()
      local parts, assumed = some(5), some(1)
      local best = logic.best(solutions(assumed), math.min, function(row) return logic.number_true(parts, row) end)
      assert.equal(best, (s:minimize(plsat.count(logic.formulas(parts)), { assume = logic.formulas(assumed) })))
    end,
    function() assert.same(solutions {}, logic.rows(vars, s:models(vars))) end,
    function() s:models(vars)() end,
    function() assert.equal(#solutions {}, s:count_models(vars)) end,
    function()
      local parts = some(5)
      local best = logic.best(solutions {}, math.max, function(row) return logic.number_true(parts, row) end)
      assert.equal(best and #parts - best, s:maxsat { soft = logic.formulas(parts) }.cost)
    end,
    function() s:solve { conflicts = math.random(0, 1), assume = logic.formulas(some(2)) } end,
  }
  for _ = 1, 50 do moves[math.random(#moves)]() end
end

for _, solver in ipairs(plsat.solvers()) do
  describe("a session on " .. solver, function()
    it("matches brute force over random sequences of calls", function()
      for seed = 1, 60 do play(solver, seed) end
    end)

    it("encodes a subformula once, and its other polarity when that is needed", function()
      local s <close> = plsat.solver { solver = solver }
      local shared = plsat.at_most(10, plsat.vars(40))
      local first = s:add(plsat.var() >> shared):stats().clauses
      assert.is_true(s:add(plsat.var() >> shared, plsat.var() >> shared):stats().clauses <= first + 3)
      assert.is_true(s:add(plsat.var() >> -shared):stats().clauses > first + 100)
    end)

    it("keeps what it has learnt across push, pop and a limit", function()
      local switch, s <close> = plsat.var(), plsat.solver { solver = solver }
      s:add(switch >> logic.pigeons(7))
      local calls, reason = 0
      repeat
        s:push():add(plsat.var())
        calls, reason = calls + 1, select(2, s:solve { assume = { switch }, conflicts = 500 })
        s:pop()
      until reason ~= "conflicts" or calls == 200
      assert.same({ "unsatisfiable", true }, { reason, calls > 1 })
      local spent = s:stats().conflicts
      assert.is_nil((s:solve { assume = { switch } }))
      assert.equal(spent, s:stats().conflicts)
    end)

    it("honours an assumption on a variable that simplification could remove", function()
      math.randomseed(7)
      local chain, s <close> = plsat.vars(50), plsat.solver { solver = solver }
      for i = 2, #chain do s:add(chain[i - 1] >> chain[i]) end
      local switch = plsat.var()
      s:add(switch >> logic.pigeons(8)):solve { assume = { switch }, conflicts = 6000 }
      assert.is_nil((s:solve { assume = { chain[10], -chain[40] } }))
      assert.is_true(s:solve { assume = { chain[20] } }[chain[30]])
      assert.is_false(s:solve { assume = { -chain[30] } }[chain[20]])
    end)

    it("is left as it was by enumeration, after a break too", function()
      local vars, s <close> = plsat.vars(3), plsat.solver { solver = solver }
      s:add(plsat.any(vars))
      for model in s:models() do
        if model[vars[1]] then break end
      end
      assert.equal(7, #logic.rows(vars, s:models()))
      assert.equal(7, #logic.rows(vars, s:models()))
    end)

    it("varies its models with the seed, and repeats them", function()
      local vars = plsat.vars(40)
      local function pick(seed) return plsat.solve(plsat.any(vars), { solver = solver, seed = seed }):number(vars) end
      assert.equal(pick(1), pick(1))
      assert.not_equal(pick(1), pick(2))
    end)
  end)
end

describe("a session", function()
  it("uses its options as defaults", function()
    local x = plsat.var()
    local s <close> = plsat.solver { conflicts = 10, assume = { x } }
    s:add(x >> logic.pigeons(6))
    assert.same({ nil, "conflicts" }, { s:solve() })
    assert.same({ nil, "unsatisfiable" }, { s:solve { conflicts = 1e6 } })
    assert.is_false(s:solve { assume = {} }[x])
  end)

  it("carries on with a MaxSAT question that a limit has stopped", function()
    local _, placed, apart = logic.pigeons(7)
    local s <close>, calls = plsat.solver():add(apart), 1
    while s:maxsat { soft = placed, conflicts = 200 }.status ~= "optimal" and calls < 500 do calls = calls + 1 end
    assert.same({ true, 1 }, { calls > 1 and calls < 500, s:maxsat { soft = placed, conflicts = 1 }.cost })
  end)

  it("explains against what it holds, and keeps none of the rules", function()
    local x, y, z = plsat.var(), plsat.var(), plsat.var()
    local s <close> = plsat.solver():add(x >> y)
    assert.same({ "no y", "x" }, s:explain { x = x, z = z, ["no y"] = -y })
    assert.same({ nil, "satisfiable" }, { s:explain { x = x } })
    assert.same({ "x" }, s:explain({ x = x }, { hard = -y }))
  end)

  it("refuses use after close, and closes twice", function()
    local s = plsat.solver()
    s:close()
    s:close()
    assert.error_matches(function() s:add(1) end, "closed solver")
  end)

  it("refuses re-entry from its callback, but may be closed there", function()
    local s = plsat.solver():add((logic.pigeons(12)))
    assert.error_matches(function() s:solve { on_progress = function() s:add(1) end } end, "busy")
    assert.same({ nil, "interrupted" }, { s:solve { on_progress = function() s:close() end } })
  end)

  it("is busy under a suspended coroutine, and free once that is abandoned or closed", function()
    local s <close> = plsat.solver():add((logic.pigeons(12)))
    local function suspended()
      local co = coroutine.create(function() s:solve { yield_every = 0 } end)
      assert(coroutine.resume(co))
      return co
    end
    local co = suspended()
    assert.error_matches(function() s:push() end, "busy")
    if coroutine.close then coroutine.close(co) else co = nil end -- luacheck: ignore 311
    suspended()
    assert.same({ nil, "conflicts" }, { s:solve { conflicts = 5 } })
  end)

  it("carries on with an encoding that a timeout has cut", function()
    local vars, s <close> = plsat.vars(1500), plsat.solver()
    s:push():add(plsat.at_least(700, vars), plsat.at_most(600, { table.unpack(vars, 1, 1400) }))
    assert.same({ nil, "timeout" }, { s:solve { timeout = 1e-4 } })
    s:pop():add(-plsat.any(vars))
    plsat.memory()
    assert.equal(0, s:solve():number(vars))
  end)
end)
