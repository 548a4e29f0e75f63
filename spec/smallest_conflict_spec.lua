local list = require "support.list"
local logic = require "support.logic"
local plsat = require "plsat"

local function size_of_smallest(variables, parts)
  local least
  for subset = 1, (1 << #parts) - 1 do
    local chosen = {}
    for i, part in ipairs(parts) do chosen[#chosen + 1] = logic.holds(subset, i) and part or nil end
    if #chosen < (least or math.huge) and not logic.solutions(variables, chosen)[1] then least = #chosen end
  end
  return least
end

for _, solver in ipairs(plsat.solvers()) do
  describe("the smallest conflict on " .. solver, function()
    it("has the size that brute force finds", function()
      for seed = 1, 60 do
        math.randomseed(seed)
        local x = plsat.vars(4)
        local parts = list(10, function()
          local i, j, p, q = math.random(4), math.random(4), math.random(2) == 1, math.random(2) == 1
          return { formula = (p and x[i] or -x[i]) + (q and x[j] or -x[j]),
            truth = function(row) return logic.holds(row, i) == p or logic.holds(row, j) == q end }
        end)
        local names, reason = plsat.explain(logic.formulas(parts), { smallest = true, solver = solver })
        assert.same({ size_of_smallest(4, parts), not names and "satisfiable" or nil }, { names and #names, reason })
        if names then assert.same({}, logic.solutions(4, list(#names, function(i) return parts[names[i]] end))) end
      end
    end)
  end)
end

describe("the smallest conflict", function()
  it("does not depend on the names of the rules", function()
    local x = plsat.vars(30)
    for _, name in ipairs { "a shortcut", "the shortcut" } do
      local rules = { [name] = x[1] >> x[30] }
      for i = 2, 30 do rules["link " .. i] = x[i - 1] >> x[i] end
      local s <close> = plsat.solver():add(x[1])
      assert.same({ name }, plsat.explain(rules, { hard = x[1] * -x[30], smallest = true }))
      assert.same({ name }, s:explain(rules, { assume = { -x[30] }, smallest = true }))
    end
  end)

  it("is empty if the hard rules conflict by themselves", function()
    local x = plsat.var()
    assert.same({}, plsat.explain({ x, -x }, { hard = logic.pigeons(3), smallest = true }))
  end)

  it("gives the smallest so far apart when it is cut short", function()
    local x = plsat.vars(40)
    local names, reason, so_far = plsat.explain(x, { hard = plsat.at_most(20, x), smallest = true, timeout = 0.5 })
    assert.same({ nil, "timeout", 21 }, { names, reason, #so_far })
  end)

  it("is asked for by a boolean", function()
    assert.error_matches(function() plsat.explain({}, { smallest = "yes" }) end, "boolean expected for 'smallest'")
  end)
end)
