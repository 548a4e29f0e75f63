-- A made-up bicycle, as a product for examples/configurator.lua.
local plsat = require "plsat"

local v, options, costs = {}, {}, { 400 }

---@param name string
---@param value plsat.Formula|plsat.Integer
---@param price integer of the feature, or of each unit of the integer
local function offer(name, value, price)
  v[name], options[#options + 1], costs[#costs + 1] = value, { name, value }, { price, value }
end

for _, feature in ipairs {
  { "racing", 500 }, { "touring", 200 }, { "cargo", 700 }, { "motor", 600 }, { "hub_gears", 150 }, { "derailleur", 50 },
  { "belt", 100 }, { "disc_brakes", 100 }, { "rack", 50 }, { "child_seat", 100 },
} do
  offer(feature[1], plsat.var(feature[1]), feature[2])
end
offer("gears", plsat.int { 3, 7, 8, 11, 14, 22 }, 25)
offer("batteries", plsat.int(0, 3), 350)
offer("frame", plsat.int(48, 62), 0) -- centimetres
options[#options + 1] = { "price", plsat.linear(costs) }

---@type Product
return {
  options = options,
  rules = {
    ["a bicycle is for racing, touring or cargo"] = plsat.exactly(1, { v.racing, v.touring, v.cargo }),
    ["it has hub_gears or a derailleur"] = v.hub_gears ~ v.derailleur,
    ["a belt needs hub_gears"] = v.belt >> v.hub_gears,
    ["a hub has at most 14 gears"] = v.hub_gears >> v.gears:le(14),
    ["a derailleur has at least 7 gears"] = v.derailleur >> v.gears:ge(7),
    ["racing needs a derailleur with at least 11 gears"] = v.racing >> v.derailleur * v.gears:ge(11),
    ["racing has no rack"] = v.racing >> -v.rack,
    ["cargo needs a motor and 2 batteries"] = v.cargo >> v.motor * v.batteries:ge(2),
    ["batteries come with a motor"] = v.motor:iff(v.batteries:ge(1)),
    ["a motor needs disc_brakes"] = v.motor >> v.disc_brakes,
    ["3 batteries need a frame of 56"] = v.batteries:eq(3) >> v.frame:ge(56),
    ["a child_seat needs a rack, and a frame of 52"] = v.child_seat >> v.rack * v.frame:ge(52),
  },
}
