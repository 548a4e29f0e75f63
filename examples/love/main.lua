-- Generates a level in LÖVE while the frames keep coming. Any key makes another.
--   love examples/love [SEED [PICTURE.png]]
-- With a picture it saves the first level there, prints it, and quits.
package.cpath = package.cpath .. ";" .. (os.getenv "HOME" or ".") .. "/.luarocks/lib/lua/5.1/?.so"
local island = require "island"

local FRAME = 1 / 60
-- Seconds of each frame for the generator. One step may run over, so it is a small part.
local BUDGET = 0.002
local TILE, BAR = 16, 32
local COLOURS = { [0] = { 0.16, 0.36, 0.58 }, { 0.91, 0.84, 0.62 }, { 0.47, 0.68, 0.33 }, { 0.20, 0.45, 0.25 },
  { 0.55, 0.53, 0.52 } }

local seed, picture_path, heights, image
local generator, resumed_at
local frames, longest = 0, 0

local function pause()
  if love.timer.getTime() - resumed_at > BUDGET then coroutine.yield() end
end

local function paint()
  local pixels = love.image.newImageData(island.WIDTH, island.HEIGHT)
  pixels:mapPixel(function(x, y)
    local colour = COLOURS[heights[y * island.WIDTH + x + 1]]
    return colour[1], colour[2], colour[3], 1
  end)
  image = love.graphics.newImage(pixels)
  image:setFilter "nearest"
end

local function begin_level()
  frames, longest = 0, 0
  generator = coroutine.create(function() heights = island.generate(seed, BUDGET, pause) end)
end

---@return string
local function status()
  return ("Island %d: %s %d frames; the longest step took %.1f of a frame's %.1f ms"):format(seed,
    generator and "making it for" or "made in", frames, 1000 * longest, 1000 * FRAME)
end

local function save_and_quit(screen)
  local file = assert(io.open(picture_path, "wb"))
  file:write(screen:encode "png":getString())
  file:close()
  for last = island.WIDTH, #heights, island.WIDTH do print(table.concat(heights, "", last - island.WIDTH + 1, last)) end
  print(status())
  love.event.quit()
end

function love.load(arguments)
  seed, picture_path = tonumber(arguments[1] or 1), arguments[2]
  assert(seed and seed % 1 == 0, "the seed must be a whole number")
  love.graphics.setBackgroundColor(0.1, 0.1, 0.12)
  begin_level()
end

function love.keypressed()
  if generator then return end
  seed = seed + 1
  begin_level()
end

function love.update()
  if not generator then return end
  resumed_at = love.timer.getTime()
  assert(coroutine.resume(generator))
  frames, longest = frames + 1, math.max(longest, love.timer.getTime() - resumed_at)
  if coroutine.status(generator) ~= "dead" then return end

  generator = nil
  paint()
  if picture_path then love.graphics.captureScreenshot(save_and_quit) end
end

function love.draw()
  if image then love.graphics.draw(image, 0, BAR, 0, TILE) end
  local turn = 6 * love.timer.getTime()
  love.graphics.arc("line", "open", BAR / 2, BAR / 2, BAR / 4, turn, turn + 4.5)
  love.graphics.print(status(), BAR + 4, 9)
end
