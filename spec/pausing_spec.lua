-- Yielding and closing, which each Lua does in its own way. This file has only syntax that all of them know.
local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

local hard, placed = logic.pigeons(12)

-- Gives how often it yielded, and what it returned.
local function run(action)
  local thread, yields = coroutine.create(action), 0
  while true do
    local results = table.pack(assert(coroutine.resume(thread)))
    if coroutine.status(thread) == "dead" then return yields, table.unpack(results, 2, results.n) end
    yields = yields + 1
  end
end

describe("yield_every", function()
  local function options() return { yield_every = 0, conflicts = 300 } end

  for name, call in pairs {
    solve = function() return plsat.solve(hard, options()) end,
    maximize = function() return plsat.maximize(placed, hard, options()) end,
    sample = function() return plsat.sample(hard, options()) end,
    count_models = function() return plsat.count_models(hard, options()) end,
    explain = function() return plsat.explain({ hard }, options()) end,
    backbone = function() return plsat.backbone(hard, nil, options()) end,
    partialMaxSat = function() return plsat.partialMaxSat(hard, placed, options()) end,
    ["a session"] = function() return plsat.solver(options()):add(hard):solve() end,
    ["a listing"] = function() return plsat.models(hard, nil, options())() end,
  } do
    it("pauses " .. name .. ", which gives just what it gives unpaused", function()
      local paused = table.pack(run(call))
      assert.is_true(paused[1] > 1)
      assert.same(table.pack(call()), table.pack(table.unpack(paused, 2, paused.n)))
      assert.equal("conflicts", paused[3])
    end)
  end

  it("keeps one clock for all the calls of a coroutine", function()
    local x = plsat.var()
    local s = plsat.solver { yield_every = 0.002 }:add(x)
    local function wait()
      local began = os.clock()
      repeat until os.clock() - began > 0.003
    end
    local yields = run(function()
      for _ = 1, 5 do
        assert(s:solve()) -- far too short to pause by itself
        wait()
      end
    end)
    assert.is_true(yields >= 4)
    assert.equal(0, (run(function() return plsat.sat(x, { yield_every = 60 }) end)))
  end)

  it("does not charge a short call for a yield that earlier work has made due", function()
    local x = plsat.var()
    local function wait(seconds)
      local began = os.clock()
      repeat until os.clock() - began > seconds
    end
    local step = coroutine.wrap(function()
      plsat.sat(x, { yield_every = 0.1 })
      wait(0.11)
      return plsat.sat(x, { yield_every = 0.1, timeout = 0.1 })
    end)
    assert.is_nil((step()))
    wait(0.11)
    assert.is_true(step())
  end)

  for name, around in pairs {
    pcall = function(action) return select(2, assert(pcall(action, hard, options()))) end,
    ["a `for`"] = function()
      local listing = plsat.models(hard, nil, options())
      for _ in listing do end
      return nil, listing:status()
    end,
  } do
    it("pauses inside " .. name .. ", or else is ignored, in Lua 5.1", function()
      local yields, _, reason = run(function() return around(plsat.solve) end)
      assert.same({ require "support.features".after_5_1, "conflicts" }, { yields > 0, reason })
    end)
  end

  it("is ignored in a coroutine that is inside a C function", function()
    assert.same({ 0, "conflicts", 1 }, { run(function()
      return ("x"):gsub("x", function() return (select(2, plsat.solve(hard, options()))) end)
    end) })
  end)

  it("works in a coroutine that a finalizer resumes", function()
    local thread, resumed = coroutine.create(plsat.solve), false
    assert(coroutine.resume(thread, hard, options()))
    setmetatable({}, { __gc = function() resumed = coroutine.resume(thread) end })
    collectgarbage()
    assert.is_true(resumed)
    local results
    repeat results = { coroutine.resume(thread) } until coroutine.status(thread) == "dead"
    assert.same({ true, nil, "conflicts" }, results)
  end)

  it("lets FlatZinc be built in slices, and refused in the last", function()
    local lines = {}
    for i = 1, 1000 do lines[i] = ("var 1..9: x%d;"):format(i) end
    local text = table.concat(lines, "\n") .. "\nconstraint int_le(x1, y); solve satisfy;"
    local yields, _, message = run(function() return plsat.parse(text, { yield_every = 0 }) end)
    assert.same({ true, "(text):1001: 'y' has not been declared" }, { yields >= 10, message })
  end)

  it("leaves an error that comes after a pause at the caller's line", function()
    local thread = coroutine.create(load([[local plsat, options = ...
      local _ = plsat.solve(plsat.var(), options)]], "=user"))
    local _, message = coroutine.resume(thread, plsat, { yield_every = 0, solver = { command = { "no-such-solver" } } })
    while coroutine.status(thread) == "suspended" do _, message = coroutine.resume(thread) end
    assert.matches("^user:2: no%-such%-solver", message)
  end)
end)

describe("a callback in a coroutine", function()
  it("passes values both ways as it yields", function()
    local step = coroutine.wrap(function()
      return plsat.sat(hard, { on_progress = function() return select(3, coroutine.yield(1, nil, 3)) end })
    end)
    assert.same({ 1, nil, 3 }, { step() })
    assert.same({ 1, nil, 3 }, { step(false, false, true) })
    assert.same({ nil, "interrupted" }, { step(true, true, false) })
  end)

  it("runs in that coroutine #after_5_1", function()
    local seen
    local thread = coroutine.create(plsat.sat)
    coroutine.resume(thread, hard, { on_progress = function() seen = coroutine.running() return false end })
    assert.equal(thread, seen)
  end)

  it("that never stops calling is a stack overflow, not a crash", function()
    local bits = plsat.vars(2)
    local function again() plsat.maximize(bits, 1, { on_progress = again }) end
    assert.matches("overflow", select(2, coroutine.resume(coroutine.create(again))))
  end)
end)

describe("without to-be-closed values", function()
  it("a listing is closed by its method, and its session goes on", function()
    local vars = plsat.vars(3)
    local s = plsat.solver():add(plsat.any(vars))
    local listing = s:models(vars)
    assert.is_truthy(listing())
    listing:close()
    listing:close()
    assert.same({ "interrupted", nil }, { listing:status(), listing() })
    assert.equal(7, s:count_models())
  end)

  it("a call lets go of its solver as it returns, with the collector stopped", function()
    local folder = shell.folder()
    local script = shell.write(folder / "held.lua", [[
      local plsat = require "plsat"
      local f = plsat.exactly(100, plsat.vars(200))
      plsat.sat(f)
      local before = plsat.memory()
      collectgarbage "stop"
      for _ = 1, 20 do assert(plsat.sat(f)) end
      print(plsat.memory() < before + 100000)
    ]])
    assert.same({ "true\n", 0, "" }, { shell.run(shell.lua .. " " .. script) })
  end)

  it("`div` rounds down, with a number on either side", function()
    local a = plsat.int(-7, -7)
    local model = plsat.solve(1)
    assert.same({ -4, 3, -2 }, { model[a:div(2)], model[plsat.div(a, -2)], model[plsat.div(8, a)] })
  end)
end)
