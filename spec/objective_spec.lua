-- What optimising leaves bound in a cnf.
local plsat = require "plsat"
local logic = require "support.logic"

describe("objectives in one cnf", function()
  it("are lexicographic, however their bits overlap", function()
    math.randomseed(21)
    local vars = plsat.vars(5)
    for _ = 1, 100 do
      local stock = logic.random(vars, 5, 4)
      local constraint = table.remove(stock)
      local cnf, rows = plsat.cnf(constraint.formula), logic.solutions(#vars, { constraint })
      for width = 1, 3 do -- the widths differ, so no objective replaces another
        local bits, kept, maximize = {}, {}, math.random(2) == 1
        for i = 1, 4 - width do bits[i] = stock[math.random(#stock)] end
        local best = logic.best(rows, maximize and math.max or math.min,
          function(row) return logic.number(bits, row) end)
        assert.equal(best, ((maximize and plsat.maximize or plsat.minimize)(logic.formulas(bits), cnf)))
        for _, row in ipairs(rows) do kept[#kept + 1] = logic.number(bits, row) == best and row or nil end
        rows = kept
        assert.same(rows, logic.rows(vars, plsat.models(cnf, vars)))
      end
    end
  end)

  it("are one at a time, while other questions may be asked", function()
    local n, m = plsat.int(0, 5), plsat.int(0, 5)
    local cnf = plsat.cnf((n + m):eq(5))
    local step = coroutine.wrap(function() return plsat.maximize(n, cnf, { on_progress = coroutine.yield }) end)
    step()
    assert.error_matches(function() plsat.maximize(m, cnf) end, "the cnf is busy")
    assert.error_matches(function() cnf:unbind() end, "the cnf is busy")
    assert.is_true(plsat.sat(cnf, { assume = { m:eq(5) } }))

    repeat until step() == 5
    assert.same({ 0, 0 }, { plsat.solve(cnf)[m], plsat.solve(cnf, { seed = 4 })[m] })
  end)
end)
