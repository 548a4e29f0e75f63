-- The models and calls of the benchmark of slices, measured in work and so alike on every machine. A loop that reports
-- its work where it cannot pause shows here; one that reports none shows only in the benchmark.
-- luacheck: read globals take_longest_stretch has_abandoned_step set_period
package.path = "spec/?.lua;" .. package.path
local calls = require "bench.slice_calls"
local models = require "bench.slice_models"
local plsat = require "plsat"
local shell = require "support.shell"

local PERIOD = 10000 -- the usual work between checkpoints, which is about 0.1 ms
local LONGEST_STRETCH = 100 * PERIOD
local SCALE, SLICES = 10, 300

--- Runs at most that many slices, and then stops the call where it is. Gives whether it had ended.
local function run_slices(action, slices)
  local thread = coroutine.create(action)
  for _ = 1, slices do
    assert(coroutine.resume(thread))
    if coroutine.status(thread) == "dead" then return true end
  end
  assert(coroutine.close(thread))
  return false
end

-- Each model meets `minimize`, and a quarter of the other calls.
for m, name in ipairs(models.names) do
  local folder <close> = shell.folder()
  local model = models.make(name, SCALE, folder)
  for c, call in ipairs(calls) do
    local is_chosen = call.name == "minimize" or (m + c) % 4 == 0 and not call.is_slow_to_prepare
    local action = is_chosen and call.prepare(model, { timeout = 1000, yield_every = 0 })
    if action then
      take_longest_stretch()
      run_slices(action, SLICES)
      local stretch = take_longest_stretch()
      assert(stretch <= LONGEST_STRETCH,
        ("%s on %s: %d units of work without a pause"):format(call.name, name, stretch))
    end
  end
end

-- A session that is stopped inside a step still gives right answers. With so short a period, many steps are long.
local abandoned = 0
for slices = 1, 1000 do
  local tasks, ends, busy = {}, {}, 0
  for i = 1, 12 do
    tasks[i] = { start = plsat.int(0, 5000), duration = 30 * i + slices % 7 }
    ends[i], busy = tasks[i].start + tasks[i].duration, busy + tasks[i].duration
  end
  local finish = plsat.max(ends)
  local s <close> = plsat.solver():add(plsat.no_overlap(tasks))
  assert(s:solve()) -- Loading goes on where it was stopped, so only the search abandons steps.
  local question = slices % 4 == 0 and function() s:minimize(finish, { yield_every = 0 }) end
    or function() s:solve { assume = { finish:le(busy) }, yield_every = 0 } end
  set_period(1)
  if not run_slices(question, slices) and has_abandoned_step() then abandoned = abandoned + 1 end
  set_period(PERIOD)
  assert(s:solve { assume = { finish:le(busy) } }, "one machine needs no more than the sum of the durations")
  assert(s:minimize(finish) == busy, "one machine needs no less than the sum of the durations")
end
assert(abandoned >= 10, ("only %d calls were stopped inside a step"):format(abandoned))
