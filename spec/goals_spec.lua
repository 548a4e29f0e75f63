local logic = require "support.logic"
local plsat = require "plsat"

-- Far too hard to prove, and a random assignment breaks an eighth of its 3,000 clauses.
local function difficult()
  math.randomseed(30)
  local lines, soft = {}, {}
  for i, clause in ipairs(logic.clauses(300, 3000)) do lines[i] = "1 " .. table.concat(clause, " ") .. " 0" end
  local text = table.concat(lines, "\n")
  for i, pair in ipairs(plsat.parse(text, "wcnf").soft) do soft[i] = pair[1] end
  return soft, text
end

describe("an optimising call", function()
  local soft, text = difficult()
  local held = plsat.count(soft)

  local function of_result(r) return r.cost, r.reason end
  local function of_optimum(best, _, status) return 3000 - best, status end
  local function with_soft(options, rules)
    options.soft = rules
    return options
  end

  -- Each gives the number of broken clauses and the reason. A target is given as such a number too.
  local calls = {
    minimize = function(options)
      local best, _, status = plsat.minimize(3000 - held, 1, options)
      return best, status
    end,
    maximize = function(options)
      options.target = options.target and 3000 - options.target
      return of_optimum(plsat.maximize(held, 1, options))
    end,
    ["of a session, by its defaults"] = function(options)
      local best, _, status = plsat.solver(options):minimize(3000 - held)
      return best, status
    end,
    maxsat = function(options) return of_result(plsat.maxsat(with_soft(options, soft))) end,
    ["maxsat of a session"] = function(options) return of_result(plsat.solver():maxsat(with_soft(options, soft))) end,
    ["maxsat with big weights"] = function(options)
      local big = {}
      for i, f in ipairs(soft) do big[i] = { f, "1" .. ("0"):rep(30) } end
      options.target = options.target and options.target * 1e30
      local cost, reason = of_result(plsat.maxsat(with_soft(options, big)))
      return tonumber(cost:sub(1, -31)), reason
    end,
    relax = function(options)
      local names, _, status = plsat.relax(soft, options)
      return #names, status
    end,
    ["of a problem"] = function(options) return of_result(plsat.parse(text, "wcnf"):solve(options)) end,
  }

  for name, call in pairs(calls) do
    it(name .. " stops at a target, a gap or a stall", function()
      local broken, reason = call { target = 200 }
      assert.same({ true, "target" }, { broken <= 200, reason })
      assert.equal(broken, (call { target = 200.5 }))
      assert.equal("gap", (select(2, call { gap = 1 })))
      assert.equal("stall", (select(2, call { stall = 0.01 })))
      assert.equal("conflicts", (select(2, call { target = -math.huge, gap = 0, stall = 1000, conflicts = 300 })))
    end)
  end

  it("measures the gap over the larger magnitude, and stops at the first report within it", function()
    for _, sign in ipairs { 1, -1 } do
      local gaps = {}
      local function record(report)
        local low, high = report.lower_bound, report.upper_bound
        gaps[#gaps + 1] = low and high and (high - low) / math.max(math.abs(low), math.abs(high)) or nil
      end
      local optimise = sign > 0 and plsat.maximize or plsat.minimize
      local best, _, status, bound = optimise(sign * held, 1, { gap = 0.06, on_progress = record })
      assert.same({ "gap", true }, { status, (bound - best) / bound <= 0.06 })
      for i = 1, #gaps - 1 do assert.is_true(gaps[i] > 0.06) end
    end
  end)

  it("shows on_model the model that meets the target", function()
    local last
    local best = plsat.maximize(held, 1, { target = 2800, on_model = function(model) last = model[held] end })
    assert.equal(best, last)
  end)

  it("does not stall before its first model", function()
    local options = { stall = 0, conflicts = 2000 }
    assert.equal("conflicts", (select(2, plsat.minimize(plsat.int(0, 5), logic.pigeons(12), options))))
  end)

  it("reports a proved optimum as optimal, whatever its goals", function()
    local a, options = plsat.int(3, 9), { gap = 1, target = 100, stall = 0 }
    options.hint = { { a, 3 } }
    assert.equal("optimal", (select(3, plsat.minimize(a, 1, options))))
    assert.equal("optimal", plsat.maxsat(with_soft(options, { a })).status)
    assert.same({ 5, "optimal" }, { (plsat.minimize(a, a:ge(5), { target = 4 })),
      (select(3, plsat.minimize(a, a:ge(5), { target = 4 }))) })
  end)

  it("compares a target with decimal costs exactly", function()
    local x, a = plsat.var(), plsat.int(0, 3)
    local function reason_for(target)
      local rules = { { 0, 0.1 }, { 0, 0.2 }, { x, 1 }, { a, 1 } }
      return plsat.maxsat { soft = rules, hint = { -x, { a, 0 } }, target = target }.reason
    end
    assert.same({ "target" }, { reason_for(1.3), reason_for(1.299) })
  end)

  it("applies a target to the first criterion", function()
    local a = plsat.int(0, 5)
    local best, _, status = plsat.minimize(plsat.lexicographic { a, -held }, a:ge(2), { target = 2 })
    assert.same({ 2, "target" }, { best[1], status })
    assert.equal("conflicts", (select(3, plsat.minimize(plsat.lexicographic { a, -held }, a:ge(2),
      { target = 1, conflicts = 300 }))))
  end)

  it("applies its goals to any number of bits, and binds nothing", function()
    for _, width in ipairs { 60, 200 } do
      local bits = plsat.vars(width)
      local cnf = plsat.cnf(plsat.at_most(width // 2, bits))
      local best, _, status = plsat.maximize(bits, cnf, { target = 2.0 ^ (width - 1) })
      assert.same({ "target", true }, { status, tonumber(best) >= 2.0 ^ (width - 1) })
      assert.equal("gap", (select(3, plsat.maximize(bits, cnf, { gap = 0.01 }))))
      assert.is_true(plsat.sat(cnf, { assume = { -bits[width] } }))
    end
  end)

  it("takes a file's target in the terms of its objective", function()
    local terms = {}
    for i = 1, 60 do terms[i] = ("+1 x%d"):format(i) end
    local sum = table.concat(terms, " ")
    local opb = plsat.parse(("max: %s;\n%s <= 50;"):format(sum, sum), "opb")
    assert.is_true(opb:solve { target = 40, hint = { opb.vars[1] } }.objective >= 40)
    local fzn = assert(plsat.parse([[var 0..500: n; var 0.0..500.0: g; var 0.0..100.0: f; constraint int2float(n, g);
      constraint float_times(0.1, g, f); constraint int_ne(n, 500); solve maximize f;]], "fzn"))
    assert.is_true(fzn:solve { target = 40 }.objective >= 40)
    assert.equal("optimal", plsat.parse("var 1..2: a; solve satisfy;", "fzn"):solve { gap = 0.1 }.status)
  end)

  it("goes on in a session from where a goal stopped it", function()
    local s <close> = plsat.solver()
    local first = s:maximize(held, { target = 2700 })
    local second, _, status = s:maximize(held, { target = first + 1 })
    assert.same({ true, "target" }, { second > first, status })
  end)
end)
