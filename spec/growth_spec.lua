-- Inputs and histories that are large. Sizes are checked here, and times in the benchmarks.
local plsat = require "plsat"

for _, solver in ipairs(plsat.solvers()) do
  describe("a long-lived session on " .. solver, function()
    local vars = plsat.vars(7)

    for name, round in pairs {
      scopes = function(s, i)
        local n = plsat.int(0, 9)
        assert.equal(i % 10, s:push():add(n:eq(i % 10)):solve()[n])
        s:pop()
      end,
      assumptions = function(s)
        local fresh = plsat.var()
        assert.is_true(s:solve { assume = { fresh ~ vars[1], -vars[1] } }[fresh])
      end,
      objectives = function(s, i)
        assert.equal(i + 1, (s:minimize(plsat.count(vars) + plsat.linear { { i, plsat.var() } } + i - 1)))
      end,
      listings = function(s)
        local count = 0
        for _ in s:models { vars[1], vars[2], vars[3] } do count = count + 1 end
        assert.equal(8, count)
      end,
    } do
      it("does not grow with its past " .. name, function()
        local s <close> = plsat.solver { solver = solver }:add(plsat.at_least(2, vars))
        local largest = { 0, 0 }
        for i = 1, 2000 do
          round(s, i)
          local stats, period = s:stats(), i <= 400 and 1 or 2
          largest[period] = math.max(largest[period], stats.variables + stats.clauses)
        end
        assert.is_true(largest[2] <= 1.5 * largest[1])
      end)
    end

    it("lists the same models after a scope as before it", function()
      local function count(s)
        local found = 0
        for _ in s:models() do found = found + 1 end
        return found
      end
      local s <close> = plsat.solver { solver = solver }:add(vars[1] + vars[2])
      s:push():add(plsat.exactly(1, { vars[2], vars[3], vars[4] }))
      assert.equal(4, count(s))
      s:pop():solve { assume = { vars[5] ~ vars[6] } }
      s:maximize { vars[7] }
      assert.equal(3, count(s))
    end)
  end)

  describe("one long clause, on " .. solver, function()
    it("is solved in any order of its literals", function()
      local size = 30000
      -- Each literal in turn is the greatest of the rest and stands in their middle, which is the worst
      -- for a quicksort that takes its pivot there.
      local places, clause, units = {}, {}, {}
      for i = 1, size do places[i] = i end
      for left = size, 1, -1 do
        local middle = left // 2 + 1
        clause[places[middle]], places[middle] = -left, places[left]
        units[left] = left .. " 0"
      end
      units[size // 3] = ""
      local text = ("p cnf %d %d\n%s 0\n%s"):format(size, size, table.concat(clause, " "), table.concat(units, "\n"))
      local problem = plsat.parse(text)
      assert.is_false(problem:solve { solver = solver }.model[problem.vars[size // 3]])
    end)
  end)
end

describe("weighted clauses that can all hold", function()
  it("cost nothing, also when local search gets there while another subsolver is paused", function()
    math.randomseed(4)
    local lines = {}
    local function literal() return math.random(7000) * (2 * math.random(2) - 3) end
    for i = 1, 22400 do lines[i] = ("%d %d %d %d 0"):format(math.random(20), literal(), literal(), literal()) end
    assert.equal(0, plsat.parse(table.concat(lines, "\n"), "wcnf"):solve().cost)
  end)
end)
