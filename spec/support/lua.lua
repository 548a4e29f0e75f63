-- Runs a script of Lua 5.4 under this interpreter: lua5.1 spec/support/lua.lua SCRIPT [ARGUMENT]...
local path = package.path
package.path = arg[0]:gsub("support/lua%.lua$", "?.lua;") .. path
require "support.older"
package.path = path

local script = assert(loadfile(arg[1]))
arg[0] = table.remove(arg, 1) -- luacheck: ignore 122
script(table.unpack(arg))
