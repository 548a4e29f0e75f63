-- Package resolution: the newest versions that fit together, or "why can't I install this?".
--   ./run examples/packages.lua [PACKAGE]...
local plsat = require "plsat"

-- Each package lists its versions from 1 up. A need is {package, lowest version, highest version}.
local names = { "editor", "viewer", "archiver", "toolkit", "codec", "runtime" }
local index = {
  editor = { { { "toolkit", 1, 2 } }, { { "toolkit", 3, 3 }, { "codec", 2, 2 } } },
  viewer = { { { "toolkit", 2, 2 }, { "codec", 1, 2 } } },
  archiver = { { { "runtime", 1, 1 } } },
  toolkit = { { { "runtime", 1, 2 } }, { { "runtime", 2, 3 } }, { { "runtime", 3, 3 } } },
  codec = { {}, { { "runtime", 2, 3 } } },
  runtime = { {}, {}, {} },
}

local version = {} -- 0 means not installed
for _, name in ipairs(names) do version[name] = plsat.int(0, #index[name], name) end

---@param wanted string[]
---@return table<string, plsat.Formula>
local function rules_for(wanted)
  local rules = {}
  for _, name in ipairs(wanted) do
    if not index[name] then
      io.stderr:write(("there is no package '%s'; there are %s\n"):format(name, table.concat(names, ", ")))
      os.exit(1)
    end
    rules["you asked for " .. name] = version[name]:ge(1)
  end
  for _, name in ipairs(names) do
    for v, needs in ipairs(index[name]) do
      for _, need in ipairs(needs) do
        local other, low, high = table.unpack(need)
        local rule = ("%s %d needs %s %s"):format(name, v, other, low == high and low or low .. " to " .. high)
        rules[rule] = version[name]:eq(v) >> version[other]:ge(low) * version[other]:le(high)
      end
    end
  end
  return rules
end

---@param wanted string[]
local function install(wanted)
  print("install " .. table.concat(wanted, " "))
  local rules = rules_for(wanted)
  local conflict = plsat.explain(rules)
  if conflict then return print("  cannot be done, because:\n    " .. table.concat(conflict, "\n    ")) end

  local all, present = {}, {}
  for _, rule in pairs(rules) do all[#all + 1] = rule end
  for i, name in ipairs(names) do present[i] = version[name]:ge(1) end
  -- Each optimum is bound in the cnf, so these preferences are in order of importance.
  local cnf = plsat.cnf(plsat.all(all))
  for _, name in ipairs(wanted) do plsat.maximize(version[name], cnf) end
  plsat.minimize(plsat.count(present), cnf)
  for _, name in ipairs(names) do
    local newest = plsat.maximize(version[name], cnf)
    if newest > 0 then print(("  %s %d"):format(name, newest)) end
  end
end

if arg[1] then return install(arg) end
install { "editor" }
install { "editor", "viewer" }
install { "viewer", "archiver" }
