-- How reading and MaxSAT grow with the size of a file.
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local shell = require "support.shell"

local folder <close> = shell.folder()

local function generate(name, header, count, line)
  local file <close> = assert(io.open(folder / name, "w"))
  file:write(header)
  for i = 1, count do file:write(line(i)) end
  return folder / name
end

local function run(command)
  local output, memory
  return measure.median(function()
    local seconds
    seconds, output, memory = measure.with_memory(command)
    return seconds
  end), output, memory
end

local function growth(name, sizes, command_for)
  local times, memories = {}, {}
  for i, size in ipairs(sizes) do
    local output
    times[i], output, memories[i] = run(command_for(size))
    measure.say("%s, %8d clauses: %6.3f s, %4.0f MB %s", name, size, times[i], memories[i],
      output:match "s OPT%u+" or "")
  end
  measure.say("  ten times the size takes %.1fx the time and %.1fx the memory",
    times[2] / times[1], memories[2] / memories[1])
  return times[2]
end

math.randomseed(1)
local reader = shell.write(folder / "read.lua", "assert(require 'plsat'.read(arg[1]))")
local own = growth("reading CNF", { 500000, 5000000 }, function(size)
  local function literal() return math.random(size // 4) * (2 * math.random(2) - 3) end
  local header = ("p cnf %d %d\n"):format(size // 4, size)
  return shell.lua .. " " .. reader .. " " .. generate("a.cnf", header, size, function()
    return ("%d %d %d 0\n"):format(literal(), literal(), literal())
  end)
end)
-- With an empty clause first, minisat still parses every clause but stores none.
shell.run(("cd %s && sed -i '1a 0' a.cnf"):format(folder.path))
measure.say("  minisat takes %.1fx as long to parse it", run("minisat -no-pre " .. folder / "a.cnf") / own)

for _, shape in ipairs {
  { "separate pairs", function(i) return i % 2 == 0 and ("h %d %d 0\n"):format(i - 1, i) or "" end },
  { "one path", function(i) return i > 1 and ("h %d %d 0\n"):format(i - 1, i) or "" end },
  { "one chain of triples", function(i)
    return i > 2 and i % 2 == 1 and ("h %d %d %d 0\n"):format(i - 2, i - 1, i) or ""
  end },
} do
  growth("MaxSAT on " .. shape[1], { 100000, 1000000 }, function(size)
    local path = generate("a.wcnf", "", size, function(i) return shape[2](i) .. "1 -" .. i .. " 0\n" end)
    return shell.plsat .. " --timeout 100 " .. path
  end)
end
