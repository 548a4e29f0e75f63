-- Clicks in a configurator with integer options and a budget: `domains` and `propagate`, beside a loop of `solve`.
--   ./run spec/bench/domains.lua
package.path = "spec/?.lua;" .. package.path
local list = require "support.list"
local measure = require "bench.measure"
local plsat = require "plsat"
local random = math.random

local VALUES, CLICKS = 8, 20

--- Each value has a price, and there are two rules for each option. The budget is `slack` times the least price.
local function product(size, slack)
  local options = plsat.ints(size, 1, VALUES)
  local price = plsat.linear(list(size, function(i)
    return plsat.element(options[i], list(VALUES, function() return random(10, 500) end))
  end))
  local rules = list(2 * size, function()
    local first = random(size)
    local a, b = options[first], options[(first + random(size - 1) - 1) % size + 1]
    return ({ a:eq(random(VALUES)) >> b:ne(random(VALUES)), a:ge(random(2, VALUES)) >> b:ge(random(2, VALUES // 2)),
      a:eq(random(VALUES)) >> b:le(random(VALUES // 2, VALUES)) })[random(3)]
  end)
  rules[#rules + 1] = price:le(math.floor(slack * plsat.minimize(price, rules)))
  return options, rules
end

--- Asks about each value that no model so far has shown, and returns how many values are left.
local function by_solving(s, options, chosen)
  local seen, count = list(#options, function() return {} end), 0
  for i, option in ipairs(options) do
    for value = 1, VALUES do
      local model = not seen[i][value] and s:solve { assume = { option:eq(value), table.unpack(chosen) } }
      for k = 1, model and #options or 0 do seen[k][model[options[k]]] = true end
      count = count + (seen[i][value] and 1 or 0)
    end
  end
  return count
end

local function timed(times, action, ...)
  local start = measure.now()
  local result = action(...)
  times[#times + 1] = 1000 * (measure.now() - start)
  return result
end

-- With 400 options and the tightest budget, the later clicks take minutes.
for _, case in ipairs { { 40, 3, 1.6, 1.2 }, { 400, 3, 1.6 } } do
  local size = table.remove(case, 1)
  for _, slack in ipairs(case) do
    math.randomseed(2)
    local options, rules = product(size, slack)
    local s <close>, plain = plsat.solver():add(rules), plsat.solver():add(rules)
    local chosen, exact, propagated, solved = {}, {}, {}, {}
    for click = 1, CLICKS do
      local domains, count = timed(exact, s.domains, s, options, { assume = chosen }), 0
      timed(propagated, s.propagate, s, options, { assume = chosen })
      for _, domain in ipairs(domains) do
        for _, interval in ipairs(domain) do count = count + interval[2] - interval[1] + 1 end
      end
      assert(count == timed(solved, by_solving, plain, options, chosen))
      local i = random(size)
      local interval = domains[i][random(#domains[i])]
      chosen[click] = options[i]:eq(random(interval[1], interval[2]))
    end
    measure.say("%3d options, budget %.1f: domains %6.1f ms (worst %6.1f), propagate %5.2f ms, by solve %7.1f ms", size,
      slack, measure.percentile(exact, 0.5), measure.percentile(exact, 1), measure.percentile(propagated, 0.5),
      measure.percentile(solved, 0.5))
  end
end
