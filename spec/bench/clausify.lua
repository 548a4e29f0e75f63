-- Building and clausifying n terms, beside Z3's Python interface. Each is timed in its own process.
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local plsat = require "plsat"
local shell = require "support.shell"

if arg[1] then
  local n, start = tonumber(arg[1]), measure.now()
  local x, terms = plsat.vars(n), {}
  for i = 0, n - 1 do
    terms[i + 1] = x[i + 1] * -x[(i + 1) % n + 1] + (x[(i + 2) % n + 1] ~ x[(7 * i + 3) % n + 1])
  end
  local clauses = #plsat.cnf(plsat.all(terms))
  return print(measure.now() - start, clauses)
end

local function run(name, command, n)
  local clauses, memory
  local seconds = measure.median(function()
    local _, output, peak = measure.with_memory(command .. " " .. n)
    clauses, memory = output:match "%d+\n", peak
    return tonumber(output:match "%S+")
  end)
  measure.say("%-5s n = %7d: %7.3f s, %4.0f MB, %d clauses", name, n, seconds, memory, tonumber(clauses))
  return seconds
end

local own = shell.lua .. " spec/bench/clausify.lua"
local small, large = run("plsat", own, 100000), run("plsat", own, 1000000)
local peer = run("Z3", measure.python .. " spec/bench/clausify.py", 100000)
measure.say("%.0fx faster than Z3; ten times n takes %.1fx the time", peer / small, large / small)
