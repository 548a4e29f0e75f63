-- Random problems over a few small integers, with the solutions that brute force finds.
local list = require "support.list"
local plsat = require "plsat"

local puzzles = {}
local random = math.random

-- Each gives a formula over three variables, and the same rule over their values.
local rules = {
  function(a, b, c, k) return (a + 2 * b - c):le(k), function(x, y, z) return x + 2 * y - z <= k end end,
  function(a, b, _, k) return (a * b):ne(k), function(x, y) return x * y ~= k end end,
  function(a, b, _, k) return plsat.abs(a - b):ge(k % 3), function(x, y) return math.abs(x - y) >= k % 3 end end,
  function(a, b, c, k) return a:eq(k) >> b:lt(c), function(x, y, z) return x ~= k or y < z end end,
  function(a, b, c) return ((a + b + c) % 3):eq(1), function(x, y, z) return (x + y + z) % 3 == 1 end end,
  function(a, b, c)
    return plsat.all_different { a, b, c }, function(x, y, z) return x ~= y and y ~= z and x ~= z end
  end,
  function(a, b, c, k)
    return plsat.max { a, b }:le(c) + c:eq(k), function(x, y, z) return math.max(x, y) <= z or z == k end
  end,
}

--- Returns four variables from 0 to 5, a list of `count` rules, and the lists of values that satisfy those.
function puzzles.random(count)
  local vars, formulas, tests, solutions = plsat.ints(4, 0, 5), {}, {}, {}
  for i = 1, count do
    local a = random(4)
    local b, c = a % 4 + 1, (a + random(2)) % 4 + 1
    local formula, holds = rules[random(#rules)](vars[a], vars[b], vars[c], random(0, 5))
    formulas[i], tests[i] = formula, function(row) return holds(row[a], row[b], row[c]) end
  end
  for number = 0, 6 * 6 * 6 * 6 - 1 do
    local row, holds = list(4, function(i) return number // ({ 1, 6, 36, 216 })[i] % 6 end), true
    for _, test in ipairs(tests) do holds = holds and test(row) end
    solutions[#solutions + 1] = holds and row or nil
  end
  return vars, formulas, solutions
end

--- A weighted sum of the variables, and the function that gives its value in a row.
function puzzles.objective(vars)
  local weights = list(#vars, function() return random(-4, 4) end)
  return plsat.linear(list(#vars, function(i) return { weights[i], vars[i] } end)), function(row)
    local sum = 0
    for i, weight in ipairs(weights) do sum = sum + weight * row[i] end
    return sum
  end
end

--- Runs `action` in a coroutine to its end. Returns how often it yielded, and then its results.
function puzzles.in_slices(action)
  local thread, yields = coroutine.create(action), -1
  local results
  repeat
    results, yields = table.pack(assert(coroutine.resume(thread))), yields + 1
  until coroutine.status(thread) == "dead"
  return yields, table.unpack(results, 2, results.n)
end

return puzzles
