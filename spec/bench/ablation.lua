-- What each strategy and presolve step earns: the cases that are proved within 5 s, run again without
-- it. The cases are the suites' files, the models with quantities, and those in digits.
-- $ONLY is a pattern for the functions to leave out.
--   ./run spec/bench/ablation.lua SUITE...
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local shell = require "support.shell"

local LIMIT, MISS, FLOOR = 5, 10, 0.01 -- seconds: allowed, and charged for a miss and at least for a hit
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
for i, problem in ipairs(require "bench.quantity_problems") do
  cases[#cases + 1] = { name = problem[1], arguments = "spec/bench/quantities.lua 1 " .. i }
end

-- With no limit of its own, the command ends only with a proof, or with an error.
local function run_all(list, without)
  local commands = {}
  for i, case in ipairs(list) do
    commands[i] = ("WITHOUT=%s build/ablation/spec/without %s"):format(without, case.arguments)
  end
  local runs = measure.two_at_a_time(commands, LIMIT)
  for _, run in ipairs(runs) do
    local is_proved = run.seconds < LIMIT and not run.output:find "plsat: "
    run.charged = is_proved and math.max(run.seconds, FLOOR) or MISS
  end
  return runs
end

local users, names, proved = {}, {}, 0
for i, run in ipairs(run_all(cases, "")) do
  cases[i].charged, proved = run.charged, proved + (run.charged < MISS and 1 or 0)
  for name in run.output:gmatch "uses (pl_[%w_]+)" do
    if not users[name] then users[name], names[#names + 1] = {}, name end
    if run.charged < MISS then table.insert(users[name], cases[i]) end
  end
end
measure.say("%d of %d are proved", proved, #cases)

table.sort(names)
for _, name in ipairs(names) do
  local list, lost, ratios, worst = users[name], {}, {}, nil
  for i, run in ipairs(name:find(os.getenv "ONLY" or "") and run_all(list, name) or {}) do
    ratios[i] = run.charged / list[i].charged
    if run.charged == MISS then
      lost[#lost + 1] = ("%.32s (%.1f s)"):format(list[i].name, list[i].charged)
    elseif not worst or ratios[i] > ratios[worst] then
      worst = i
    end
  end
  if worst or lost[1] then
    measure.say("%s: in %d cases; %.2f times as long without; at worst %.1f times, for %s; loses %d: %s", name, #list,
      measure.geometric_mean(ratios), ratios[worst] or 0, worst and list[worst].name, #lost, table.concat(lost, ", "))
    io.flush()
  end
end
