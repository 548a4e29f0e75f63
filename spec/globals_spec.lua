-- The tester checks each global constraint against brute force and its lowering (model/globals.lua).
local list = require "support.list"
local plsat = require "plsat"
local LARGE = require "support.features".LARGE

local function count(rule, over, options)
  local found = 0
  for _ in plsat.models(rule, over, options) do found = found + 1 end
  return found
end

local function grid(n, nodes)
  local edges = {}
  for cell = 1, n * n do
    if cell % n ~= 0 then edges[#edges + 1] = { cell, cell + 1 } end
    if cell + n <= n * n then edges[#edges + 1] = { cell, cell + n } end
  end
  return plsat.graph { nodes = nodes, edges = edges }
end

describe("a global constraint", function()
  local a, b, x = plsat.int(0, 3, "a"), plsat.int(0, 3, "b"), plsat.var "x"

  it("holds of empty lists", function()
    for _, f in ipairs {
      plsat.no_overlap {}, plsat.cumulative({}, 0), plsat.no_overlap_2d {}, plsat.circuit {}, plsat.inverse({}, {}),
      plsat.regular({}, { start = 1, accept = { 1 }, moves = {} }), plsat.graph { nodes = {}, edges = {} }:connected(),
    } do
      assert.equal(plsat.TRUE, f)
    end
    assert.equal(plsat.FALSE, plsat.regular({}, { start = 1, accept = { 2 }, moves = {} }))
  end)

  it("has the counts that are known: tours, orders, words and connected graphs", function()
    local six, edges, chosen = plsat.ints(6, 1, 6), {}, plsat.vars(10)
    for i = 1, 5 do
      for k = 1, i - 1 do edges[#edges + 1] = { i, k, chosen[#edges + 1] } end
    end
    local bits, cells = plsat.ints(10, 0, 1), plsat.vars(9)
    local no_two_ones = { start = "zero", accept = { "zero", "one" },
      moves = { { "zero", 0, "zero" }, { "zero", 1, "one" }, { "one", 0, "zero" } } }
    for _, options in ipairs { {}, { encoding = "adder" } } do
      assert.equal(120, count(plsat.circuit(six), six, options))
      assert.equal(410, count(plsat.circuit(six, { partial = true }), six, options))
      assert.equal(76, count(plsat.inverse(six, six), six, options))
      assert.equal(720, count(plsat.no_overlap(list(6, function(i) return { start = six[i], duration = 1 } end)), six,
        options))
      assert.equal(144, count(plsat.regular(bits, no_two_ones), bits, options))
      assert.equal(728, count(plsat.graph { nodes = 5, edges = edges }:connected(), chosen, options))
      assert.equal(219, count(grid(3, cells):connected(), cells, options))
    end
  end)

  it("can be soft, blamed, and written as clauses", function()
    local apart = plsat.no_overlap { { start = a, duration = 2, name = "saw" },
      { start = b, duration = 2, present = x } }
    assert.same({ "apart", "close", "needed" },
      plsat.explain { apart = apart, close = plsat.abs(a - b):le(1), needed = x, early = a:le(2) })
    assert.equal(2, plsat.maxsat { hard = a:eq(b), soft = { { apart, 2 }, { x, 3 } } }.cost)
    assert.equal(16 + 6, count(plsat.cnf(apart), { a, b, x }))
    assert.equal(10, count(plsat.cnf(-apart), { a, b, x }))
  end)

  it("is false for a negative capacity, even with no task present and as one choice of two", function()
    local capacity = plsat.int(-5000, 1)
    local fits = plsat.cumulative({ { start = a, duration = 1, demand = 2, present = x } }, capacity)
    for seed = 1, 20 do
      local model = plsat.solve(fits:iff(b:eq(0)) * capacity:lt(0) * -x, { seed = seed, timeout = 10 })
      assert.is_false(model[fits])
    end
  end)

  it("takes times of any size", function()
    for _, unit in ipairs { 10 ^ 9, LARGE } do
      local tasks = list(4, function(i) return { start = plsat.int(0, 10 * unit), duration = i * unit, demand = 2 } end)
      local last = plsat.max(list(4, function(i) return tasks[i].start + tasks[i].duration end))
      assert.equal(10 * unit, (plsat.minimize(last, plsat.no_overlap(tasks))))
      assert.equal(5 * unit, (plsat.minimize(last, plsat.cumulative(tasks, 5))))
    end
  end)

  it("is refuted by its propagator where its pairs would take every order", function()
    local tasks = list(40, function() return { start = plsat.int(0, 116), duration = 3, demand = 2 } end)
    assert.is_false(plsat.sat(plsat.no_overlap(tasks), { conflicts = 10 }))
    assert.is_false(plsat.sat(plsat.cumulative(tasks, 3), { conflicts = 10 }))
  end)

  it("keeps a large graph in one piece, and finds the shortest way across it", function()
    local cells = plsat.vars(30 * 30)
    local wall = plsat.all(list(29, function(i) return -cells[14 * 30 + i] end))
    for seed = 1, 5 do
      local model = assert(plsat.solve(grid(30, cells):connected() * wall * cells[1] * cells[871], { seed = seed }))
      assert.is_true(model[cells[15 * 30]])
    end
    assert.is_false(plsat.sat(grid(30, cells):reaches(1, 871) * wall * -cells[15 * 30], { conflicts = 10 }))
    assert.equal(9, (plsat.minimize(plsat.count { table.unpack(cells, 1, 25) },
      grid(5, { table.unpack(cells, 1, 25) }):reaches(1, 25))))
  end)

  it("is all_different's too, over a wide range, where it counts the items against the room", function()
    local items = plsat.ints(30, 1, 5000)
    local crowded = plsat.all(list(27, function(i) return items[i]:le(26) end))
    assert.is_false(plsat.sat(plsat.all_different(items) * crowded, { conflicts = 10 }))
    local highest = plsat.ints(3, "9223372036854770807", math.maxinteger)
    assert.equal(-2, (plsat.maximize(plsat.min(highest) - math.maxinteger, plsat.all_different(highest))))
  end)

  it("folds all_different and one_of where constants or bounds decide them", function()
    assert.equal(plsat.TRUE, plsat.all_different { 3, 1, 2 })
    assert.equal(plsat.FALSE, plsat.all_different { 3, 1, 3 })
    assert.equal(plsat.FALSE, plsat.all_different(list(30, function(i) return plsat.int(1, i <= 27 and 26 or 50) end)))
    assert.equal(plsat.TRUE, plsat.one_of({ 1, 2 }, { { 2, 1 }, { 1, 2 } }))
    assert.equal(plsat.FALSE, plsat.one_of({ a, b }, { { 4, 1 }, { 1, -1 } }))
    assert.equal(plsat.TRUE, plsat.one_of({}, { {} }))
    assert.equal(plsat.FALSE, plsat.one_of({}, {}))
  end)

  it("takes the values of a domain with holes in all_different, also when it is negated", function()
    local holed = list(3, function() return plsat.int { -10 ^ 9, 1, 10 ^ 9 } end)
    assert.equal(6, count(plsat.all_different { holed[1], holed[2], holed[3] }, holed))
    assert.equal(10, count(plsat.all_different { holed[1], holed[2], -holed[3] }, holed))
    assert.equal(27 - 10, count(-plsat.all_different { holed[1], holed[2], -holed[3] }, holed))
  end)

  it("needs little memory for all_different, whatever the range", function()
    for _, top in ipairs { 799, 1024, 2047, 2048 } do
      assert.is_true(plsat.sat(plsat.all_different(plsat.ints(200, 0, top)), { memory = 4000000, conflicts = 10 }))
    end
  end)

  it("schedules thousands of tasks without a conflict", function()
    local tasks = list(2500, function(i) return { start = plsat.int(10 * i, 10 * i + 2000), duration = 7 + i % 5 } end)
    local rules = list(#tasks // 50, function(k) return plsat.no_overlap { table.unpack(tasks, 50 * k - 49,
      50 * k) } end)
    assert.is_true(plsat.sat(plsat.all(rules), { conflicts = 1 }))
  end)

  it("takes memory in step with its arguments", function()
    local function bytes(n)
      local starts = plsat.ints(n, 1, n)
      local tasks = list(n, function(i) return { start = starts[i], duration = 2, demand = 1 } end)
      local before = plsat.memory()
      local built = { plsat.no_overlap(tasks), plsat.cumulative(tasks, 2), plsat.circuit(starts),
        plsat.inverse(starts, starts), plsat.all_different(starts) }
      return plsat.memory() - before, built
    end
    assert.is_true(bytes(20000) < 20 * bytes(2000))
  end)

  it("prints by its name", function()
    assert.equal("circuit({a, b})", tostring(plsat.circuit { a, b }))
    assert.equal("-all_different({a, b + 1})", tostring(-plsat.all_different { a, b + 1 }))
    assert.equal("one_of({a, b}, {...})", tostring(plsat.one_of({ a, b }, { { 1, 2 } })))
    assert.equal("graph:reaches(2, 4)", tostring(grid(2, plsat.vars(4)):reaches(2, 4)))
    assert.equal("directed graph of 2 nodes and 1 edges",
      tostring(plsat.graph { nodes = 2, edges = { { 1, 2 } }, directed = true }))
  end)

  it("names the index and the field of what is malformed", function()
    local task, rules = { start = a, duration = 1, demand = 1 },
      { start = 1, accept = {}, moves = { { 1, 1, 1 }, { 1, "a", 1 } } }
    for message, call in pairs {
      ["integer expected for 'duration' of task 2, got nil"] =
        { plsat.no_overlap, { task, { start = a, length = 1 } } },
      ["task expected at index 1, got 3"] = { plsat.no_overlap, { 3 } },
      ["non-negative number expected for 'demand' of task 1, got -1"] =
        { plsat.cumulative, { { start = a, duration = 1, demand = -1 } }, 1 },
      ["integer expected, got nil"] = { plsat.cumulative, { task } },
      ["formula expected for 'present' of task 1, got boolean"] =
        { plsat.no_overlap, { { start = a, duration = 1, present = true } } },
      ["task 1 has the field 'presnet'; did you mean 'present'?"] =
        { plsat.no_overlap, { { start = a, duration = 1, presnet = x } } },
      ["integer expected for 'height' of box 1, got 1.5"] =
        { plsat.no_overlap_2d, { { x = a, y = b, width = 1, height = 1.5 } } },
      ["unknown field 'partly'; known: partial"] = { plsat.circuit, { a }, { partly = true } },
      ["the list has 2 items, and the first has 1"] = { plsat.inverse, { a }, { a, b } },
      ["whole number expected for 'value' of move 2, got string"] = { plsat.regular, { a }, rules },
      ["state expected for 'start', got nil"] = { plsat.regular, { a }, { accept = {}, moves = {} } },
      ["node from 1 to 2 expected for 'to' of edge 2, got 3"] =
        { plsat.graph, { nodes = 2, edges = { { 1, 2 }, { 1, 3 } } } },
      ["formula expected for 'formula' of edge 1, got 7"] = { plsat.graph, { nodes = 2, edges = { { 1, 2, 7 } } } },
      ["unknown field 'from' of edge 1"] = { plsat.graph, { nodes = 2, edges = { { from = 1 } } } },
      ["formula expected at index 2 of 'nodes', got plsat.integer"] = { plsat.graph, { nodes = { x, a }, edges = {} } },
      ["node from 1 to 9 expected, got 0"] = { grid(3, 9).reaches, grid(3, 9), 1, 0 },
    } do
      assert.matches(message, select(2, pcall(table.unpack(call))), 1, true)
    end
  end)
end)
