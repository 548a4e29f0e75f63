-- The rules of an island, in syntax that every Lua has.
local plsat = require "plsat"

local island = { WIDTH = 48, HEIGHT = 30 }
local WIDTH, HEIGHT = island.WIDTH, island.HEIGHT

-- Sand, grass, forest and rock: the odds that a patch in the middle is tried as that high.
local ODDS = { 30, 1, 0.15, 0.03 }
-- How much they have fallen at the edges.
local FALL = 3000

--- Gives the height of each tile, by rows; 0 is the sea. Call it in a coroutine.
---@param seed integer
---@param slice number  seconds of searching between two yields
---@param pause fun()  is called often while the rules are stated and the answer is read, and may yield
---@return integer[]
function island.generate(seed, slice, pause)
  local v = plsat.pool()

  -- Each layer is made of patches of two tiles by two, so that none of it is thin.
  local function patch(layer, x, y)
    return x > 1 and y > 1 and x < WIDTH - 1 and y < HEIGHT - 1 and v(layer, x, y) or plsat.FALSE
  end
  local function reaches(layer, x, y)
    return plsat.any { patch(layer, x, y), patch(layer, x - 1, y), patch(layer, x, y - 1), patch(layer, x - 1, y - 1) }
  end
  -- The ground rises one layer at a time.
  local function has_footing(layer, x, y)
    return plsat.all { patch(layer - 1, x - 1, y), patch(layer - 1, x + 1, y), patch(layer - 1, x, y - 1),
      patch(layer - 1, x, y + 1) }
  end

  local session, land, steps, weights = plsat.solver(), {}, {}, {}
  for y = 1, HEIGHT do
    for x = 1, WIDTH do
      local from_middle = (2 * x / WIDTH - 1) ^ 2 + (2 * y / HEIGHT - 1) ^ 2
      for layer, odds in ipairs(ODDS) do
        if layer > 1 then session:add(patch(layer, x, y):implies(has_footing(layer, x, y))) end
        weights[#weights + 1] = { patch(layer, x, y), odds / FALL ^ from_middle }
      end

      land[#land + 1] = reaches(1, x, y)
      if x > 1 then steps[#steps + 1] = { #land - 1, #land } end
      if y > 1 then steps[#steps + 1] = { #land - WIDTH, #land } end
      pause()
    end
  end
  session:add(plsat.graph { nodes = land, edges = steps }:connected())
  pause()

  local model = assert(session:sample { seed = seed, weights = weights, yield_every = slice })
  session:close()
  local heights = {}
  for y = 1, HEIGHT do
    for x = 1, WIDTH do
      local height = 0
      while height < #ODDS and model[reaches(height + 1, x, y)] do height = height + 1 end
      heights[#heights + 1] = height
      pause()
    end
  end
  return heights
end

return island
