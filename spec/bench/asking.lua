-- Counting, clicking and drawing on feature models, listing beside clasp, sampling tile maps, and repairing a hint.
--   ./run spec/bench/asking.lua [SUITE]
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local plsat = require "plsat"
local shell = require "support.shell"
local random, say = math.random, measure.say

local folder <close> = shell.folder()

local function timed(action, ...)
  plsat.memory() -- so that no call pays for the garbage of another
  local start = measure.now()
  local result = action(...)
  return measure.now() - start, result
end

-- Each click chooses or refuses a feature that is still open, on top of those before.
local function clicks(line)
  local s <close>, chosen, clicked, asked = plsat.solver():add(line.hard), {}, {}, {}
  local forced = s:backbone(line.vars)
  while #chosen < 20 and #forced < #line.vars do
    local feature = line.vars[random(#line.vars)]
    if #plsat.backbone(line.hard, { feature }, { assume = chosen }) == 0 then
      chosen[#chosen + 1] = random(3) > 1 and feature or -feature
      local expected
      asked[#chosen], expected = timed(plsat.backbone, line.hard, line.vars, { assume = chosen })
      clicked[#chosen], forced = timed(s.backbone, s, line.vars, { assume = chosen })
      assert(#forced == #expected)
    end
  end
  return measure.percentile(clicked, 0.5), measure.percentile(asked, 0.5)
end

--- The time of the first uniform draw, and the median of later ones.
local function draws(line)
  local s <close>, options, later = plsat.solver():add(line.hard), { uniform = true, timeout = 10 }, {}
  local first = timed(s.sample, s, line.vars, options)
  for i = 1, 9 do later[i] = timed(s.sample, s, line.vars, options) end
  return first, measure.percentile(later, 0.5)
end

for _, path in ipairs(arg[1] and measure.unpacked(arg[1], folder) or {}) do
  math.randomseed(1)
  local line = assert(plsat.read(path))
  local seconds, count = timed(plsat.count_models, line.hard, { timeout = 10 })
  local click, backbone = clicks(line)
  say("%-30s %5d options: %4s digits in %5.2f s; a click %5.2f ms, afresh %5.1f ms: %4.1f times", path:match "[^/]*$",
    #line.vars, count and #tostring(count) or "no", seconds, 1000 * click, 1000 * backbone, backbone / click)
  local first, later = draws(line)
  say("%-30s a uniform draw %7.1f ms at first, and then %6.2f ms", "", 1000 * first, 1000 * later)
end

--- Calls `join` with each two cells of a square that are side by side, and whether across or down.
local function neighbours(size, join)
  for cell = 1, size * size do
    if cell % size > 0 then join(cell, cell + 1, true) end
    if cell + size <= size * size then join(cell, cell + size, false) end
  end
end

local to_list = {
  { "a path of 26", function(add)
    for i = 2, 26 do add(-i, 1 - i) end
  end },
  { "a path of 22, and 1,000 that follow from 2", function(add)
    for i = 2, 22 do add(-i, 1 - i) end
    for i = 25, 1022 do add(-i, i - 2) add(i, 2 - i) end
  end },
  { "3-colourings of a 5x5 grid", function(add)
    for first = 1, 75, 3 do
      add(first, first + 1, first + 2) add(-first, -first - 1) add(-first, -first - 2) add(-first - 1, -first - 2)
    end
    neighbours(5, function(a, b)
      for k = 0, 2 do add(k - 3 * a, k - 3 * b) end
    end)
  end },
  { "random 3-SAT, 80 variables", function(add)
    local function literal() return random(80) * (2 * random(2) - 3) end
    for _ = 1, 318 do add(literal(), literal(), literal()) end
  end },
  { "11 queens", function(add)
    for a = 0, 120 do
      local row = {}
      for b = a + 1, 120 do
        local down, across = b // 11 - a // 11, math.abs(b % 11 - a % 11)
        if down == 0 or across == 0 or down == across then add(-a - 1, -b - 1) end
      end
      for k = 1, 11 do row[k] = a + k end
      if a % 11 == 0 then add(table.unpack(row)) end
    end
  end },
}
for _, case in ipairs(to_list) do
  math.randomseed(1)
  local clauses, listed, said = {}, 0, ""
  case[2](function(...) clauses[#clauses + 1] = { ... } end)
  local cnf = plsat.from_dimacs(clauses)
  local path = shell.write(folder / "a.cnf", cnf:dimacs())
  local own = measure.median(function()
    listed = 0
    return timed(function() for _ in plsat.models(cnf) do listed = listed + 1 end end)
  end)
  local peer = measure.median(function()
    local seconds, output = measure.command("clasp -n 0 -q " .. path)
    said = output
    return seconds
  end)
  assert(listed == tonumber(said:match "Models *: (%d+)"))
  say("list %-42s %8d models %6.3f s, clasp %6.3f s: %4.1f times", case[1], listed, own, peer, own / peer)
end

local SIZE = 64
local function by_variables(kinds, fit)
  local tile, rules = {}, {}
  for cell = 1, SIZE * SIZE do
    tile[cell] = plsat.vars(kinds)
    rules[cell] = plsat.exactly(1, tile[cell])
  end
  neighbours(SIZE, function(a, b, across)
    for k = 1, kinds do
      local fitting = {}
      for other = 1, kinds do fitting[#fitting + 1] = fit(k, other, across) and tile[b][other] or nil end
      rules[#rules + 1] = tile[a][k] >> plsat.any(fitting)
    end
  end)
  return plsat.all(rules)
end
local function by_sides(sides)
  return by_variables(#sides, function(a, b, across)
    return sides[a][across and 2 or 3] == sides[b][across and 4 or 1]
  end)
end
local maps = {
  { "5 heights, as integers", function()
    local height, rules = plsat.ints(SIZE * SIZE, 1, 5), {}
    neighbours(SIZE, function(a, b) rules[#rules + 1] = plsat.abs(height[a] - height[b]):le(1) end)
    return plsat.all(rules)
  end },
  { "5 heights, a variable for each", function()
    return by_variables(5, function(a, b) return math.abs(a - b) <= 1 end)
  end },
  { "7 pipes", function()
    return by_sides { { 0, 0, 0, 0 }, { 1, 0, 1, 0 }, { 0, 1, 0, 1 }, { 1, 1, 0, 0 }, { 0, 1, 1, 0 }, { 0, 0, 1, 1 },
      { 1, 0, 0, 1 } }
  end },
  { "16 random Wang tiles", function()
    local sides = { { 1, 1, 1, 1 } }
    for k = 2, 16 do sides[k] = { random(3), random(3), random(3), random(3) } end
    return by_sides(sides)
  end },
}
for _, case in ipairs(maps) do
  math.randomseed(5)
  local rules, line, seed = case[2](), {}, 0
  for i, solver in ipairs(plsat.solvers()) do
    line[i] = ("%s %.2f s"):format(solver, measure.median(function()
      seed = seed + 1
      return timed(plsat.sample, rules, { seed = seed, solver = solver, timeout = 10 })
    end))
  end
  say("sample %-32s %s", case[1], table.concat(line, ", "))
end

math.randomseed(1)
local colour, apart = plsat.ints(20000, 1, 4), {}
for i = 2, #colour do apart[i - 1] = colour[i]:ne(colour[random(i - 1)]) * colour[i]:ne(colour[random(i - 1)]) end
local afresh, old = timed(plsat.solve, apart)
for _, flaws in ipairs { 1, 20, 2000 } do
  local rules, moved = { apart = apart }, 0
  for i = 1, flaws do rules[i] = colour[#colour // flaws * i]:ne(old[colour[#colour // flaws * i]]) end
  local seconds, model = timed(plsat.solve, rules, { hint = old })
  for _, node in ipairs(colour) do moved = moved + (model[node] == old[node] and 0 or 1) end
  say("repair %4d of 20000 colours: %4d change, in %.1f times the first solve", flaws, moved, seconds / afresh)
end
