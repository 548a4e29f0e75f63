local plsat = require "plsat"
local shell = require "support.shell"

local library = shell.build .. "/libplsat.so"

local declared = {}
for name in shell.read("src/plsat.h"):gsub("//[^\n]*", ""):gmatch "(plsat_[%w_]+)%([^*]" do declared[name] = true end

local x = plsat.var()

-- Each type has a value, and the prefix that its methods have in C.
local types = {
  Formula = { x, "plsat_" },
  Integer = { plsat.int(1, 2), "plsat_" },
  Graph = { plsat.graph { nodes = 0, edges = {} }, "plsat_graph_" },
  Calendar = { plsat.calendar {}, "plsat_calendar_" },
  Routes = { plsat.routes { distance = { { 0 } }, vehicles = {}, visits = {} }, "plsat_routes_" },
  Cnf = { plsat.cnf(x), "plsat_cnf_" },
  Model = { plsat.solve(x), "plsat_model_" },
  Solver = { plsat.solver(), "plsat_session_" },
  Models = { plsat.models(x), "plsat_call_" },
  Problem = { plsat.parse "p cnf 0 0", "plsat_problem_" },
}

-- An exception gives its reason, and then the function that C has in its place, if there is one.
local exceptions = {
  functions = {
    pool = { "It is a Lua table that makes variables as it is indexed." },
    hint = { "It walks two Lua tables.", "plsat_call_set_hint_values" },
    lexicographic = { "C passes a list of objectives.", "plsat_minimize_call" },
    loads = { "It is a Lua script." },
    partialMaxSat = { "It is a Lua script.", "plsat_maxsat" },
    pareto = { "It is a Lua script." },
    ranked = { "It is a Lua script." },
    cnf = { "The plain name is the type's.", "plsat_cnf_new" },
    solver = { "C calls it a session.", "plsat_session_new" },
  },
  methods = {
    ["Solver:pareto"] = { "It is a Lua script." },
    ["Solver:ranked"] = { "It is a Lua script." },
    ["Solver:close"] = { "C frees what Lua closes.", "plsat_session_free" },
    ["Models:close"] = { "C frees what Lua closes.", "plsat_call_free" },
    ["Models:status"] = { "Each run of a listing returns its status.", "plsat_run" },
  },
  options = {
    yield_every = { "C has no coroutines, so the caller asks for each slice.", "plsat_advance" },
    hard = { "It is an argument.", "plsat_explain" },
    soft = { "It is an argument.", "plsat_maxsat" },
    format = { "It is an argument.", "plsat_read" },
  },
}

-- `expected` gives the name in C for each name in Lua. Returns a sorted list of complaints.
local function mismatches(expected, excepted)
  local found = {}
  for name, in_c in pairs(expected) do
    if not declared[in_c] and not excepted[name] then found[#found + 1] = name .. " needs " .. in_c end
  end
  for name, exception in pairs(excepted) do
    if not expected[name] or declared[expected[name]] or exception[2] and not declared[exception[2]] then
      found[#found + 1] = "the exception for " .. name .. " is stale"
    end
  end
  table.sort(found)
  return found
end

describe("plsat.h", function()
  it("has each function of the module", function()
    local expected = {}
    for name, value in pairs(plsat) do
      if type(value) == "function" then expected[name] = "plsat_" .. name end
    end
    -- The paper's functions have these names, and take neither a formula nor a call's options.
    for _, name in ipairs { "solve", "sat", "minimize", "maximize" } do expected[name] = expected[name] .. "_call" end
    assert.same({}, mismatches(expected, exceptions.functions))
  end)

  it("has each method of each type #after_5_1", function()
    local expected = {}
    for type_name, about in pairs(types) do
      local index = debug.getmetatable(about[1]).__index
      for name in pairs(type(index) == "table" and index or select(2, debug.getupvalue(index, 2))) do
        expected[type_name .. ":" .. name] = about[2] .. name
      end
    end
    for _, name in ipairs { "Solver:solve", "Solver:minimize", "Solver:maximize" } do
      expected[name] = expected[name] .. "_call"
    end
    assert.same({}, mismatches(expected, exceptions.methods))
  end)

  it("has each option of each call", function()
    local unknown, expected = { unknown = true }, {}
    for _, call in ipairs {
      { plsat.solve, x, unknown },
      { plsat.minimize, { x }, x, unknown },
      { plsat.maxsat, unknown },
      { plsat.relax, {}, unknown },
      { plsat.explain, {}, unknown },
      { plsat.backbone, x, { x }, unknown },
      { plsat.domains, x, { x }, unknown },
      { plsat.models, x, { x }, unknown },
      { plsat.count_models, x, { x }, unknown },
      { plsat.sample, x, { x }, unknown },
      { plsat.cnf, x, unknown },
      { plsat.parse, "", unknown },
      { plsat.write, "unwritten.opb", x, unknown },
    } do
      local _, message = pcall(table.unpack(call))
      for name in assert(message:match "known: (.*)", message):gmatch "[%w_]+" do
        expected[name] = "plsat_call_set_" .. name
      end
    end
    assert.same({}, mismatches(expected, exceptions.options))
  end)

  it("has no function that the C tests leave out", function()
    local tests, missing = shell.run "cat spec/c/api_test.c spec/c/api/*", {}
    for name in pairs(declared) do
      -- A macro of the brute-force test pastes the names of a call and of its twin on a session.
      local pasted = "ASK[%u_]*%(" .. name:gsub("^plsat_", ""):gsub("^session_", "") .. "[,)]"
      if not (tests:find(name .. "%f[^%w_]") or tests:find(pasted)) then missing[#missing + 1] = name end
    end
    assert.same({}, missing)
  end)
end)

describe("libplsat.so #loadable", function()
  it("exports exactly the functions of plsat.h", function()
    local exported = {}
    for name in shell.run("nm -D --defined-only " .. shell.quote(library)):gmatch "%x+ %a (%S+)" do
      exported[name] = true
    end
    assert.same(declared, exported)
  end)

  -- By Smith's rule the best order is that of duration over weight: the second job, the fourth, the first, the third.
  it("solves a weighted schedule for LuaJIT's FFI, which reads the header as it is", function()
    local command = "luajit spec/support/ffi_schedule.lua src/plsat.h %s 3:2 1:4 5:1 2:3"
    local cost = 4 * 1 + 3 * 3 + 2 * 6 + 1 * 11
    assert.same({ cost .. ": 3 0 6 1", 0, "" }, { shell.run(command:format(shell.quote(library))) })
  end)
end)
