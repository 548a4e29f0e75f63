-- Makes an older Lua enough like 5.4 to run the specs, the examples and the manual. It changes nothing
-- that plsat sees: its own scripts use no global, and are not loaded through these functions.
-- luacheck: ignore 111 113 121 122 142 143
if _VERSION >= "Lua 5.4" then return end

local lower = require "support.lowering"
local native_load = loadstring or load

local function add_library()
  for library, added in pairs { [table] = "table", [string] = "string" } do
    for name, value in pairs(require("compat53." .. added)) do library[name] = library[name] or value end
  end
  utf8 = require "compat53.utf8"
  table.unpack = table.unpack or unpack
  table.pack = table.pack or function(...) return { n = select("#", ...), ... } end

  -- As plsat takes and gives them here.
  math.mininteger, math.maxinteger = "-9223372036854775808", "9223372036854775807"
  function math.tointeger(x) return x % 1 == 0 and x or nil end
  function math.type(x) return type(x) == "number" and (x % 1 == 0 and "integer" or "float") or nil end

  local random = math.random
  function math.random(low, high) -- past 31 bits too
    if not low then return random() end
    if not high then low, high = 1, low end
    return low + math.floor(random() * (high - low + 1))
  end
end

local function bitwise(on_bits)
  return function(a, b)
    local result, bit = 0, 1
    while a > 0 or b > 0 do
      result = result + (on_bits(a % 2, b % 2) and bit or 0)
      a, b, bit = math.floor(a / 2), math.floor(b / 2), 2 * bit
    end
    return result
  end
end

-- On plsat's values, each is what the manual says to write instead.
local function add_operators()
  local function either(on_numbers, on_values)
    return function(a, b) return (tonumber(a) and tonumber(b) and on_numbers or on_values)(a, b) end
  end
  local function named(name) return function(a, b) return require "plsat"[name](a, b) end end

  operators = {
    band = either(bitwise(function(a, b) return a + b == 2 end), function(a, b) return a * b end),
    bor = either(bitwise(function(a, b) return a + b > 0 end), function(a, b) return a + b end),
    bxor = either(bitwise(function(a, b) return a ~= b end), named "xor"),
    shr = either(function(a, b) return math.floor(a / 2 ^ b) end, named "implies"),
    idiv = either(function(a, b) return math.floor(a / b) + 0 end, named "div"),
    bnot = function(a) return -a end,
    shl = function(a, b) return math.abs(a * 2 ^ b) > 2 ^ 53 and ("%.0f"):format(a * 2 ^ b) or a * 2 ^ b end,
  }
end

local function add_what_5_2_has()
  function load(text, name, _, environment)
    local chunk, why_not = native_load(text, name)
    return chunk and setfenv(chunk, environment or _G), why_not
  end

  if not jit then
    local format, native_xpcall = string.format, xpcall
    function string.format(form, ...) -- `%s` takes any value
      local values = table.pack(...)
      for i = 1, values.n do values[i] = type(values[i]) == "number" and values[i] or tostring(values[i]) end
      return format(form, table.unpack(values, 1, values.n))
    end
    function xpcall(f, handler, ...)
      local values = table.pack(...)
      return native_xpcall(function() return f(table.unpack(values, 1, values.n)) end, handler)
    end
  end

  local native_setmetatable = setmetatable
  function setmetatable(object, metatable) -- only a userdata can have a finalizer
    if metatable and rawget(metatable, "__gc") then
      metatable.proxy = newproxy(true)
      getmetatable(metatable.proxy).__gc = function() metatable.__gc(object) end
    end
    return native_setmetatable(object, metatable)
  end
end

if _VERSION < "Lua 5.3" then
  add_library()
  add_operators()
end
if _VERSION < "Lua 5.2" then add_what_5_2_has() end

local function contents(path)
  local file, why_not = io.open(path, "rb")
  if not file then return nil, why_not end
  return file:read "*a", file:close()
end

-- Parsing is slow, so the build's folder keeps the last source of each name, followed by its lowering.
local function lower_once(name, source)
  local build = os.getenv "PLSAT_BUILD"
  if not build or _VERSION >= "Lua 5.3" then return lower(source) end
  local path, key = build .. "/lowered_" .. name, source .. "\0"
  local kept = contents(path)
  if kept and kept:sub(1, #key) == key and kept:sub(-1) == "\0" then return kept:sub(#key + 1, -2) end

  local lowered, file = lower(source), assert(io.open(path, "wb"))
  file:write(key .. lowered .. "\0")
  file:close()
  return lowered
end

function loadfile(path)
  local source, why_not = contents(path)
  if not source then return nil, why_not end
  return native_load(lower_once(path:match "[^/]*$", source), "@" .. path)
end

function dofile(path) return assert(loadfile(path))() end

-- The system's own modules need no lowering.
table.insert(package.searchers or package.loaders, 2, function(name)
  for template in package.path:gmatch "[^;]+" do
    local chunk = not template:find "^/usr/" and loadfile((template:gsub("%?", (name:gsub("%.", "/")))))
    if chunk then return chunk end
  end
end)
