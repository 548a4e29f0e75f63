-- A suite of CNF files: the command beside minisat, then the cost of yielding and the delay of a timeout.
--   ./run spec/bench/sat.lua SUITE
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local plsat = require "plsat"
local shell = require "support.shell"

local folder <close> = shell.folder()
local paths, ratios = measure.unpacked(arg[1], folder), {}

for i, path in ipairs(paths) do
  local own = measure.median(function() return measure.command(shell.plsat .. " " .. path) end)
  local minisat = "minisat -no-pre -verb=0 " .. path .. " /dev/stdout"
  local peer = measure.median(function() return measure.command(minisat) end)
  ratios[i] = own / peer
  measure.say("%-50s %7.3f s, minisat %7.3f s", path:match "[^/]*$", own, peer)
end
measure.say("plsat takes %.2fx the time of minisat -no-pre, by geometric mean", measure.geometric_mean(ratios))

for _, solver in ipairs(plsat.solvers()) do
  local slices, whole, sliced, overshoot = {}, 0, 0, 0
  for _, path in ipairs(paths) do
    local f = plsat.read(path).hard
    plsat.memory()
    local start = measure.now()
    plsat.sat(f, { solver = solver })
    local took = measure.now() - start
    whole = whole + took

    local search = coroutine.create(plsat.sat)
    repeat
      start = measure.now()
      assert(coroutine.resume(search, f, { solver = solver, yield_every = 0.004 }))
      slices[#slices + 1] = measure.now() - start
      sliced = sliced + slices[#slices]
    until coroutine.status(search) == "dead"

    for _, timeout in ipairs { took / 50, took / 5 } do
      start = measure.now()
      plsat.sat(f, { solver = solver, timeout = timeout })
      overshoot = math.max(overshoot, measure.now() - start - timeout)
    end
  end
  measure.say("%s: 99%% of 4 ms slices are under %.1f ms (longest %.1f ms), at %.2fx the unsliced time", solver,
    1000 * measure.percentile(slices, 0.99), 1000 * measure.percentile(slices, 1), sliced / whole)
  measure.say("%s: a timeout overshoots by at most %.1f ms", solver, 1000 * overshoot)
end
