-- How many files of a FlatZinc suite are proved, with free search and with their annotations alone. Two
-- run at a time.
--   ./run spec/bench/flatzinc.lua SUITE
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local shell = require "support.shell"

local LIMIT, MISS, LEAST = 10, 20, 0.01 -- seconds: allowed, and charged for a miss and at least for a hit
local ways = { { flags = "-f", proved = 0, times = {} }, { flags = "", proved = 0, times = {} } }

local folder <close> = shell.folder()
local paths = measure.unpacked(arg[1], folder)
for _, way in ipairs(ways) do
  local commands = {}
  for i, path in ipairs(paths) do
    commands[i] = ("%s %s -s -t %d %s"):format(shell.plsat, way.flags, 1000 * LIMIT, shell.quote(path))
  end
  way.runs = measure.two_at_a_time(commands, 2 * LIMIT)
end

for i, path in ipairs(paths) do
  local line = ("%-40.40s"):format(path:match "[^/]*$")
  for _, way in ipairs(ways) do
    local seconds, output = way.runs[i].seconds, way.runs[i].output
    local objective = output:match "objective=(%S+)"
    local is_proved = output:find "==========" or output:find "UNSAT" or not objective and output:find "%-%-%-%-%-"
    way.proved, way.times[i] = way.proved + (is_proved and 1 or 0), is_proved and math.max(seconds, LEAST) or MISS
    line = line .. ("%10s %8s"):format(objective or "", is_proved and ("%.2f s"):format(seconds) or "")
  end
  print(line)
end
for _, way in ipairs(ways) do
  measure.say("plsat %-2s: %d of %d proved, geometric mean %.2f s", way.flags, way.proved, #paths,
    measure.geometric_mean(way.times))
end
