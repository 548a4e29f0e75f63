-- The steps that ask questions, and what brute force says of the answers.
local calling = require "model.calling"
local flatzinc = require "support.flatzinc"
local plsat = require "plsat"
local questions = require "model.questions"
local world = require "model.world"

local steps = {}
local check, pick, picks, values = world.check, world.pick, world.picks, world.values
local prepare, run = questions.prepare, questions.run
local check_model, check_failure = questions.check_model, questions.check_failure

function steps.solve(step)
  local call = prepare(step, true)
  run(call, function()
    if call.session then return call.session.value:solve(call.options) end
    return (step.answer_only and plsat.sat or plsat.solve)(call.constraint, call.options)
  end, function(found, reason)
    if found == nil then return check_failure(call, reason) end
    if type(found) ~= "boolean" then return questions.check_hint(call, check_model(call, found)) end
    check(found == world.any(call.rows), "wrongly %s", found)
  end)
end

-- An objective has its `value` for plsat and its `criteria`, each an integer or a list of bits.
local function objective_of(step)
  if step.bits then
    local bits = picks(world.formulas, step.bits)
    local rows = world.tabulate(function(row)
      local number = 0
      for i, bit in ipairs(bits) do number = number + (bit.rows[row] and 1 << (i - 1) or 0) end
      return number
    end)
    return { value = values(bits), bits = values(bits), criteria = { { rows = rows } } }
  end

  local criteria = picks(world.integers, { step.objective or 0, table.unpack(step.then_by or {}) })
  local value = step.then_by and world.unlimited(plsat.lexicographic, values(criteria)) or criteria[1].value
  return { value = value, criteria = criteria, is_list = step.then_by ~= nil }
end

-- Objectives are the same if they are the same bits, or integers that differ by constants.
local function are_same(a, b)
  if #(a.bits or a.criteria) ~= #(b.bits or b.criteria) or not a.bits ~= not b.bits then return false end
  for i, bit in ipairs(a.bits or {}) do
    if bit ~= b.bits[i] then return false end
  end
  for i, criterion in ipairs(a.bits and {} or a.criteria) do
    local difference = criterion.value - b.criteria[i].value
    if difference ~= 0 * difference + difference:bounds() then return false end
  end
  return true
end

local function binding_key(cnf, objective)
  for key in pairs(cnf.bindings) do
    if world.unlimited(are_same, key, objective) then return key end
  end
  return objective
end

--- The best value of each criterion in turn, among `rows`.
local function optimum_of(rows, criteria, sign)
  local optimum = {}
  for i, criterion in ipairs(criteria) do
    local least = world.least(rows, function(row) return sign * criterion.rows[row] end)
    if not least then return nil end
    optimum[i] = sign * least
    rows = world.tabulate(function(row) return rows[row] and criterion.rows[row] == optimum[i] end)
  end
  return optimum
end

local function check_bound(bound, optimum, sign)
  for i, best in ipairs(optimum) do
    check(sign * bound[i] <= sign * best, "the bound %d is past %d", bound[i], best)
    if bound[i] ~= best then return end
  end
end

local function check_optimum(call, objective, sign, best, model, status, bound)
  local optimum = optimum_of(call.rows, objective.criteria, sign)
  if bound and optimum then check_bound(objective.is_list and bound or { bound }, optimum, sign) end
  if not best then return check_failure(call, model) end

  local row, stopped = check_model(call, model), calling.stopped(call, status)
  for i, value in ipairs(objective.is_list and best or { best }) do
    check(objective.criteria[i].rows[row] == value, "its model does not have the value %d", value)
    check(stopped or status == "optimal" and value == optimum[i], "%s %d, not %d", status, value, optimum[i])
  end
  if #optimum == 1 then calling.check_reports(call, optimum[1]) end
  if not objective.is_list then calling.check_goal(call, status, best, bound, sign) end
  if objective.is_list and status == "target" then calling.check_goal(call, status, best[1], nil, sign) end
  return optimum
end

function steps.optimise(step)
  local call, objective = prepare(step, true), objective_of(step)
  local name, cnf = step.maximize and "maximize" or "minimize", call.cnf
  local key = cnf and binding_key(cnf, objective)
  if cnf then
    call.owner, call.rows = cnf, world.restrict(world.restrict(world.cnf_rows(cnf, key), call.assumed), { call.secret })
    -- The host's maximum timeout can strike after the binding, as the results are being made.
    function call.on_error(message)
      if not tostring(message):find "timeout" then return end
      cnf.bindings, cnf.version = {}, cnf.version + 1
      cnf.value:unbind()
    end
  end
  call.rows = world.restrict(call.rows, objective.criteria) -- they must be defined
  call.given_rows = world.restrict(call.given_rows, objective.criteria)
  if step.on_model then
    -- As in `run`, it may have started again on a cnf that has changed.
    function call.options.on_model(model) return cnf and cnf.version ~= call.version or check_model(call, model) end
  end

  run(call, function()
    if call.session then return call.session.value[name](call.session.value, objective.value, call.options) end
    return plsat[name](objective.value, call.constraint, call.options)
  end, function(best, model, status, bound)
    local optimum = check_optimum(call, objective, step.maximize and -1 or 1, best, model, status, bound)
    if status ~= "optimal" then return end
    local bounds = objective.is_list and bound or { bound }
    for i = 1, math.max(#bounds, #optimum) do check(bounds[i] == optimum[i], "a loose bound") end
    if not cnf then return end
    cnf.bindings[key] = { rows = world.tabulate(function(row)
      for i, criterion in ipairs(objective.criteria) do
        if criterion.rows[row] ~= optimum[i] then return false end
      end
      return true
    end) }
    cnf.version = cnf.version + 1
  end)
end

local function soft_of(step, least_weight, greatest_weight)
  local parts, soft = picks(world.formulas, step.of), {}
  for i, part in ipairs(parts) do
    local weight = math.max((step.weights or {})[i] or 1, least_weight)
    soft[i] = { part.value, math.min(weight, greatest_weight or weight) }
  end
  return soft, world.tabulate(function(row)
    local cost = 0
    for i, part in ipairs(parts) do cost = cost + (part.rows[row] and 0 or soft[i][2]) end
    return cost
  end)
end

function steps.partialMaxSat(step)
  local call, parts = prepare(step), picks(world.formulas, step.of)
  local _, broken = soft_of(step, 1)
  local held = { criteria = { { rows = world.tabulate(function(row) return #parts - broken[row] end) } } }
  run(call, function() return plsat.partialMaxSat(call.constraint, values(parts), call.options) end,
    function(model, best, status) check_optimum(call, held, -1, model and best, model or best, status) end)
end

local function check_cost(call, costs, result)
  local optimum = world.least(call.rows, function(row) return costs[row] end)
  if result.status == "unsatisfiable" then return check(not optimum, "wrongly unsatisfiable") end
  if result.status == "optimal" then
    check(result.cost == optimum and result.lower_bound == optimum, "the cost is %s, not %s", result.cost, optimum)
  else
    check(calling.stopped(call, result.reason), "%s for the reason %s", result.status, result.reason)
    check(not optimum or tonumber(result.lower_bound) <= optimum, "the bound %s is past %s", result.lower_bound,
      optimum)
    check((result.status == "feasible") == (result.model ~= nil), "%s, with %s", result.status, result.model)
    calling.check_goal(call, result.reason, result.cost, result.lower_bound, 1)
  end
  calling.check_reports(call, optimum)
end

-- How to write a weight in another unit, and to read a cost in it.
local ZEROS = ("0"):rep(25)
local units = {
  cents = { function(weight) return weight / 100 end, function(cost) return math.floor(cost * 100 + 0.5) end },
  big = {
    function(weight) return weight == 0 and 0 or ("%d"):format(weight) .. ZEROS end,
    function(cost) return math.floor(tonumber(cost) / 1e25 + 0.5) end,
  },
}

--- The soft rules of a step by their keys. Each has its `value`, its `weight`, and its amount in each of the `rows`.
local function soft_rules_of(step, greatest_weight)
  local rules, count = {}, 0
  local function add(value, weight, amount)
    count = count + 1
    local key = count <= (step.listed or math.huge) and count or "rule " .. count
    rules[key] = { value = value, weight = math.min(weight or 1, greatest_weight), rows = world.tabulate(amount) }
  end
  for i, part in ipairs(picks(world.formulas, step.of)) do
    add(part.value, (step.weights or {})[i], function(row) return part.rows[row] and 0 or 1 end)
  end
  for i, part in ipairs(picks(world.integers, step.amounts)) do
    local is_small = world.least(part.rows, function(row) return -math.abs(part.rows[row] + 0.0) end)
    if (is_small or 0) > -1000 then -- so that the tester's own sums are exact
      add(part.value, math.min((step.weights or {})[i] or 1, 1000), function(row) return part.rows[row] end)
    end
  end
  return rules
end

function steps.maxsat(step)
  local call, unit = prepare(step, true), units[step.unit]
  local rules, soft = soft_rules_of(step, unit and 1000 or math.huge), {}
  for key, rule in pairs(rules) do
    soft[key] = { rule.value, unit and unit[1](rule.weight) or rule.weight }
    call.rows, call.given_rows = world.restrict(call.rows, { rule }), world.restrict(call.given_rows, { rule })
  end
  local costs = world.tabulate(function(row)
    local cost = 0
    for _, rule in pairs(rules) do cost = cost + rule.weight * (rule.rows[row] or 0) end
    return cost
  end)
  call.options.hard, call.options.soft = call.constraint, soft
  call.options.target = unit and step.target and unit[1](step.target) or step.target
  run(call, function()
    if call.session then return call.session.value:maxsat(call.options) end
    return plsat.maxsat(call.options)
  end, function(result)
    for _, report in ipairs(unit and { result, table.unpack(call.reports) } or {}) do
      for _, key in ipairs { "cost", "lower_bound", "upper_bound" } do
        if report[key] and report[key] ~= -math.huge then report[key] = unit[2](report[key]) end
      end
    end
    check_cost(call, costs, result)
    if result.status == "unsatisfiable" then check_failure(call, result.status) end
    if not result.model then return end
    local row = check_model(call, result.model)
    check(costs[row] == result.cost, "its model has another cost")
    for key, rule in pairs(rules) do
      local cost, own = rule.weight * rule.rows[row], result.costs[key]
      check((unit and own and unit[2](own) or own) == (cost ~= 0 and cost or nil), "%s does not cost %s", key, own)
      result.costs[key] = nil
    end
    check(not next(result.costs), "a cost of no rule")
  end)
end

function steps.relax(step)
  local call, rules, weights = prepare(step, true), picks(world.formulas, step.of), {}
  for i = 1, #rules do weights[i] = step.weights and step.weights[i] and math.max(step.weights[i], 1) end
  local costs = select(2, soft_of(step, 1))
  call.options.hard, call.options.weights = call.constraint, step.weights and weights
  run(call, function()
    if call.session then return call.session.value:relax(values(rules), call.options) end
    return plsat.relax(values(rules), call.options)
  end, function(names, model, status, bound)
    if not names then
      return check(calling.stopped(call, model) or model == "unsatisfiable" and not world.any(call.rows), "%s", model)
    end
    local row, broken = check_model(call, model), {}
    for i, rule in ipairs(rules) do broken[#broken + 1] = not rule.rows[row] and i or nil end
    check(table.concat(names, " ") == table.concat(broken, " "), "its model breaks other rules")
    check_cost(call, costs, { status = status == "optimal" and status or "feasible", reason = status, model = model,
      cost = costs[row], lower_bound = bound })
  end)
end

--- Saves some values of an old model, and solves with them as the hint.
function steps.save(step)
  local call, model = prepare(step, true), pick(world.models, step.saved_from)
  if not model then return end
  local parts = { picks(world.formulas, step.of), picks(world.integers, step.numbers) }
  local plan, agreeing = { values(parts[1]), values(parts[2]) }, {}
  plan.itself = plan
  local ok, saved = world.attempt(model.value.values, model.value, plan)
  if not ok then return end
  check(saved.itself == saved, "the cycle is lost")
  for k, list in ipairs(parts) do
    for i, part in ipairs(list) do
      local value = part.rows[model.row]
      check((saved[k][i] or false) == value, "%s is saved as %s", value, saved[k][i])
      local rows = world.tabulate(function(row) return part.rows[row] == value or saved[k][i] == nil end)
      agreeing[#agreeing + 1] = { rows = rows }
    end
  end
  for i, truth in (select(2, world.attempt(tostring, model.value)) or ""):gmatch "x(%d) = (%a+)" do
    check(tostring(world.formulas[tonumber(i)].rows[model.row]) == truth, "x%s is printed as %s", i, truth)
  end
  ok, call.options.hint = world.attempt(plsat.hint, plan, saved)
  if not ok then return end
  call.hinted = world.restrict(world.everywhere, agreeing)
  run(call, function()
    if call.session then return call.session.value:solve(call.options) end
    return plsat.solve(call.constraint, call.options)
  end, function(found, reason)
    if not found then return check_failure(call, reason) end
    questions.check_hint(call, check_model(call, found))
  end)
end

--- Whether some `size` of the rules, from the `first` on, conflict in `rows`.
local function has_conflict(rows, rules, size, first)
  if not world.any(rows) then return true end
  for i = first, size > 0 and #rules or 0 do
    if has_conflict(world.restrict(rows, { rules[i] }), rules, size - 1, i + 1) then return true end
  end
  return false
end

function steps.explain(step)
  local call, rules = prepare(step, true), picks(world.formulas, step.of)
  call.options.hard, call.options.smallest = call.constraint, step.smallest
  run(call, function()
    if call.session then return call.session.value:explain(values(rules), call.options) end
    return plsat.explain(values(rules), call.options)
  end, function(names, reason, so_far)
    check(names or calling.stopped(call, reason) or world.any(world.restrict(call.rows, rules)), "wrongly '%s'", reason)
    local conflict = names or so_far
    for spared = 0, conflict and #conflict or -1 do
      local others = {}
      for i, name in ipairs(conflict) do others[#others + 1] = i ~= spared and rules[name] or nil end
      check(world.any(world.restrict(call.rows, others)) == (spared > 0), "that is no minimal conflict")
    end
    if not (step.smallest and names and names[1]) then return end
    check(not has_conflict(call.rows, rules, #names - 1, 1), "a conflict has fewer than %d rules", #names)
  end)
end

function steps.backbone(step)
  local call, candidates = prepare(step, true), picks(world.formulas, step.of)
  run(call, function()
    if call.session then return call.session.value:backbone(values(candidates), call.options) end
    return plsat.backbone(call.constraint, values(candidates), call.options)
  end, function(found, reason)
    if not found then return check_failure(call, reason) end
    check(world.any(call.rows), "a backbone of no models")
    local count = 0
    for _, part in ipairs(candidates) do
      local can_hold = world.any(world.restrict(call.rows, { part }))
      if not can_hold or world.least(call.rows, function(row) return part.rows[row] and 1 or 0 end) == 1 then
        count = count + 1
        check(found[count] == (can_hold and part.value or world.unlimited(plsat.xor, part.value, 1)), "not forced")
      end
    end
    check(#found == count, "%d are forced, not %d", count, #found)
  end)
end

--- Writes a file and reads it back.
function steps.problem(step)
  local format, given = step.format or "cnf", world.constraint(step.on, step.which)
  local soft, costs = soft_of(format == "cnf" and {} or step, format == "wcnf" and 0 or -math.huge)
  local base = os.tmpname()
  local path, call = base .. "." .. format, calling.new(step)
  local ok, written, reason = world.attempt(plsat.write, path,
    { hard = given.value, soft = soft, vars = world.booleans })
  local file <close> = io.open(path, "rb")
  local bytes = file and file:read "a"
  check((bytes ~= nil) == (written == true), "the file is %s, but write said %s", bytes and "there" or "not", reason)
  os.remove(path)
  os.remove(base)
  if not ok or not written then return end

  call.options.format = format:match "%a+"
  calling.run(call, function() return plsat.parse(bytes, call.options) end, function(problem, why)
    check(problem or calling.stopped(call, why), "unreadable: %s", why)
    if problem then table.insert(world.problems, { value = problem, rows = given.rows, costs = costs }) end
  end)
end

function steps.solve_problem(step)
  local problem = pick(world.problems, step.which)
  if not problem then return end
  local call = calling.new(step, true)
  calling.solver_options(step, call.options)
  local ok = world.attempt(function()
    assert(not step.expose or problem.value.soft)
    for i, number in ipairs(step.assume or {}) do
      local variable = number % world.BOOLEANS + 1
      call.assumed[i], call.options.assume[i] = world.formulas[variable], problem.value.vars[variable]
    end
  end)
  if not ok then return end
  call.options.hint = step.hint and { call.options.assume and call.options.assume[1] or 1 }
  call.owner, call.rows = problem, world.restrict(problem.rows, call.assumed)
  calling.run(call, function() return problem.value:solve(call.options) end,
    function(result) check_cost(call, problem.costs, result) end)
end

function steps.flatzinc(step)
  math.randomseed(step.seed or 0)
  local call, text, names, expected = calling.new(step), flatzinc.random(pick(flatzinc.names, step.which))
  call.options.format = "fzn"
  calling.run(call, function() return plsat.parse(text, call.options) end, function(problem, why)
    check(problem or calling.stopped(call, why), "unreadable: %s", why)
    if not problem or world.interrupted then return end
    local found = world.unlimited(flatzinc.solutions, plsat, problem, names)
    check(table.concat(found, ", ") == table.concat(expected, ", "), "wrong solutions of %s", text)
  end)
end

--- A model outlives its solver, and knows formulas that are younger than it.
function steps.look_again(step)
  local model = pick(world.models, step.which)
  for _, pool in ipairs(model and { world.formulas, world.integers } or {}) do
    local part = pick(pool, step.at)
    local ok, value = world.attempt(function() return model.value[part.value] end)
    check(not ok or (value or false) == part.rows[model.row], "an old model gives %s", value)
  end
end

return steps
