-- Lets Debian's busted run on a Lua that Debian does not package: Lua 5.5, and Lua for Windows.
package.path = package.path .. ";/usr/share/lua/5.4/?.lua;/usr/share/lua/5.4/?/init.lua"

-- As much of its three C modules as it uses, when it is given a list of files.
package.loaded.system = { gettime = os.time, monotime = os.clock }
package.loaded.term = { isatty = function() return false end }
package.loaded.lfs = {
  chdir = function(folder) return folder == "." end,
  currentdir = function() return "." end,
  attributes = function(path, field)
    local file = io.open(path)
    return file and file:close() and (field and "file" or { mode = "file" }) or nil
  end,
}

-- From Lua 5.5 on, the first variable of a `for` is constant. Some of those libraries assign to one.
table.insert(package.searchers, 2, function(name)
  local path = package.searchpath(name, package.path)
  if not path or loadfile(path) then return nil end
  local source = require "support.shell".read(path)
  return assert(load(source:gsub("(for +([%w_]+)[%w_, ]- in [^\n]- do)%f[%W]", "%1 local %2 = %2;"), "@" .. path))
end)
