local list = require "support.list"
local logic = require "support.logic"
local plsat = require "plsat"
local puzzles = require "support.puzzles"

local function precedes(p, q)
  for i = 1, #p do
    if p[i] ~= q[i] then return p[i] < q[i] end
  end
  return false
end

--- The points that no other dominates, each once, in lexicographic order.
local function front_of(points)
  table.sort(points, precedes)
  local front = {}
  for _, point in ipairs(points) do
    local is_covered = false
    for _, earlier in ipairs(front) do
      local is_no_worse = true
      for i = 1, #point do is_no_worse = is_no_worse and earlier[i] <= point[i] end
      is_covered = is_covered or is_no_worse
    end
    front[#front + 1] = not is_covered and point or nil
  end
  return front
end

for _, solver in ipairs(plsat.solvers()) do
  describe("on " .. solver, function()
    it("a Pareto front of one to three objectives is what brute force finds", function()
      for seed = 1, 18 do
        math.randomseed(seed)
        local x, rules, rows = puzzles.random(4)
        local objectives, values, found = {}, {}, {}
        for i = 1, seed % 3 + 1 do objectives[i], values[i] = puzzles.objective(x) end
        for point, model in plsat.pareto(objectives, rules, { solver = solver }) do
          assert.same({ point, true }, { model:values(objectives), model[plsat.all(rules)] })
          found[#found + 1] = point
        end
        local points = list(#rows, function(r) return list(#values, function(i) return values[i](rows[r]) end) end)
        assert.same(front_of(points), found)
      end
    end)

    it("a ranking has each assignment once, at its least value, in order", function()
      for seed = 1, 18 do
        math.randomseed(seed)
        local x, rules, rows = puzzles.random(3)
        local sum, sum_at = puzzles.objective(x)
        local least, found, last = {}, {}, -math.huge
        for _, row in ipairs(rows) do
          local key = row[1] .. tostring(row[2] > 2)
          least[key] = math.min(least[key] or math.huge, sum_at(row))
        end
        local s <close> = plsat.solver { solver = solver }:add(rules)
        for value, model in s:ranked(sum, { x[1], x[2]:gt(2) }) do
          local key = model[x[1]] .. tostring(model[x[2]] > 2)
          assert.same({ true, nil, value }, { value >= last, found[key], model[sum] })
          found[key], last = value, value
        end
        assert.same(least, found)
      end
    end)
  end)
end

describe("the iterators of optima", function()
  local a, b = plsat.int(0, 3), plsat.int(0, 3)
  local enough = (a + b):ge(3)

  it("rank every variable by default", function()
    local values = {}
    for value in plsat.ranked(a, enough) do values[#values + 1] = value end
    assert.same({ 0, 1, 1, 2, 2, 2, 3, 3, 3, 3 }, values)
  end)

  it("leave a session as it was, also between two steps", function()
    local s <close> = plsat.solver():add(enough)
    local front = s:pareto({ a, b }, { assume = { a:ne(1) } })
    assert.same({ { 0, 3 }, 10, "running" }, { front(), s:count_models { a, b }, front:status() })
    assert.same({ { 2, 1 }, { 3, 0 }, nil }, { front(), front(), (front()) })
    assert.error_matches(function() s:core() end, "there is no core")
    assert.same({ "complete", 10 }, { front:status(), s:count_models { a, b } })
  end)

  it("end when they are closed", function()
    local ranking = plsat.ranked(a, enough)
    ranking()
    ranking:close()
    assert.same({ nil, "interrupted" }, { ranking(), ranking:status() })
  end)

  it("take a check", function()
    local function no_zero(model) return model[a] * model[b] > 0 end
    local found = {}
    for point in plsat.pareto({ a, b }, enough, { check = no_zero }) do found[#found + 1] = point end
    assert.same({ { 1, 2 }, { 2, 1 } }, found)
  end)

  it("give nothing that is not proved at a limit, and yield #after_5_1", function()
    math.randomseed(1)
    local hard = plsat.all { (plsat.from_dimacs(logic.clauses(600, 2600))) }
    local front = plsat.pareto({ a, b }, a:eq(0) >> hard, { timeout = 0.05, yield_every = 0.001 })
    local yields, point, reason = puzzles.in_slices(function() return front() end)
    assert.same({ true, nil, "timeout", "timeout" }, { yields > 0, point, reason, front:status() })
  end)

  it("refuse bad arguments at once, and name them", function()
    assert.error_matches(function() plsat.pareto({}, enough) end, "#1 to 'pareto' (the list is empty)", 1, true)
    assert.error_matches(function() plsat.pareto({ a, true }, enough) end, "#1 to 'pareto'.*index 2")
    assert.error_matches(function() plsat.ranked(a, true) end, "#2 to 'ranked'")
    assert.error_matches(function() plsat.ranked(a, enough, { a, "b" }) end, "#3 to 'ranked'.*index 2")
    assert.error_matches(function() plsat.solver():ranked(a, nil, { timout = 1 }) end, "timout")
  end)
end)
