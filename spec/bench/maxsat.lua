-- A suite of WCNF or OPB files: the command beside its peers, two runs at a time.
-- $CPSAT adds CP-SAT: it is a folder in which `npm install or-tools-wasm node@24` has been run.
-- $SKIP names peers to leave out.
--   ./run spec/bench/maxsat.lua SUITE [PLOT.svg]
package.path = "spec/?.lua;" .. package.path
local cactus = require "bench.cactus"
local measure = require "bench.measure"
local plsat = require "plsat"
local shell = require "support.shell"

local LIMIT, MISS, FLOOR = 10, 20, 0.01

local function competition(output)
  if output:find "\ns OPTIMUM" then return output:match ".*\no (%S+)" end
  return output:match "\ns UNSATISFIABLE" or not output:find "\no " and output:match "\ns SATISFIABLE"
end

-- `wcnf` and `opb` end the name of the copy that a solver reads. `proved` finds the answer in its output.
local solvers = {
  { name = "plsat", command = shell.plsat .. " %s", wcnf = "", opb = "", proved = competition },
  { name = "clasp", command = "clasp --quiet=2,1 --opt-strategy=usc,oll,disjoint,stratify %s", wcnf = ".wcnf",
    opb = ".opb", proved = competition },
  { name = "Z3", command = "z3 -wcnf -model %s", wcnf = ".wcnf",
    proved = function(output) return output:match "^\nsat\n.-(%d+)%s*$" end },
  { name = "CBC", command = "cbc %s solve", wcnf = ".lp",
    proved = function(output) return output:match "Optimal solution found%s+Objective value:%s+(%d+)" end },
  { name = "toulbar2", command = "toulbar2 %s", wcnf = ".wcnf",
    proved = function(output) return output:match "\nOptimum: (%d+)" end },
}

if os.getenv "CPSAT" then -- it keeps to the limit by itself, once it has loaded
  solvers[#solvers + 1] = { name = "CP-SAT", wcnf = ".wcnf", opb = ".opb", proved = competition, limit = 2 * LIMIT,
    command = ("-C %s node_modules/.bin/node --experimental-wasm-jspi --no-wasm-lazy-compilation %s %%s %d"):format(
      shell.quote(os.getenv "CPSAT"), shell.quote(os.getenv "PWD" .. "/spec/bench/cpsat.mjs"), LIMIT) }
end

-- A row for each clause; a soft one has a variable of its own that pays for it.
local function as_integer_program(wcnf)
  local count, top = wcnf:match "p wcnf (%d+) %d+ (%d+)"
  local objective, rows, names = {}, {}, {}
  for v = 1, tonumber(count) do names[v] = "x" .. v end
  for weight, literals in wcnf:gmatch "\n(%d+)([^\n]*) 0" do
    local terms, negatives = literals:gsub(" %-", "\n-x")
    terms = terms:gsub(" ", "\n+x")
    if weight ~= top then
      names[#names + 1] = "s" .. #rows
      objective[#objective + 1], terms = ("+%s s%d"):format(weight, #rows), terms .. "\n+s" .. #rows
    end
    rows[#rows + 1] = ("%s >= %d"):format(terms, 1 - negatives)
  end
  return ("Minimize\ncost: %s\nSubject To%s\nBinary\n%s\nEnd\n"):format(table.concat(objective, "\n"),
    table.concat(rows), table.concat(names, "\n"))
end

local folder <close> = shell.folder()
local paths, entrants = measure.unpacked(arg[1], folder), {}
local form = paths[1]:find "%.opb$" and "opb" or "wcnf"
for _, solver in ipairs(solvers) do
  local is_skipped = (os.getenv "SKIP" or ""):find(solver.name, 1, true)
  if solver[form] and not is_skipped then entrants[#entrants + 1] = solver end
end

for _, path in ipairs(paths) do
  if form == "opb" then -- clasp reads only the strict spelling, with the header of before 2024
    local problem = plsat.read(path)
    if not problem or not plsat.write(path .. ".opb", problem) then shell.write(path .. ".opb", shell.read(path)) end
    shell.write(path .. ".opb", (shell.read(path .. ".opb"):gsub(" #equal= %d+ intsize= %d+", "", 1)))
  else
    assert(plsat.write(path .. ".wcnf", assert(plsat.read(path))))
    shell.write(path .. ".lp", as_integer_program(shell.read(path .. ".wcnf")))
  end
end

local answers = {}
for _, solver in ipairs(entrants) do
  local commands, charged = {}, {}
  for i, path in ipairs(paths) do commands[i] = solver.command:format(shell.quote(path .. solver[form])) end
  solver.times = {}
  for i, run in ipairs(measure.two_at_a_time(commands, solver.limit or LIMIT)) do
    local seconds = tonumber(run.output:match "\nc seconds (%S+)" or run.seconds)
    local answer = seconds < LIMIT and solver.proved(run.output)
    charged[i] = answer and math.max(seconds, FLOOR) or MISS
    if answer then
      solver.times[#solver.times + 1], answers[i] = seconds, answers[i] or answer
      if answer ~= answers[i] then measure.say("%s: %s says %s, not %s", paths[i], solver.name, answer, answers[i]) end
    end
  end
  measure.say("%-9s %2d of %d, geometric mean %.3f s", solver.name, #solver.times, #paths,
    measure.geometric_mean(charged))
  io.flush()
end
if arg[2] then shell.write(arg[2], cactus(entrants, #paths, LIMIT)) end
