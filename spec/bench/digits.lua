-- Small integer programs as OPB text, with each integer written in binary digits.
local random = math.random

local function program()
  local count, rows, self = 0, {}, {}

  -- A sum is a list of a factor and an integer, by turns.
  local function spelt(sum)
    local terms = {}
    for i = 1, #sum, 2 do
      for place, digit in ipairs(sum[i + 1]) do terms[#terms + 1] = ("%+d x%d"):format(sum[i] << place - 1, digit) end
    end
    return table.concat(terms, " ")
  end

  function self.require(sum, relation, bound) rows[#rows + 1] = ("%s %s %d;"):format(spelt(sum), relation, bound) end

  function self.integers(how_many, bits)
    local list = {}
    for i = 1, how_many do
      list[i] = {}
      for place = 1, bits do list[i][place] = count + place end
      count = count + bits
    end
    return list
  end

  function self.minimizing(sum) return ("min: %s;\n%s\n"):format(spelt(sum), table.concat(rows, "\n")) end
  return self
end

-- Appends each of the integers to a sum, with a random factor.
local function priced(integers, least, most, sum)
  sum = sum or {}
  for _, integer in ipairs(integers) do table.move({ random(least, most), integer }, 1, 2, #sum + 1, sum) end
  return sum
end

local digits = {}

function digits.fixed_charges(p)
  local cost, sent = {}, {}
  for _ = 1, 10 do
    local demand, flows, routes = random(200, 900), p.integers(8, 10), p.integers(8, 1)
    p.require(priced(flows, 1, 1), "=", demand)
    for i, flow in ipairs(flows) do
      p.require({ -1, flow, demand, routes[i] }, ">=", 0)
      sent[i] = priced({ flow }, -1, -1, sent[i])
    end
    priced(routes, 300, 1200, priced(flows, 1, 9, cost))
  end
  for _, sum in ipairs(sent) do p.require(sum, ">=", -900) end
  return cost
end

function digits.lots(p)
  local made, stock, runs = p.integers(40, 11), p.integers(40, 11), p.integers(40, 1)
  for t = 1, 40 do
    p.require(priced({ stock[t - 1] }, 1, 1, { 1, made[t], -1, stock[t] }), "=", random(50, 400))
    p.require({ -1, made[t], 900, runs[t] }, ">=", 0)
  end
  return priced(made, 2, 5, priced(stock, 1, 1, priced(runs, 500, 1500)))
end

function digits.knapsacks(p)
  local amounts = p.integers(40, 7)
  for _ = 1, 5 do p.require(priced(amounts, -99, -10), ">=", -random(60000, 100000)) end
  return priced(amounts, -300, -50)
end

function digits.equations(p)
  local unknowns, solution = p.integers(10, 6), {}
  for _ = 1, 2 do
    local sum, total = priced(unknowns, 1000, 99999), 0
    for i = 1, #unknowns do
      solution[i] = solution[i] or random(0, 63)
      total = total + sum[2 * i - 1] * solution[i]
    end
    p.require(sum, "=", total)
  end
  return priced(unknowns, 1, 20)
end

local texts = {}
for name, build in pairs(digits) do
  local p = program()
  math.randomseed(1)
  texts[name] = p.minimizing(build(p))
end
return texts
