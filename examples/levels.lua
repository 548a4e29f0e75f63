-- A cave for a game: each seed gives another, and the same one every time.
--   ./run examples/levels.lua [SEED [PICTURE.svg]]
local plsat = require "plsat"

local SIZE, TREASURES = 64, 12
local seed = math.tointeger(tonumber(arg[1] or 1) or 0.5)
if not seed then
  io.stderr:write "the seed must be a whole number\n"
  os.exit(1)
end

---@generic T
---@param visit fun(x: integer, y: integer): T?
---@return T[]
local function tiles(visit)
  local list = {}
  for y = 1, SIZE do
    for x = 1, SIZE do list[#list + 1] = visit(x, y) end
  end
  return list
end

local v = plsat.pool()
local function place(x, y) return (y - 1) * SIZE + x end
local function is_inside(x, y) return x > 1 and y > 1 and x < SIZE and y < SIZE end
local function floor(x, y) return is_inside(x, y) and v("floor", x, y) or plsat.FALSE end
local function wall(x, y) return -floor(x, y) end
local function gold(x, y) return v("gold", x, y) end

---@alias levels.Kind fun(x: integer, y: integer): plsat.Formula

--- All four tiles of the square that has this top left corner are of the kind.
---@param kind levels.Kind
---@return plsat.Formula
local function square(kind, x, y) return kind(x, y) * kind(x + 1, y) * kind(x, y + 1) * kind(x + 1, y + 1) end

--- If the tile is of the kind, it is part of such a square.
---@param kind levels.Kind
---@return plsat.Formula
local function thick(kind, x, y)
  return kind(x, y) >> square(kind, x, y) + square(kind, x - 1, y) + square(kind, x, y - 1) + square(kind, x - 1, y - 1)
end

local steps = tiles(function(x, y) return x < SIZE and { place(x, y), place(x + 1, y) } or nil end)
for from = 1, place(SIZE, SIZE - 1) do steps[#steps + 1] = { from, from + SIZE } end

local rules = {
  ["the way in and the way out are in opposite corners"] = floor(2, 2) * floor(SIZE - 1, SIZE - 1),
  ["every floor tile can be reached"] = plsat.graph { nodes = tiles(floor), edges = steps }:connected(),
  ["no passage is narrow"] = tiles(function(x, y) return thick(floor, x, y) end),
  ["no wall is thin"] = tiles(function(x, y) return thick(wall, x, y) end),
  ["the treasures are counted"] = plsat.exactly(TREASURES, tiles(gold)),
  ["treasure lies on the floor, away from both corners"] = tiles(function(x, y)
    return gold(x, y) >> floor(x, y) * plsat.const(x + y > SIZE // 2 and x + y < 2 * SIZE - 8)
  end),
}

local rare = tiles(function(x, y) return { gold(x, y), 0.01 } end)
local level = assert(plsat.sample(rules, { seed = seed, weights = rare }))

local signs = tiles(function(x, y) return level[gold(x, y)] and "$" or level[floor(x, y)] and "." or "#" end)
signs[place(2, 2)], signs[place(SIZE - 1, SIZE - 1)] = "@", ">"
for y = 1, SIZE do print(table.concat(signs, "", place(1, y), place(SIZE, y))) end
if not arg[2] then return end

local colours = { ["."] = "#e8dcc0", ["$"] = "#e0a000", ["@"] = "#2a9d4a", [">"] = "#d03030" }
local picture <close> = assert(io.open(arg[2], "wb"))
picture:write(([[
<svg xmlns="http://www.w3.org/2000/svg" width="512" viewBox="0 0 %d %d" shape-rendering="crispEdges">
<rect width="100%%" height="100%%" fill="#3b3540"/>
]]):format(SIZE, SIZE))
for _, sign in ipairs { ".", "$", "@", ">" } do
  local squares = tiles(function(x, y)
    return signs[place(x, y)] == sign and ("M%d %dh1v1h-1z"):format(x - 1, y - 1) or nil
  end)
  picture:write(('<path fill="%s" d="%s"/>\n'):format(colours[sign], table.concat(squares)))
end
picture:write "</svg>\n"
