-- A package resolver for Debian: what to install, or why that cannot be done.
--   ./run examples/packages.lua [INDEX PACKAGE...]
--   apt-cache dumpavail | ./run examples/packages.lua - task-gnome-desktop
package.path = arg[0]:gsub("%.lua$", "/?.lua;") .. package.path
local debian = require "debian"
local plsat = require "plsat"

local function fail(message)
  io.stderr:write(message, "\n")
  os.exit(1)
end

local path = arg[1] or arg[0]:gsub("%.lua$", "/index.txt")
if arg[1] and not arg[2] then fail "name an index, and then the packages to install" end
local file, unopened = io.stdin, nil
if path ~= "-" then file, unopened = io.open(path, "rb") end
local index, fault = debian.parse(file and file:read "a" or fail(unopened or path .. ": it cannot be read"))
if not index then fail(path .. ":" .. fault) end

---@class packages.Statement
---@field candidates debian.Package[] all that the request can lead to
---@field installed table<debian.Package, plsat.Formula>
---@field rules table<string, plsat.Formula> each under its own words
---@field unmet plsat.Formula[] for each recommendation
---@field passed_over plsat.Formula[] for each need: it is met, but not by the first name

---@param wanted string[]
---@return packages.Statement
local function state(wanted)
  local candidates, installed, rules, unmet, passed_over = {}, {}, {}, {}, {}

  local function any_of(packages)
    local formulas = {}
    for i, package in ipairs(packages) do
      if not installed[package] then installed[package], candidates[#candidates + 1] = plsat.var(), package end
      formulas[i] = installed[package]
    end
    return plsat.any(formulas)
  end
  local function require_one(condition, words, alternatives)
    local packages = debian.matches(index, alternatives)
    rules[words .. alternatives .. (packages[1] and "" or ", but the index has no such package")] =
      condition >> any_of(packages)
    passed_over[#passed_over + 1] = condition * -any_of(debian.matches(index, alternatives:match "[^|]*"))
  end

  for _, request in ipairs(wanted) do require_one(plsat.TRUE, "you asked for ", request) end
  for _, package in ipairs(candidates) do -- the list grows meanwhile
    local title = package.name .. " " .. package.version
    for _, field in ipairs { "Pre-Depends", "Depends" } do
      for need in debian.items(package, field) do require_one(installed[package], title .. " needs ", need) end
    end
    for wish in debian.items(package, "Recommends") do
      unmet[#unmet + 1] = installed[package] * -any_of(debian.matches(index, wish))
    end
  end

  -- What is no candidate is never installed, so it is in nobody's way.
  local function others_among(packages, package)
    local formulas = {}
    for _, other in ipairs(packages) do formulas[#formulas + 1] = other ~= package and installed[other] or nil end
    return plsat.any(formulas)
  end
  for _, package in ipairs(candidates) do
    local title = package.name .. " " .. package.version
    rules[title .. " rules out its other versions"] =
      installed[package] >> -others_among(index.versions[package.name], package)
    for field, verb in pairs { Conflicts = " conflicts with ", Breaks = " breaks " } do
      for foe in debian.items(package, field) do
        rules[title .. verb .. foe] = installed[package] >> -others_among(debian.matches(index, foe), package)
      end
    end
  end
  return { candidates = candidates, installed = installed, rules = rules, unmet = unmet, passed_over = passed_over }
end

---@param wanted string[]
local function install(wanted)
  print("install " .. table.concat(wanted, " "))
  local s = state(wanted)
  local everything, outdated = {}, {}
  for i, package in ipairs(s.candidates) do
    everything[i] = s.installed[package]
    outdated[#outdated + 1] = package ~= index.versions[package.name][1] and s.installed[package] or nil
  end

  local criteria = plsat.lexicographic {
    plsat.count(outdated), -- the newest versions, above all
    plsat.count(s.unmet), -- then what is recommended
    plsat.count(s.passed_over), -- then the alternatives that maintainers name first
    plsat.count(everything), -- and nothing besides
  }
  local best, model = plsat.minimize(criteria, s.rules)
  if not best then
    print "  cannot be done, because:"
    return print("    " .. table.concat(plsat.explain(s.rules), "\n    "))
  end

  local lines = {}
  for _, package in ipairs(s.candidates) do
    lines[#lines + 1] = model[s.installed[package]] and ("  %s %s\n"):format(package.name, package.version) or nil
  end
  table.sort(lines)
  print(table.concat(lines) .. ("packages: %d, not the newest: %d, recommendations unmet: %d")
    :format(best[4], best[1], best[2]))
end

if arg[1] then return install { table.unpack(arg, 2) } end
install { "editor" }
install { "editor", "viewer" }
install { "viewer", "archiver" }
