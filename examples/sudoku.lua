-- Sudoku: makes a puzzle that has one solution, or takes yours, and gives the next step with its reason.
--   ./run examples/sudoku.lua [SEED | PUZZLE]
-- A puzzle is 81 characters, row by row, with '.' for an empty cell.
local plsat = require "plsat"

local wish = arg[1] or "1"
local is_puzzle = #wish == 81 and not wish:find "[^%d.]"
local seed = not is_puzzle and #wish <= 9 and tonumber(wish:match "^%d+$" or "")
if not is_puzzle and not seed then
  io.stderr:write "give a seed of up to 9 digits, or a puzzle of 81 characters: digits, and '.' for an empty cell\n"
  os.exit(1)
end

local cells, units = plsat.ints(81, 1, 9), {} ---@type plsat.Integer[], table<string, plsat.Formula>
for n = 0, 8 do
  local row, column, box = {}, {}, {}
  for k = 0, 8 do
    row[k + 1] = cells[9 * n + k + 1]
    column[k + 1] = cells[9 * k + n + 1]
    box[k + 1] = cells[27 * (n // 3) + 3 * (n % 3) + 9 * (k // 3) + k % 3 + 1]
  end
  for kind, unit in pairs { row = row, column = column, box = box } do
    units[("%s %d has each digit once"):format(kind, n + 1)] = plsat.all_different(unit)
  end
end
local board <close> = plsat.solver():add(units)

--- A digit for each cell that has one.
---@alias Grid table<integer, integer>

---@param grid Grid
---@return plsat.Formula[]
local function clues_of(grid)
  local clues = {}
  for i = 1, 81 do clues[#clues + 1] = grid[i] and cells[i]:eq(grid[i]) end
  return clues
end

---@param grid Grid
local function show(grid)
  for i = 1, 81 do
    io.write(grid[i] or ".", i % 9 == 0 and "\n" or i % 3 == 0 and " | " or " ")
    if i == 27 or i == 54 then print "------+-------+------" end
  end
end

--- Draws a full grid, and then empties each cell that the other clues still determine.
---@return Grid
local function make_puzzle()
  local grid, order = board:sample(cells, { seed = seed }):values(cells), {}
  math.randomseed(seed)
  for i = 1, 81 do table.insert(order, math.random(i), i) end
  for _, i in ipairs(order) do
    local digit = grid[i]
    grid[i] = nil
    if board:solve { assume = { cells[i]:ne(digit), table.unpack(clues_of(grid)) } } then grid[i] = digit end
  end
  return grid
end

---@param i integer
---@param digit integer
---@return string
local function in_words(i, digit) return ("r%dc%d is %d"):format((i - 1) // 9 + 1, (i - 1) % 9 + 1, digit) end

--- Of the empty cells that have one digit left, it takes the one with the shortest reason. A reason is a set of
--- clues and rules that conflict with any other digit.
---@param grid Grid
---@param domains plsat.Domain[]
local function show_next_step(grid, domains)
  local facts, step, reason = {}, nil, nil
  for name, rule in pairs(units) do facts[name] = rule end
  for i, digit in pairs(grid) do facts[in_words(i, digit)] = cells[i]:eq(digit) end
  local reasoner <close> = plsat.solver()
  for i, domain in ipairs(domains) do
    local digit = domain[1][1]
    if not grid[i] and digit == domain[#domain][2] then
      -- The smallest conflict of a hard cell takes long to prove, and then the smallest so far will do.
      local names, _, so_far = reasoner:explain(facts, { hard = cells[i]:ne(digit), smallest = true, conflicts = 300 })
      names = names or so_far
      if names and (not reason or #names < #reason) then step, reason = in_words(i, digit), names end
    end
  end
  if step then print(("Next, %s, because:\n  %s"):format(step, table.concat(reason, "\n  "))) end
end

local puzzle = seed and make_puzzle() or {}
for i = 1, is_puzzle and 81 or 0 do puzzle[i] = tonumber(wish:match("^[1-9]", i) or "") end
show(puzzle)

local clues = { assume = clues_of(puzzle) }
local domains = board:domains(cells, clues)
if not domains then return print "This puzzle has no solution." end
show_next_step(puzzle, domains)

local solutions <close> = board:models(cells, clues)
show(solutions():values(cells))
print(solutions() and "It has other solutions too." or "That is the only solution.")
