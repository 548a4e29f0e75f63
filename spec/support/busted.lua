-- Runs busted under this interpreter, from the project's root: lua5.4 spec/support/busted.lua [SPEC]...
local build = os.getenv "PLSAT_BUILD" or "build"
package.cpath = ("%s/?.so;%s/?.dll;%s"):format(build, build, package.cpath)
package.path = "spec/?.lua;" .. package.path
require "plsat" -- before busted sets each file's modules apart
require "support.older"
local features, shell = require "support.features", require "support.shell"
if not pcall(require, "busted.core") then require "support.foreign" end

local has_files = false
for _, word in ipairs(arg) do has_files = has_files or word:find "%.lua$" end
for _, path in ipairs(has_files and {} or shell.list "spec/*_spec.lua") do table.insert(arg, path) end
for feature, is_there in pairs(features) do
  if not is_there then table.insert(arg, 1, "--exclude-tags=" .. feature) end
end

require "busted.runner" { standalone = false }
shell.tidy()
