-- The trampoline around a C function that may pause, for a Lua with no continuations; see pausing.h.
local DEFERRED, pcall, new_thread, resume, yield = ...

--- Passes a thread's yields on until it ends.
---@param thread thread
---@param succeeded boolean?  nil if it has yielded
---@return boolean succeeded
---@return any ...
local function relay(thread, succeeded, ...)
  if succeeded ~= nil then return succeeded, ... end
  return relay(thread, resume(thread, yield(...)))
end

local function pass(...) return ... end

--- Lua 5.1 crashes as it resumes a thread that has no Lua function below the one that yielded.
---@param f function
local function run(f, ...) return pass(f(...)) end

--- Without a `pcall` that can yield, a thread of its own catches the errors of a call.
---@type fun(f: function, ...): boolean, ...
local protect = pcall or function(...)
  local thread = new_thread(run)
  return relay(thread, resume(thread, ...))
end

---@param begin function
---@param wake fun(waiter: userdata, succeeded: boolean, ...): ...  resumes it after a deferred call
---@return function
return function(begin, wake)
  local function call(waiter, ...) return wake(waiter, protect(...)) end
  local function drive(first, ...)
    if first ~= DEFERRED then return first, ... end
    return drive(call(...))
  end
  return function(...) return drive(begin(...)) end
end
