local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

local hard, placed, apart = logic.pigeons(13)
math.randomseed(13)
local no_shortage = plsat.from_dimacs(logic.clauses(500, 2400)) -- `explain` would count the pigeons at once

for _, solver in ipairs(plsat.solvers()) do
  describe("limits on " .. solver, function()
    local limits = { timeout = { timeout = 0.02 }, conflicts = { conflicts = 50 } }
    limits.memory = { memory = 50000 }
    limits.interrupted = { on_progress = function() return false end }

    for reason, options in pairs(limits) do
      options.solver = solver
      it("stop every kind of call, which then says " .. reason, function()
        assert.same({ nil, reason }, { plsat.solve(hard, options) })
        assert.same({ nil, reason }, { plsat.sat(hard, options) })
        assert.same({ nil, reason, reason }, { plsat.maximize(placed, hard, options) })
        assert.same({ nil, reason }, { plsat.backbone(hard, placed, options) })
        assert.same({ nil, reason }, { plsat.explain({ no_shortage }, options) })
        assert.same({ nil, reason }, { plsat.sample(hard, options) })
        assert.same({ nil, reason }, { plsat.count_models(hard, options) })
        local models = plsat.models(hard, nil, options)
        assert.same({ nil, reason }, { models() })
        assert.equal(reason, models:status())
      end)
    end

    it("leave the best model so far, and bind nothing", function()
      local cnf = plsat.cnf(apart)
      local best, model, status = plsat.maximize(placed, cnf, { conflicts = 300, solver = solver })
      assert.same({ best, true, "conflicts" }, { model:number(placed), model[apart], status })
      assert.is_true(plsat.sat(cnf, { assume = { -placed[#placed] } }))
    end)

    it("count conflicts closely", function()
      local s <close> = plsat.solver { solver = solver }
      s:add(hard):solve { conflicts = 100 }
      assert.near(100, s:stats().conflicts, 5)
    end)

    it("let a coroutine yield without changing the answer", function()
      math.randomseed(12)
      local cnf, vars = plsat.from_dimacs(logic.clauses(200, 810))
      local step = coroutine.wrap(function() return plsat.solve(cnf, { yield_every = 0, solver = solver }) end)
      local yields, model = 0, step()
      while not model do yields, model = yields + 1, step() end
      assert.is_true(yields > 3)
      assert.same(plsat.solve(cnf, { solver = solver }):bits(vars), model:bits(vars))
    end)
  end)
end

describe("a limit on memory", function()
  it("is for one call, whatever is held already, and leaves its session usable", function()
    local ballast, s <close> = plsat.vars(100000), plsat.solver():add(apart)
    assert.is_true(plsat.sat(ballast[1], { memory = 100000 }))
    assert.same({ nil, "memory" }, { s:solve { memory = 10000, assume = { placed[1] } } })
    assert.is_true(s:solve { assume = { placed[1] }, memory = 256e6 }[placed[1]])
  end)

  it("does not count what others take while the call is paused", function()
    local kept, step = {}, coroutine.wrap(plsat.solve)
    local model, reason = step(hard, { memory = 4e6, conflicts = 1000, yield_every = 0 })
    while not reason do
      kept[#kept + 1] = #kept < 3 and plsat.vars(100000) or nil
      model, reason = step()
    end
    assert.same({ nil, "conflicts", 3 }, { model, reason, #kept })
  end)

  it("leaves the best model so far", function()
    local result = plsat.maxsat { hard = apart, soft = placed, memory = 1e6 }
    assert.same({ "feasible", "memory", true }, { result.status, result.reason, result.model[apart] })
  end)

  it("stops reading, building and clausifying too", function()
    local small = { memory = 30000 }
    assert.same({ nil, "memory" }, { plsat.cnf(hard, small) })
    assert.same({ nil, "memory" }, { plsat.parse(("1 2 3 0\n"):rep(100000), small) })
    local declarations = {}
    for i = 1, 2000 do declarations[i] = ("var 1..9: x%d;\n"):format(i) end
    local text = "array [1..1] of int: a = [1];" .. table.concat(declarations) .. "solve satisfy;"
    local outcomes = {}
    for limit = 50000, 1500000, 50000 do outcomes[select(2, plsat.parse(text, { memory = limit })) or "read"] = true end
    assert.same({ memory = true, read = true }, outcomes)
  end)
end)

describe("progress", function()
  it("has the time, the conflicts and bounds that hold", function()
    local bits, reports = plsat.vars(8), {}
    local function record(report) table.insert(reports, report) end
    local best = plsat.maximize(bits, plsat.number(bits):le(201), { on_progress = record })
    assert.same({ 201, 201 }, { best, reports[#reports].lower_bound })
    for _, p in ipairs(reports) do
      assert.is_true(p.elapsed >= 0 and p.conflicts >= 0 and p.lower_bound <= 201 and p.upper_bound >= 201)
      assert.matches("^[%d.]+ s, conflicts %d+, lower_bound %d+, upper_bound %d+$", tostring(p))
    end
  end)

  it("goes to any callable, and has no bounds for an objective that is too wide for them", function()
    local bits, texts = plsat.vars(130), {}
    local record = setmetatable({}, { __call = function(_, report) table.insert(texts, tostring(report)) end })
    assert.equal(1, (plsat.minimize(bits, plsat.any(bits), { on_progress = record })))
    assert.matches("^[%d.]+ s, conflicts %d+$", texts[#texts])
  end)

  it("passes an error on untouched, and the session goes on", function()
    local s <close>, thrown = plsat.solver():add(hard), {}
    local co = coroutine.create(function() s:solve { on_progress = function() error(thrown) end } end)
    assert.equal(thrown, select(2, coroutine.resume(co)))
    assert.same({ nil, "conflicts" }, { s:solve { conflicts = 1 } })
  end)

  it("reaches a listing whose models come quickly, which also yields", function()
    local vars, reports, yields = plsat.vars(50), {}, 0
    local function record(report) return table.insert(reports, report.elapsed) or #reports < 2 end
    local listing = plsat.models(plsat.at_least(2, vars), vars,
      { on_progress = record, yield_every = 0.01, timeout = 60 })
    local step = coroutine.wrap(function()
      while listing() do end
      return true
    end)
    while not step() do yields = yields + 1 end
    assert.same({ "interrupted", true, true }, { listing:status(), reports[2] > reports[1], yields > 0 })
  end)

  it("may yield, and may solve something else", function()
    local step = coroutine.wrap(function()
      return plsat.sat(hard, { on_progress = function() return coroutine.yield(plsat.sat(plsat.var())) end })
    end)
    assert.is_true(step())
    assert.same({ nil, "interrupted" }, { step(false) })
  end)
end)

describe("a long solve", function()
  it("is stopped by a watchdog hook, which keeps its count", function()
    local co = coroutine.create(plsat.solve)
    debug.sethook(co, function() error "watchdog" end, "", 1000000)
    local _, message = coroutine.resume(co, hard)
    local _, _, count = debug.gethook(co)
    debug.sethook(co) -- LuaJIT has one hook for all its threads
    assert.same({ "watchdog", 1000000 }, { message:match "watchdog", count })
  end)

  it("ignores yield_every where it cannot yield", function()
    assert.equal("timeout", (("x"):gsub("x", function()
      return (select(2, plsat.solve(hard, { yield_every = 0, timeout = 0.01 })))
    end)))
  end)
end)

describe("the module", function()
  it("writes nothing to the host's output", function()
    local folder <close> = shell.folder()
    local script = shell.write(folder / "quiet.lua", [[
      package.path = "spec/?.lua"
      local plsat, logic = require "plsat", require "support.logic"
      local hard, placed, apart = logic.pigeons(6)
      for _, solver in ipairs { { command = { ... } }, table.unpack(plsat.solvers()) } do
        assert(plsat.sat(hard, { solver = solver }) == false)
        assert(not plsat.solver { solver = solver }:add(placed[1], -placed[1], 0):solve())
        assert(plsat.maxsat { hard = apart, soft = placed, solver = solver }.cost == 1)
      end
      assert(#plsat.parse("p cnf 1 5\n2 0").warnings == 2 and not plsat.read "no such file")
    ]])
    assert.same({ "", 0, "" }, { shell.run(shell.lua .. " " .. script .. " " .. shell.quote(shell.solver[1])) })
  end)

  it("ignores what the environment asks of CaDiCaL", function()
    local folder <close> = shell.folder()
    local script = shell.write(folder / "two.lua", [[
      local plsat = require "plsat"
      local options, x = { solver = plsat.solvers()[2] }, plsat.var()
      local one, two = plsat.solver(options):add(x), plsat.solver(options):add(-x)
      assert(one:solve()[x] and not two:solve()[x])
    ]])
    local settings = ("CADICAL_API_TRACE=%s CADICAL_VERBOSE=2 CADICAL_QUIET=0 "):format(folder / "trace")
    assert.same({ "", 0, "" }, { shell.run(settings .. shell.lua .. " " .. script) })
    assert.same({ script }, shell.list(folder / "*"))
  end)

  it("exports only luaopen_plsat, and does not link Lua #posix", function()
    local module = shell.quote(shell.build .. "/plsat.so")
    assert.matches("^%x+ T luaopen_plsat\n$", (shell.run("nm -D --defined-only " .. module)))
    local needed = shell.run("readelf -d " .. module)
    assert.same({ true, false }, { needed:find "libc.so" ~= nil, needed:find "liblua" ~= nil })
  end)
end)
