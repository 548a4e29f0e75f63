-- Mid-sized random MaxSAT and pseudo-Boolean problems, on which plsat and clasp must agree.
--   ./run spec/bench/agree.lua [CASES [FIRST_SEED]]
package.path = "spec/?.lua;" .. package.path
local plsat = require "plsat"
local shell = require "support.shell"

local function wcnf(n, weight)
  local lines, cliques = {}, math.random(4) == 1
  local function clause(size)
    local literals = {}
    for k = 1, size do literals[k] = math.random(n) * (cliques and -1 or 2 * math.random(2) - 3) end
    return table.concat(literals, " ") .. " 0"
  end
  for _ = 1, math.random(0, 3 * n) do lines[#lines + 1] = "1000000 " .. clause(cliques and 2 or 3) end
  for i = 1, cliques and n or math.random(n, 3 * n) do
    lines[#lines + 1] = weight() .. " " .. (cliques and i .. " 0" or clause(math.random(3)))
  end
  return ("p wcnf %d %d 1000000\n%s\n"):format(n, #lines, table.concat(lines, "\n"))
end

local function opb(n, weight)
  local lines, objective = {}, {}
  for v = 1, n do objective[v] = ("%+d x%d"):format(weight() * (math.random(3) == 1 and -1 or 1), v) end
  for row = 1, math.random(3, n) do
    local terms, total, first = {}, 0, math.random(n)
    for k = 1, math.random(2, 12) do
      local coefficient = math.random(20) * (math.random(4) == 1 and -1 or 1)
      first = first + math.random(2)
      terms[k], total = ("%+d x%d"):format(coefficient, first % n + 1), total + coefficient
    end
    lines[row] = ("%s %s %d;"):format(table.concat(terms, " "), math.random(25) == 1 and "=" or ">=", total // 3)
  end
  return ("* #variable= %d #constraint= %d\nmin: %s;\n%s\n"):format(n, #lines, table.concat(objective, " "),
    table.concat(lines, "\n"))
end

-- clasp 3.3.5 can give a model that breaks an equality, such as -6 x + 19 y = 4, so it gets inequalities.
local function without_equalities(text)
  return (text:gsub("([^\n]*) = (%-?%d+);", function(terms, bound)
    local negated = terms:gsub("[+-]", { ["+"] = "-", ["-"] = "+" })
    return ("%s >= %s;\n%s >= %d;"):format(terms, bound, negated, -tonumber(bound))
  end))
end

local folder <close> = shell.folder()
local cases, first, compared = tonumber(arg[1] or 3000), tonumber(arg[2] or 1), 0
for seed = first, first + cases - 1 do
  math.randomseed(seed)
  local heaviest = ({ 1, 5, 1000 })[math.random(3)]
  local text = (seed % 2 == 0 and wcnf or opb)(math.random(30, 90), function() return math.random(heaviest) end)
  local command = "clasp --quiet=2,1 --time-limit=2 --opt-strategy=usc,oll,disjoint,stratify "
  local output = shell.run(command .. shell.write(folder / "problem", without_equalities(text)))
  local expected = output:match "s UNSATISFIABLE" or output:match "o (%-?%d+)\ns OPTIMUM"
  if expected then
    local result = plsat.parse(text):solve { seed = seed % 3 == 0 and seed or nil }
    assert(tostring(result.cost or "s UNSATISFIABLE") == expected, "they disagree on seed " .. seed)
    compared = compared + 1
  end
end
print(("plsat agrees on all %d of the %d cases that clasp finished"):format(compared, cases))
