-- The steps that build formulas and integers, and that change cnfs and sessions.
local calling = require "model.calling"
local host = require "host"
local meanings = require "support.meanings"
local plsat = require "plsat"
local world = require "model.world"

local steps = {}
local check, pick, values = world.check, world.pick, world.values

local function number_true(truths)
  local count = 0
  for _, truth in ipairs(truths) do count = count + (truth and 1 or 0) end
  return count
end

-- A shape builds from a list of values, and says the same of a list of plain Lua ones. It is
-- undefined, or false, if one of the first `needs` of them is undefined.
local function build(pool, shapes, step, operands)
  local shape = pick(shapes, step.shape)
  local ok, value = world.attempt(shape[1], values(operands), step.k or 0, { encoding = step.encoding })
  if not ok then return end
  if pool == world.integers then
    local low, high = value:bounds()
    if math.max(-low, tonumber(high)) > world.largest_integer then return end
  end
  local plain = {}
  table.insert(pool, { value = value, rows = world.tabulate(function(row)
    for i, operand in ipairs(operands) do plain[i] = operand.rows[row] end
    for i = 1, math.min(shape.needs or 0, #plain) do
      if not plain[i] then return false end
    end
    return shape[2](plain, step.k or 0)
  end) })
end

local function at_least_three(pool, numbers)
  local parts = world.picks(pool, numbers)
  for i = #parts + 1, 3 do parts[i] = pick(pool, i) end
  return parts
end

local formula_shapes = {
  { function(f) return -f[1] end, function(t) return not t[1] end },
  { function(f) return f[1] * f[2] end, function(t) return t[1] and t[2] end },
  { function(f) return f[1] + f[2] end, function(t) return t[1] or t[2] end },
  { function(f) return f[1] | ~f[2] & f[3] end, function(t) return t[1] or not t[2] and t[3] end },
  { function(f) return f[1] ~ f[2] end, function(t) return t[1] ~= t[2] end },
  { function(f) return f[1]:iff(f[2]) end, function(t) return t[1] == t[2] end },
  { function(f) return f[1] >> f[2] end, function(t) return not t[1] or t[2] end },
  { function(f) return plsat.ite(f[1], f[2], f[3]) end, function(t) return t[t[1] and 2 or 3] end },
  { function(f) return plsat.all(f) end, function(t) return number_true(t) == #t end },
  { function(f) return plsat.all { f[1], { f[2], group = { { f[3] } } } } end,
    function(t) return t[1] and t[2] and t[3] end },
  { function(f) return plsat.any(f) end, function(t) return number_true(t) > 0 end },
  { function(f, k) return f[1] + plsat.const(k > 2) end, function(t, k) return t[1] or k > 2 end },
  { function(f, k, options) return plsat.at_most(k, f, options) end, function(t, k) return number_true(t) <= k end },
  { function(f, k, options) return plsat.at_least(k, f, options) end, function(t, k) return number_true(t) >= k end },
  { function(f, k, options) return plsat.exactly(k, f, options) end, function(t, k) return number_true(t) == k end },
  { function(f) return (select(2, plsat.sum({ table.unpack(f, 2) }, { f[1] }))) end,
    function(t) return number_true { table.unpack(t, 2) } == (t[1] and 1 or 0) end },
}

function steps.formula(step) build(world.formulas, formula_shapes, step, at_least_three(world.formulas, step.of)) end

local function is_positive(number) return number and number > 0 end

local function as_in_lua(needs, operation) return { operation, operation, needs = needs } end

local arithmetic = {
  as_in_lua(2, function(n) return n[1] + n[2] end),
  as_in_lua(2, function(n) return n[1] - n[2] - 1 end),
  as_in_lua(1, function(n) return -n[1] end),
  as_in_lua(1, function(n) return 700 * n[1] end),
  as_in_lua(2, function(n) return 700 * n[1] + 3 * n[2] end),
  as_in_lua(2, function(n) return n[1] * n[2] end),
  as_in_lua(1, function(n) return n[1] // -3 + n[1] % 4 end),
  { function(n) return n[1] // n[2] end, function(n) return n[2] ~= 0 and n[1] // n[2] end, needs = 2 },
  { function(n) return n[1]:div(3) - plsat.div(7, 2) end, function(n) return n[1] // 3 - 3 end, needs = 1 },
  { function(n) return n[1] + "9007199254740993" - "9007199254740992" end, function(n) return n[1] + 1 end, needs = 1 },
  { function(n) return n[1] % n[2] end, function(n) return n[2] ~= 0 and n[1] % n[2] end, needs = 2 },
  { function(n) return plsat.abs(n[1]) end, function(n) return math.abs(n[1]) end, needs = 1 },
  { function(n) return plsat.min(n) end, function(n) return math.min(table.unpack(n)) end, needs = math.huge },
  { function(n) return plsat.max { n[1] + 1, table.unpack(n) } end,
    function(n) return math.max(n[1] + 1, table.unpack(n)) end, needs = math.huge },
  { function(n) return plsat.element(plsat.count { n[3]:gt(0) } + 1, n) end,
    function(n) return n[is_positive(n[3]) and 2 or 1] end },
  { function(n) return plsat.element(n[1], { n[2], 2000, n[3] }) end,
    function(n) return ({ n[2], 2000, n[3] })[n[1]] or false end },
  { function(n) return plsat.ite(n[1]:gt(0), n[2], n[3]) end, function(n) return n[is_positive(n[1]) and 2 or 3] end },
}

-- Larger operands could overflow, which is an error by their bounds and not by their values.
local function is_small(part)
  local low, high = part.value:bounds()
  return low > -5000 and high < 5000
end

function steps.integer(step)
  local shape = (step.shape or 0) % (#arithmetic + 4)
  if shape < #arithmetic then
    local operands = at_least_three(world.integers, step.of)
    for i, part in ipairs(operands) do operands[i] = is_small(part) and part or world.integers[1] end
    return build(world.integers, arithmetic, { shape = shape }, operands)
  end

  local function weight(i) return ({ 1, 1 << (i - 1) })[shape - #arithmetic + 1] or (step.weights or {})[i] or 2 end
  local function make(f)
    local terms = {}
    for i, formula in ipairs(f) do terms[i] = { weight(i), formula } end
    return shape == #arithmetic and plsat.count(f) or shape == #arithmetic + 1 and plsat.number(f)
      or plsat.linear(terms)
  end
  local function total(truths)
    local sum = 0
    for i, truth in ipairs(truths) do sum = sum + (truth and weight(i) or 0) end
    return sum
  end
  build(world.integers, { { make, total } }, step, world.picks(world.formulas, step.of))
end

local comparisons = {
  { function(n, _, options) return n[1]:eq(n[2], options) end, function(n) return n[1] == n[2] end, needs = 2 },
  { function(n, _, options) return n[1]:ne(n[2], options) end, function(n) return n[1] ~= n[2] end, needs = 2 },
  { function(n, _, options) return n[1]:lt(n[2], options) end, function(n) return n[1] < n[2] end, needs = 2 },
  { function(n, k, options) return n[1]:le(k, options) end, function(n, k) return n[1] <= k end, needs = 1 },
  { function(n, k, options) return n[1]:gt(k, options) end, function(n, k) return n[1] > k end, needs = 1 },
  { function(n, k, options) return n[1]:ge(n[2] + k, options) end, function(n, k) return n[1] >= n[2] + k end,
    needs = 2 },
  { function(n) return plsat.at_most(n[1], { n[2]:gt(0), n[3]:gt(0) }) end,
    function(n) return number_true { is_positive(n[2]), is_positive(n[3]) } <= n[1] end, needs = 1 },
  { function(n, k) return n[1]:eq(k) end, function(n, k) return n[1] == k end },
  { function(n, k) return plsat.all_different { n[1], n[2], k } end,
    function(n, k) return n[1] ~= n[2] and n[1] ~= k and n[2] ~= k end, needs = 2 },
  { function(n, k) return plsat.one_of({ n[1], n[2] }, { { 0, k }, { n[3], 1 } }) end,
    function(n, k) return n[1] == 0 and n[2] == k or n[1] == n[3] and n[2] == 1 end, needs = 2 },
  { function(n, k) return plsat.one_of({ n[1], n[2] }, { { 0, k }, { 1, k }, { 1, 0 } }) end,
    function(n, k) return (n[1] == 0 or n[1] == 1) and n[2] == k or n[1] == 1 and n[2] == 0 end },
}

-- A named encoding, or a count for each value, can be huge for wide operands.
function steps.compare(step)
  local operands = at_least_three(world.integers, step.of)
  local narrow = true
  for _, part in ipairs(operands) do
    local low, high = part.value:bounds()
    narrow = narrow and low > -50 and high < 50
  end
  local shape = narrow and step.shape or 2 + (step.shape or 0) % (#comparisons - 2)
  build(world.formulas, comparisons, { shape = shape, k = step.k, encoding = narrow and step.encoding or nil },
    operands)
end

local function tasks(v, k)
  return {
    { start = v[1], duration = k, demand = 1, present = v[4], x = v[1], y = v[2], width = k, height = 2 },
    { start = v[2], duration = v[3], demand = 2, present = v[5], x = v[2], y = 0, width = v[3], height = 1 },
    { start = v[3], duration = 2, demand = k, present = v[6], x = 1, y = v[3], width = 2, height = k },
  }
end
local function without_demands(list)
  for _, task in ipairs(list) do task.demand = nil end
  return list
end
local function automaton(k)
  return { start = 0, accept = { k % 2 }, moves = { { 0, 0, 0 }, { 0, k, 1 }, { 1, 1, 0 }, { 1, 0, 1 }, { 0, 2, 0 } } }
end
local function graph(v, k)
  return { nodes = { v[4], v[5], v[6] }, edges = { { 1, 2, v[6] }, { 3, 2, v[5] }, { 1, 3, v[4] } }, directed = k > 1 }
end

local SETUP, OPEN = { { 0, 0, 4 }, { 3, 1, 0 }, { 0, 2, 0 } }, { { -2, 1 }, { 1, 2 }, { 4, 7 } }
local function with_kinds(v, k)
  local list = without_demands(tasks(v, k))
  list[1].kind, list[2].kind, list[3].kind = 1, 2, k > 1 and v[1] or 3
  return list
end
local function events(v, k)
  return { { time = v[1], change = 2, present = v[4] }, { time = v[2], change = -v[3], present = v[5] },
    { time = k, change = -1, present = v[6] } }
end

-- Each takes three integers and three formulas.
local globals = {
  { function(v, k) return plsat.no_overlap(with_kinds(v, k), { setup = SETUP }) end,
    function(v, k) return meanings.setups(with_kinds(v, k), SETUP) end, needs = 3 },
  { function(v, k) return plsat.reservoir(events(v, k), k - 2, v[1]) end,
    function(v, k) return meanings.reservoir(events(v, k), k - 2, v[1]) end, needs = 3 },
  { function(v) return plsat.calendar(OPEN):fits(v[1], v[2]) end,
    function(v) return meanings.fits(OPEN, v[1], v[2]) end, needs = 2 },
  { function(v) return plsat.calendar(OPEN):finish(v[1], v[2]):eq(v[3]) end,
    function(v) return meanings.finish(OPEN, v[1], v[2]) == v[3] end, needs = 3 },
  { function(v, k) return plsat.no_overlap(tasks(v, k)) end,
    function(v, k) return meanings.cumulative(without_demands(tasks(v, k)), 1) end, needs = 3 },
  { function(v, k) return plsat.cumulative(tasks(v, k), v[1]) end,
    function(v, k) return meanings.cumulative(tasks(v, k), v[1]) end, needs = 3 },
  { function(v, k) return plsat.no_overlap_2d(tasks(v, k)) end,
    function(v, k) return meanings.no_overlap_2d(tasks(v, k)) end, needs = 3 },
  { function(v, k) return plsat.circuit({ v[1] + 1, v[2], v[3] + 2 }, { partial = k > 1 }) end,
    function(v, k) return meanings.circuit({ v[1] + 1, v[2], v[3] + 2 }, k > 1) end, needs = 3 },
  { function(v, k) return plsat.inverse({ v[1] + 1, v[2] }, { v[3], k }) end,
    function(v, k) return meanings.inverse({ v[1] + 1, v[2] }, { v[3], k }) end, needs = 3 },
  { function(v, k) return plsat.regular({ v[1], v[2], v[3] }, automaton(k)) end,
    function(v, k) return meanings.regular({ v[1], v[2], v[3] }, automaton(k)) end, needs = 3 },
  { function(v, k) return plsat.graph(graph(v, k)):connected() end,
    function(v, k) return meanings.connected(graph(v, k)) end },
  { function(v, k) return plsat.graph(graph(v, k)):reaches(k % 2 + 1, 3) end,
    function(v, k) return meanings.reaches(graph(v, k), k % 2 + 1, 3) end },
}

function steps.global(step)
  local operands = at_least_three(world.integers, step.of)
  for i = 1, 3 do operands[i] = is_small(operands[i]) and operands[i] or world.integers[1] end
  build(world.formulas, globals, step, table.move(at_least_three(world.formulas, step.flags), 1, 3, 4, operands))
end

function steps.show(step)
  for _, pool in ipairs { world.formulas, world.integers, world.cnfs } do
    local part = pick(pool, step.which)
    local ok, text = world.attempt(tostring, part and part.value)
    check(not ok or #text > 0, "a value printed as nothing")
  end
  local ok, text = world.attempt(plsat.dot, pick(world.formulas, step.which).value)
  check(not ok or text:find "^digraph.*}\n$", "not a graph: %s", text)
end

local places = 0

--- A list that stands beside a formula gets one warning at each place, and a table of literals in lists gets none.
function steps.warn(step)
  if not host.clause_warnings then return end
  local f, x = pick(world.formulas, step.which).value, world.unlimited(plsat.var)
  places = places + 1
  local place = load("local plsat, rules = ...; local c = plsat.cnf(rules); return c", "=place " .. places)
  local function warnings(rules)
    local before = host.clause_warnings()
    return world.attempt(place, plsat, rules) and host.clause_warnings() - before
  end
  collectgarbage "stop" -- a finalizer could give a warning of its own
  local plain, first, second = warnings { { x }, { x, x } }, warnings { { x, f }, f }, warnings { { x, f }, f }
  collectgarbage "restart"
  check((plain or 0) == 0, "a warning about plain clauses")
  check(not first or not second or first + second == 1 or world.max_timeout > 0, "%s and %s warnings", first, second)
end

function steps.cnf(step)
  local call, given = calling.new(step), world.constraint(step.on, step.which)
  local version = given.cnf and given.cnf.version
  calling.run(call, function() return plsat.cnf(given.value, call.options) end, function(cnf, reason)
    check(cnf or calling.stopped(call, reason), "no cnf: %s", reason)
    if cnf and version == (given.cnf and given.cnf.version) then
      table.insert(world.cnfs, { value = cnf, rows = given.rows, bindings = {}, version = 0 })
    end
  end)
end

function steps.unbind(step)
  local cnf = pick(world.cnfs, step.which)
  if not cnf then return end
  if cnf.user then return world.refuses("is busy", cnf.value.unbind, cnf.value) end
  cnf.value:unbind()
  cnf.bindings, cnf.version = {}, cnf.version + 1
end

--- Its clauses have as many solutions as it has, whether as formulas, as text or as numbers.
function steps.copy_cnf(step)
  local cnf = pick(world.cnfs, step.which)
  if not cnf then return end
  local ok, clauses, text = world.attempt(function() return cnf.value:clauses(), cnf.value:dimacs() end)
  if not ok then return end
  local numbered = {}
  for line in text:gsub("c var [^\n]*\n", ""):gmatch "\n([^\n]*)0%f[\n]" do
    numbered[#numbered + 1] = {}
    for word in line:gmatch "%S+" do table.insert(numbered[#numbered], tonumber(word)) end
  end
  check(#clauses == #cnf.value and #numbered == #clauses, "%d and %d of %d clauses", #clauses, #numbered, #cnf.value)

  for _, ask in ipairs {
    function() return plsat.sat(clauses) end,
    function() return plsat.sat((plsat.from_dimacs(numbered))) end,
    function()
      local problem, reason = plsat.parse(text)
      if problem then return plsat.sat(problem.hard) end
      return nil, reason
    end,
  } do
    local done, satisfiable = world.attempt(ask)
    check(not done or satisfiable == nil or satisfiable == world.any(cnf.rows), "a copy of a cnf differs from it")
  end
end

function steps.solver(step)
  local options = calling.solver_options(step, {})
  local ok, s = world.attempt(plsat.solver, options)
  if ok then
    table.insert(world.sessions, { value = s, scopes = { {} }, external = type(options.solver) == "table" })
  end
end

-- Calls a method of some session, and gives the session if that has succeeded.
local function on_session(step, method, ...)
  local session = pick(world.sessions, step.which)
  if not session then return nil end
  local obstacle = world.obstacle(session) or method == "pop" and #session.scopes == 1 and "without a matching push"
  if obstacle then return world.refuses(obstacle, session.value[method], session.value, ...) end
  return world.attempt(session.value[method], session.value, ...) and session
end

function steps.add(step)
  local parts = {}
  for i, which in ipairs(step.of or {}) do parts[i] = world.constraint(step.on, which) end
  local session = on_session(step, "add", table.unpack(values(parts)))
  for _, part in ipairs(session and parts or {}) do table.insert(session.scopes[#session.scopes], part) end
end

function steps.push(step)
  local session = on_session(step, "push")
  if session then table.insert(session.scopes, {}) end
end

function steps.pop(step)
  local session = on_session(step, "pop")
  if session then table.remove(session.scopes) end
end

function steps.stats(step)
  on_session(step, "stats")
  local seen, _, stats = {}, world.attempt(plsat.stats)
  for _, subsolver in ipairs(stats and stats.subsolvers or {}) do
    check(not seen[subsolver.name] and subsolver.seconds >= 0, "the statistics of %s are wrong", subsolver.name)
    check(tostring(stats):find("\n" .. subsolver.name .. " ", 1, true), "the table lacks %s", subsolver.name)
    seen[subsolver.name] = true
  end
end

function steps.close(step)
  local session = pick(world.sessions, step.which)
  if not session then return end
  session.value:close()
  session.closed = true
end

--- Leaves enough behind that the session renews its solver.
function steps.churn(step)
  local session = pick(world.sessions, step.which)
  if not session or world.obstacle(session) or session.external then return end
  local s, expected = session.value, world.any(world.session_rows(session))
  world.unlimited(function()
    for _ = 1, step.rounds or 0 do
      local model, reason = s:push():add(plsat.exactly(2, plsat.vars(8))):solve()
      s:pop()
      check((model ~= nil) == expected or world.interrupted and reason == "interrupted", "%s", reason or "a model")
    end
  end)
end

return steps
