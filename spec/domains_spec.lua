local list = require "support.list"
local logic = require "support.logic"
local plsat = require "plsat"
local puzzles = require "support.puzzles"

local function intervals(rows, value)
  local seen, values, found = {}, {}, {}
  for _, row in ipairs(rows) do
    local v = value(row)
    if not seen[v] then seen[v], values[#values + 1] = true, v end
  end
  table.sort(values)
  for _, v in ipairs(values) do
    if seen[v - 1] then found[#found][2] = v else found[#found + 1] = { v, v } end
  end
  return found
end

local function contains(domain, interval)
  for _, own in ipairs(domain) do
    if own[1] <= interval[1] and interval[2] <= own[2] then return true end
  end
  return false
end

for _, solver in ipairs(plsat.solvers()) do
  describe("domains on " .. solver, function()
    it("are what brute force finds, choice after choice, and propagation keeps them", function()
      for seed = 1, 40 do
        math.randomseed(seed)
        local x, rules, rows = puzzles.random(3)
        local sum, sum_at = puzzles.objective(x)
        local items, chosen = { x[1], x[2], x[3], x[4], sum, x[1]:lt(x[2]) }, {}
        local s <close> = plsat.solver { solver = solver }:add(rules)
        for click = 1, 3 do
          local expected = rows[1] and list(4, function(i) return intervals(rows, function(r) return r[i] end) end)
          local left = s:propagate(items, { assume = chosen })
          if expected then
            expected[5] = intervals(rows, sum_at)
            expected[6] = intervals(rows, function(r) return r[1] < r[2] and 1 or 0 end)
            for i, domain in ipairs(expected) do
              for _, interval in ipairs(domain) do assert.is_true(contains(left[i], interval)) end
            end
          end
          assert.same({ expected, not expected and "unsatisfiable" or nil }, { s:domains(items, { assume = chosen }) })
          assert.same(expected, (plsat.domains(rules, items, { assume = chosen, solver = solver })))
          local value, kept = math.random(0, 5), {}
          for _, row in ipairs(rows) do kept[#kept + 1] = row[click] == value and row or nil end
          rows, chosen[click] = kept, x[click]:eq(value)
        end
      end
    end)
  end)
end

describe("domains", function()
  local BILLION = 1000000000

  it("of wide integers cost by their intervals", function()
    local a, b = plsat.int(0, BILLION), plsat.int(0, BILLION)
    local rules = { (a + 7):le(b), a:ne(5000), a:le(123456) + a:ge(800000000), b:ne(99) }
    local s <close> = plsat.solver():add(rules)
    assert.same({ { { 0, 4999 }, { 5001, 123456 }, { 800000000, BILLION - 7 } }, { { 7, 98 }, { 100, BILLION } } },
      s:domains { a, b })
    assert.is_true(s:stats().solves < 500)
  end)

  it("of start times leave out what another task must cover", function()
    local fixed, free = plsat.int(400000, 400010), plsat.int(0, BILLION)
    local rule = plsat.no_overlap { { start = fixed, duration = 1000 }, { start = free, duration = 50 } }
    assert.same({ { { 0, 399960 }, { 401000, BILLION } } }, plsat.domains(rule, { free }, { timeout = 60 }))
  end)

  it("take constants, variables that no rule mentions, and integers that are never defined", function()
    local a, zero = plsat.int { 2, 3, 9 }, plsat.int(0, 1)
    assert.same({ { { 7, 7 } }, { { 2, 3 }, { 9, 9 } }, {} }, plsat.domains(zero:eq(0), { 7, a, a // zero }))
    assert.same({}, plsat.domains(zero:eq(0), {}))
  end)

  it("blame the assumptions that leave no model", function()
    local a, other = plsat.int(1, 9), plsat.var()
    local s <close> = plsat.solver():add(a:ge(5))
    for _, name in ipairs { "domains", "propagate" } do
      assert.same({ nil, "unsatisfiable" }, { s[name](s, { a }, { assume = { other, a:le(3) } }) })
      assert.same({ a:le(3) }, s:core())
    end
  end)

  it("stop at their limits, and yield", function()
    local a = plsat.int(0, 1)
    local hard = a:eq(1) >> logic.pigeons(11)
    assert.same({ nil, "conflicts" }, { plsat.domains(hard, { a }, { conflicts = 20 }) })
    local yields, domains, reason = puzzles.in_slices(function()
      return plsat.domains(hard, { a }, { timeout = 0.05, yield_every = 0.001 })
    end)
    assert.same({ true, nil, "timeout" }, { yields > 0, domains, reason })
  end)

  it("refuse what is no list of integers", function()
    local a = plsat.int(1, 3)
    assert.error_matches(function() plsat.domains(a:ge(2), a) end, "for one integer, write {a}", 1, true)
    assert.error_matches(function() plsat.solver():propagate { a, true } end, "index 2", 1, true)
    assert.error_matches(function() plsat.domains(1, { a }, { check = print }) end, "'check'", 1, true)
    assert.error_matches(function() plsat.propagate(1, { a }, { proof = "p" }) end, "'proof'", 1, true)
  end)
end)

describe("propagation", function()
  it("narrows bounds and makes holes, but does not search", function()
    local a, b = plsat.int(1, 9), plsat.int(1, 9)
    assert.same({ { { 1, 2 }, { 4, 5 } }, { { 5, 9 } } }, plsat.propagate((a + 4):le(b) * a:ne(3), { a, b }))
    local x = plsat.var()
    assert.same({ { { 0, 1 } } }, plsat.propagate(x >> logic.pigeons(11), { x }, { conflicts = 1 }))
  end)

  it("does not depend on what the session has learnt", function()
    local x = plsat.var()
    local s <close> = plsat.solver():add(x >> logic.pigeons(4))
    assert.same({ { { 0, 0 } } }, s:domains { x })
    assert.same({ { { 0, 1 } } }, s:propagate { x })
  end)

  it("follows the session's scopes", function()
    local a = plsat.int(1, 9)
    local s <close> = plsat.solver():add(a:ge(2))
    assert.same({ { { 2, 4 } } }, s:push():add(a:le(4)):propagate { a })
    assert.same({ { { 2, 9 } } }, s:pop():propagate { a })
  end)
end)

describe("a backbone", function()
  it("shows the bounds of a wide integer, and no variable of its encoding", function()
    local w, x = plsat.int(0, 100000, "w"), plsat.var "x"
    local forced = plsat.backbone(w:ge(70000) * w:le(70003) * x)
    for _, f in ipairs(forced) do assert.not_matches("bit", tostring(f)) end
    assert.same({ { { 70000, 70003 } }, { { 1, 1 } } }, plsat.domains(forced, { w, x }))
  end)

  it("points to domains when it is given an integer", function()
    assert.error_matches(function() plsat.solver():backbone { plsat.int(1, 3) } end, "domains")
  end)
end)
