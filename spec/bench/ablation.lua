-- What each part of the engine earns: the cases that are proved within $LIMIT seconds run again without it, and their
-- work is compared. The cases are the suites' files, the integer models, and those in digits. $ONLY lists the names to
-- try, which are those of the statistics, of spec/c/leaving_out.h, and of the functions in without.c.
--   ./run spec/bench/ablation.lua SUITE...
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local shell = require "support.shell"

local LIMIT = tonumber(os.getenv "LIMIT" or 1)
local PATIENCE = 3 -- A case is lost only past this many times the limit, which noise alone does not reach.
local FLOOR = 1e6 -- This much work, about 10 ms, is added to both sides of a ratio.
local GAIN = 2 -- A smaller ratio can come of any change to the course of a search.
local STEPS = "pure_literals dominance probing equivalences substitution split"
assert(os.execute "cmake -B build/ablation >/dev/null && cmake --build build/ablation -t without -j 2 >/dev/null")

local folder <close> = shell.folder()
local cases = {}

local function add_file(path)
  local options = path:find "%.fzn$" and "-f " or ""
  cases[#cases + 1] = { name = path:match "[^/]*$", arguments = options .. shell.quote(path) }
end

for _, suite in ipairs(arg) do
  for _, path in ipairs(measure.unpacked(suite, folder)) do add_file(path) end
end
for name, text in pairs(require "bench.digits") do
  shell.write(folder / (name .. ".opb"), text)
  add_file(folder / (name .. ".opb"))
end
for i, problem in ipairs(require "bench.integer_problems") do
  cases[#cases + 1] = { name = problem[1], arguments = "spec/bench/integers.lua 1 " .. i }
end

-- With no limit of its own, the command ends only with a proof, or with an error. A run that has a proof gets `work`.
local function run_all(chosen, without, limit)
  local commands = {}
  for i, case in ipairs(chosen) do
    commands[i] = ("WITHOUT=%s build/ablation/spec/without %s"):format(without, case.arguments)
  end
  local runs = measure.two_at_a_time(commands, limit)
  for _, run in ipairs(runs) do run.work = not run.output:find "plsat: " and tonumber(run.output:match "work (%d+)") end
  return runs
end

local users, names = {}, {}
for i, run in ipairs(run_all(cases, "", LIMIT)) do
  cases[i].work = run.work
  local used = run.output .. STEPS:gsub("%S+", "uses %0")
  for name in (run.work and used or ""):gmatch "uses ([%w_]+)" do
    if not users[name] then users[name], names[#names + 1] = {}, name end
    table.insert(users[name], cases[i])
  end
end

local function try_without(name)
  local lines = {}
  for i, run in ipairs(run_all(users[name], name, PATIENCE * LIMIT)) do
    local case = users[name][i]
    local ratio = run.work and (run.work + FLOOR) / (case.work + FLOOR)
    if not ratio then
      lines[#lines + 1] = "  loses " .. case.name
    elseif ratio >= GAIN or ratio <= 1 / GAIN then
      lines[#lines + 1] = ("  %.2g times the work for %s"):format(ratio, case.name)
    end
  end
  measure.say("without %s, of %d cases:\n%s", name, #users[name], table.concat(lines, "\n"))
  io.flush()
end

table.sort(names)
for _, name in ipairs(names) do
  local can_go = name ~= "presolve" and name ~= "sat" and name ~= "session"
  if can_go and (os.getenv "ONLY" or name):find(name, 1, true) then try_without(name) end
end
