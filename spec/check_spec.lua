local list = require "support.list"
local logic = require "support.logic"
local plsat = require "plsat"
local puzzles = require "support.puzzles"

local function is_allowed(row) return (7 * row[1] + 3 * row[2] * row[3] + row[4]) % 5 == 0 end

--- A random problem with a rule that only its check knows, and the rows that satisfy both.
local function secretive(seed)
  math.randomseed(seed)
  local x, rules, rows = puzzles.random(2)
  local allowed = {}
  for _, row in ipairs(rows) do allowed[#allowed + 1] = is_allowed(row) and row or nil end
  rules[3] = (x[1] * x[2] + x[3] + x[4] - x[1]):ne(33) -- This always holds, and mentions every variable.
  local function check(model)
    local row = model:values(x)
    if is_allowed(row) then return seed % 3 == 0 or nil end
    return seed % 2 == 0 and plsat.any(list(4, function(i) return x[i]:ne(row[i]) end))
  end
  return x, rules, allowed, check
end

for _, solver in ipairs(plsat.solvers()) do
  describe("a check on " .. solver, function()
    it("leaves the optimum that brute force finds, and no rejected model is reported", function()
      for seed = 1, 16 do
        local x, rules, allowed, check = secretive(seed)
        local sum, sum_at = puzzles.objective(x)
        local function on_model(model) assert.is_true(is_allowed(model:values(x))) end
        local s <close> = plsat.solver { solver = solver }:add(rules)
        local least = logic.best(allowed, math.min, sum_at)
        assert.equal(least, (plsat.minimize(sum, rules, { check = check, on_model = on_model, solver = solver })))
        assert.equal(logic.best(allowed, math.max, sum_at), (s:maximize(sum, { check = check, on_model = on_model })))
        assert.equal(least, plsat.maxsat { hard = rules, soft = { sum }, check = check, solver = solver }.cost)
      end
    end)

    it("leaves the models that brute force finds, and their projections", function()
      for seed = 1, 16 do
        local x, rules, allowed, check = secretive(seed)
        local expected, found, count = {}, {}, 0
        for _, row in ipairs(allowed) do expected[row[1] .. " " .. row[2]] = 1 end
        for model in plsat.models(rules, { x[1], x[2] }, { check = check, solver = solver }) do
          local key = model[x[1]] .. " " .. model[x[2]]
          found[key] = (found[key] or 0) + (is_allowed(model:values(x)) and 1 or 2)
        end
        for _ in plsat.models(rules, x, { check = check, solver = solver }) do count = count + 1 end
        assert.same({ expected, #allowed }, { found, count })
        for _, ask in ipairs { plsat.solve, plsat.sample } do
          local model = ask(rules, { check = check, solver = solver })
          assert.equal(allowed[1] and true, model and is_allowed(model:values(x)))
        end
      end
    end)
  end)
end

describe("a check", function()
  local a = plsat.int(1, 9)
  local some = a:ge(2)

  it("that rejects everything makes the problem unsatisfiable, and sees each model once", function()
    local seen = {}
    local function never(model)
      seen[#seen + 1] = model[a]
      return false
    end
    assert.same({ nil, "unsatisfiable" }, { plsat.solve(some, { check = never }) })
    table.sort(seen)
    assert.same({ 2, 3, 4, 5, 6, 7, 8, 9 }, seen)
    assert.is_false(plsat.sat(some, { check = never }))
  end)

  it("adds nothing to a session for later calls", function()
    local s <close> = plsat.solver():add(some)
    assert.equal(6, (s:minimize(a, { check = function(model) return model[a] >= 6 or a:ge(6) end })))
    assert.equal(2, (s:minimize(a)))
    assert.equal(8, s:count_models { a })
  end)

  it("finds the shortest tour by cutting subtours", function()
    math.randomseed(3)
    local cost = list(8, function() return list(8, function() return math.random(99) end) end)
    local after = plsat.ints(8, 1, 8)
    local length = plsat.linear(list(8, function(i) return plsat.element(after[i], cost[i]) end))
    local function one_tour(model)
      local leaves, city = {}, 1
      repeat leaves[#leaves + 1], city = after[city]:ne(model[after[city]]), model[after[city]] until city == 1
      return #leaves == 8 or plsat.any(leaves)
    end
    assert.equal((plsat.minimize(length, plsat.circuit(after))),
      (plsat.minimize(length, plsat.all_different(after), { check = one_tour })))
  end)

  it("serves relax, partialMaxSat, big weights and a problem from a file", function()
    local x = plsat.vars(3)
    local function not_first(model) return not model[x[1]] end
    assert.same({ 1 }, (plsat.relax(x, { check = not_first })))
    assert.equal(2, (select(2, plsat.partialMaxSat(1, x, { check = not_first }))))
    local big = "100000000000000000000"
    assert.equal(big, plsat.maxsat { soft = { { x[1], big }, { x[2], 3 } }, check = not_first }.cost)
    local problem = plsat.parse "5 1 0\n3 2 0\n"
    assert.equal(5, problem:solve { check = function(model) return not model[problem.vars[1]] end }.cost)
    assert.equal(0, problem:solve().cost)
  end)

  it("may yield and solve other problems #after_5_1", function()
    local yields, least = puzzles.in_slices(function()
      return plsat.minimize(a, some, { check = function(model)
        coroutine.yield()
        return plsat.sat(a:eq(model[a]) * (a % 7):eq(0))
      end })
    end)
    assert.same({ true, 7 }, { yields >= 6, least })
  end)

  it("passes its error on, and the session goes on", function()
    local s <close>, raised = plsat.solver():add(some), {}
    local ok, message = pcall(s.solve, s, { check = function() error(raised) end })
    assert.same({ false, true }, { ok, message == raised })
    assert.equal(2, (s:minimize(a)))
  end)

  it("ends at the timeout with the best model that it accepted", function()
    local x = plsat.vars(60)
    local best, model, status = plsat.minimize(plsat.count(x), 1, { hint = x, timeout = 0.2, check = function(m)
      return m[plsat.count(x)] >= 30
    end })
    assert.same({ true, best, "timeout" }, { best >= 30, model[plsat.count(x)], status })
  end)

  it("counts each rejection as a conflict", function()
    local count = 0
    local function never()
      count = count + 1
      return false
    end
    assert.same({ nil, "conflicts" }, { plsat.solve(plsat.any(plsat.vars(40)), { check = never, conflicts = 10 }) })
    assert.is_true(count <= 10)
  end)

  it("is refused where it is wrong", function()
    local function solve(verdict) return function() plsat.solve(some, { check = function() return verdict end }) end end
    assert.error_matches(solve(a:ge(1) + some), "a constraint that the model satisfies")
    assert.error_matches(solve "no", "'check'")
    assert.error_matches(function() plsat.solve(some, { check = 3 }) end, "function expected for 'check'")
    assert.error_matches(function() plsat.count_models(some, { check = print }) end, "'check'")
    assert.error_matches(function() plsat.solver { check = print } end, "'check'")
    assert.error_matches(function() plsat.solve(some, { check = print, proof = "unwritten" }) end, "proof")
  end)
end)
