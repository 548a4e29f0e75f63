-- Runs every kind of call on every kind of constraint, at 10 and 100 times the usual size, with `yield_every = 0.004`
-- and a timeout. It reports the longest slice and the overshoot of the timeout, and fails if a slice passes 50 ms.
--   ./run spec/bench/slices.lua [MODELS [CALLS [SCALES [TIMEOUT]]]]
-- MODELS and CALLS are lists of names with commas between them, or "all". Slices are in processor time.
package.path = "spec/?.lua;" .. package.path
local calls = require "bench.slice_calls"
local measure = require "bench.measure"
local models = require "bench.slice_models"
local shell = require "support.shell"

local SLICE, LONGEST_ALLOWED = 0.004, 0.05
local wanted_models, wanted_calls, scales, timeout = arg[1] or "all", arg[2] or "all", arg[3] or "10,100", arg[4] or 1

---@param wanted string
---@param name string
---@return boolean
local function is_among(wanted, name) return wanted == "all" or ("," .. wanted .. ","):find("," .. name .. ",", 1, true) ~= nil end

---@param action function
---@return number longest slice
---@return number seconds in all
local function run_in_slices(action)
  collectgarbage()
  local thread, longest, total = coroutine.create(action), 0, 0
  os.time()
  repeat
    local began = os.clock()
    assert(coroutine.resume(thread))
    local slice = os.clock() - began
    longest, total = math.max(longest, slice), total + slice
  until coroutine.status(thread) == "dead"
  return longest, total
end

--- Prints a line for each call.
---@param name string
---@param scale integer
local function measure_model(name, scale)
  local folder <close> = shell.folder()
  math.randomseed(scale)
  local rules, vars, cost = models[name](scale)
  local model = { rules = rules, vars = vars, cost = cost, bits = {}, folder = folder }
  for i, x in ipairs(vars) do
    local low, high
    if x.bounds then low, high = x:bounds() end
    model.bits[i] = low and x:le((low + high) // 2) or x
  end

  for _, call in ipairs(calls) do
    local options = { timeout = tonumber(timeout), yield_every = SLICE }
    local action = is_among(wanted_calls, call.name) and call.prepare(model, options)
    if action then
      local longest, total = run_in_slices(action)
      measure.say("%s %d %s %.4f %.4f", name, scale, call.name, longest, math.max(0, total - options.timeout))
      io.flush()
    end
  end
end

-- Each model has a process of its own, so that no other's garbage is collected in its slices.
if os.getenv "PLSAT_SLICES_CHILD" then return measure_model(wanted_models, math.tointeger(tonumber(scales))) end

local commands = {}
for name in pairs(models) do
  for scale in is_among(wanted_models, name) and scales:gmatch "%d+" or function() end do
    commands[#commands + 1] = ("PLSAT_SLICES_CHILD=1 %s spec/bench/slices.lua %s %s %s %s"):format(shell.plsat, name,
      shell.quote(wanted_calls), scale, shell.quote(timeout))
  end
end
table.sort(commands)
