-- Runs a script's own loops under the controls of a call. Every loop whose length depends on the input
-- reports its steps, and that is where the script yields, reports progress or stops.
local plsat, check = ...

-- The limits are checked once in this many steps. A step takes a few microseconds at most.
local STEPS_PER_CHECK = 200
-- The seconds between two reports of progress, as in any other call.
local PROGRESS_INTERVAL = 0.1
-- A builder cannot pause. With a list of this length it takes about 10 ms.
local LONGEST_LIST = 50000

---Counts the work that a script does, and pauses or stops the script when that is due.
---@class fzn.WorkCounter
---@field step fun(count?: integer)  to be called for each small piece of work, or for that many
---@field all fun(list: plsat.Formula[]): plsat.Formula  like the builder of that name, as are the rest
---@field any fun(list: plsat.Formula[]): plsat.Formula
---@field linear fun(list: table[]): plsat.Integer
---@field max fun(list: plsat.Integer[]): plsat.Integer
---@field min fun(list: plsat.Integer[]): plsat.Integer

local pacing = { LONGEST_LIST = LONGEST_LIST }

--- Makes an associative builder take a long list in pieces, with a chance to pause between them.
---@param builder fun(list: any[]): any
---@param step fun(count?: integer)
---@return fun(list: any[]): any
local function in_pieces(builder, step)
  return function(list)
    while #list > LONGEST_LIST do
      local built, piece, size, last = {}, {}, 0, #list
      for i = 1, last do
        step()
        size = size + 1
        piece[size] = list[i]
        if size == LONGEST_LIST or i == last then built[#built + 1], piece, size = builder(piece), {}, 0 end
      end
      list = built
    end
    step(#list)
    return builder(list)
  end
end

--- Calls `work` with a work counter, and returns its result. If a limit stops the work, this returns nil and the
--- reason. If the work refuses the input, this returns nil, nil and the message.
---@generic T
---@param options plsat.ReadOptions|plsat.Options
---@param began number  the time at which the call began
---@param taken integer  the bytes that the call holds already
---@param work fun(counter: fzn.WorkCounter): T
---@return T? result
---@return plsat.Stop? reason
---@return string? fault
function pacing.run(options, began, taken, work)
  local timeout, on_progress, yield_every = options.timeout, options.on_progress, options.yield_every
  local left, reported = 0, began
  local bytes_left, held = (options.memory or 1 / 0) - taken, check.bytes()

  local function count_memory()
    bytes_left = bytes_left - (check.bytes() - held)
    if bytes_left < 0 then check.stop "interrupted" end
  end

  local function step(count)
    left = left - (count or 1)
    if left > 0 then return end
    left = STEPS_PER_CHECK
    local now = check.now()
    if timeout and now - began >= timeout then check.stop "timeout" end
    count_memory()
    if on_progress and now - reported >= PROGRESS_INTERVAL then
      reported = now
      if on_progress(check.progress(now - began)) == false then check.stop "interrupted" end
    end
    if yield_every then check.yield_if_due(yield_every) end
    held = check.bytes() -- memory that other coroutines took during a pause does not count
    check.go_on()
  end

  local result, reason, fault = check.attempt_with_pauses(function()
    local made = work {
      step = step, all = in_pieces(plsat.all, step), any = in_pieces(plsat.any, step),
      linear = in_pieces(plsat.linear, step), max = in_pieces(plsat.max, step), min = in_pieces(plsat.min, step),
    }
    count_memory()
    return made
  end)
  return result, bytes_left < 0 and "memory" or reason, fault
end

return pacing
