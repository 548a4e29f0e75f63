-- Every kind of call that can pause, for the benchmark of slices.
local plsat = require "plsat"

---@class SliceCall
---@field name string
---@field prepare fun(model: SliceModel, options: table): function?
---@field is_cadical? boolean whether CaDiCaL is its solver
---@field is_slow_to_prepare? boolean whether preparing it runs another call to the end

--- Each call is prepared first, which is not measured. That gives the function to measure, or nothing if the call does
--- not apply. `options` has the timeout and `yield_every`, and may be added to.
---@type SliceCall[]
local calls = {}

---@param name string
---@param prepare fun(model: SliceModel, options: table): function?
---@return SliceCall
local function define(name, prepare)
  calls[#calls + 1] = { name = name, prepare = prepare }
  return calls[#calls]
end

---@param m SliceModel
---@param weight fun(i: integer): number|string
---@return plsat.Soft[]
local function soft(m, weight)
  local items = {}
  for i, bit in ipairs(m.bits) do items[i] = { i % 2 == 0 and bit or -bit, weight(i) } end
  return items
end

define("solve", function(m, options) return function() plsat.solve(m.rules, options) end end)

define("minimize", function(m, options)
  options.timeout = 3 * options.timeout -- the later subsolvers take a while to get their turn
  options.on_model = function() end
  return function() plsat.minimize(m.cost, m.rules, options) end
end)

define("lexicographic", function(m, options)
  local goals = plsat.lexicographic { plsat.count { m.bits[1], m.bits[2] }, -m.cost }
  return function() plsat.maximize(goals, m.rules, options) end
end)

define("maximize_bits", function(m, options) return function() plsat.maximize(m.bits, m.rules, options) end end)

define("maxsat", function(m, options)
  options.hard, options.soft = m.rules, soft(m, function(i) return 1 + i % 17 end)
  return function() plsat.maxsat(options) end
end)

define("big_weights", function(m, options)
  options.hard, options.soft = m.rules, soft(m, function(i) return ("%d%020d"):format(1 + i % 17, i) end)
  return function() plsat.maxsat(options) end
end)

define("hint", function(m, options)
  options.hint = {}
  for i, x in ipairs(m.vars) do options.hint[i] = rawequal(x, m.bits[i]) and x or { x, (x:bounds()) } end
  return function() plsat.solve(m.rules, options) end
end)

define("search", function(m, options)
  options.search = { { over = m.vars, pick = "narrowest", try = "middle" }, strict = true }
  return function() plsat.solve(m.rules, options) end
end)

define("session", function(m, options)
  local s, began = plsat.solver { yield_every = options.yield_every }:add(m.rules), nil
  return function()
    began = os.clock()
    for i = 1, math.huge do
      local left = options.timeout - (os.clock() - began)
      if left <= 0 then return s end
      s:push():add(m.bits[i % #m.bits + 1]):solve { assume = { -m.bits[7 * i % #m.bits + 1] }, timeout = left }
      s:pop()
    end
  end
end)

define("models", function(m, options)
  return function()
    for _ in plsat.models(m.rules, m.vars, options) do end -- luacheck: ignore
  end
end)

define("count_models", function(m, options) return function() plsat.count_models(m.rules, m.vars, options) end end)
define("sample", function(m, options) return function() plsat.sample(m.rules, m.vars, options) end end)
define("backbone", function(m, options) return function() plsat.backbone(m.rules, m.bits, options) end end)

define("explain", function(m, options)
  options.hard = m.rules
  return function() plsat.explain(m.bits, options) end
end)

define("smallest", function(m, options)
  options.hard, options.smallest = m.rules, true
  return function() plsat.explain(m.bits, options) end
end)

define("domains", function(m, options) return function() plsat.domains(m.rules, m.vars, options) end end)
define("propagate", function(m, options) return function() plsat.propagate(m.rules, m.vars, options) end end)

define("uniform", function(m, options)
  options.uniform = true
  return function() plsat.sample(m.rules, m.vars, options) end
end)

define("check", function(m, options)
  local count = 0
  function options.check()
    count = count + 1
    return count % 3 == 0
  end
  return function() plsat.minimize(m.cost, m.rules, options) end
end)

define("pareto", function(m, options)
  return function()
    for _ in plsat.pareto({ plsat.count { m.bits[1], m.bits[2] }, m.cost }, m.rules, options) do end -- luacheck: ignore
  end
end)

define("ranked", function(m, options)
  local objective = plsat.count { m.bits[1], m.bits[2] }
  return function()
    for _ in plsat.ranked(objective, m.rules, m.vars, options) do end -- luacheck: ignore
  end
end)

define("relax", function(m, options)
  options.hard = m.rules
  return function() plsat.relax(m.bits, options) end
end)

define("soft_integers", function(m, options)
  options.hard, options.soft = m.rules, { cost = { m.cost, 2 }, first = m.bits[1] }
  options.gap, options.stall = 1e-9, 1000
  return function() plsat.maxsat(options) end
end)

define("saved_plan", function(m, options)
  options.hint = plsat.hint(m.vars, plsat.solve(plsat.TRUE):values(m.vars))
  return function() plsat.minimize(m.cost, m.rules, options) end
end)

define("cnf", function(m, options) return function() plsat.cnf(m.rules, options) end end)

define("proof", function(m, options)
  options.proof = m.folder / "proof.drat"
  return plsat.solvers()[2] and function() plsat.solve(m.rules, options) end
end).is_cadical = true

for _, format in ipairs { "cnf", "wcnf", "opb" } do
  ---@param m SliceModel
  local function contents(m)
    if format == "cnf" then return m.rules end
    return { hard = m.rules, soft = soft(m, function(i) return 1 + i % 17 end) }
  end

  define("write_" .. format, function(m, options)
    local written = contents(m)
    return function() plsat.write(m.folder / ("written." .. format), written, options) end
  end)

  define("read_" .. format, function(m, options)
    local path = m.folder / ("read." .. format .. ".gz")
    if not plsat.write(path, contents(m), { timeout = options.timeout }) then return end
    return function()
      local problem = plsat.read(path, options)
      return problem
    end
  end).is_slow_to_prepare = true
end

for _, decompose in ipairs { false, true } do
  define(decompose and "write_fzn_decomposed" or "write_fzn", function(m, options)
    options.decompose = decompose
    return function() plsat.write(m.folder / "written.fzn", { hard = m.rules, minimize = m.cost }, options) end
  end)
end

define("cadical", function(m, options)
  options.solver = "cadical"
  return plsat.solvers()[2] and function() plsat.solve(m.rules, options) end
end).is_cadical = true

return calls
