-- Twenty models with integer variables, each from building to proof in a process of its own: as written, and
-- with its constants multiplied by 1,000. $GROWTH multiplies their sizes.
--   ./run spec/bench/integers.lua [SEED]
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local plsat = require "plsat"
local problems = require "bench.integer_problems"
local shell = require "support.shell"

local LIMIT, MISS, LEAST = 10, 20, 0.01 -- seconds: allowed, and charged for a miss and at least for a hit
local seed, only = tonumber(arg[1] or 1), problems[tonumber(arg[2])]

if only then
  math.randomseed(seed)
  local start = measure.now()
  local goal, rules, objective = only[2](table.unpack(only, 3))
  local rule, options = plsat.all(rules), { timeout = LIMIT }
  local is_proved
  if objective then
    is_proved = select(3, plsat[goal](objective, rule, options)) == "optimal"
  else
    is_proved = plsat.sat(rule, options) ~= nil
  end
  return print(is_proved and measure.now() - start or MISS)
end

local function run(index, scale)
  local memory
  local seconds = measure.median(function()
    local command = ("env SCALE=%d %s spec/bench/integers.lua %d %d"):format(scale, shell.plsat, seed, index)
    local _, output, peak = measure.with_memory(command)
    memory = peak
    return assert(tonumber(output), command)
  end)
  return seconds, memory
end

local scales = { { factor = 1, proved = 0, times = {} }, { factor = 1000, proved = 0, times = {} } }
for index, problem in ipairs(problems) do
  local line = ("%-20s"):format(problem[1])
  for _, scale in ipairs(scales) do
    local seconds, memory = run(index, scale.factor)
    scale.proved, scale.times[index] = scale.proved + (seconds <= LIMIT and 1 or 0), math.max(seconds, LEAST)
    line = line .. ("%8.3f s %4.0f MB"):format(seconds, memory)
  end
  measure.say("%s %6.1fx", line, scales[2].times[index] / scales[1].times[index])
end
for _, scale in ipairs(scales) do
  measure.say("constants times %4d: %d of %d proved, geometric mean %.3f s", scale.factor, scale.proved, #problems,
    measure.geometric_mean(scale.times))
end
