-- The model-based tester: seeded random scripts over the whole Lua interface, checked by brute force.
--   tester SCRIPTS [FIRST_SEED]    tester SECONDSs [FIRST_SEED]    tester FILE
--   tester integers MODELS [FIRST_SEED]    only those of integers, programs, globals and larger.lua
-- A script that fails is shrunk and printed; save it as a FILE to run it again.
local run, what, first = ...
local generate = require "model.generate"
local shrink = require "model.shrink"

if what == "integers" then
  local models, from = tonumber(first), tonumber((select(4, ...))) or 1
  for seed = from, from + models - 1 do
    local tuning = seed % 4 > 0 and ("tune { seed = %d }\n"):format(seed) or ""
    local larger = seed % 3 > 0 and "program" or "disjunctive"
    local global, script = ({ "larger_global", "tight_machine", "tour", "routes" })[seed % 7] or "small_global", tuning
    for _, name in ipairs { "integers", larger, global, "larger_count" } do
      script = ("%s%s { seed = %d }\n"):format(script, name, seed)
    end
    local complaint = run(script)
    if complaint then
      print(("%s\n%s"):format(script, complaint))
      return false
    end
  end
  print(models .. " models agree")
  return true
end

local seconds, count = tonumber((what or ""):match "^(%d+)s$"), tonumber(what or 100)
if not seconds and not count then
  local file <close> = assert(io.open(what))
  local complaint = run(file:read "a")
  print(complaint or "passed")
  return not complaint
end

local started, done = os.time(), 0
repeat
  local seed = (tonumber(first) or 1) + done
  local steps = generate.script(seed)
  local complaint = run(generate.text(steps))
  if complaint then
    steps = shrink(steps, function(fewer)
      local said = run(generate.text(fewer))
      complaint = said or complaint
      return said ~= nil
    end)
    print(("-- seed %d fails:\n%s\n%s"):format(seed, generate.text(steps), complaint))
    return false
  end
  done = done + 1
until done == count or seconds and os.time() - started >= seconds
print(("%d scripts passed in %d s"):format(done, os.time() - started))
return true
