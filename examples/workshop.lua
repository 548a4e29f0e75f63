-- The shortest schedule for a workshop, and its Gantt chart.
--   ./run examples/workshop.lua [CHART.svg]
local plsat = require "plsat"

local STAFF = 2
local machines = { "Saw", "Lathe", "Bench", "Paint & dry" }

-- An order's steps come one after another. Each is a machine, its minutes, and the people that it needs.
local orders = {
  { "Table <oak>", { "Saw", 45, 2 }, { "Lathe", 60, 1 }, { "Bench", 50, 2 }, { "Paint & dry", 70, 0 } },
  { "Chairs", { "Lathe", 75, 1 }, { "Saw", 30, 1 }, { "Bench", 60, 1 }, { "Paint & dry", 50, 0 } },
  { 'Shelf, 36"', { "Saw", 35, 1 }, { "Paint & dry", 60, 0 }, { "Bench", 35, 1 } },
  { "Bowls", { "Saw", 20, 1 }, { "Lathe", 55, 1 }, { "Paint & dry", 45, 0 } },
  { "Door", { "Bench", 40, 1 }, { "Saw", 30, 2 }, { "Paint & dry", 55, 0 } },
}

---@class Step: plsat.Task
---@field order integer

---@type Step[], table<string, Step[]>, plsat.Formula[], plsat.Integer[]
local steps, on, rules, ends = {}, {}, {}, {}
for _, machine in ipairs(machines) do on[machine] = {} end
for order, given in ipairs(orders) do
  local ready = 0
  for _, step in ipairs { table.unpack(given, 2) } do
    local machine, minutes, people = table.unpack(step)
    local task = { start = plsat.int(0, 24 * 60), duration = minutes, demand = people, order = order }
    table.insert(steps, task)
    table.insert(on[machine], task)
    table.insert(rules, task.start:ge(ready))
    ready = task.start + minutes
  end
  ends[order] = ready
end
for _, machine in ipairs(machines) do table.insert(rules, plsat.no_overlap(on[machine])) end
table.insert(rules, plsat.cumulative(steps, STAFF))

-- Among the shortest schedules, the one in which everything starts soonest.
local starts = {}
for i, step in ipairs(steps) do starts[i] = step.start end
local best, model = plsat.minimize(plsat.lexicographic { plsat.max(ends), plsat.linear(starts) }, plsat.all(rules))

for order, given in ipairs(orders) do print(("%-12s is done after %d minutes"):format(given[1], model[ends[order]])) end
print(("Everything takes %d minutes."):format(best[1]))
if not arg[1] then return end

local LEFT, TOP, ROW, PER_MINUTE = 100, 30, 36, 1.8 -- pixels
local colours = { "#e69f00", "#56b4e9", "#009e73", "#f0e442", "#cc79a7" }
local width, bottom = LEFT + best[1] * PER_MINUTE + 20, TOP + ROW * #machines
local svg = {}

---@param text string
---@return string
local function escaped(text)
  return (text:gsub('[&<>"]', { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;" }))
end

---@param format string
local function draw(format, ...) table.insert(svg, format:format(...)) end

draw('<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" font-family="sans-serif" font-size="11">',
  width, bottom + 10)
draw '<rect width="100%%" height="100%%" fill="white"/>'
for minute = 0, best[1], 60 do
  local x = LEFT + minute * PER_MINUTE
  draw('<path d="M%g %g V%g" stroke="#ccc"/>', x, TOP - 5, bottom)
  draw('<text x="%g" y="%g" text-anchor="middle">%d h</text>', x, TOP - 10, minute // 60)
end
for row, machine in ipairs(machines) do
  local y = TOP + ROW * (row - 1)
  draw('<text x="8" y="%g">%s</text>', y + 0.6 * ROW, escaped(machine))
  for _, step in ipairs(on[machine]) do
    local x, colour = LEFT + model[step.start] * PER_MINUTE, colours[(step.order - 1) % #colours + 1]
    draw('<rect x="%g" y="%g" width="%g" height="%g" fill="%s" stroke="white"/>',
      x, y + 3, step.duration * PER_MINUTE, ROW - 6, colour)
    draw('<text x="%g" y="%g">%s</text>', x + 3, y + 0.6 * ROW, escaped(orders[step.order][1]))
  end
end
draw "</svg>"

local file <close> = assert(io.open(arg[1], "wb"))
assert(file:write(table.concat(svg, "\n"), "\n"))
