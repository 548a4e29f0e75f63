-- Graph colouring: the fewest colours for a map on which neighbours differ.
local plsat = require "plsat"

local colours = { "red", "green", "blue", "yellow", "purple" }
local countries = { "Austria", "Belgium", "France", "Germany", "Italy", "Luxembourg", "Netherlands", "Switzerland" }
local borders = {
  Austria = { "Germany", "Italy", "Switzerland" },
  Belgium = { "France", "Germany", "Luxembourg", "Netherlands" },
  France = { "Germany", "Italy", "Luxembourg", "Switzerland" },
  Germany = { "Luxembourg", "Netherlands", "Switzerland" },
  Italy = { "Switzerland" },
}

local painted = plsat.pool()

---@param count integer
---@return plsat.Formula
local function colourable_with(count)
  local rules = {}
  for _, country in ipairs(countries) do
    local choices = {}
    for c = 1, count do
      choices[c] = painted(country, c)
      for _, neighbour in ipairs(borders[country] or {}) do
        rules[#rules + 1] = -(painted(country, c) * painted(neighbour, c))
      end
    end
    rules[#rules + 1] = plsat.exactly(1, choices)
  end
  return plsat.all(rules)
end

for count = 1, #colours do
  local model = plsat.solve(colourable_with(count))
  print(("%d colour%s: %s"):format(count, count == 1 and "" or "s", model and "enough" or "too few"))
  if model then
    for _, country in ipairs(countries) do
      for c = 1, count do
        if model[painted(country, c)] then print(("  %-12s %s"):format(country, colours[c])) end
      end
    end
    break
  end
end
