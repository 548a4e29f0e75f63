-- Random clauses and sums over more variables than brute force can take, so that a count has components,
-- conflicts and a cache, and a backbone has patches. Counting, listing and solving must agree.
local plsat = require "plsat"
local world = require "model.world"

local steps = {}
local check, list, one_of, random = world.check, world.list, world.one_of, math.random

--- Clusters that are near to having no model, and that a few shared variables join.
local function random_rules()
  local shared, vars, rules = plsat.vars(3), {}, {}
  local function literal(among)
    local x = among[random(#among)]
    return random(2) == 1 and x or -x
  end
  for _ = 1, random(2, 3) do
    local own = plsat.vars(random(5, 9))
    table.move(own, 1, #own, #vars + 1, vars)
    for _ = 1, random(3 * #own, 6 * #own) do
      rules[#rules + 1] = literal(own) + literal(own) + literal(own) + one_of(0, literal(shared))
    end
    local sum = plsat.linear(list(4, function() return { one_of(1, 1, 2, 5), literal(own) } end))
    rules[#rules + 1] = one_of(1, sum:ge(2) + literal(shared), sum:le(4):iff(literal(vars)))
  end
  return rules, table.move(shared, 1, #shared, #vars + 1, vars), literal
end

function steps.larger_count(step)
  math.randomseed(step.seed)
  local rules, vars, literal = random_rules()
  local over = {}
  for _, x in ipairs(vars) do over[#over + 1] = random(10) > step.seed % 3 * 3 and x or nil end
  local s <close> = plsat.solver():add(rules)
  local lister <close> = plsat.solver { solver = one_of(table.unpack(plsat.solvers())) }:add(rules)

  for _ = 1, 4 do
    local options = { assume = list(random(0, 2), function() return literal(vars) end) }
    local listed, takes = 0, list(#over, function() return {} end)
    for model in lister:models(over, options) do
      listed = listed + 1
      if listed > 3000 then return end
      for i, x in ipairs(over) do takes[i][model[x]] = true end
    end
    local counted, forced, place = s:count_models(over, options), s:backbone(over, options) or {}, 0
    check(counted == listed, "%d models are listed, but %s counted", listed, counted)
    for i, x in ipairs(over) do
      place = place + (takes[i][true] == takes[i][false] and 0 or 1)
      check(takes[i][true] == takes[i][false] or forced[place] == (takes[i][true] and x or -x), "%d is forced", i)
    end
    check(place == #forced, "%d are forced, not %d", place, #forced)
  end
end

return steps
