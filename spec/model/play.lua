-- Runs one script, in a state of its own.
local host = require "host"

-- It is older than the module, so it is finalized after the module has closed.
local before_module = setmetatable({}, { __gc = function(late)
  for _, use in ipairs(late) do
    local ok, message = pcall(use)
    local is_early = _VERSION == "Lua 5.1" and not ok and message:find "closed solver" -- inside another finalizer
    if not ok and not is_early and not message:find "closed with its state" then
      host.fail("after closing: " .. message)
    end
  end
end })

local world = require "model.world"
world.after_closing = before_module

local meanings = {}
local modules = {
  "building", "asking", "enumerating", "interacting", "meddling", "integers", "programs", "globals", "larger",
  "writing",
}
for _, module in ipairs(modules) do
  for name, meaning in pairs(require("model." .. module)) do meanings[name] = meaning end
end

return function(text)
  local script, at = {}, 0
  local function recorder(_, name)
    return function(fields)
      script[#script + 1] = { name = name, meaning = assert(meanings[name], name), fields = fields }
    end
  end
  assert(load(text, "=script", "t", setmetatable({}, { __index = recorder })))()

  world.choose_sizes(script)

  function world.next_step()
    at = at + 1
    local step, number = script[at], at
    if not step then return false end
    local ok, message = xpcall(step.meaning, debug.traceback, step.fields)
    if not ok then host.fail(("step %d, %s: %s"):format(number, step.name, message)) end
    return true
  end
  while world.next_step() do end
end
