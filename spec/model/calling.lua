-- Long calls: their options, the coroutines and callbacks that pause them, and why they may stop.
local plsat = require "plsat"
local world = require "model.world"

local calling = {}
local stops = { timeout = true, conflicts = true, memory = true, interrupted = true, gap = true, target = true,
  stall = true }
local raised = {} -- by a callback

function calling.solver_options(step, options)
  local external = step.solver == "external" and not step.conflicts and { command = { "cadical", "-q" } }
  options.solver = external or step.solver == "cadical" and plsat.solvers()[2] or nil
  options.seed, options.encoding = step.seed, step.encoding
  if not step.search then return options end

  local picks = { "first", "narrowest", "widest", "lowest", "highest", "busiest", "random" }
  local tries = { "min", "max", "lower_half", "upper_half", "middle", "median", "random" }
  options.search = { strict = #step.search % 2 == 0 }
  for i, number in ipairs(step.search) do
    local over = world.values { world.pick(world.integers, number), world.pick(world.formulas, number) }
    options.search[i] = { over = over, pick = world.pick(picks, number), try = world.pick(tries, number) }
  end
  return options
end

--- A call has its `options`, the `assumed` parts, the `reports` that it gave, and what may have stopped it.
function calling.new(step, takes_limits)
  local call = { assumed = {}, reports = {}, pause = step.pause }
  call.options = { timeout = step.timeout, memory = step.memory }
  call.causes = { timeout = step.timeout, memory = step.memory, conflicts = takes_limits and step.conflicts }
  if takes_limits then
    call.assumed = world.picks(world.formulas, step.assume)
    call.options.assume, call.options.conflicts = step.assume and world.values(call.assumed), step.conflicts
  end
  for _, goal in ipairs { "gap", "target", "stall" } do
    call.options[goal], call.causes[goal] = step[goal], step[goal]
  end
  call.options.yield_every = step.pause == "slices" and 0 or nil
  if not step.callback and step.pause ~= "reports" then return call end

  function call.options.on_progress(report)
    table.insert(call.reports, report)
    if step.pause == "reports" then pcall(coroutine.yield) end -- if it can
    if step.callback == "raise" then error(raised) end
    if step.callback == "next step" and #call.reports == 1 then world.next_step() end
    call.causes.interrupted = call.causes.interrupted or step.callback == "refuse"
    return step.callback ~= "refuse"
  end
  return call
end

--- Raises the error that `calling.run` expects of a callback.
function calling.raise() error(raised) end

--- Whether `reason` is one of those that cut a call short. If so, there must be a cause.
function calling.stopped(call, reason)
  if not stops[reason] then return false end
  local by_host = reason == "timeout" and call.explains "timeout (the host's limit"
  local closed = call.owner and call.owner.closed or call.listing and call.listing.closed
  local by_others = reason == "interrupted" and (closed or world.interrupted)
  world.check(call.causes[reason] or by_host or by_others, "'%s' without a cause", reason)
  return true
end

--- A call that says that it has met a goal must have. `sign` is -1 if it maximises.
function calling.check_goal(call, reason, value, bound, sign)
  if reason == "target" then
    world.check(sign * value <= sign * call.causes.target, "%s misses the target", value)
  elseif reason == "gap" then
    local size = math.max(math.abs(value + 0.0), math.abs(bound + 0.0))
    world.check(math.abs(value + 0.0 - bound) <= (call.causes.gap + 1e-9) * size, "%s is far from %s", value, bound)
  end
end

--- Every bound that was reported must hold.
function calling.check_reports(call, optimum)
  for _, report in ipairs(optimum and call.reports or {}) do
    world.check((report.lower_bound or optimum) <= optimum and (report.upper_bound or optimum) >= optimum,
      "the optimum is %d, but it reported %s", optimum, report)
  end
end

local function perform(call, action, verify)
  local owner = call.owner
  local obstacle = owner and world.obstacle(owner)
  if obstacle then return world.refuses(obstacle, action) end

  call.explains = world.watch_limits()
  if owner then owner.user = call end
  local results = table.pack(pcall(action))
  if owner then owner.user = nil end

  if results[1] then return verify(table.unpack(results, 2, results.n)) end
  local message = results[2]
  local overtaken = owner and owner.closed and tostring(message):find "closed solver" -- on its second attempt
  world.check(message == raised or overtaken or call.explains(message), "unexpected error: %s", message)
  if call.on_error then call.on_error(message) end
end

--- Runs `action` and gives its results to `verify`: at once, or in a coroutine that later steps
--- resume. Meanwhile `call.owner`, if there is one, is busy.
function calling.run(call, action, verify)
  if not call.pause then return perform(call, action, verify) end
  local paused = { call = call, thread = coroutine.create(function() perform(call, action, verify) end) }
  table.insert(world.paused, paused)
  calling.resume(paused, 1)
end

function calling.forget(paused)
  for i, other in ipairs(world.paused) do
    if other == paused then table.remove(world.paused, i) end
  end
  local owner = paused.call.owner
  if owner and owner.user == paused.call then owner.user = nil end
end

function calling.resume(paused, times)
  for _ = 1, times do
    if coroutine.status(paused.thread) ~= "suspended" then break end
    local ok, message = coroutine.resume(paused.thread)
    world.check(ok, "%s", ok or debug.traceback(paused.thread, message))
  end
  if coroutine.status(paused.thread) == "dead" then calling.forget(paused) end
end

return calling
