-- Partial MaxSAT by the paper's method: keep every rule, and grant as many wishes as possible.
--   ./run examples/partial_maxsat.lua [FILE.wcnf]
local plsat = require "plsat"

local function plan_dinner()
  local v = plsat.pool()
  local rules = plsat.all {
    v.pizza ~ v.curry, -- one main dish
    v.curry >> v.rice,
    -(v.wine * v.cake), -- the budget covers only one
    v.outdoors >> -v.cake, -- it would melt
  }
  local wishes = {
    { "Ada wants pizza with wine", v.pizza * v.wine },
    { "Ben wants curry", v.curry },
    { "Cleo wants cake", v.cake },
    { "Dev wants to eat outdoors", v.outdoors },
    { "Eve wants wine, or else no rice", v.wine + -v.rice },
    { "Finn wants rice", v.rice },
  }
  local formulas = {}
  for i, wish in ipairs(wishes) do formulas[i] = wish[2] end

  local model, granted = assert(plsat.partialMaxSat(rules, formulas))

  local menu = {}
  for _, choice in ipairs { "pizza", "curry", "rice", "wine", "cake", "outdoors" } do
    if model[v[choice]] then menu[#menu + 1] = choice end
  end
  print("Dinner: " .. table.concat(menu, ", ") .. ".")
  print(("That grants %d of %d wishes, and no plan grants more:"):format(granted, #wishes))
  for _, wish in ipairs(wishes) do print((model[wish[2]] and "  yes  " or "  no   ") .. wish[1]) end
end

---@param complaint string
local function fail(complaint)
  io.stderr:write(complaint, "\n")
  os.exit(1)
end

---@param path string
local function solve_file(path)
  local problem, complaint = plsat.read(path, "wcnf")
  if not problem then return fail(complaint) end
  local clauses, weight = {}, problem.soft[1] and problem.soft[1][2] or 1
  for i, soft in ipairs(problem.soft) do
    if soft[2] ~= weight or weight < 0 then
      return fail(path .. ": the paper's method has no weights; solve this file with ./run " .. path)
    end
    clauses[i] = soft[1]
  end
  local model, satisfied = plsat.partialMaxSat(problem.hard, clauses)
  if not model then return print "The hard clauses cannot all be satisfied." end
  print(("Satisfied %d of %d soft clauses."):format(satisfied, #clauses))
  print("Optimum cost: " .. (#clauses - satisfied) * weight)
end

if arg[1] then solve_file(arg[1]) else plan_dinner() end
