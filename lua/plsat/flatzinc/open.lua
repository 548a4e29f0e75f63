-- Builds a FlatZinc problem under the controls of the call that has read it.
local _, check = ...

local build = check.part "build"

-- Items between looks at the clock: about a millisecond's worth.
local ITEMS_PER_LOOK = 100
-- Seconds, as for any other call.
local PROGRESS_INTERVAL = 0.1

--- Gives a function to call for each item. It reports progress, yields, and stops the call.
---@param options plsat.ReadOptions
---@param began number
---@return fun() step
---@return fun(): boolean is_over_memory
local function pacer(options, began)
  local timeout, on_progress, yield_every = options.timeout, options.on_progress, options.yield_every
  local left, reported = 0, began
  local room, held = options.memory or 1 / 0, check.bytes()
  return function()
    left = left - 1
    if left > 0 then return end
    left = ITEMS_PER_LOOK
    local now = check.now()
    if timeout and now - began >= timeout then check.stop "timeout" end
    room = room - (check.bytes() - held)
    if room < 0 then check.stop "interrupted" end
    if on_progress and now - reported >= PROGRESS_INTERVAL then
      reported = now
      if on_progress(check.progress(now - began)) == false then check.stop "interrupted" end
    end
    if yield_every then check.yield_if_due(yield_every) end
    held = check.bytes() -- what others have taken in a pause does not count
    check.go_on()
  end, function() return room < 0 end
end

---@param syntax plsat.Problem
---@param options? plsat.Format|plsat.ReadOptions
---@param began number
---@return plsat.FlatZinc?
---@return string? why_not
return function(syntax, options, began)
  local name, count = check.file_of(syntax)
  local step, is_over_memory = pacer(check.type(options) == "table" and options or {}, began)
  local file = { count = count, line = 1, step = step, warnings = syntax.warnings }

  --- Messages name the line of the item that was fetched last.
  function file.item(index)
    step()
    local item = check.item_of(syntax, index)
    file.line = item[1]
    return item
  end
  function file.warn(message)
    file.warnings[#file.warnings + 1] = name .. ":" .. file.line .. ": " .. message
  end

  local problem, reason, fault = check.attempt_with_pauses(build, file)
  if problem then return problem end
  if is_over_memory() then return nil, "memory" end
  return nil, reason or name .. ":" .. file.line .. ": " .. fault
end
