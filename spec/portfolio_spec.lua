-- How a problem is written must not decide how hard it is. Work is alike on every machine, so these compare the work
-- of two forms of one problem, which must also have the same answer.
local plsat = require "plsat"
local shell = require "support.shell"

-- A session's solver has a head start of about this much work, which the other form may not spend.
local HEAD_START = 4e6

local function work()
  local total = 0
  for _, subsolver in ipairs(plsat.stats().subsolvers) do total = total + subsolver.work end
  return total
end

local function row(stats, name)
  for _, subsolver in ipairs(stats.subsolvers) do
    if subsolver.name == name then return subsolver end
  end
end

local function assert_alike(...)
  local least, most, first = math.huge, 0, nil
  for i, ask in ipairs { ... } do
    local answer = ask()
    least, most = math.min(least, work()), math.max(most, work())
    if i == 1 then first = answer end
    assert.is_not_nil(answer)
    assert.equal(first, answer)
  end
  assert.is_true(most <= 3 * least + HEAD_START, ("one form takes %.0f work, and another %.0f"):format(least, most))
end

local function lehmer()
  local state = 1
  return function(n)
    state = state * 48271 % 2147483647
    return state % n + 1
  end
end

local options = { timeout = 60 }

local function independent_set(n)
  local x, rules, draw = plsat.vars(n), {}, lehmer()
  for i = 1, n do
    for k = 1, i - 1 do
      if draw(10) <= 3 then rules[#rules + 1] = -x[i] + -x[k] end
    end
  end
  return plsat.all(rules), plsat.count(x)
end

local function pigeons(holes)
  local sits, rules = plsat.pool(), {}
  for i = 1, holes + 1 do
    local choices, birds = {}, {}
    for k = 1, holes do choices[k] = sits(i, k) end
    for k = 1, i <= holes and holes + 1 or 0 do birds[k] = sits(k, i) end
    rules[i] = plsat.any(choices) * plsat.at_most(1, birds)
  end
  return plsat.all(rules)
end

local function loads(top)
  local longest, on, rules, draw = plsat.int(0, top), plsat.pool(), {}, lehmer()
  for task = 1, 20 do rules[task] = plsat.exactly(1, { on(task, 1), on(task, 2), on(task, 3), on(task, 4) }) end
  for machine = 1, 4 do
    local terms = {}
    for task = 1, 20 do terms[task] = { 9 + draw(90), on(task, machine) } end
    rules[#rules + 1] = plsat.linear(terms):le(longest)
  end
  return rules, longest
end

describe("the work of a problem", function()
  it("does not grow with an unrelated variable", function()
    local rules, size = independent_set(130)
    local other = plsat.int(0, 1000000)
    assert_alike(function() return (plsat.maximize(size, rules, options)) end,
      function() return (plsat.maximize(size, rules * other:ge(7), options)) end,
      function() return (plsat.maximize(size + 7 - other, rules * (other * other):ge(40), options)) end)
  end)

  it("does not grow with a tighter domain, or in a session", function()
    local function asks(top, in_session)
      return function()
        local rules, longest = loads(top)
        if in_session then return (plsat.solver():add(rules):minimize(longest, options)) end
        return (plsat.minimize(longest, rules, options))
      end
    end
    assert_alike(asks(1000000), asks(1025), asks(1024), asks(400), asks(1025, true), asks(1024, true), asks(400, true))
  end)

  it("does not grow with a bound on the objective, or with a variable that only bounds it", function()
    local rules, size = independent_set(110)
    local function best(objective, rule)
      return function() return (plsat.maximize(objective, { rules, rule }, options)) end
    end
    local z = plsat.int(0, 110)
    assert_alike(best(size), best(size, size:ge(5)), best(size, size:le(60)), best(z, z:le(size)))
  end)

  it("does not grow with a name for a subexpression", function()
    local rules, size = independent_set(130)
    local name = plsat.int(0, 130)
    assert_alike(function() return (plsat.maximize(size, rules, options)) end,
      function() return (plsat.maximize(name, rules * name:eq(size), options)) end)

    local function layout(names_edges)
      local hard, costs, draw = {}, {}, lehmer()
      for _ = 1, 5 do
        local right = 0
        for _ = 1, 6 do
          local left, width = right, plsat.int(20, 4000)
          if names_edges then
            left = plsat.int(0, 8000)
            hard[#hard + 1] = left:eq(right)
          end
          right, costs[#costs + 1] = left + width + 4, { draw(3), plsat.abs(width - 59 - draw(240)) }
        end
        hard[#hard + 1] = right:eq(1207)
      end
      return (plsat.minimize(plsat.linear(costs), hard, options))
    end
    assert_alike(layout, function() return layout(true) end)
  end)

  it("does not grow without an objective, or with a rule that is switched on by an assumption", function()
    local rules, switch = pigeons(14), plsat.var()
    assert_alike(function() return select(2, plsat.minimize(plsat.count(plsat.vars(2)), rules, options)) end,
      function() return select(2, plsat.solve(rules, options)) end,
      function() return select(2, plsat.solver(options):add(switch:implies(rules)):solve { assume = { switch } }) end)
  end)

  it("does not grow much if arithmetic that wraps around is written with integers instead of gates", function()
    for _, bits in ipairs { 16, 32, 48 } do
      local modulus = math.floor(2 ^ bits)
      local a, b = plsat.int(0, modulus - 1), plsat.int(0, modulus - 1)
      assert.is_false(plsat.sat((((a + b) % modulus - b) % modulus):ne(a), { conflicts = 50000 }))
    end
  end)

  it("is the same, subsolver by subsolver, however often the call pauses", function()
    local rules, longest = loads(2000)
    local function turns(given)
      local step = coroutine.wrap(function() return plsat.minimize(longest, rules, given) end)
      while not step() do end
      local done = {}
      for _, s in ipairs(plsat.stats().subsolvers) do done[s.name] = { s.work, s.solutions, s.bounds } end
      return done
    end
    assert.same(turns {}, turns { yield_every = 1e-9 })
  end)

  it("does not grow with weights that happen to be powers of two", function()
    local function asks(lightest)
      return function()
        local x = plsat.vars(2)
        return select(2, plsat.minimize(plsat.linear { { lightest, x[1] }, { 2, x[2] } }, pigeons(14), options))
      end
    end
    assert_alike(asks(3), asks(1))
  end)
end)

describe("a session whose call the engine decides", function()
  it("has a core among the assumptions, and goes on as before", function()
    local switch, other = plsat.var(), plsat.var()
    local s = plsat.solver():add(switch:implies(pigeons(14)))
    assert.same({ nil, "unsatisfiable" }, { s:solve { assume = { switch, other } } })
    assert.is_true(row(s:stats(), "presolve").work > 0)
    assert.same({ nil, "unsatisfiable" }, { s:solve { assume = s:core() } })
    assert.is_true(s:solve { assume = { other } }[other])
  end)

  it("has a small core if its own solver is not far behind", function()
    local assumed = plsat.vars(20)
    local s = plsat.solver():add(assumed[7]:implies(pigeons(8)))
    assert.same({ nil, "unsatisfiable" }, { s:solve { assume = assumed } })
    local refutations = 0
    for _, subsolver in ipairs(s:stats().subsolvers) do refutations = refutations + subsolver.bounds end
    assert.equal(2, refutations)
    assert.equal(1, #s:core())
  end)

  it("gets the engine's solution once its own solver has had to leave the hint", function()
    local x, rules, draw = plsat.vars(1000), {}, lehmer()
    local function literal() return draw(2) == 1 and x[draw(#x)] or -x[draw(#x)] end
    for i = 1, 3950 do rules[i] = plsat.any { literal(), literal(), literal() } end
    assert.is_not_nil(plsat.solve(rules, { hint = { x[1] }, conflicts = 1e5 }))
    assert.equal(0, row(plsat.stats(), "session").solutions)
  end)
end)

describe("a series of short calls on a session", function()
  it("never loses a solution or a bound, and ends with the optimum", function()
    local rules, longest = loads(2000)
    local s, best, bound = plsat.solver():add(rules), math.huge, 0
    for _ = 1, 2000 do
      local value, _, _, now = s:minimize(longest, { conflicts = 20 })
      assert.is_true((value or math.huge) <= best and (now or 0) >= bound)
      best, bound = value or best, now or bound
      if best == bound then break end
    end
    assert.same({ best, best }, { bound, (plsat.minimize(longest, rules)) })
  end)

  it("reaches the engine, though each is shorter than the head start", function()
    local s, reason = plsat.solver():add(pigeons(14)), "conflicts"
    for _ = 1, 500 do reason = reason == "conflicts" and select(2, s:solve { conflicts = 50 }) or reason end
    assert.equal("unsatisfiable", reason)
  end)
end)

describe("on_model", function()
  it("sees ever better values, and the optimum last", function()
    local draw = lehmer()
    for _ = 1, 200 do
      local x, weights, profits, seen = plsat.vars(25), {}, {}, -1
      for i = 1, #x do weights[i], profits[i] = { draw(50), x[i] }, { draw(50), x[i] } end
      local profit = plsat.linear(profits)
      local function on_model(model)
        assert.is_true(model[profit] > seen)
        seen = model[profit]
      end
      local best = plsat.maximize(profit, plsat.linear(weights):le(200), { on_model = on_model })
      assert.equal(best, seen)
    end
  end)
end)

describe("statistics", function()
  it("give the model's size before and after presolve", function()
    local a, b, total = plsat.int(0, 100000), plsat.int(0, 100000), plsat.int(0, 200000)
    local rules, size = independent_set(40)
    plsat.maximize(size + total, { rules, total:eq(a + b), (3 * a + 5 * b):le(1234) })
    local stats = plsat.stats()
    assert.same({ 1, 2 }, { stats.before.components, stats.after.components })
    assert.is_true(stats.before.booleans >= 40 and stats.after.booleans <= stats.before.booleans)
    assert.is_true(stats.after.integers >= 2 and stats.after.integers < stats.before.integers)
  end)

  it("credit each better solution to a subsolver", function()
    local rules, longest = loads(2000)
    local models = 0
    plsat.minimize(longest, rules, { on_model = function() models = models + 1 end })
    local stats, solutions, bounds, seconds = plsat.stats(), 0, 0, 0
    for _, s in ipairs(stats.subsolvers) do
      solutions, bounds, seconds = solutions + s.solutions, bounds + s.bounds, seconds + s.seconds
    end
    assert.equal(models, solutions)
    assert.is_true(bounds > 0 and seconds > 0 and seconds <= stats.seconds)
  end)

  it("are of the last call, and a session keeps its own", function()
    local rules, longest = loads(2000)
    local s = plsat.solver():add(rules)
    s:minimize(longest)
    plsat.sat(plsat.var())
    assert.is_true(s:stats().solves > 0 and s:stats().before.booleans >= 80)
    local last = plsat.stats()
    assert.same({ 1, "session", 1 }, { #last.subsolvers, last.subsolvers[1].name, last.before.booleans })
  end)

  it("cover a call that is cut short, a count, and all the steps of a listing", function()
    plsat.solve(pigeons(9), { conflicts = 20 })
    assert.is_true(row(plsat.stats(), "session").work > 0)
    local x = plsat.ints(5, 1, 5)
    local rules = { plsat.all_different(x), (x[1] + x[2]):gt(x[3] + x[4]) }
    plsat.count_models(rules, x)
    assert.is_true(row(plsat.stats(), "counting").work > 0 and plsat.stats().before.booleans >= 20)
    local seconds = 0
    for _ in plsat.models(rules, x) do
      assert.is_true(plsat.stats().seconds >= seconds)
      seconds = plsat.stats().seconds
    end
    assert.is_true(plsat.stats().before.booleans >= 20)
  end)

  it("print as a table", function()
    plsat.solve(pigeons(14))
    assert.matches("\nbefore presolve +210 +0 +15 +14 +1\n", tostring(plsat.stats()))
    assert.matches("\nsession +%d+%.%d%d%d +%d+ +0 +0\n", tostring(plsat.stats()))
  end)

  it("are comments of the command's output with --stats", function()
    local folder <close> = shell.folder()
    local function output_for(name) return (shell.run(shell.plsat .. " --stats " .. shell.quote(folder / name))) end
    shell.write(folder / "a.wcnf", "h 1 2 0\n3 -1 0\n4 -2 0\n")
    shell.write(folder / "a.fzn", "var 1..9: a :: output_var;\nconstraint int_le(3, a);\nsolve minimize a;\n")
    assert.matches("\nc before presolve +2 +0 +3 +0 +1\n.*\ns OPTIMUM FOUND\n", output_for "a.wcnf")
    assert.matches("==========\n%% [^\n]* conflicts\n%% model ", output_for "a.fzn")
  end)
end)
