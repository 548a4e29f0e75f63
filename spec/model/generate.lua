-- Random scripts. A number in a step picks one of the values made so far, modulo how many there
-- are, so a script stays valid whatever is cut from it. A new feature gets a step here, and its
-- meaning in building.lua, asking.lua, enumerating.lua, interacting.lua or meddling.lua.
local features = require "support.features"

local generate = {}

local random = math.random
local function pick() return random(0, 99) end
local function one_of(...) return (select(random(select("#", ...)), ...)) end
local function sometimes(odds, value) return random() < odds and value or nil end

local function list(most, item)
  local items = {}
  for i = 1, random(0, most) do items[i] = (item or pick)() end
  return items
end

local function weights()
  return list(6, function() return one_of(random(-3, 9), random(1000), 1 << random(features.integers and 50 or 40)) end)
end

-- A script that names one of the last two has only small integers (world.lua), so half of them do not.
local encodings, usable_encodings = { "pairwise", "product", "network", "adder", "totalizer", "bdd" }, 0
local function encoding() return sometimes(0.3, encodings[random(usable_encodings)]) end

local function with_controls(fields)
  fields.timeout = sometimes(0.06, one_of(0, 1e-5, 1e-4))
  fields.memory = sometimes(0.08, one_of(random(0, 8000), random(60000), random(200000)))
  fields.pause = sometimes(0.25, one_of("slices", "reports"))
  fields.callback = sometimes(0.2, one_of("watch", "refuse", "raise", "next step"))
  return fields
end

local function with_limits(fields)
  fields.conflicts = sometimes(0.08, random(0, 2))
  fields.assume = sometimes(0.35, list(3))
  return with_controls(fields)
end

local function with_solver(fields)
  fields.solver = sometimes(0.3, "cadical") or sometimes(0.01, "external")
  fields.seed = sometimes(0.2, pick())
  fields.encoding = encoding()
  fields.search = sometimes(0.2, list(4))
  return fields
end

local function question(fields)
  fields.on, fields.which = fields.on or one_of("formula", "clauses", "named", "cnf", "session", "session"), pick()
  fields.old_model, fields.hint, fields.hinted_numbers = sometimes(0.15, pick()), sometimes(0.2, list(5)), list(2)
  return with_solver(with_limits(fields))
end

local function with_goals(fields)
  fields.gap = sometimes(0.12, one_of(0, 0.1, 0.5, 2))
  fields.target = sometimes(0.12, random(-3, 12))
  fields.stall = sometimes(0.06, one_of(0, 1e-4, 100))
  return fields
end

--- The host keeps a secret formula, and rejects the models that break it in one of these ways.
local function checked(fields)
  fields.secret = sometimes(0.25, pick())
  fields.verdict = fields.secret and one_of("false", "constraint", "either", "yield", "raise")
  return question(fields)
end

local function optimising(fields) return with_goals(checked(fields)) end

local function which() return { which = pick() } end

-- Each step's weight, and its fields.
local steps = {
  formula = { 8, function() return { shape = pick(), of = list(5), k = random(-1, 4), encoding = encoding() } end },
  integer = { 4, function() return { shape = pick(), of = list(4), weights = weights() } end },
  compare = { 4, function() return { shape = pick(), of = list(4), k = random(-2, 5), encoding = encoding() } end },
  global = { 3, function() return { shape = pick(), of = list(4), flags = list(3), k = random(0, 3) } end },
  show = { 1, which },
  warn = { 0.5, which },
  cnf = { 3, function() return with_controls { on = one_of("formula", "clauses", "cnf"), which = pick() } end },
  unbind = { 1, which },
  copy_cnf = { 1, which },
  solver = { 2, function() return with_solver {} end },
  add = { 4, function() return { which = pick(), on = one_of("formula", "formula", "cnf"), of = list(2) } end },
  push = { 3, which },
  pop = { 3, which },
  stats = { 1, which },
  close = { 0.5, which },
  churn = { 0.5, function() return { which = pick(), rounds = random(80) } end },
  solve = { 8, function() return checked { answer_only = sometimes(0.3, true) } end },
  optimise = { 9, function()
    return optimising { maximize = sometimes(0.5, true), bits = sometimes(0.4, list(3)), objective = pick(),
      then_by = sometimes(0.3, list(2)), on_model = sometimes(0.3, true) }
  end },
  partialMaxSat = { 1, function() return checked { of = list(5) } end },
  maxsat = { 4, function()
    return optimising { of = list(12), weights = weights(), unit = sometimes(0.3, one_of("cents", "big")),
      amounts = sometimes(0.4, list(3)), listed = sometimes(0.4, random(0, 3)) }
  end },
  relax = { 3, function() return optimising { of = list(9), weights = sometimes(0.6, weights()) } end },
  save = { 1.5, function() return question { of = list(4), numbers = list(3), saved_from = pick() } end },
  explain = { 3, function() return question { of = list(9), smallest = sometimes(0.5, true) } end },
  domains = { 4, function() return question { of = list(2), numbers = list(4) } end },
  propagate = { 3, function() return question { of = list(2), numbers = list(4) } end },
  pareto = { 1.5, function() return checked { objective = pick(), then_by = list(2) } end },
  ranked = { 1.5, function() return checked { objective = pick(), over = list(3), numbers = list(1) } end },
  backbone = { 2, function() return question { of = list(5) } end },
  models = { 3, function() return checked { over = sometimes(0.7, list(6)), numbers = list(2) } end },
  count_models = { 4, function() return question { over = list(7), numbers = list(2) } end },
  sample = { 4, function()
    return checked { over = sometimes(0.5, list(3)), numbers = list(1), of = list(4), uniform = sometimes(0.5, true) }
  end },
  next_models = { 6, function() return { which = pick(), count = one_of(1, 3, 40) } end },
  end_models = { 1, which },
  problem = { 2, function()
    return question { of = list(8), weights = weights(), format = one_of("cnf", "wcnf", "opb", "opb.gz") }
  end },
  solve_problem = { 3, function() return optimising { expose = sometimes(0.2, true) } end },
  flatzinc = { 1, function() return with_controls { which = pick(), seed = random(1 << 20) } end },
  written = { 2, function()
    return with_controls { on = one_of("formula", "clauses", "cnf"), which = pick(), of = list(3), objective = pick(),
      goal = one_of("satisfy", "minimize", "maximize", "soft"), decompose = sometimes(0.5, true) }
  end },
  look_again = { 1, function() return { which = pick(), at = pick() } end },
  resume = { 8, function() return { which = pick(), times = one_of(1, 5, 1000) } end },
  drop = { 2, function() return { which = pick(), how = one_of("close", "abandon", "abandon") } end },
  forget = { 2, function() return { pool = pick(), which = pick() } end },
  collect = { 3, function() return { how = one_of("collect", "step", "generational", "incremental", "memory") } end },
  finalizer = { 2, function() return { use = pick(), which = pick(), at_close = sometimes(0.4, true) } end },
  limit = { 2, function() return { slack = sometimes(0.7, one_of(random(0, 3000), random(100000))) } end },
  max_timeout = { 0.5, function() return { seconds = sometimes(0.5, one_of(1e-6, 1e-4)) } end },
  interrupt = { 0.3, function() return {} end },
}

local names = {}
for name in pairs(steps) do names[#names + 1] = name end
table.sort(names)

--- Each script leaves some kinds of step out and doubles others, so that the rest meet more often.
function generate.script(seed)
  math.randomseed(seed)
  usable_encodings = #encodings - one_of(0, 2)
  local odds, total = {}, 0
  for i, name in ipairs(names) do
    total = total + steps[name][1] * one_of(0, 1, 1, 1, 3)
    odds[i] = total
  end

  local script = { sometimes(0.8, { name = "tune", fields = { seed = random(1 << 20) } }) }
  for _ = 1, random(20, 150) do
    local ticket, i = random() * total, 1
    while odds[i] <= ticket do i = i + 1 end
    script[#script + 1] = { name = names[i], fields = steps[names[i]][2]() }
  end
  return script
end

local function literal(value)
  if type(value) == "table" then return "{" .. table.concat(value, ", ") .. "}" end
  return type(value) == "string" and ("%q"):format(value) or tostring(value)
end

function generate.text(script)
  local lines = {}
  for i, step in ipairs(script) do
    local fields = {}
    for key, value in pairs(step.fields) do fields[#fields + 1] = key .. " = " .. literal(value) end
    table.sort(fields)
    lines[i] = ("%s { %s }"):format(step.name, table.concat(fields, ", "))
  end
  return table.concat(lines, "\n")
end

return generate
