local plsat = require "plsat"
local logic = require "support.logic"

-- No two neighbours both hold. There are as many models as the Fibonacci number n + 2.
local function path(n)
  local vars, rules = plsat.vars(n), {}
  for i = 2, n do rules[i - 1] = -(vars[i - 1] * vars[i]) end
  return plsat.all(rules), vars
end

local function count_distinct(listing, key_of)
  local seen, count = {}, 0
  for model in listing do
    local key = key_of(model)
    assert.is_nil(seen[key])
    seen[key], count = true, count + 1
  end
  assert.equal("complete", listing:status())
  return count
end

for _, solver in ipairs(plsat.solvers()) do
  describe("a listing on " .. solver, function()
    it("gives each projection once, of thousands", function()
      local rules, vars = path(24)
      local over = { table.unpack(vars, 5, 20) }
      local listing = plsat.models(rules, over, { solver = solver, hint = { vars[7] } })
      assert.equal(2584, count_distinct(listing, function(model) return model:number(over) end))
    end)

    it("projects onto sums, wide integers and undefined values", function()
      local a, b = plsat.int(0, 10 ^ 6), plsat.int(-2, 40)
      local values, expected = {}, 0
      for x = 0, 60 do
        for y = -2, math.min(40, 60 - x) do
          local key = (x + y) .. " " .. (y == 0 and "nil" or x // y)
          if not values[key] then values[key], expected = true, expected + 1 end
        end
      end
      local listing = plsat.models((a + b):le(60) * a:le(60), { a + b, a // b }, { solver = solver })
      assert.equal(expected, count_distinct(listing, function(m) return m[a + b] .. " " .. tostring(m[a // b]) end))
    end)

    it("holds no more memory after many models than after few", function()
      local s <close> = plsat.solver { solver = solver }:push():add((path(40)))
      local count, largest = 0, { 0, 0 }
      for _ in s:models() do
        count = count + 1
        local period = count <= 4000 and 1 or 2
        if count % 200 == 0 then largest[period] = math.max(largest[period], plsat.memory()) end
        if count == 20000 then break end
      end
      assert.is_true(largest[2] < largest[1] + 100000)
    end)

    it("stays correct while its session is queried, and formulas are added and popped", function()
      local rules, vars = path(13)
      local s <close> = plsat.solver { solver = solver }:add(rules):push():add(vars[1])
      local changes = {
        [20] = function() s:push():add(-vars[7]) end,
        [90] = function() s:pop() end,
        [150] = function() s:pop() end,
      }
      local steps = 0
      assert.equal(610, count_distinct(s:models(vars), function(model)
        steps = steps + 1
        assert.is_true(model[rules] and (steps > 150 or model[vars[1]]))
        assert.is_truthy(s:solve { assume = { -vars[2 + steps % 12] } })
        if changes[steps] then changes[steps]() end
        return model:number(vars)
      end))
    end)

    it("gives models that outlive it, and serve as hints", function()
      local rules, vars = path(8)
      local kept = {}
      for model in plsat.models(rules, vars, { solver = solver }) do kept[#kept + 1] = model end
      plsat.memory()
      local rows = {}
      for i, model in ipairs(kept) do rows[i] = plsat.solve(rules, { hint = model }):number(vars) end
      table.sort(rows)
      assert.same(logic.solutions(8, { { truth = function(row) return row & row >> 1 == 0 end } }), rows)
    end)
  end)
end

describe("a listing with propagators", function()
  it("has every circuit, and every value of a wide range", function()
    local after, a = plsat.ints(7, 1, 7), plsat.int(0, 10 ^ 9)
    assert.equal(720, count_distinct(plsat.models(plsat.circuit(after)), function(model)
      local key = 0
      for _, town in ipairs(after) do key = 8 * key + model[town] end
      return key
    end))
    assert.equal(10000, count_distinct(plsat.models((a % 3):eq(1) * a:lt(30000)), function(m) return m[a] end))
  end)

  it("follows the order of a strict search strategy", function()
    local a, b, order = plsat.int(0, 10 ^ 6), plsat.int(0, 10 ^ 6), {}
    local strategy = { { over = { b, a }, try = "max" }, strict = true }
    for model in plsat.models((a + b):le(2), { a, b }, { search = strategy }) do
      order[#order + 1] = model[b] .. model[a]
    end
    assert.same({ "20", "11", "10", "02", "01", "00" }, order)
  end)
end)
