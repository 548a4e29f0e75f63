-- What a host feels: memory over many rounds, the time of a small query, and timeouts in large work.
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local plsat = require "plsat"
local shell = require "support.shell"

local function query()
  local X, Y = plsat.var "X", plsat.var "Y"
  return plsat.partialMaxSat(X + Y, { X * Y, X:iff(Y), X ~ Y, -X + Y, -X, -Y, X })
end

local function resident() return shell.read "/proc/self/status":match "VmRSS:%s*(%d+)" / 1024 end

for _, mode in ipairs { "incremental", "generational" } do
  collectgarbage(mode)
  local sizes = {}
  for round = 1, 100000 do
    local vars = plsat.vars(20)
    assert(plsat.solver():add(plsat.exactly(3, vars), vars[1] ~ vars[2]):solve() and query())
    sizes[#sizes + 1] = round % 20000 == 0 and ("%.1f"):format(resident()) or nil
  end
  measure.say("resident MB at every 20,000 rounds, %s collector: %s", mode, table.concat(sizes, " "))
end

measure.say("the paper's partialMaxSat takes %.1f us", 1e6 * measure.median(function()
  local start = measure.now()
  for _ = 1, 5000 do query() end
  return (measure.now() - start) / 5000
end))

-- The last fifth of a session's rounds against the first.
for _, solver in ipairs(plsat.solvers()) do
  local base = plsat.vars(8)
  for name, round in pairs {
    ["push, add, solve and pop"] = function(s, i) s:push():add(plsat.var() ~ base[i % 8 + 1]):solve() s:pop() end,
    ["minimize"] = function(s, i) s:minimize(plsat.count { plsat.var(), table.unpack(base, i % 5 + 1) }) end,
  } do
    local s <close>, times = plsat.solver { solver = solver }:add(plsat.at_least(2, base)), {}
    for fifth = 1, 5 do
      local start = measure.now()
      for i = 1, 20000 do round(s, i) end
      times[fifth] = (measure.now() - start) / 20000
    end
    measure.say("%s on %s: %.0f us, and %.2f times that by round 100,000", name, solver, 1e6 * times[1],
      times[5] / times[1])
  end
end

local vars, soft = plsat.vars(10000), {}
for i, x in ipairs(vars) do soft[i] = { x, i } end
local large, overshoot = plsat.exactly(5000, vars), 0
for _, timeout in ipairs { 0.001, 0.01, 0.03, 0.1, 0.3 } do
  for _, call in ipairs {
    function() plsat.sat(large, { timeout = timeout }) end,
    function() plsat.maxsat { hard = large, soft = soft, timeout = timeout } end,
  } do
    local start = measure.now()
    call()
    overshoot = math.max(overshoot, measure.now() - start - timeout)
  end
end
measure.say("while encoding %d clauses, a timeout overshoots by at most %.1f ms", #plsat.cnf(large), 1000 * overshoot)
