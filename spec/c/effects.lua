-- Each subsolver and presolve step has a problem that the engine solves within a limit of work, and does not solve in
-- several times that work without the part. Work is alike on every machine. A case may leave other parts out on both
-- sides, where two of them can do the same job. With a pattern as its argument, it prints the figures.
-- luacheck: read globals run PARTS ARGUMENT
local plsat = require "plsat"

local PATTERN = ARGUMENT

local FACTOR, LIMIT = 3, 3e7
local HEURISTICS = { local_search = true, submodel_lns = true }
local ZERO = plsat.count {}

local state
---A number from 1 to `n`, by the Lehmer generator, so that the problems are the same with every Lua.
local function draw(n)
  state = state * 48271 % 2147483647
  return state % n + 1
end

local function list(n, item)
  local items = {}
  for i = 1, n do items[i] = item(i) end
  return items
end

local function any_of(x) return x[draw(#x)] end
local function either_sign(f) return draw(2) == 1 and f or -f end
local function weighted(x, most) return plsat.linear(list(#x, function(i) return { draw(most), x[i] } end)) end

local function random_clauses(x, count, size)
  return list(count, function() return plsat.any(list(size, function() return either_sign(any_of(x)) end)) end)
end

local function covering(columns, rows, size)
  local x = plsat.vars(columns)
  return list(rows, function() return plsat.any(list(size, function() return any_of(x) end)) end), weighted(x, 100)
end

local function job_shop(jobs, machines)
  local rules, on, ends = {}, list(machines, function() return {} end), {}
  for job = 1, jobs do
    local order, ready = list(machines, function(m) return m end), 0
    while #order > 0 do
      local task = { start = plsat.int(0, 100 * jobs * machines), duration = draw(99) }
      table.insert(on[table.remove(order, draw(#order))], task)
      rules[#rules + 1], ready = task.start:ge(ready), task.start + task.duration
    end
    ends[job] = ready
  end
  for _, tasks in ipairs(on) do rules[#rules + 1] = plsat.no_overlap(tasks) end
  return rules, plsat.max(ends), ends
end

local function pigeons(holes, at_most_one)
  local sits = list(holes + 1, function() return plsat.vars(holes) end)
  local rules = list(holes + 1, function(i) return plsat.any(sits[i]) end)
  for k = 1, holes do rules[#rules + 1] = at_most_one(list(holes + 1, function(i) return sits[i][k] end)) end
  return rules
end

-- Only the search for cliques solves this quickly, and only if each hard clause forbids a pair. `forbid` states
-- that in a way that one presolve step has to undo, and the other steps are left out.
local function independent_set(step, forbid)
  local x, rules = plsat.vars(120), {}
  for i = 1, #x do
    for k = 1, i - 1 do
      if draw(10) <= 3 then rules[#rules + 1] = forbid(x[i], x[k]) end
    end
  end
  local steps = " pure_literals dominance probing equivalences"
  return { rules, -plsat.count(x), both = steps:gsub(" " .. step, "") }
end

local cases = {}

cases.linear_search = function() return { job_shop(9, 9) } end

cases.core_guided = function()
  local x = plsat.vars(140)
  return { random_clauses(x, 210, 3), plsat.count(x), both = "branch_and_cut" }
end

cases.clause_weighting = function() return { random_clauses(plsat.vars(1000), 3750, 3), ZERO } end

cases.max_clique = function() return independent_set("", function(a, b) return -a + -b end) end

cases.russian_dolls = function()
  local x = plsat.vars(30)
  return { {}, -plsat.count(random_clauses(x, 700, 2)) }
end

cases.branch_and_cut = function() return { covering(300, 130, 8) } end

cases.cutting_planes = function()
  return { pigeons(20, function(x) return plsat.at_most(1, x) end), ZERO, both = "branch_and_cut" }
end

cases.local_search = function()
  local site = plsat.ints(15, 1, 15)
  local distance = list(15 * 15, function() return draw(99) end)
  local trips = list(60, function() return plsat.element(15 * (any_of(site) - 1) + any_of(site), distance) end)
  return { plsat.all_different(site), weighted(trips, 9), goal = 8000, both = "submodel_lns" }
end

cases.submodel_lns = function()
  local level = plsat.ints(400, 0, 1000)
  local steps = list(#level - 1, function(i) return plsat.abs(level[i + 1] - level[i] - draw(9)) % 7 end)
  return { {}, weighted(steps, 9), goal = 16, both = "local_search" }
end

cases.lns = function()
  local x = plsat.vars(500)
  return { random_clauses(x, 1500, 3), weighted(x, 100), goal = 7800, both = "clause_weighting subproblem_lns" }
end

cases.subproblem_lns = function()
  local x = plsat.vars(500)
  return { random_clauses(x, 1500, 3), weighted(x, 100), goal = 7500, both = "clause_weighting lns" }
end

cases.bit_blasting = function()
  local a, b, M = plsat.int(0, (1 << 32) - 1), plsat.int(0, (1 << 32) - 1), 1 << 32
  return { (((a + b) % M - b) % M):ne(a), ZERO }
end

cases.integer_recovery = function()
  local amounts = list(4, function() return plsat.number(plsat.vars(16)) end)
  local total = plsat.linear(list(4, function(i) return { ({ 12223, 12224, 36674, 61119 })[i], amounts[i] } end))
  return { total:eq(89643481), ZERO }
end

cases.pure_literals = function()
  local pure = plsat.var()
  return independent_set("pure_literals", function(a, b) return (-a + -b) * (a + b + pure) end)
end

cases.dominance = function()
  local cheap, dear = plsat.var(), plsat.var()
  local case = independent_set("dominance", function(a, b) return (-a + -b) * (a + b + -dear) * (cheap + dear) end)
  case[2] = case[2] + plsat.linear { { 1, cheap }, { 2, dear } }
  return case
end

cases.probing = function()
  local needed, either = plsat.var(), plsat.var()
  local forcing = (needed + either) * (needed + -either)
  return independent_set("probing", function(a, b) return (-a + -b + -needed) * forcing end)
end

cases.equivalences = function()
  return independent_set("equivalences", function(a, b)
    local same = plsat.var()
    return same:iff(a) * (-same + -b)
  end)
end

cases.substitution = function()
  local in_force = plsat.var()
  local rules = pigeons(20, function(x) return in_force:implies(plsat.at_most(1, x)) end)
  return { { in_force, plsat.all(rules) }, ZERO, both = "branch_and_cut" }
end

cases.split = function()
  local rules, costs = {}, {}
  for i = 1, 8 do
    local shop, makespan = job_shop(5, 5)
    rules[i], costs[i] = plsat.all(shop), { 1, makespan }
  end
  return { rules, plsat.linear(costs) }
end

for _, part in ipairs(PARTS) do
  state = 1
  local case = part:find(PATTERN or "") and assert(cases[part], part .. " has no test of its effect")()
  if case then
    -- The heuristics can stand in for several of the other parts.
    local both = (case.both or "") .. (HEURISTICS[part] and "" or " local_search submodel_lns")
    local work, cost = run(case[1], case[2], both, LIMIT, case.goal)
    local allowed = work and not PATTERN and FACTOR * work or LIMIT
    local without, other = run(case[1], case[2], both .. " " .. part, allowed, case.goal)
    if PATTERN then print(part, work, cost, without, other) end
    assert(PATTERN or work, part .. ": the problem is not solved with it")
    assert(PATTERN or not without or without > FACTOR * work, part .. " has no effect")
  end
end
