local plsat = require "plsat"
local shell = require "support.shell"

local source = shell.read "lua/plsat.d.lua"

local function sorted_keys(t)
  local keys = {}
  for key in pairs(t) do keys[#keys + 1] = key end
  table.sort(keys)
  return keys
end

local function members(owner, pattern)
  local found = {}
  for name in owner:gmatch(pattern) do found[name] = true end
  return sorted_keys(found)
end

local function class(name) return assert(source:match("%-%-%-@class plsat%." .. name .. "%f[%W].-\n\n"), name) end

-- A type whose `__index` is a function has its methods as that function's last upvalue.
local function methods_of(value)
  local index = debug.getmetatable(value).__index
  return sorted_keys(type(index) == "table" and index or select(2, debug.getupvalue(index, 2)))
end

describe("the LuaLS definitions", function()
  local x = plsat.var()
  local values = {
    Formula = x,
    Integer = plsat.int(1, 2),
    Graph = plsat.graph { nodes = 0, edges = {} },
    Calendar = plsat.calendar {},
    Routes = plsat.routes { distance = { { 0 } }, vehicles = {}, visits = {} },
    Cnf = plsat.cnf(x),
    Model = plsat.solve(x),
    Solver = plsat.solver(),
    Models = plsat.models(x),
    Problem = plsat.parse "p cnf 0 0",
  }

  it("have exactly the module's members", function()
    assert.same(sorted_keys(plsat), sorted_keys(dofile "lua/plsat.d.lua"))
  end)

  it("have exactly the methods of each type #after_5_1", function()
    for name, value in pairs(values) do
      assert.same(methods_of(value), members(source, "function " .. name .. ":([%w_]+)"), name)
    end
  end)

  it("have exactly the options that a solving call lists", function()
    local _, message = pcall(plsat.solve, x, { unknown = true })
    assert.same(members(message:match "known: (.*)", "[%w_]+"),
      members(class "Controls" .. class "CallOptions" .. class "Options", "@field ([%w_]+)"))
  end)

  it("give a type to every parameter", function()
    for comments, name, parameters in source:gmatch "\n\n(%-%-%-.-)function ([%w_.:]+)%((.-)%)" do
      for parameter in parameters:gmatch "[^, ]+" do
        assert.is_truthy(comments:find("@param " .. parameter, 1, true), name .. ": " .. parameter)
      end
    end
  end)

  it("define every type that the scripts and the examples name", function()
    local annotations = shell.run "grep -rhE -- '^ *---@' lua examples"
    for name in annotations:gmatch "plsat%.(%u%w+)" do
      assert.is_truthy(source:find("%-%-%-@%l+ plsat%." .. name .. "%f[%W]"), name)
    end
  end)

  it("name nothing that the manual leaves out", function()
    local manual = ""
    for page in ("reference files planning interactive"):gmatch "%a+" do
      manual = manual .. shell.read("docs/" .. page .. ".md")
    end
    for name in pairs(plsat) do assert.is_truthy(manual:find("plsat%." .. name .. "%f[^%w_]"), name) end
    for name in source:gmatch "function %u%w+(:[%w_]+%()" do assert.is_truthy(manual:find(name, 1, true), name) end
  end)
end)
