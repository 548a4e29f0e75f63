-- ./run spec/bench/large.lua [PATTERN [SECONDS [SCALE [SEED]]]]: solves each model of large_models.lua and
-- planning_models.lua whose name matches, and compares its cost with the planted or greedy one.
package.path = "spec/?.lua;" .. package.path
local plsat, models = require "plsat", require "bench.large_models"

for name, model in pairs(require "bench.planning_models") do
  assert(not models[name], "two models have one name")
  models[name] = model
end

local names = {}
for name in pairs(models) do
  if name:find(arg[1] or "") then names[#names + 1] = name end
end
table.sort(names)

for _, name in ipairs(names) do
  math.randomseed(tonumber(arg[4]) or 1)
  local made, first = models[name](tonumber(arg[3]) or 1), nil
  local began = os.clock()
  local cost, model, _, bound = plsat.minimize(made.cost, made.rules, {
    timeout = tonumber(arg[2]) or 10,
    on_progress = function(progress) first = first or progress.upper_bound and os.clock() - began end,
  })
  if cost then
    assert(model[plsat.all(made.rules)] and model[made.cost] == cost, "a wrong model")
    print(("%-10s %8d  %-7s %8d  ratio %.3f  bound %8d  first model %.2f s"):format(
      name, cost, made.source, made.reference, cost / made.reference, bound, first or os.clock() - began))
  else
    print(("%-10s no model"):format(name))
  end
end
