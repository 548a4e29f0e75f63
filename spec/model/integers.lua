-- Random models over integers with negative, sparse and 64-bit domains. Propagators, the lowering and
-- brute force must agree on each, and on its negation.
local plsat = require "plsat"
local world = require "model.world"

local steps = {}
local check, list, one_of, random = world.check, world.list, world.one_of, math.random

local function any_number()
  return one_of(random(-9, 9), random(-9, 9), random(-3000, 3000), random(0) >> random(0, 40),
    -(random(0) >> random(1, 40)))
end

--- A variable, the values that brute force tries for it, and the rule that keeps it among those.
local function variable(count, name)
  local kind = random(6)
  if kind == 1 then
    local seen = {}
    local values = list(count, function()
      local value
      repeat value = one_of(any_number(), random(-20, 20), random(-20, 20)) until not seen[value]
      seen[value] = true
      return value
    end)
    return plsat.int(values, name), values, plsat.TRUE
  end

  local first = kind < 5 and random(-count, 3)
    or one_of(any_number() // 2, math.mininteger, math.maxinteger - count + 1, -1)
  local last, values = first + count - 1, list(count, function(i) return first + i - 1 end)
  if kind < 4 then return plsat.int(first, last, name), values, plsat.TRUE end
  local reach = kind == 4 and one_of(20, 600, 3000) or math.maxinteger >> one_of(0, 0, 1, 32, 33)
  local x = plsat.int(math.min(first, -reach - random(0, 1)), math.max(last, reach), name)
  return x, values, random(2) == 1 and x:ge(first) * x:le(last)
    or plsat.any(list(count, function(i) return x:eq(values[i]) end))
end

-- An expression is a value of plsat's, and a function that gives its meaning in a row. That is nil if
-- it is undefined. Lua's own arithmetic is exact here, because plsat refuses whatever could overflow.
local integer, formula

local function strictly(make, meaning, ...)
  local parts = { ... }
  return make(table.unpack(world.values(parts))), function(row)
    local numbers = {}
    for i, part in ipairs(parts) do
      numbers[i] = part.at(row)
      if not numbers[i] then return nil end
    end
    return meaning(table.unpack(numbers))
  end
end

local function both(operation) return function(a, b) return strictly(operation, operation, a, b) end end
local function nonzero(operation)
  local function meaning(x, y) return y ~= 0 and operation(x, y) or nil end
  return function(a, b) return strictly(operation, meaning, a, b) end
end
local function extreme(name)
  return function(a, b, c) return strictly(function(...) return plsat[name] { ... } end, math[name], a, b, c) end
end

local operators = {
  both(function(a, b) return a + b end), both(function(a, b) return a - b end), both(function(a, b) return a * b end),
  both(function(a, b) return 3 * a - 7 * b end),
  nonzero(function(a, b) return a // b end), nonzero(function(a, b) return a % b end),
  extreme "min", extreme "max",
  function(a) return strictly(plsat.abs, math.abs, a) end,
  function(a) return both(function(x, y) return x * y end)(a, a) end,
  function(a, b, c)
    local items = { b, c, a, b }
    return plsat.element(a.value, world.values(items)), function(row)
      local item = items[a.at(row) or 0]
      return item and item.at(row)
    end
  end,
  function(a, b, _, leaves)
    local f = formula(leaves, 0)
    return plsat.ite(f.value, a.value, b.value), function(row) return (f.at(row) and a or b).at(row) end
  end,
  function(_, _, _, leaves)
    local f = formula(leaves, 0)
    return plsat.count { f.value }, function(row) return f.at(row) and 1 or 0 end
  end,
}

local function constant(number) return { value = plsat.int(number, number), at = function() return number end } end

function integer(leaves, depth)
  if depth <= 0 then
    return random(5) == 1 and constant(one_of(random(-4, 4), any_number())) or leaves[random(#leaves)]
  end
  local a, b, c = integer(leaves, depth - 1), integer(leaves, depth - random(2)), integer(leaves, 0)
  local ok, value, at = pcall(operators[random(#operators)], a, b, c, leaves)
  check(ok or value:find "integer overflow", "%s", value)
  return ok and { value = value, at = at } or a
end

--- Added term by term, so that a long one has sums inside it.
local function weighted_sum(leaves, length)
  local total = constant(0)
  for _ = 1, length do
    local weight, part = one_of(1, -1, random(-9, 9), random(-50, 50)), integer(leaves, length > 6 and 1 or 0)
    local function add(a, b) return a + weight * b end
    local ok, value, at = pcall(strictly, add, add, total, part)
    total = ok and { value = value, at = at } or total
  end
  return total
end

local relations = {
  eq = function(a, b) return a == b end, ne = function(a, b) return a ~= b end,
  lt = function(a, b) return a < b end, le = function(a, b) return a <= b end,
  gt = function(a, b) return a > b end, ge = function(a, b) return a >= b end,
}

local function comparison(leaves)
  local name = one_of("eq", "ne", "lt", "le", "le", "gt", "ge", "ge")
  local a = leaves.are_linear and weighted_sum(leaves, random(12) == 1 and 30 or random(2, 4))
    or integer(leaves, random(0, 2))
  local b = random(2) == 1 and integer(leaves, leaves.are_linear and 0 or 1) or constant(a.at(leaves.sample()) or 0)
  local value, at = strictly(a.value[name], relations[name], a, b)
  return { value = value, at = function(row) return at(row) or false end }
end

function formula(leaves, depth)
  if depth == 0 then return comparison(leaves) end
  local f, g = formula(leaves, depth - 1), formula(leaves, 0)
  return one_of(
    { value = f.value + g.value, at = function(row) return f.at(row) or g.at(row) end },
    { value = f.value >> g.value, at = function(row) return not f.at(row) or g.at(row) end },
    { value = f.value ~ g.value, at = function(row) return f.at(row) ~= g.at(row) end })
end

--- The variables as expressions, every row of their values, and the rule that allows just those.
local function space()
  local count, leaves, rows, within = random(2, 4), { are_linear = random(2) == 1 }, { {} }, {}
  for i = 1, count do
    local x, values
    x, values, within[i] = variable(random(2, ({ 0, 20, 8, 5 })[count]), "x" .. i)
    leaves[i] = { value = x, at = function(row) return row[i] end }
    local longer = {}
    for _, row in ipairs(rows) do
      for _, value in ipairs(values) do longer[#longer + 1] = table.move(row, 1, i - 1, 1, { [i] = value }) end
    end
    rows = longer
  end
  function leaves.sample() return rows[random(#rows)] end
  return leaves, rows, plsat.all(within)
end

local function row_of(leaves, model) return list(#leaves, function(i) return model[leaves[i].value] end) end

local function check_listing(leaves, rule, solutions, shown, options)
  local missing = {}
  for _, row in ipairs(solutions) do missing[table.concat(row, " ")] = true end
  local listing = plsat.models(rule, world.values(leaves), options)
  for model in listing do
    local row = row_of(leaves, model)
    check(missing[table.concat(row, " ")], "%s is listed wrongly for %s", table.concat(row, " "), rule)
    check(model[shown.value] == shown.at(row), "%s is evaluated wrongly at %s", shown.value, table.concat(row, " "))
    missing[table.concat(row, " ")] = nil
  end
  check(not next(missing) or listing:status() == "conflicts", "%s is not listed for %s", next(missing), rule)
end

local function check_optimum(rule, solutions, first, second, options)
  local name, best = one_of("minimize", "maximize"), nil
  local better = relations[name == "minimize" and "lt" or "gt"]
  for _, row in ipairs(solutions) do
    local a, b = first.at(row), second.at(row)
    if a and b and (not best or better(a, best[1]) or a == best[1] and better(b, best[2])) then best = { a, b } end
  end

  local found, _, status, bound = plsat[name](plsat.lexicographic { first.value, second.value }, rule, options)
  if status == "conflicts" then return end
  for _, answer in ipairs { found or {}, bound or {} } do
    check(table.concat(answer, " ") == table.concat(best or {}, " "), "%s %s, %s under %s: %s, not %s", name,
      first.value, second.value, rule, table.concat(answer, " "), table.concat(best or {}, " "))
  end
end

local function is_narrow(leaves)
  for _, leaf in ipairs(leaves) do
    local low, high = leaf.value:bounds()
    if low < -5000 or high > 5000 then return false end
  end
  return true
end

function steps.integers(step)
  math.randomseed(step.seed)
  local leaves, rows, within = space()
  local parts = list(random(3), function() return formula(leaves, one_of(0, 0, 1, 2)) end)
  local f, sides = plsat.all(world.values(parts)), { [true] = {}, [false] = {} }
  for _, row in ipairs(rows) do
    local holds = true
    for _, part in ipairs(parts) do holds = holds and part.at(row) end
    table.insert(sides[holds], row)
  end

  local lowered = { solver = one_of(table.unpack(plsat.solvers())), conflicts = 2000 }
  lowered.encoding = lowered.solver == "minisat" and "adder" or nil
  local session = plsat.solver():add(within)
  local checked_side = #sides[true] > 0 and (#sides[false] == 0 or random(2) == 1)
  for _, holds in ipairs { true, false } do
    local wanted, solutions = holds and f or -f, sides[holds]
    local rule = within * wanted
    local first = leaves.are_linear and weighted_sum(leaves, 4) or integer(leaves, 2)
    local second = integer(leaves, random(0, 1))
    if #solutions <= 60 then check_listing(leaves, rule, solutions, first) end
    check_optimum(rule, solutions, first, second)
    check((session:solve { assume = { wanted } } ~= nil) == (#solutions > 0), "a session is wrong on %s", rule)

    -- Wide bit-blasted encodings are slow to search, so there the lowering is asked about one row, in both polarities.
    if is_narrow(leaves) and #solutions <= 60 then check_listing(leaves, rule, solutions, first, lowered) end
    if is_narrow(leaves) and random(4) == 1 then check_optimum(rule, solutions, first, second, lowered) end
    if holds == checked_side then
      local row = solutions[random(#solutions)]
      local fixed = plsat.all(list(#leaves, function(i) return leaves[i].value:eq(row[i]) end))
      local claim = wanted * (first.at(row) and first.value:eq(first.at(row)) or plsat.TRUE)
      local mixed = one_of(fixed * claim, claim) -- bounds on a variable that has digits too
      local is_possible = plsat.sat(plsat.cnf(mixed), { assume = { fixed }, conflicts = lowered.conflicts }) ~= false
      check(is_possible and not plsat.sat(fixed * -claim, lowered),
        "the lowering of %s is wrong at %s", claim, table.concat(row, " "))
    end
  end
end

return steps
