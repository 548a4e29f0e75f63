-- What a script has made, each with its meaning: for every row, that is every assignment of the
-- variables, a formula has its truth and an integer its value, or false if it is undefined.
local features = require "support.features"
local host = require "host"
local plsat = require "plsat"

local world = { memory_limit = 0, max_timeout = 0, changes_of_limits = 0 }
for _, pool in ipairs { "formulas", "integers", "cnfs", "sessions", "listings", "problems", "models", "paused" } do
  world[pool] = {}
end

world.BOOLEANS = 5
local domains = { { -1, 0, 1 }, { 0, 2, 3 } }
world.ROWS = (1 << world.BOOLEANS) * 3 * 3

--- Named encodings that grow with the weights would take gigabytes for large ones, as the manual warns.
function world.choose_sizes(script)
  world.largest_integer = features.integers and math.maxinteger or features.LARGE
  for _, step in ipairs(script) do
    world.is_tuned = world.is_tuned or step.name == "tune"
    if step.fields.encoding == "totalizer" or step.fields.encoding == "bdd" then world.largest_integer = 200 end
  end
end

function world.one_of(...) return (select(math.random(select("#", ...)), ...)) end

function world.list(n, item)
  local items = {}
  for i = 1, n do items[i] = item(i) end
  return items
end

--- The list of `value(row)`, for the rows from 1.
function world.tabulate(value)
  return world.list(world.ROWS, function(row)
    local found = value(row)
    return found == 0 and 0 or found -- a double may be -0
  end)
end

-- The variables are the first of their pools, and are never forgotten.
world.booleans = plsat.vars(world.BOOLEANS, "x")
for i, x in ipairs(world.booleans) do
  world.formulas[i] = { value = x, rows = world.tabulate(function(row) return (row - 1) >> (i - 1) & 1 == 1 end) }
end
for i, variable in ipairs { plsat.int(-1, 1, "n1"), plsat.int(domains[2], "n2") } do
  local stride = (1 << world.BOOLEANS) * (i == 1 and 1 or 3)
  local rows = world.tabulate(function(row) return domains[i][(row - 1) // stride % 3 + 1] end)
  world.integers[i] = { value = variable, rows = rows }
end
--- Formulas that always hold, and together mention every variable.
world.every_variable = { plsat.linear { plsat.count(world.booleans), world.integers[1].value * world.integers[2].value }
  :ne(world.integers[2].value + 6) }
world.permanent = { formulas = world.BOOLEANS, integers = #domains }
world.everywhere = world.tabulate(function() return true end)

--- Counts back from the newest, so that small numbers pick what was just made.
function world.pick(pool, number) return pool[#pool - (number or 0) % math.max(#pool, 1)] end

function world.picks(pool, numbers)
  local parts = {}
  for i, number in ipairs(numbers or {}) do parts[i] = world.pick(pool, number) end
  return parts
end

function world.values(parts)
  local values = {}
  for i, part in ipairs(parts) do values[i] = part.value end
  return values
end

--- Those of `rows` in which all the parts hold.
function world.restrict(rows, parts)
  return world.tabulate(function(row)
    for _, part in ipairs(parts) do
      if not part.rows[row] then return false end
    end
    return rows[row]
  end)
end

--- The least `cost(row)` over the rows that hold, or nil if none does.
function world.least(rows, cost)
  local least
  for row, holds in ipairs(rows) do
    if holds then least = math.min(least or math.huge, cost(row)) end
  end
  return least
end

function world.any(rows) return world.least(rows, function() return 0 end) ~= nil end

function world.check(condition, format, ...)
  if not condition then host.fail(debug.traceback(format:format(...), 2)) end
end

function world.set_limits(memory, seconds)
  world.memory_limit, world.max_timeout = memory, seconds
  world.changes_of_limits = world.changes_of_limits + 1
  host.set_limits(memory, seconds)
end

--- For the tester's own use of the module.
function world.unlimited(action, ...)
  host.set_limits(0, 0)
  local results = table.pack(pcall(action, ...))
  host.set_limits(world.memory_limit, world.max_timeout)
  return select(2, assert(table.unpack(results, 1, results.n)))
end

--- The row that a model assigns.
function world.row_of(model)
  return world.unlimited(function()
    local digits = 0
    for i = #domains, 1, -1 do
      local value, place = model[world.integers[i].value], 1
      while assert(domains[i][place], "a value is outside its domain") ~= value do place = place + 1 end
      digits = 3 * digits + place - 1
    end
    return 1 + model:number(world.booleans) + (digits << world.BOOLEANS)
  end)
end

--- Returns a function that says whether an error is one that the host's limits explain.
function world.watch_limits()
  local changes = world.changes_of_limits
  return function(message)
    local changed = changes ~= world.changes_of_limits
    return (changed or world.memory_limit > 0) and message:find "not enough memory %(the host's limit" ~= nil
      or (changed or world.max_timeout > 0) and message:find "timeout %(the host's limit" ~= nil
      or world.interrupted and message:find "interrupted$" ~= nil
  end
end

--- Returns true and the results; or nothing, after an error that the host's limits explain.
function world.attempt(action, ...)
  local explains = world.watch_limits()
  local results = table.pack(pcall(action, ...))
  if results[1] then return table.unpack(results, 1, results.n) end
  world.check(explains(results[2]), "unexpected error: %s", results[2])
end

--- The call must raise that error, unless the host's limits come first.
function world.refuses(expected, action, ...)
  host.set_limits(world.memory_limit, 0) -- a call that is out of time returns before it is judged
  local ok, message = pcall(action, ...)
  host.set_limits(world.memory_limit, world.max_timeout)
  world.check(not ok, "no error; expected '%s'", expected)
  world.check(message:find(expected, 1, true) or world.watch_limits()(message), "'%s'; expected '%s'", message,
    expected)
end

--- The error that using a session, a cnf or a problem now must raise, if any.
function world.obstacle(owner) return owner.closed and "closed solver" or owner.user and "is busy" or nil end

function world.cnf_rows(cnf, replaced)
  local bindings = {}
  for key, binding in pairs(cnf.bindings) do
    if not rawequal(key, replaced) then bindings[#bindings + 1] = binding end
  end
  return world.restrict(cnf.rows, bindings)
end

--- A constraint of the kind that the step names, as a part. Its `cnf` is set if it is one.
function world.constraint(kind, which)
  local cnf = kind == "cnf" and world.pick(world.cnfs, which)
  if cnf then return { value = cnf.value, rows = world.cnf_rows(cnf), cnf = cnf } end
  if kind ~= "clauses" and kind ~= "named" then return world.pick(world.formulas, which) end

  which = which or 0
  local a, b, c = table.unpack(world.picks(world.formulas, { which, which // 3, which // 7 }))
  local rows = world.tabulate(function(row) return (a.rows[row] or b.rows[row]) and c.rows[row] end)
  if kind == "named" then return { value = { group = { { a.value, b.value } }, c.value }, rows = rows } end
  return { value = { { a.value, b.value }, { c.value } }, rows = rows }
end

function world.session_rows(session)
  local rows = world.everywhere
  for _, scope in ipairs(session.scopes) do rows = world.restrict(rows, scope) end
  return rows
end

function world.holds_cnf(session)
  for _, scope in ipairs(session.scopes) do
    for _, part in ipairs(scope) do
      if part.cnf then return true end
    end
  end
  return false
end

return world
