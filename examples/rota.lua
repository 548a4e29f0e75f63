-- A week's staff rota that honours as many preferences as it can, and says why when there is none.
--   ./run examples/rota.lua [PERSON:DAY]...     each argument is a day of leave, such as Ada:Sat
local plsat = require "plsat"

local staff = { "Ada", "Ben", "Cleo", "Dev", "Eve" }
local days = { "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun" }
local on = plsat.pool() -- on(person, day, shift)

---@param person string
---@param day string
---@return plsat.Formula
local function works(person, day) return on(person, day, "day") + on(person, day, "night") end

---@param list string[]
---@param formula_for fun(item: string, index: integer): plsat.Bit
---@return plsat.Bit[]
local function each(list, formula_for)
  local formulas = {}
  for i, item in ipairs(list) do formulas[i] = formula_for(item, i) end
  return formulas
end

---@type table<string, plsat.Formula>
local rules = {}
for _, day in ipairs(days) do
  rules[day .. " needs two on days"] = plsat.exactly(2, each(staff, function(p) return on(p, day, "day") end))
  rules[day .. " needs one on nights"] = plsat.exactly(1, each(staff, function(p) return on(p, day, "night") end))
end
for _, p in ipairs(staff) do
  rules[p .. " works at most five shifts"] = plsat.at_most(5, each(days, function(day) return works(p, day) end))
  rules[p .. " works one shift a day at most"] = plsat.all(each(days, function(day)
    return -(on(p, day, "day") * on(p, day, "night"))
  end))
  rules[p .. " rests in the day after a night"] = plsat.all(each(days, function(day, d)
    return d == #days and 1 or on(p, day, "night") >> -on(p, days[d + 1], "day")
  end))
end

---@param leave string[]
local function plan(leave)
  local all_rules = {}
  for name, rule in pairs(rules) do all_rules[name] = rule end
  for _, request in ipairs(leave) do
    local p, day = request:match "^(%a+):(%a+)$"
    if not (p and rules[p .. " works at most five shifts"] and rules[day .. " needs two on days"]) then
      io.stderr:write(("'%s' is not PERSON:DAY; the staff are %s\n"):format(request, table.concat(staff, ", ")))
      os.exit(1)
    end
    all_rules[p .. " is on leave on " .. day] = -works(p, day)
  end

  local conflict = plsat.explain(all_rules)
  if conflict then return print("No rota is possible, because:\n  " .. table.concat(conflict, "\n  ")) end

  local wishes = {
    { "Ada would rather not work nights", -plsat.any(each(days, function(d) return on("Ada", d, "night") end)), 3 },
    { "Ben would like the weekend off", -works("Ben", "Sat") * -works("Ben", "Sun"), 2 },
    { "Cleo would like the weekend off", -works("Cleo", "Sat") * -works("Cleo", "Sun"), 2 },
    { "Dev would like Saturday off", -works("Dev", "Sat"), 1 },
    { "Eve would like four nights", plsat.at_least(4, each(days, function(d) return on("Eve", d, "night") end)), 1 },
  }
  local hard, soft = {}, {}
  for _, rule in pairs(all_rules) do hard[#hard + 1] = rule end
  for i, wish in ipairs(wishes) do soft[i] = { wish[2], wish[3] } end
  local model = assert(plsat.maxsat { hard = plsat.all(hard), soft = soft }.model)

  print("      " .. table.concat(days, "   "))
  for _, p in ipairs(staff) do
    local shifts = {}
    for d, day in ipairs(days) do
      shifts[d] = model[on(p, day, "day")] and "day  " or model[on(p, day, "night")] and "night" or ".    "
    end
    print(("%-5s %s"):format(p, table.concat(shifts, " ")))
  end
  for _, wish in ipairs(wishes) do print((model[wish[2]] and "granted: " or "refused: ") .. wish[1]) end
end

if arg[1] then return plan(arg) end
plan {}
print "\nAnd if Ada, Ben and Eve all take Friday off?"
plan { "Ada:Fri", "Ben:Fri", "Eve:Fri" }
