-- The cost of the binding on each Lua: ./run spec/bench/luas.lua 'COMMAND'...
-- A COMMAND starts a Lua that finds its module, such as 'env LUA_CPATH=build/luajit/?.so luajit'.
-- The ratios are to the first. This file has only syntax that every Lua knows.
if arg[1] ~= "--measure" then
  package.path = "spec/?.lua;" .. package.path
  local measure, shell = require "bench.measure", require "support.shell"
  for _, work in ipairs { "building", "queries", "listing", "flatzinc", "slices" } do
    local least = {}
    for _ = 1, 7 do -- by turns, so that a busy moment does not fall on one
      for i, command in ipairs(arg) do
        local seconds = assert(tonumber((shell.run(("%s %s --measure %s"):format(command, arg[0], work)))))
        least[i] = math.min(least[i] or seconds, seconds)
      end
    end
    local ratios = {}
    for i, seconds in ipairs(least) do ratios[i] = ("%5.2f"):format(seconds / least[1]) end
    measure.say("%-9s %.3f s %s", work, least[1], table.concat(ratios, " "))
  end
  return
end

local plsat = require "plsat"
local works = {}

function works.building()
  local n, terms = 100000, {}
  local x = plsat.vars(n)
  for i = 1, n do terms[i] = x[i] * -x[i % n + 1] + x[(i + 1) % n + 1]:xor(x[7 * i % n + 1]) end
  plsat.cnf(plsat.all(terms))
end

function works.queries()
  for _ = 1, 10000 do
    local X, Y = plsat.var "X", plsat.var "Y"
    plsat.partialMaxSat(X + Y, { X * Y, X:iff(Y), X:xor(Y), -X + Y, -X, -Y, X })
  end
end

function works.listing()
  local x = plsat.vars(18)
  for model in plsat.models(plsat.any(x)) do assert(model[x[1]] ~= nil) end
end

function works.flatzinc()
  local lines = {}
  for i = 1, 10000 do
    lines[i] = ("var {1,2,4}: x%d; var 0..9: y%d; constraint int_lin_eq([1,-1],[x%d,y%d],0) :: defines_var(y%d);")
      :format(i, i, i, i, i) .. ("constraint fzn_all_different_int([x%d, x1, 3]);"):format(i)
  end
  assert(plsat.parse(table.concat(lines) .. "solve satisfy;"))
end

-- It yields as often as it can.
function works.slices()
  local items, rules = plsat.ints(12, 1, 11), {}
  for i = 1, #items do
    for k = 1, i - 1 do rules[#rules + 1] = items[i]:ne(items[k]) end
  end
  local step = coroutine.wrap(function() return select(2, plsat.sat(rules, { conflicts = 20000, yield_every = 0 })) end)
  repeat until step()
end

local began = os.clock()
works[arg[2]]()
print(os.clock() - began)
