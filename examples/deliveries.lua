-- Vans leave a depot to serve customers, each within its window, and drive as little as they can.
--   ./run examples/deliveries.lua [FILE [SECONDS [PICTURE.svg]]]
-- The file is in Solomon's format or VRPLIB's. Without one, the example plans a small town.
local folder = arg[0]:gsub("[^/\\]*$", "")
package.path = folder .. "?.lua;" .. package.path
local instances = require "deliveries.instances"
local picture = require "deliveries.picture"
local plsat = require "plsat"

---@param message string
local function fail(message)
  io.stderr:write(message, "\n")
  os.exit(1)
end

local seconds = tonumber(arg[2] or 2)
if not seconds or seconds <= 0 then return fail "The time limit must be a positive number of seconds." end
local town, why_not = instances.read(arg[1] or folder .. "deliveries/town.txt")
if not town then return fail(why_not) end

local vans = {}
for _, depot in ipairs(town.depots) do
  for _ = 1, town.vans do vans[#vans + 1] = { start = depot.place, capacity = town.capacity, window = depot.window } end
end
local plan = plsat.routes { distance = town.distance, vehicles = vans, visits = town.customers }
local distance, model, status = plsat.minimize(plan.distance, plan.rule, { timeout = seconds })
if model == "unsatisfiable" then return fail "No plan serves everyone." end
if not distance then return fail "No plan was found in time." end

local routes = {}
for van, path in ipairs(plan:paths(model)) do
  local stops, names, load = { town.places[vans[van].start] }, {}, 0
  for i, visit in ipairs(path) do
    local customer = town.customers[visit]
    stops[i + 1], names[i], load = customer, customer.name, load + customer.demand
  end
  if #path > 0 then
    routes[#routes + 1] = stops
    print(("Van %d carries %d to %s"):format(#routes, load, table.concat(names, " ")))
  end
end
print(("%d vans drive %.10g, which is %s."):format(#routes, distance / town.scale,
  status == "optimal" and "the least possible" or "the best that was found"))

if not arg[3] then return end
if not town.places[1].x then return fail "The file has no coordinates to draw." end
local file, problem = io.open(arg[3], "wb")
if not file then return fail(problem) end
assert(file:write(picture.of(town, routes)))
assert(file:close())
