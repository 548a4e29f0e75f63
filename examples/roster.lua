-- Two weeks of a ward's roster, with each wish that it breaks, and its repair when someone falls ill.
--   ./run examples/roster.lua [NURSE:FIRST-LAST]...     each argument is an illness, such as Ada:4-6
local plsat = require "plsat"

local DAYS, SHIFTS = 14, { "early", "late", "night" }
local needed = { early = 2, late = 2, night = 1 }
local nurses = {
  { name = "Ada", contract = 10, senior = true, off = { 6, 7 } },
  { name = "Ben", contract = 10, senior = true, off = { 6, 7, 8 } },
  { name = "Cleo", contract = 8, senior = true, off = { 6, 13, 14 } },
  { name = "Dev", contract = 10, off = { 3, 6 } },
  { name = "Eve", contract = 10, off = { 10, 11 } },
  { name = "Finn", contract = 8, off = { 13, 14 }, no_nights = true },
  { name = "Gus", contract = 8, off = { 1, 2 } },
  { name = "Hana", contract = 6, off = { 6, 7, 13, 14 }, no_nights = true },
}

local on = plsat.pool() -- on(name, day, shift)

---@param first integer
---@param last integer
---@param formula_for fun(i: integer): plsat.Bit
---@return plsat.Bit[]
local function each(first, last, formula_for)
  local formulas = {}
  for i = first, last do formulas[#formulas + 1] = formula_for(i) end
  return formulas
end

local function shifts(name, day) return each(1, #SHIFTS, function(s) return on(name, day, SHIFTS[s]) end) end
local function works(name, day) return plsat.any(shifts(name, day)) end
local function workdays(name, first, last) return each(first, last, function(day) return works(name, day) end) end

-- The law and the budget cannot be bent. The ward's own rules can, if there is no other way. Each wish has a weight.
local law, rules, wishes = {}, {}, {}
for _, nurse in ipairs(nurses) do
  local name = nurse.name
  for day = 1, DAYS do
    table.insert(law, plsat.at_most(1, shifts(name, day)))
    if nurse.no_nights then table.insert(law, -on(name, day, "night")) end
    if day < DAYS then
      table.insert(law, on(name, day, "late") >> -on(name, day + 1, "early"))
      table.insert(law, on(name, day, "night") >> -(on(name, day + 1, "early") + on(name, day + 1, "late")))
    end
    if day + 5 <= DAYS then table.insert(law, plsat.at_most(5, workdays(name, day, day + 5))) end
  end

  local overtime = plsat.max { 0, plsat.count(workdays(name, 1, DAYS)) - nurse.contract }
  rules[name .. " works at most two extra shifts"] = overtime:le(2)
  wishes[name .. " works no extra shift"] = { overtime, 5 }
  for _, day in ipairs(nurse.off) do wishes[("%s has day %d off"):format(name, day)] = { -works(name, day), 2 } end
end

for day = 1, DAYS do
  for _, shift in ipairs(SHIFTS) do
    local crew = each(1, #nurses, function(n) return on(nurses[n].name, day, shift) end)
    table.insert(law, plsat.at_most(needed[shift], crew))
    for k = 1, needed[shift] do
      rules[("day %d has at least %d on the %s shift"):format(day, k, shift)] = plsat.at_least(k, crew)
    end
  end
  rules[("day %d has a senior nurse"):format(day)] = plsat.any(each(1, #nurses, function(n)
    return nurses[n].senior and works(nurses[n].name, day) or 0
  end))
end

--- Prints a plan, in which `plan[name][day][shift]` is true or false. A star marks what differs from `before`.
local function show(plan, costs, before)
  print("     " .. table.concat(each(1, DAYS, function(day) return ("%2d"):format(day) end), " "))
  for _, nurse in ipairs(nurses) do
    local row = ("%-5s"):format(nurse.name)
    for day, today in ipairs(plan[nurse.name]) do
      local letter, mark = ".", " "
      for _, shift in ipairs(SHIFTS) do
        if today[shift] then letter = shift:sub(1, 1):upper() end
        if before and before[nurse.name][day][shift] ~= today[shift] then mark = "*" end
      end
      row = row .. " " .. letter .. mark
    end
    print(row)
  end

  local broken = {}
  for name, cost in pairs(costs) do
    if wishes[name] then table.insert(broken, ("broken: %s (costs %d)"):format(name, cost)) end
  end
  table.sort(broken)
  for _, line in ipairs(broken) do print(line) end
end

local illnesses, today = #arg > 0 and arg or { "Ada:9-11" }, DAYS
local absences = {}
for _, illness in ipairs(illnesses) do
  local name, first, last = illness:match "^(%a+):(%d+)%-(%d+)$"
  first, last = tonumber(first), tonumber(last)
  if not (name and wishes[name .. " works no extra shift"] and 1 <= first and first <= last and last <= DAYS) then
    io.stderr:write(("'%s' is not NURSE:FIRST-LAST, for a nurse of the ward and days 1 to %d\n"):format(illness, DAYS))
    os.exit(1)
  end
  table.insert(absences, -plsat.any(workdays(name, first, last)))
  today = math.min(today, first)
end

local result = plsat.maxsat { hard = plsat.all { law, rules }, soft = wishes, stall = 5, timeout = 60 }
local published = result.model:values(on) -- plain tables, which could be saved in a file
show(published, result.costs)

-- The days before the illness have been worked. From then on, each change costs more than any wish.
local past, soft = {}, {}
for name, wish in pairs(wishes) do soft[name] = wish end
for _, nurse in ipairs(nurses) do
  for day, planned in ipairs(published[nurse.name]) do
    local same = plsat.all(each(1, #SHIFTS, function(s)
      return on(nurse.name, day, SHIFTS[s]):iff(plsat.const(planned[SHIFTS[s]]))
    end))
    if day < today then table.insert(past, same) end
    soft[("%s keeps day %d"):format(nurse.name, day)] = { same, 20 }
  end
end

print("\nIll: " .. table.concat(illnesses, ", "))
local facts, hint = plsat.all { law, past, absences }, plsat.hint(on, published)
for _, name in ipairs(assert(plsat.relax(rules, { hard = facts, hint = hint, stall = 5, timeout = 60 }))) do
  print("given up: " .. name)
  rules[name] = nil
end
result = plsat.maxsat { hard = plsat.all { facts, rules }, soft = soft, hint = hint, stall = 5, timeout = 60 }
show(result.model:values(on), result.costs, published)
