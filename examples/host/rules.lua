-- A user's script for host.c: split 1 to 44 into four teams, so that no team has a, b and a + b.
local NUMBERS, TEAMS = 44, 4

local team, rules = {}, {}
for n = 1, NUMBERS do team[n] = plsat.int(1, TEAMS) end
for a = 1, NUMBERS // 2 do
  for b = a, NUMBERS - a do
    for t = 1, TEAMS do rules[#rules + 1] = -(team[a]:eq(t) * team[b]:eq(t) * team[a + b]:eq(t)) end
  end
end

local model, reason = plsat.solve(plsat.all(rules), { yield_every = 0.004 })
if not model then return "no teams: " .. reason end

local lines = {}
for t = 1, TEAMS do lines[t] = "team " .. t .. ":" end
for n = 1, NUMBERS do lines[model[team[n]]] = lines[model[team[n]]] .. " " .. n end
return table.concat(lines, "\n")
