-- The options `search` and `on_model`.
local plsat = require "plsat"

describe("a search strategy", function()
  -- Whichever is decided first takes the one value that is not its least.
  local function first_decided(pick, ranges)
    local items, raised = {}, {}
    for i, range in ipairs(ranges) do
      items[i] = plsat.int(range[1], range[2])
      raised[i] = items[i]:gt(range[1])
    end
    local model = plsat.solve(plsat.at_most(1, raised),
      { search = { { over = items, pick = pick, try = "max" }, strict = true } })
    for i, f in ipairs(raised) do
      if model[f] then return i end
    end
  end

  it("selects variables in the order that it names, whether or not they are order-encoded", function()
    for _, k in ipairs { 1, 10 ^ 6 } do
      local ranges = { { 2 * k, 6 * k }, { 3 * k, 5 * k }, { k, 7 * k }, { 0, 3 * k }, { 5 * k, 9 * k } }
      for pick, expected in pairs { first = 1, narrowest = 2, widest = 3, lowest = 4, highest = 5, busiest = 2 } do
        assert.equal(expected, first_decided(pick, ranges), pick)
      end
    end
  end)

  it("tries the values that it names, of variables, expressions and formulas", function()
    for _, top in ipairs { 10, 10 ^ 9 } do
      local a, x = plsat.int(0, top), plsat.var()
      for try, expected in pairs { min = 0, max = top, lower_half = 0, upper_half = top, middle = top // 2 } do
        assert.equal(expected, plsat.solve(a:ne(3), { search = { { over = { a }, try = try } } })[a], try)
        assert.equal(expected, plsat.solve(a:ne(3), { search = { { over = { top - a }, try = try } } })[top - a], try)
      end
      local model = plsat.solve(x >> a:le(4),
        { search = { { over = { x, 1 }, try = "max" }, { over = { 2 * a }, try = "max" } } })
      assert.same({ true, 4 }, { model[x], model[a] })
    end
  end)

  --- An integer whose values are a random part of a range, the rules that make it so, and those values.
  local function with_holes(width)
    local low, values, rules = math.random(-20, 20), {}, {}
    local high, switch, way = low + width, plsat.var(), math.random(3)
    local is_gone, odds = {}, math.random()
    for value = low, high do
      is_gone[value] = value > low and value < high and math.random() < odds
      if not is_gone[value] then values[#values + 1] = value end
    end
    local a = way == 1 and plsat.int(values) or plsat.int(low, high)
    for value = low, high do
      if is_gone[value] then rules[#rules + 1] = way == 2 and a:ne(value) or switch:implies(a:ne(value)) end
    end
    local factor, scaled = ({ 1, 1, -1, 3 })[math.random(4)], {}
    for i, value in ipairs(values) do scaled[factor < 0 and #values + 1 - i or i] = factor * value end
    return factor * a, plsat.all(rules), scaled, switch
  end

  it("counts the values that are left, whatever has removed the others", function()
    math.randomseed(1)
    for round = 1, 120 do
      local width = round % 10 == 0 and 1500 or 12
      local a, rule_a, of_a, switch_a = with_holes(width)
      local b, rule_b, of_b, switch_b = with_holes(width)
      local rules = rule_a * rule_b * -(a:eq(of_a[1]) * b:eq(of_b[1]))
      for pick, is_a_first in pairs { narrowest = #of_a <= #of_b, widest = #of_a >= #of_b } do
        local model = plsat.solve(rules, { search = { { over = { switch_a, switch_b }, try = "max" },
          { over = { a, b }, pick = pick }, strict = true } })
        assert.equal(is_a_first, model[a] == of_a[1], pick .. " in round " .. round)
      end
    end
  end)

  it("tries the median of the values that are left, or the one nearest to the mean of the bounds", function()
    math.randomseed(2)
    for round = 1, 120 do
      local a, rule, values, switch = with_holes(round % 10 == 0 and 1500 or math.random(1, 15))
      local mean, nearest = (values[1] + values[#values]) / 2, values[1]
      for _, value in ipairs(values) do
        if math.abs(value - mean) < math.abs(nearest - mean) then nearest = value end
      end
      for try, expected in pairs { middle = nearest, median = values[(#values + 1) // 2] } do
        local search = { { over = { switch }, try = "max" }, { over = { a }, try = try }, strict = true }
        assert.equal(expected, plsat.solve(rule, { search = search })[a], try .. " in round " .. round)
      end
    end
  end)

  it("draws at random by the seed", function()
    local a, seen = plsat.int(1, 10 ^ 9), {}
    local function draw(seed)
      return plsat.solve(a:ne(3), { seed = seed, search = { { over = { a }, try = "random" } } })[a]
    end
    for seed = 1, 5 do
      assert.same({ draw(seed) }, { draw(seed), seen[draw(seed)] })
      seen[draw(seed)] = true
    end
  end)

  it("names what is malformed", function()
    for message, search in pairs {
      ["list of stages expected for 'search', got string"] = "first",
      ["unknown field 'over' of 'search'; known: strict"] = { over = {} },
      ["list expected for 'over' of stage 2, got nil"] = { { over = {} }, {} },
      ["unknown value 'last' for 'pick' of stage 1; known: first, "] = { { over = {}, pick = "last" } },
      ["integer expected at index 1 of 'over' of stage 1, got string"] = { { over = { "a" } } },
    } do
      assert.matches(message, select(2, pcall(plsat.solve, plsat.TRUE, { search = search })), 1, true)
    end
  end)
end)

describe("on_model", function()
  local items = plsat.ints(8, 0, 2000)
  local total, rule = plsat.linear(items), (3 * items[1] + 5 * items[2]):le(4001)
  local upwards = { { over = items }, strict = true }

  it("is given each better model, up to the best", function()
    for _, maximize in ipairs {
      function(options) return plsat.maximize(total, rule, options) end,
      function(options)
        return plsat.solver { search = options.search }:add(rule):maximize(total, { on_model = options.on_model })
      end,
    } do
      local models = {}
      local best = maximize { search = upwards, on_model = function(model) models[#models + 1] = model end }
      assert.same({ 0, best, true }, { models[1][total], models[#models][total], #models > 2 })
      for i = 2, #models do assert.is_true(models[i][rule] and models[i][total] > models[i - 1][total]) end
    end
  end)

  it("stops the call by returning false, and may raise an error or yield", function()
    local best, _, status = plsat.maximize(total, rule, { search = upwards, on_model = function() return false end })
    assert.same({ 0, "interrupted" }, { best, status })
    assert.error_matches(function() plsat.maximize(total, rule, { on_model = function() error "enough" end }) end,
      "enough")
    local each = coroutine.wrap(function()
      plsat.maximize(total, rule, { search = upwards, on_model = coroutine.yield })
    end)
    assert.is_true(each()[total] < each()[total])
  end)

  it("is only for calls that optimise", function()
    assert.error_matches(function() plsat.solve(rule, { on_model = print }) end, "unknown option 'on_model'")
  end)
end)
