-- The steps that must change no answer: coroutines, the collector, finalizers and the host's controls.
local calling = require "model.calling"
local host = require "host"
local plsat = require "plsat"
local world = require "model.world"

local steps = {}
local check, pick = world.check, world.pick

function steps.tune(step) host.shrink_tuning(step.seed or 0) end

function steps.limit(step) world.set_limits(step.slack and host.memory_used() + step.slack or 0, world.max_timeout) end

function steps.max_timeout(step) world.set_limits(world.memory_limit, step.seconds or 0) end

function steps.interrupt()
  host.interrupt()
  world.interrupted = true
end

function steps.resume(step)
  local paused = pick(world.paused, step.which)
  if paused then calling.resume(paused, step.times or 1) end
end

function steps.drop(step)
  local paused = pick(world.paused, step.which)
  if not paused or coroutine.status(paused.thread) ~= "suspended" then return end
  if step.how == "close" and coroutine.close then assert(coroutine.close(paused.thread)) end
  calling.forget(paused)
  paused.thread = nil
end

function steps.forget(step)
  local name = pick({ "formulas", "integers", "cnfs", "sessions", "listings", "problems", "models" }, step.pool)
  local pool, kept = world[name], world.permanent[name] or 0
  if #pool > kept then table.remove(pool, kept + 1 + (step.which or 0) % (#pool - kept)) end
end

function steps.collect(step)
  local is_mode = step.how == "generational" or step.how == "incremental"
  if is_mode and _VERSION < "Lua 5.4" then return end
  if step.how == "memory" then plsat.memory() else collectgarbage(step.how or "collect") end
end

-- A finalizer runs at any time, even inside another call, so these use only what they have made.
-- Each is given a formula, and returns a function that says whether it is satisfiable, or else nil.
local uses = {
  function(f)
    local cnf = plsat.cnf(f)
    return function(options)
      local best, reason = plsat.maximize(world.booleans, cnf, options)
      cnf:clauses()
      if best or reason == "unsatisfiable" then return best ~= nil end
    end
  end,
  function(f)
    local s = plsat.solver():add(f)
    return function(options)
      local best, reason = s:minimize(plsat.count(world.booleans), options)
      s:close()
      if best or reason == "unsatisfiable" then return best ~= nil end
    end
  end,
  function(f)
    local listing = plsat.solver():add(f):models(nil, { yield_every = 0 })
    return function()
      local model = listing()
      if model or listing:status() == "complete" then return model ~= nil and #model:bits(world.booleans) > 0 end
    end
  end,
  function(f)
    return function(options)
      local s = plsat.solver():add(f)
      table.insert(world.after_closing, function() s:close() end)
      table.insert(world.after_closing, function() s:solve() end)
      local model, reason = s:solve(options)
      if model or reason == "unsatisfiable" then return model ~= nil end
    end
  end,
}

local function resume_unattended(thread, expected)
  local ok, answer = coroutine.resume(thread)
  if ok then return check(answer == nil or answer == expected, "a finalizer's call gave %s", answer) end
  for _, allowed in ipairs { "has been collected", "closed solver", "host's limit", "interrupted$", "is busy" } do
    if answer:find(allowed) then return end
  end
  -- As it closes, Lua 5.1 may run the module's own finalizer inside another.
  if _VERSION == "Lua 5.1" and answer:find "closed with its state" then return end
  host.fail("in a finalizer: " .. answer)
end

local kept_until_close, resurrected = {}, {}

--- Its finalizer starts or carries on a call on values that are finalized along with it, in either
--- order. A later such step resumes that call.
function steps.finalizer(step)
  for thread, expected in pairs(table.remove(resurrected) or {}) do
    while coroutine.status(thread) == "suspended" do resume_unattended(thread, expected) end
  end

  local part, variant = pick(world.formulas, step.which), step.use or 0
  local expected, thread = world.any(part.rows), nil
  local function finalize()
    if thread and coroutine.status(thread) == "suspended" then resume_unattended(thread, expected) end
    resurrected[#resurrected + 1] = thread and { [thread] = expected }
  end
  local owner = variant // 4 % 2 == 0 and setmetatable({}, { __gc = finalize }) or {}
  local ok, use = world.attempt(pick(uses, variant), part.value)
  if not ok or world.interrupted or world.max_timeout > 0 then return end

  thread = coroutine.create(function() return use { yield_every = 0 } end)
  if variant // 8 % 2 == 0 then resume_unattended(thread, expected) end
  setmetatable(owner, { __gc = finalize })
  kept_until_close[#kept_until_close + 1] = step.at_close and owner or nil
end

return steps
