-- A tile-based level: the same seed always gives the same level.
--   ./run examples/levels.lua [SEED]
local plsat = require "plsat"

local WIDTH, HEIGHT, LONGEST_WALK = 15, 9, 34
local seed = math.tointeger(tonumber(arg[1] or 1) or 0.5)
if not seed then
  io.stderr:write "the seed must be a whole number\n"
  os.exit(1)
end

local v = plsat.pool()

---@param x integer
---@param y integer
---@return plsat.Formula
local function wall(x, y) return (x < 1 or x > WIDTH or y < 1 or y > HEIGHT) and plsat.TRUE or v("wall", x, y) end

---@param visit fun(x: integer, y: integer): plsat.Formula
---@return plsat.Formula[]
local function tiles(visit)
  local list = {}
  for y = 1, HEIGHT do
    for x = 1, WIDTH do list[#list + 1] = visit(x, y) end
  end
  return list
end

-- within[n](x, y): the tile is at most n steps from the start, in the top left corner.
---@type table<integer, fun(x: integer, y: integer): plsat.Formula>
local within = { [0] = function(x, y) return plsat.const(x == 1 and y == 1) end }
for n = 1, LONGEST_WALK do
  local before = within[n - 1]
  local reached = tiles(function(x, y)
    return -wall(x, y) * (before(x, y) + before(x - 1, y) + before(x + 1, y) + before(x, y - 1) + before(x, y + 1))
  end)
  within[n] = function(x, y) return x >= 1 and x <= WIDTH and reached[(y - 1) * WIDTH + x] or plsat.FALSE end
end

local model = assert(plsat.solve(plsat.all {
  -- Every floor tile can be reached, and so can the exit, but only by a detour.
  plsat.all(tiles(function(x, y) return wall(x, y) + within[LONGEST_WALK](x, y) end)),
  -wall(WIDTH, HEIGHT) * -within[WIDTH + HEIGHT](WIDTH, HEIGHT),
  -- Two fifths are wall at most, and there is no open hall.
  plsat.at_most(2 * WIDTH * HEIGHT // 5, tiles(wall)),
  plsat.all(tiles(function(x, y) return wall(x, y) + wall(x + 1, y) + wall(x, y + 1) + wall(x + 1, y + 1) end)),
  -- Three treasures lie on the floor, far from the start.
  plsat.exactly(3, tiles(function(x, y) return v("gold", x, y) end)),
  plsat.all(tiles(function(x, y) return v("gold", x, y) >> -wall(x, y) * -within[12](x, y) end)),
  -v("gold", WIDTH, HEIGHT),
}, { seed = seed }))

for y = 0, HEIGHT + 1 do
  local row = {}
  for x = 0, WIDTH + 1 do row[x + 1] = model[wall(x, y)] and "#" or model[v("gold", x, y)] and "$" or "." end
  if y == 1 then row[2] = "@" end
  if y == HEIGHT then row[WIDTH + 1] = ">" end
  print(table.concat(row))
end
