-- Runs every kind of call on every kind of constraint, at 10 and 100 times the usual size, with `yield_every = 0.004`
-- and a timeout. It reports the longest slice and the overshoot of the timeout, and fails if a slice passes 50 ms by
-- more than the exceptions of docs/embedding.md explain.
--   ./run spec/bench/slices.lua [MODELS [CALLS [SCALES [TIMEOUT]]]]
-- MODELS and CALLS are lists of names with commas between them, or "all"; the FlatZinc files count as the model
-- "flatzinc". Times are processor time. It needs Linux's /proc, and all of it takes about a quarter of an hour.
package.path = "spec/?.lua;" .. package.path
local calls = require "bench.slice_calls"
local measure = require "bench.measure"
local models = require "bench.slice_models"
local plsat = require "plsat"
local shell = require "support.shell"

local SLICE, LONGEST_ALLOWED = 0.004, 0.05
-- What the exceptions may add for each MB. Touching a MB for the first time, or freeing it in small blocks, takes
-- 0.3 to 1 ms.
local SECONDS_PER_MB = 0.0015
local ATTEMPTS = 3 -- a slice can be long by chance, but not each time

local wanted_models, wanted_calls, scales = arg[1] or "all", arg[2] or "all", arg[3] or "10,100"
local timeout = tonumber(arg[4] or 1)

---@param wanted string
---@param name string
---@return boolean
local function is_among(wanted, name)
  return wanted == "all" or ("," .. wanted .. ","):find("," .. name .. ",", 1, true) ~= nil
end

---@return number touched the MB that the process has touched for the first time, since it began
---@return number resident MB
local function memory()
  local fields = {}
  for field in shell.read "/proc/self/stat":match "%) %S+ (.*)":gmatch "%S+" do fields[#fields + 1] = field end
  return fields[7] / 256, fields[21] / 256
end

---@class SlicedRun
---@field longest number of the slices before the last
---@field last number the slice in which the call ends and frees its solvers
---@field total number
---@field excess number the most by which a slice passes what is allowed

--- Any slice is allowed time for the memory that it touches first. The last slice, and one that gives memory back,
--- are allowed time to free what the process holds. So is each slice of CaDiCaL, whose steps cannot be cut.
---@param action function
---@param is_cadical? boolean
---@return SlicedRun
local function run_in_slices(action, is_cadical)
  plsat.memory()
  local thread, run = coroutine.create(action), { longest = 0, total = 0, excess = -math.huge }
  repeat
    local touched, resident = memory()
    local began = os.clock()
    assert(coroutine.resume(thread))
    run.last = os.clock() - began
    local is_last = coroutine.status(thread) == "dead"
    local touched_after, resident_after = memory()
    local may_free = is_last or is_cadical or resident_after < resident
    local excused = touched_after - touched + (may_free and resident or 0)
    run.excess = math.max(run.excess, run.last - LONGEST_ALLOWED - SECONDS_PER_MB * excused)
    run.longest, run.total = math.max(run.longest, is_last and 0 or run.last), run.total + run.last
  until is_last
  return run
end

--- Prints a line about the best of a few attempts.
---@param label string
---@param prepare fun(options: table): function?
---@param is_cadical? boolean
local function measure_call(label, prepare, is_cadical)
  local best, options
  for _ = 1, ATTEMPTS do
    options = { timeout = timeout, yield_every = SLICE }
    local action = prepare(options)
    if not action then return end
    local run = run_in_slices(action, is_cadical)
    if not best or run.excess < best.excess then best = run end
    if best.excess <= 0 then break end
  end
  measure.say("%s %.4f %.4f %.4f %s", label, best.longest, best.last, math.max(0, best.total - options.timeout),
    best.excess > 0 and "TOO LONG" or is_cadical and "cadical" or "ok")
  io.flush()
end

---@param name string
---@param scale integer
local function measure_model(name, scale)
  local folder <close> = shell.folder()
  local model = models.make(name, scale, folder)
  for _, call in ipairs(calls) do
    if is_among(wanted_calls, call.name) then
      measure_call(("%s %d %s"):format(name, scale, call.name),
        function(options) return call.prepare(model, options) end, call.is_cadical)
    end
  end
end

---@param scale integer
local function measure_flatzinc(scale)
  for _, file in ipairs(require "bench.slice_flatzinc") do
    local text = is_among(wanted_calls, file.name) and file.text(scale)
    measure_call(("flatzinc %d %s"):format(scale, file.name), function(options)
      return text and function() return (plsat.parse(text, options)) end
    end)
  end
end

-- Each model has a process of its own, so that no other's garbage is collected in its slices.
if os.getenv "PLSAT_SLICES_CHILD" then
  local scale = math.tointeger(tonumber(scales))
  if wanted_models == "flatzinc" then return measure_flatzinc(scale) end
  return measure_model(wanted_models, scale)
end

local failures, ran = {}, 0
print "| model | scale | calls | longest slice | in | longest last slice | longest overshoot | longest with CaDiCaL |"
print "| --- | --- | --- | --- | --- | --- | --- | --- |"
for _, name in ipairs { "flatzinc", table.unpack(models.names) } do
  for scale in (is_among(wanted_models, name) and scales or ""):gmatch "%d+" do
    local pipe = assert(io.popen(("PLSAT_SLICES_CHILD=1 %s spec/bench/slices.lua %s %s %s %s"):format(shell.plsat, name,
      shell.quote(wanted_calls), scale, timeout)))
    local count, longest, where, last, overshoot, with_cadical = 0, 0, "", 0, 0, 0
    for line in pipe:lines() do
      local call, slice, final, over, verdict = line:match "^%S+ %d+ (%S+) (%S+) (%S+) (%S+) (.*)"
      slice, final, over, count = tonumber(slice), tonumber(final), tonumber(over), count + 1
      if verdict == "TOO LONG" then failures[#failures + 1] = line end
      if verdict == "cadical" then
        with_cadical = math.max(with_cadical, slice, final)
      else
        if slice > longest then longest, where = slice, call end
        last, overshoot = math.max(last, final), math.max(overshoot, over)
      end
    end
    if not pipe:close() then failures[#failures + 1] = ("%s %s did not finish"):format(name, scale) end
    ran = ran + count
    measure.say("| %s | %s | %d | %.0f ms | %s | %.0f ms | %.0f ms | %.0f ms |", name, scale, count, 1000 * longest,
      where, 1000 * last, 1000 * overshoot, 1000 * with_cadical)
    io.flush()
  end
end
assert(ran > 0, "no model and call have those names")
measure.say("\n%d of %d calls have too long a slice\n%s", #failures, ran, table.concat(failures, "\n"))
os.exit(#failures == 0)
