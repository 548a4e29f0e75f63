-- A product configurator: after each choice, what is forced and how many products remain.
--   ./run examples/configurator.lua [MODEL.cnf STEP...]
-- A step is +NAME to choose a feature, -NAME to refuse it, or ?NAME to ask why it is as it is.
local plsat = require "plsat"

local LONGEST_LIST, LONGEST_COUNT = 12, 10 -- names; seconds

local function fail(message)
  io.stderr:write(message, "\n")
  os.exit(1)
end

local path = arg[1] or arg[0]:gsub("%.lua$", "/bicycle.cnf")
local steps = arg[1] and { table.unpack(arg, 2) } or { "+child_seat", "?racing", "+cargo", "-disc_brakes", "+belt" }
local line, unread = plsat.read(path, "cnf")
if not line then fail(unread) end

local features, name_of = {}, {} ---@type table<string, plsat.Formula>, table<string, string>
for number, feature in ipairs(line.vars) do
  local name = line.names[number] or tostring(feature)
  features[name], name_of[tostring(feature)], name_of[tostring(-feature)] = feature, name, "no " .. name
end

---@param literal plsat.Formula
---@return string
local function words_for(literal) return name_of[tostring(literal)] end

--- A clause in words: the features that it refuses are its condition.
---@param clause plsat.Formula[]
---@return string
local function rule_in_words(clause)
  local given, needed = {}, {}
  for _, literal in ipairs(clause) do
    local refused = words_for(literal):match "^no (.*)"
    table.insert(refused and given or needed, refused or words_for(literal))
  end
  local condition, choice = table.concat(given, " with "), table.concat(needed, " or ")
  if not needed[1] then return "no product has " .. condition end
  return (given[1] and condition or "every product") .. " needs " .. choice
end

local session <close> = plsat.solver():add(line.hard)
local chosen, shown = {}, {} ---@type plsat.Formula[], table<string, boolean>

--- Rules and choices that rule the literal out, of which none can be spared.
---@param literal plsat.Formula
local function say_why_not(literal)
  local rules = {}
  for _, clause in ipairs(plsat.cnf(line.hard):clauses()) do rules[rule_in_words(clause)] = plsat.any(clause) end
  for _, choice in ipairs(chosen) do rules["you chose " .. words_for(choice)] = choice end
  print("    " .. table.concat(plsat.explain(rules, { hard = literal }), "\n    "))
end

local function show_consequences()
  local news = {}
  for _, literal in ipairs(session:backbone(line.vars, { assume = chosen })) do
    news[#news + 1] = not shown[words_for(literal)] and words_for(literal) or nil
    shown[words_for(literal)] = true
  end
  local more = #news > LONGEST_LIST and (", and %d more"):format(#news - LONGEST_LIST) or ""
  if news[1] then print("  forced: " .. table.concat(news, ", ", 1, math.min(#news, LONGEST_LIST)) .. more) end
  local count = session:count_models(line.vars, { assume = chosen, timeout = LONGEST_COUNT })
  print("  products: " .. (count or "too hard to count"))
end

---@param literal plsat.Formula
local function choose(literal)
  if shown[words_for(-literal)] then
    print "  cannot be, because:"
    return say_why_not(literal)
  end
  chosen[#chosen + 1], shown[words_for(literal)] = literal, true
  show_consequences()
end

---@param feature plsat.Formula
local function ask(feature)
  local forced = shown[words_for(feature)] and feature or shown[words_for(-feature)] and -feature
  if not forced then return print "  is yours to choose" end
  print("  " .. words_for(forced) .. ", because:")
  say_why_not(-forced)
end

print(#line.vars .. " features")
if not session:solve() then
  print "  there is no product, because:"
  return say_why_not(plsat.TRUE)
end
show_consequences()
for _, step in ipairs(steps) do
  local sign, name = step:match "^([-+?]?)(.*)"
  local feature = features[name] or fail(("%s has no feature '%s'"):format(path, name))
  print(step)
  if sign == "?" then ask(feature) else choose(sign == "-" and -feature or feature) end
end
