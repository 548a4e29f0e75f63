-- A cactus plot as SVG: for each solver, how many files it finishes within each time.
local COLOURS = { "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#8a6d00", "#555555" }
local LEFT, RIGHT, TOP, BOTTOM, SHORTEST = 60, 560, 20, 320, 0.001

--- Each series has a `name` and the `times` of the files that it finished.
return function(series, files, limit)
  local parts = {}
  local function put(format, ...) parts[#parts + 1] = format:format(...) end
  local function x(count) return LEFT + (RIGHT - LEFT) * count / files end
  local function y(seconds)
    return BOTTOM - (BOTTOM - TOP) * math.log(math.max(seconds, SHORTEST) / SHORTEST, limit / SHORTEST)
  end

  put '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 690 370" font-family="sans-serif" font-size="13">'
  put '<rect width="690" height="370" fill="white"/>'
  for power = -3, math.floor(math.log(limit, 10)) do
    put('<path d="M%d %.1fH%d" stroke="#ddd"/>', LEFT, y(10 ^ power), RIGHT)
    put('<text x="%d" y="%.1f" text-anchor="end">%g s</text>', LEFT - 6, y(10 ^ power) + 4, 10 ^ power)
  end
  for count = 0, files, 10 do
    put('<text x="%.1f" y="%d" text-anchor="middle">%d</text>', x(count), BOTTOM + 18, count)
  end
  put('<text x="%.1f" y="%d" text-anchor="middle">optima proved, of %d, each within the time shown</text>',
    x(files / 2), BOTTOM + 40, files)
  for i, line in ipairs(series) do
    local points = {}
    table.sort(line.times)
    for count, seconds in ipairs(line.times) do points[count] = ("%.1f,%.1f"):format(x(count), y(seconds)) end
    put('<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>', table.concat(points, " "), COLOURS[i])
    put('<text x="%d" y="%d" fill="%s">%s (%d)</text>', RIGHT + 14, TOP + 20 * i, COLOURS[i], line.name, #points)
  end
  put "</svg>\n"
  return table.concat(parts, "\n")
end
