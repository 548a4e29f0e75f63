-- Sudoku. The puzzle is 81 characters, row by row, with '.' for an empty cell.
--   ./run examples/sudoku.lua [PUZZLE]
local plsat = require "plsat"

local puzzle = arg[1] or "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.."
if #puzzle ~= 81 or puzzle:find "[^%d.]" then
  io.stderr:write "a puzzle is 81 characters: digits, and '.' for an empty cell\n"
  os.exit(1)
end

local cells, rules = {}, {}
for i = 1, 81 do
  local given = tonumber(puzzle:match("^[1-9]", i) or "")
  cells[i] = given and plsat.int(given, given) or plsat.int(1, 9)
end
for n = 0, 8 do
  local row, column, box = {}, {}, {}
  for k = 0, 8 do
    row[k + 1] = cells[9 * n + k + 1]
    column[k + 1] = cells[9 * k + n + 1]
    box[k + 1] = cells[27 * (n // 3) + 3 * (n % 3) + 9 * (k // 3) + k % 3 + 1]
  end
  rules[#rules + 1] = plsat.all_different(row) * plsat.all_different(column) * plsat.all_different(box)
end

local solutions <close> = plsat.models(plsat.all(rules), cells)
local model = solutions()
if not model then return print "This puzzle has no solution." end
for i, cell in ipairs(cells) do
  io.write(model[cell], i % 9 == 0 and "\n" or i % 3 == 0 and " | " or " ")
  if i == 27 or i == 54 then print "------+-------+------" end
end
print(solutions() and "It has other solutions too." or "That is the only solution.")
