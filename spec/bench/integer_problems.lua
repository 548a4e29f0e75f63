-- The models of integers.lua, each written the first way that comes to mind. A problem is a function
-- that returns "minimize", "maximize" or "satisfy", a list of rules, and the objective. Its amounts and
-- prices are multiplied by $SCALE, and its sizes by $GROWTH.
local plsat = require "plsat"
local random = math.random
local K, GROWTH = tonumber(os.getenv "SCALE" or 1), tonumber(os.getenv "GROWTH" or 1)

local function list(n, item)
  local items = {}
  for i = 1, n do items[i] = item(i) end
  return items
end
local function push(items, item) items[#items + 1] = item end
local function sum(n, item) return plsat.linear(list(n, item)) end
local function amount(low, high) return K * random(low, high) end
local function amounts(n, low, high) return list(n, function() return amount(low, high) end) end
local function grid(rows, columns, item) return list(rows, function() return list(columns, item) end) end
local function total(numbers)
  local all = 0
  for _, number in ipairs(numbers) do all = all + number end
  return all
end

local function bin_packing(n)
  local size, bins, rules = amounts(n, 20, 70), n * 2 // 3, {}
  local bin, used = list(n, function() return plsat.int(1, bins) end), plsat.vars(bins)
  for b = 1, bins do
    push(rules, sum(n, function(i) return { size[i], bin[i]:eq(b) } end):le(150 * K * plsat.count { used[b] }))
  end
  return "minimize", rules, plsat.count(used)
end

local function bounded_knapsack(n)
  local taken = list(n, function() return plsat.int(0, random(5, 50)) end)
  local function weighted(low, high) return sum(n, function(i) return { amount(low, high), taken[i] } end) end
  return "maximize", list(3, function() return weighted(10, 500):le(amount(2000, 3000) * n) end), weighted(100, 900)
end

local function strip_packing(n)
  local height, rules, boxes = plsat.int(0, 60 * n * K), {}, {}
  for i = 1, n do
    local a = { w = amount(10, 60), h = amount(10, 60) }
    a.x, a.y = plsat.int(0, 100 * K - a.w), plsat.int(0, 60 * n * K)
    push(rules, (a.y + a.h):le(height))
    for _, b in ipairs(boxes) do
      push(rules, plsat.any { (a.x + a.w):le(b.x), (b.x + b.w):le(a.x), (a.y + a.h):le(b.y), (b.y + b.h):le(a.y) })
    end
    boxes[i] = a
  end
  return "minimize", rules, height
end

local function cutting_stock(n)
  local width = list(n, function() return random(11, 45) end)
  local patterns = list(5 * n, function(p)
    local pieces, left, i = list(n, function() return 0 end), 100, (p - 1) % n + 1
    for _ = 1, 12 do
      if width[i] <= left then pieces[i], left = pieces[i] + 1, left - width[i] end
      i = random(n)
    end
    return pieces
  end)
  local rolls = list(#patterns, function() return plsat.int(0, 1000 * K) end)
  return "minimize", list(n, function(i)
    return sum(#patterns, function(p) return { patterns[p][i], rolls[p] } end):ge(amount(50, 400))
  end), plsat.linear(rolls)
end

local function staffing(hours)
  local starting, rules = grid(3, hours, function() return plsat.int(0, 100 * K) end), {}
  local length, costs = { 4, 6, 8 }, {}
  for hour = 1, hours do
    local present = {}
    for kind = 1, 3 do
      for back = 0, length[kind] - 1 do push(present, starting[kind][(hour - back - 1) % hours + 1]) end
      push(costs, { K * (length[kind] * random(18, 24) + 15), starting[kind][hour] })
    end
    push(rules, plsat.linear(present):ge(amount(10, 80)))
  end
  return "minimize", rules, plsat.linear(costs)
end

local function warehouses(n)
  local shops, open, rules, costs = 3 * n, plsat.vars(n), {}, {}
  local demand = amounts(shops, 5, 35)
  local sent = list(n, function() return list(shops, function(s) return plsat.int(0, demand[s]) end) end)
  for w = 1, n do
    push(rules, plsat.linear(sent[w]):le(amount(100, 220) * plsat.count { open[w] }))
    push(costs, { K * amount(600, 1500), open[w] })
    for s = 1, shops do push(costs, { amount(1, 30), sent[w][s] }) end
  end
  for s = 1, shops do push(rules, sum(n, function(w) return sent[w][s] end):eq(demand[s])) end
  return "minimize", rules, plsat.linear(costs)
end

local function transport(n)
  local sent, rules, costs = grid(n, 2 * n, function() return plsat.int(0, 1000 * K) end), {}, {}
  for i = 1, n do
    push(rules, plsat.linear(sent[i]):le(amount(600, 1000)))
    for j = 1, 2 * n do push(costs, { amount(1, 99), sent[i][j] }) end
  end
  for j = 1, 2 * n do push(rules, sum(n, function(i) return sent[i][j] end):ge(amount(100, 500))) end
  return "minimize", rules, plsat.linear(costs)
end

local function network(n, fixed_charges)
  local balance, rules, costs = list(n, function() return 0 end), {}, {}
  for from = 1, n do
    for k = 1, 4 do
      local to, capacity = k == 1 and from % n + 1 or random(n), k == 1 and 500 * K or amount(50, 300)
      local flow = plsat.int(0, capacity)
      balance[from] = balance[from] - flow
      balance[to] = balance[to] + flow
      push(costs, { amount(1, 20), flow })
      if fixed_charges then push(costs, { K * amount(200, 900), flow:gt(0) }) end
    end
  end
  for node = 2, n do push(rules, balance[node]:eq(node % 3 == 0 and amount(0, 1500 // n) or 0)) end
  return "minimize", rules, plsat.linear(costs)
end

local function diet(n)
  local grams, rules = list(n, function() return plsat.int(0, 500 * K) end), {}
  for _ = 1, n // 3 do
    local intake = sum(n, function(i) return { K * random(0, 1) * random(90), grams[i] } end)
    local least = amount(20000, 40000)
    push(rules, intake:ge(K * least) * intake:le(2 * K * least))
  end
  return "minimize", rules, sum(n, function(i) return { amount(5, 120), grams[i] } end)
end

local function lot_sizing(periods)
  local stock, cost, rules = 0, 0, {}
  for _, setup in ipairs(plsat.vars(periods)) do
    local made = plsat.int(0, 400 * K)
    stock = stock + made - amount(20, 180)
    push(rules, stock:ge(0) * (made:gt(0) >> setup))
    cost = cost + amount(3, 6) * made + K * stock + plsat.linear { { K * amount(200, 600), setup } }
  end
  return "minimize", rules, cost
end

local function shared_lots(periods)
  local load, rules, costs = list(periods, function() return 0 end), {}, {}
  for _ = 1, 4 do
    local before, setup_cost, holding = 0, K * amount(200, 800), amount(1, 4)
    for t = 1, periods do
      local made, stock, setup = plsat.int(0, 1000 * K), plsat.int(0, 1000 * K), plsat.int(0, 1)
      push(rules, (before + made - amount(20, 100)):eq(stock) * made:le(1000 * K * setup))
      push(costs, holding * stock + setup_cost * setup)
      load[t], before = load[t] + made, stock
    end
  end
  for t = 1, periods do push(rules, load[t]:le(420 * K)) end
  return "minimize", rules, plsat.linear(costs)
end

local function apart(rules, a, b) push(rules, a.finish:le(b.start) + b.finish:le(a.start)) end
local function task(horizon)
  local start = plsat.int(0, horizon)
  return { start = start, finish = start + amount(1, 99) }
end

local function tardiness(n)
  local jobs, rules = list(n, function() return task(99 * n * K) end), {}
  for i, job in ipairs(jobs) do
    push(rules, job.start:ge(amount(0, 15 * n)))
    for j = 1, i - 1 do apart(rules, job, jobs[j]) end
  end
  return "minimize", rules, sum(n, function(i)
    return { random(5), plsat.max { jobs[i].finish - amount(10 * n, 45 * n), plsat.int(0, 0) } }
  end)
end

local function shop(jobs, machines, is_open)
  local tasks, rules, ends = grid(jobs, machines, function() return task(99 * jobs * machines * K) end), {}, {}
  for j, job in ipairs(tasks) do
    for m, step in ipairs(job) do
      for other = 1, j - 1 do apart(rules, step, tasks[other][m]) end
      for other = 1, is_open and m - 1 or 0 do apart(rules, step, job[other]) end
      if m > 1 and not is_open then push(rules, job[m - 1].finish:le(step.start)) end
      push(ends, step.finish)
    end
  end
  return "minimize", rules, plsat.max(ends)
end

local function machine_loads(n)
  local length, on = amounts(n, 10, 500), list(n, function() return plsat.int(1, 4) end)
  local function load(m) return sum(n, function(i) return { length[i], on[i]:eq(m) } end) end
  return "minimize", {}, plsat.max(list(4, load))
end

local function even_teams(n)
  local skill, team, rules = amounts(n, 1, 100), list(n, function() return plsat.vars(4) end), {}
  for i = 1, n do push(rules, plsat.exactly(1, team[i])) end
  return "minimize", rules, sum(4, function(t)
    push(rules, plsat.exactly(n // 4, list(n, function(i) return team[i][t] end)))
    return plsat.abs(4 * sum(n, function(i) return { skill[i], team[i][t] } end) - total(skill))
  end)
end

local function equations(n)
  local x, hidden = list(n, function() return plsat.int(-1000 * K, 1000 * K) end), amounts(n, -1000, 1000)
  return "minimize", list(n - 2, function()
    local weight = list(n, function() return random(-20, 20) end)
    local value = total(list(n, function(i) return weight[i] * hidden[i] end))
    return sum(n, function(i) return { weight[i], x[i] } end):eq(value)
  end), sum(n, function(i) return plsat.abs(x[i]) end)
end

local function carton()
  local a, b, c = plsat.int(1, 1000 * K), plsat.int(1, 1000), plsat.int(1, 1000)
  return "minimize", { (a * b * c):ge(amount(500000, 900000)) }, a * b + K * b * c + a * c
end

local function pricing(n)
  local revenue, sold = {}, {}
  for i = 1, n do
    local price, slope = plsat.int(10, 200), random(2, 6)
    sold[i] = amount(1200, 2000) - K * slope * price
    revenue[i] = (price - random(5, 40)) * sold[i]
  end
  return "maximize", { plsat.linear(sold):le(900 * n * K) }, plsat.linear(revenue)
end

local problems = {
  { "bin-packing", bin_packing, 30 }, { "bounded-knapsack", bounded_knapsack, 40 },
  { "strip-packing", strip_packing, 10 }, { "cutting-stock", cutting_stock, 12 }, { "staffing", staffing, 72 },
  { "warehouses", warehouses, 15 }, { "transport", transport, 15 }, { "min-cost-flow", network, 100 },
  { "fixed-charge-flow", network, 24, true }, { "diet", diet, 30 }, { "lot-sizing", lot_sizing, 40 },
  { "shared-lots", shared_lots, 10 }, { "tardiness", tardiness, 12 }, { "flow-shop", shop, 9, 5 },
  { "open-shop", shop, 7, 7, true }, { "machine-loads", machine_loads, 25 }, { "even-teams", even_teams, 24 },
  { "equations", equations, 8 }, { "carton", carton }, { "pricing", pricing, 8 },
}
for _, problem in ipairs(problems) do problem[3] = problem[3] and problem[3] * GROWTH end
return problems
