-- Seven models, from building to answer, beside the same in Z3's Python interface. Z3 gets the best of
-- several formulations of each.
--   ./run spec/bench/models.lua [--alone]
package.path = "spec/?.lua;" .. package.path
local measure = require "bench.measure"
local models = require "bench.problems"

local ratios = {}
for _, name in ipairs { "sudoku", "queens50", "queens10", "golomb", "knapsack", "rota", "jobshop" } do
  local answer
  local own = measure.median(function()
    local start = measure.now()
    answer = models[name]()
    return measure.now() - start
  end)
  if arg[1] == "--alone" then
    measure.say("%-9s %8.4f s, answer %d", name, own, answer)
  else
    local _, output = measure.command(measure.python .. " spec/bench/problems.py " .. name)
    local peer, peer_answer, way = output:match "(%S+) (%S+) (%S+)"
    assert(peer, name .. ": Z3 gave no answer")
    assert(answer == tonumber(peer_answer), name .. ": the answers differ")
    ratios[#ratios + 1] = peer / own
    measure.say("%-9s %8.4f s, Z3 %8.3f s (%s), %6.1fx", name, own, peer, way, peer / own)
  end
end
if ratios[1] then measure.say("%.1fx faster by geometric mean", measure.geometric_mean(ratios)) end
