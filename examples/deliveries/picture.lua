-- Draws routes as SVG. A depot is a square, and a customer is a dot.
local picture = {}

local SIZE, MARGIN = 640, 30 -- pixels
-- This is the palette of Okabe and Ito, which suits colour-blind readers.
local COLOURS = { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000" }

---@param text string
---@return string
local function escaped(text)
  if not utf8.len(text) then text = text:gsub("[\128-\255]", "?") end
  return (text:gsub("%c", " "):gsub("[&<>]", { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;" }))
end

---@param town Instance
---@param routes Place[][] each starts with its depot
---@return string
function picture.of(town, routes)
  local left, right, bottom, top = math.huge, -math.huge, math.huge, -math.huge
  for _, place in ipairs(town.places) do
    left, right = math.min(left, place.x), math.max(right, place.x)
    bottom, top = math.min(bottom, place.y), math.max(top, place.y)
  end
  local zoom, lines = (SIZE - 2 * MARGIN) / math.max(right - left, top - bottom, 1e-9), {}
  local function at(place) return MARGIN + zoom * (place.x - left), SIZE - MARGIN - zoom * (place.y - bottom) end
  local function draw(format, ...) lines[#lines + 1] = format:format(...) end

  draw('<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif">', SIZE, SIZE)
  draw '<rect width="100%%" height="100%%" fill="white"/>'
  draw('<text x="8" y="18">%s</text>', escaped(town.name))
  for number, stops in ipairs(routes) do
    local colour, points = COLOURS[(number - 1) % #COLOURS + 1], {}
    for i, place in ipairs(stops) do points[i] = ("%.1f,%.1f"):format(at(place)) end
    draw('<polygon points="%s" fill="none" stroke="%s"/>', table.concat(points, " "), colour)
    for i = 2, #stops do
      local x, y = at(stops[i])
      draw('<circle cx="%.1f" cy="%.1f" r="3" fill="%s"><title>%s</title></circle>', x, y, colour,
        escaped(stops[i].name))
    end
  end
  for _, depot in ipairs(town.depots) do
    local x, y = at(depot)
    draw('<rect x="%.1f" y="%.1f" width="10" height="10"/>', x - 5, y - 5)
  end
  draw "</svg>\n"
  return table.concat(lines, "\n")
end

return picture
