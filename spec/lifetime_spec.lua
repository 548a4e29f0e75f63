-- Under ASan these also show that nothing is used after it is freed, and that nothing leaks.
local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

local hard, placed, apart = logic.pigeons(12)

local function paused(action)
  local thread = coroutine.create(action)
  for _ = 1, 3 do assert(coroutine.resume(thread, { yield_every = 0 })) end
  assert.equal("suspended", coroutine.status(thread))
  return thread
end

local function settled_memory()
  collectgarbage()
  plsat.memory()
  return plsat.memory()
end

describe("a coroutine that is dropped in mid-call", function()
  local rows = ("+1 left +2 right +1 x7 >= 2;\n"):rep(20000)

  for name, action in pairs {
    solve = function(options) plsat.solve(hard, options) end,
    maximize = function(options) plsat.maximize(placed, plsat.cnf(apart), options) end,
    maxsat = function() plsat.maxsat { hard = apart, soft = placed, yield_every = 0 } end,
    explain = function(options) plsat.explain({ hard, placed[1] }, options) end,
    relax = function() plsat.relax(placed, { hard = apart, yield_every = 0 }) end,
    backbone = function(options) plsat.backbone(hard, placed, options) end,
    models = function(options) plsat.solver():add(hard):models(placed, options)() end,
    cnf = function(options) plsat.cnf(plsat.exactly(100, plsat.vars(300)), options) end,
    parse = function(options) plsat.parse(rows .. "* a string that only this call holds", options) end,
    write = function(options)
      plsat.write("never/" .. ("made/"):rep(20) .. "a.cnf", plsat.exactly(100, plsat.vars(300)), options)
    end,
  } do
    it("gives back all that " .. name .. " held", function()
      paused(action) -- so that the graph's tables have grown
      local before = settled_memory()
      for _ = 1, 5 do
        paused(action)
        assert.is_true(settled_memory() <= before)
      end
    end)
  end

  it("lets go of its session without a call to collectgarbage", function()
    local s <close> = plsat.solver():push():add(hard)
    paused(function(options) s:solve(options) end)
    setmetatable({}, { __gc = function() plsat.cnf(hard) end }) -- so that memory does not shrink
    assert.is_truthy(s:pop():solve())
  end)

  it("does not keep other formulas from being collected while it waits", function()
    local thread, x = paused(function(options) plsat.parse(rows, options) end), plsat.var()
    local function churn()
      for _ = 1, 20000 do local _ = x ~ plsat.var() end
      return settled_memory()
    end
    local first = churn()
    for _ = 1, 5 do assert.is_true(churn() <= first * 1.5) end
    assert.equal("suspended", coroutine.status(thread))
  end)
end)

describe("a finalizer", function()
  it("may finish a call on a cnf that is finalized right after it", function()
    local n, step = plsat.int(0, 40), nil
    do
      local cnf = plsat.cnf(n:ne(40) * n:ne(39))
      setmetatable({}, { __gc = function()
        step = coroutine.wrap(function() return plsat.maximize(n, cnf, { on_progress = coroutine.yield }) end)
        step()
      end })
    end
    settled_memory()
    local best
    repeat best = step() until math.type(best)
    assert.equal(38, best)
  end)

  it("gets an error from what has been finalized before it", function()
    local kept = setmetatable({}, { __gc = function(self) self.back[1] = self end })
    local back = {}
    kept.back, kept.cnf, kept.solver, kept.model = back, plsat.cnf(placed[1]), plsat.solver(), plsat.solve(1)
    kept.thread = paused(function(options) plsat.sat(hard, options) end)
    kept = nil -- luacheck: ignore
    collectgarbage()
    assert.error_matches(function() plsat.sat(back[1].cnf) end, "has been collected")
    assert.error_matches(function() return back[1].model[placed[1]] end, "has been collected")
    assert.error_matches(function() back[1].solver:solve() end, "closed solver")
    assert.matches("has been collected", select(2, coroutine.resume(back[1].thread)))
  end)

  it("may use the module as the state closes, and gets an error once it has", function()
    local folder <close> = shell.folder()
    local script = shell.write(folder / "late.lua", [[
      package.loaded.plsat = nil
      local plsat, made = nil, {}
      last = setmetatable({}, { __gc = function()
        print(tostring((select(2, pcall(made.listing)))):match "closed with its state")
        local _ <close> = made.solver
      end })
      plsat = require "plsat"
      first = setmetatable({}, { __gc = function()
        local n = plsat.int(1, 9)
        made.solver = plsat.solver():add(n:gt(6))
        made.listing, made.problem = made.solver:models { n }, plsat.parse "p cnf 1 1\n1 0"
        print(made.listing()[n] > 6, made.problem:solve().status)
      end })
    ]])
    local output, status, complaint = shell.run(shell.lua .. " " .. script)
    assert.same({ 0, "" }, { status, complaint })
    assert.matches("^true\toptimal\n", output)
    -- The plsat command, which is the interpreter of a sanitized build, has opened the module earlier.
    if not shell.lua:find "/plsat'$" then assert.matches("\nclosed with its state\n$", output) end
  end)
end)

describe("garbage", function()
  for mode, tag in pairs { incremental = "", generational = " #closing" } do
    it("does not pile up under the " .. mode .. " collector" .. tag, function()
      local folder <close> = shell.folder()
      local script = shell.write(folder / "churn.lua", [[
        if _VERSION >= "Lua 5.4" then collectgarbage(...) end
        local plsat, peak = require "plsat", 0
        local n = plsat.int(0, 3)
        for i = 1, 200000 do
          local _ = n:eq(i % 4) >> plsat.var()
          peak = math.max(peak, collectgarbage "count")
        end
        print(peak < 2048)
      ]])
      assert.equal("true\n", (shell.run(("%s %s %s"):format(shell.lua, script, mode))))
    end)
  end
end)
