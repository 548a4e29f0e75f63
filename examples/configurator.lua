-- A product configurator: after each choice, which values are left and how many products remain.
--   ./run examples/configurator.lua [PRODUCT STEP...]
-- The product is a script like configurator/bicycle.lua, or a feature model in DIMACS. A step is +NAME to choose a
-- feature, -NAME to refuse it, NAME=N, NAME<=N or NAME>=N for a number, or ?NAME to ask why an option is limited.
local plsat = require "plsat"

---@class Product
---@field options [string, plsat.Formula|plsat.Integer][]
---@field rules table<string, plsat.Formula>

local LONGEST_LIST, LONGEST_COUNT, LONGEST_REASON = 12, 10, 2 -- names; seconds; seconds
local MOST_DIGITS = 15 -- Every Lua holds such a number exactly.
local MOST_INTERVALS = 6 -- Past this, a domain is shown by its ends.

---@param message string
local function fail(message)
  io.stderr:write(message, "\n")
  os.exit(1)
end

local folder = arg[0]:gsub("%.lua$", "/")
local path = arg[1] or folder .. "bicycle.lua"
local steps = arg[1] and { table.unpack(arg, 2) }
  or { "+child_seat", "?racing", "price<=2700", "+cargo", "?batteries", "-disc_brakes", "gears=7" }
local product, unread
if path:find "%.lua$" then
  product, unread = loadfile(path)
  product = product and product()
else
  product, unread = dofile(folder .. "feature_model.lua")(path)
end
if not product then fail(unread or path .. " returns no product") end

local items, position = {}, {} ---@type (plsat.Formula|plsat.Integer)[], table<string, integer>
for i, option in ipairs(product.options) do items[i], position[option[1]] = option[2], i end
local session <close> = plsat.solver():add(product.rules)
local chosen, shown, domains = {}, {}, {} ---@type plsat.Formula[], string[], plsat.Domain[]

---@param item plsat.Formula|plsat.Integer
---@return boolean
local function is_feature(item) return item.implies ~= nil end

--- What is left of an option, in words. A feature that is still open gets none.
---@param i integer
---@return string?
local function in_words(i)
  local name, domain, parts = product.options[i][1], domains[i], {}
  local least, most = domain[1][1], domain[#domain][2]
  if is_feature(items[i]) then return least == 1 and name or most == 0 and "no " .. name or nil end
  if #domain > MOST_INTERVALS then return ("%s from %d to %d"):format(name, least, most) end
  for k, interval in ipairs(domain) do
    parts[k] = interval[1] == interval[2] and interval[1] or interval[1] .. ".." .. interval[2]
  end
  return name .. " " .. table.concat(parts, "/")
end

--- Prints the fewest rules and choices that rule the wish out.
---@param wish plsat.Formula
local function say_why_not(wish)
  local names, _, so_far = plsat.explain(product.rules, { hard = wish, smallest = true, timeout = LONGEST_REASON })
  names = names or so_far or { "the reason is too hard to find" }
  print("    " .. (names[1] and table.concat(names, "\n    ") or "the option has no such value"))
end

local function show_consequences()
  local news = {}
  for i = 1, #items do
    local words = in_words(i)
    news[#news + 1], shown[i] = words ~= shown[i] and words or nil, words
  end
  local more = #news > LONGEST_LIST and (", and %d more"):format(#news - LONGEST_LIST) or ""
  if news[1] then print("  now: " .. table.concat(news, ", ", 1, math.min(#news, LONGEST_LIST)) .. more) end
  local count = session:count_models(items, { assume = chosen, timeout = LONGEST_COUNT })
  print("  products: " .. (count or "too hard to count"))
end

---@param step string
---@param wish plsat.Formula
local function choose(step, wish)
  chosen[#chosen + 1] = wish
  local left = session:domains(items, { assume = chosen })
  if not left then
    chosen[#chosen] = nil
    print "  cannot be, because:"
    return say_why_not(wish)
  end
  domains, product.rules["you chose " .. step] = left, wish
  show_consequences()
end

--- Says why the option stays between the ends of its domain.
---@param i integer
local function ask(i)
  local number, domain = plsat.linear { items[i] }, domains[i]
  local outside = number:lt(domain[1][1]) + number:gt(domain[#domain][2])
  if not plsat.sat(outside) then return print "  is yours to choose" end
  print("  " .. in_words(i) .. ", because:")
  say_why_not(outside)
end

print(#items .. " options")
domains = session:domains(items)
if not domains then
  print "  there is no product, because:"
  return say_why_not(plsat.TRUE)
end
show_consequences()
for _, step in ipairs(steps) do
  local name, relation, value = step:match "^([^-+?].-)([<>]?=)(%-?%d+)$"
  local sign = not name and step:match "^[-+?]?"
  name = name or step:sub(#sign + 1)
  local i = position[name] or fail(("%s has no option '%s'"):format(path, name))
  if value and #value > MOST_DIGITS then fail(("the number in '%s' is too large"):format(step)) end
  local number = plsat.linear { items[i] }
  print(step)
  if sign == "?" then
    ask(i)
  elseif sign then
    choose(step, sign == "-" and number:eq(0) or number:ne(0))
  else
    choose(step, number[({ ["="] = "eq", ["<="] = "le", [">="] = "ge" })[relation]](number, tonumber(value)))
  end
end
