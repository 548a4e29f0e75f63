-- What each strategy and presolve step earns: the cases that are proved within $LIMIT seconds, run again
-- with and without it, side by side. The cases are the suites' files, the models with quantities, and
-- those in digits. $ONLY lists the functions to try, from without.c.
--   ./run spec/bench/ablation.lua SUITE...
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local shell = require "support.shell"

local LIMIT, FLOOR = tonumber(os.getenv "LIMIT" or 5), 0.01 -- seconds; starting takes much of the floor
assert(os.execute "cmake -B build/ablation >/dev/null && cmake --build build/ablation -t without -j 2 >/dev/null")

local folder <close> = shell.folder()
local cases = {}

local function add_file(path)
  local is_flatzinc = path:find "%.fzn$"
  cases[#cases + 1] = { name = path:match "[^/]*$", arguments = (is_flatzinc and "-f " or "") .. shell.quote(path) }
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

local function command(case, without)
  return ("WITHOUT=%s build/ablation/spec/without %s"):format(without, case.arguments)
end

-- With no limit of its own, the command ends only with a proof, or with an error.
local function is_proved(run, limit) return run.seconds < limit and not run.output:find "plsat: " end

local users, names, commands = {}, {}, {}
for i, case in ipairs(cases) do commands[i] = command(case, "") end
for i, run in ipairs(measure.two_at_a_time(commands, LIMIT)) do
  for name in (is_proved(run, LIMIT) and run.output or ""):gmatch "uses (pl_[%w_]+)" do
    if not users[name] then users[name], names[#names + 1] = {}, name end
    table.insert(users[name], cases[i])
  end
end

-- A case is lost only past twice the limit, which noise alone does not reach.
local function try_without(name)
  local pairs_of_commands, ratios, lost, slowed = {}, {}, {}, {}
  for i, case in ipairs(users[name]) do
    pairs_of_commands[2 * i - 1], pairs_of_commands[2 * i] = command(case, ""), command(case, name)
  end
  local runs = measure.two_at_a_time(pairs_of_commands, 2 * LIMIT)
  for i, case in ipairs(users[name]) do
    ratios[i] = math.max(runs[2 * i].seconds, FLOOR) / math.max(runs[2 * i - 1].seconds, FLOOR)
    table.insert(is_proved(runs[2 * i], 2 * LIMIT) and slowed or lost, { name = case.name, ratio = ratios[i] })
  end

  table.sort(slowed, function(a, b) return a.ratio > b.ratio end)
  measure.say("%s, in %d cases: %.2f times as long without", name, #ratios, measure.geometric_mean(ratios))
  for _, case in ipairs(lost) do measure.say("  loses %s", case.name) end
  for i = 1, math.min(3, #slowed) do measure.say("  %.1f times for %s", slowed[i].ratio, slowed[i].name) end
  io.flush()
end

table.sort(names)
for _, name in ipairs(names) do
  if (os.getenv "ONLY" or name):find(name) then try_without(name) end
end
