-- A suite of WCNF or OPB files: the command beside its peers, two runs at a time.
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
local paths, jobs, entrants = measure.unpacked(arg[1], folder), {}, {}
local form = paths[1]:find "%.opb$" and "opb" or "wcnf"
for _, solver in ipairs(solvers) do entrants[#entrants + 1] = solver[form] and solver or nil end

for _, path in ipairs(paths) do
  if form == "opb" then -- clasp reads only the strict spelling, with the header of before 2024
    local problem = plsat.read(path)
    if not problem or not plsat.write(path .. ".opb", problem) then shell.write(path .. ".opb", shell.read(path)) end
    shell.write(path .. ".opb", (shell.read(path .. ".opb"):gsub(" #equal= %d+ intsize= %d+", "", 1)))
  else
    assert(plsat.write(path .. ".wcnf", assert(plsat.read(path))))
    shell.write(path .. ".lp", as_integer_program(shell.read(path .. ".wcnf")))
  end
  for _, solver in ipairs(entrants) do
    local command = solver.command:format(shell.quote(path .. solver[form]))
    jobs[#jobs + 1] = ("{ echo $EPOCHREALTIME; timeout -s KILL %d %s; echo; echo $EPOCHREALTIME; } >%s\n"):format(
      LIMIT, command, shell.quote(path .. "." .. solver.name))
  end
end
shell.run("LC_ALL=C xargs -P 2 -n 1 -d '\\n' bash -c <" .. shell.write(folder / "jobs", table.concat(jobs)))

local answers = {}
for _, solver in ipairs(entrants) do
  local charged = {}
  solver.times = {}
  for i, path in ipairs(paths) do
    local start, output, finish = shell.read(path .. "." .. solver.name):match "^(%S+)(.*)\n(%S+)\n$"
    local answer = solver.proved(output)
    charged[i] = answer and math.max(finish - start, FLOOR) or MISS
    if answer then
      solver.times[#solver.times + 1], answers[i] = finish - start, answers[i] or answer
      if answer ~= answers[i] then measure.say("%s: %s says %s, not %s", path, solver.name, answer, answers[i]) end
    end
  end
  measure.say("%-9s %2d of %d, geometric mean %.3f s", solver.name, #solver.times, #paths,
    measure.geometric_mean(charged))
end
if arg[2] then shell.write(arg[2], cactus(entrants, #paths, LIMIT)) end
