-- Reads vehicle routing problems in Solomon's format and in VRPLIB's.
--
-- As the published results do, it cuts a distance to one decimal if there are time windows, and otherwise rounds it.
-- plsat's numbers are whole, so in the first case every distance and time is multiplied by 10.
local instances = {}

---@class Place
---@field name string its number in the file
---@field place integer its row in the matrix
---@field x? number
---@field y? number
---@field demand integer
---@field service? integer
---@field window? integer[]

---@class Instance
---@field name string
---@field places Place[]
---@field depots Place[]
---@field customers Place[]
---@field distance integer[][]
---@field vans integer at each depot
---@field capacity? integer
---@field scale integer by which distances and times have been multiplied

---@class Line
---@field number integer
---@field text string

---@param line? Line
---@param format string
local function refuse(line, format, ...) error({ line = line, message = format:format(...) }) end

---@param line Line
---@param count? integer how many there must be
---@param text? string a part of the line
---@return number[]
local function numbers_of(line, count, text)
  local numbers = {}
  for word in (text or line.text):gmatch "%S+" do
    local number = word:find "^[-+]?[%d.]" and tonumber(word)
    if not number or math.abs(number) > 1e12 then refuse(line, "a number expected, got '%s'", word) end
    numbers[#numbers + 1] = number
  end
  if count and #numbers ~= count then refuse(line, "%d numbers expected, got %d", count, #numbers) end
  return numbers
end

---@param line Line
---@param number number
---@param scale? integer
---@return integer
local function whole(line, number, scale)
  local scaled = number * (scale or 1)
  local nearest = math.floor(scaled + 0.5)
  if scaled < 0 or math.abs(scaled - nearest) > 1e-6 then
    refuse(line, "%s must not be negative, or have %s", number, scale == 10 and "two decimals" or "decimals")
  end
  return nearest
end

---@param line Line
---@param from number
---@param to number
---@param scale integer
---@return integer[]
local function window_of(line, from, to, scale)
  if to < from then refuse(line, "the window closes before it opens") end
  return { whole(line, from, scale), whole(line, to, scale) }
end

---@param town Instance
local function measure(town)
  town.distance = {}
  for i, a in ipairs(town.places) do
    if not a.x then refuse(nil, "node %s has no coordinates", a.name) end
    town.distance[i] = {}
  end
  for i, a in ipairs(town.places) do
    for k, b in ipairs(town.places) do
      local exact = math.sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2)
      town.distance[i][k] = math.floor(town.scale == 1 and exact + 0.5 or town.scale * exact)
    end
  end
end

--- After the name come headings, a line with the number of vans and their capacity, and a line for each place.
---@param lines Line[]
---@return Instance
local function read_solomon(lines)
  local town, is_listed = { name = lines[1].text, places = {}, scale = 10 }, {}
  for _, line in ipairs(table.move(lines, 2, #lines, 1, {})) do
    local is_heading = #town.places == 0 and not line.text:find "%d"
    if not is_heading and not town.vans then
      local fleet = numbers_of(line, 2)
      town.vans, town.capacity = whole(line, fleet[1]), whole(line, fleet[2])
    elseif not is_heading then
      local row = numbers_of(line, 7)
      if is_listed[row[1]] then refuse(line, "customer %s is listed twice", row[1]) end
      is_listed[row[1]] = true
      town.places[#town.places + 1] = { name = line.text:match "%S+", place = #town.places + 1, x = row[2], y = row[3],
        demand = whole(line, row[4]), window = window_of(line, row[5], row[6], 10), service = whole(line, row[7], 10) }
    end
  end
  if #town.places == 0 then refuse(nil, "there is no depot") end
  town.depots = { town.places[1] }
  measure(town)
  return town
end

local KNOWN_KEYS = " NAME COMMENT TYPE DIMENSION CAPACITY VEHICLES SERVICE_TIME EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT "
  .. "NODE_COORD_TYPE DISPLAY_DATA_TYPE "
local KNOWN_TYPES = { TSP = true, ATSP = true, CVRP = true, ACVRP = true, VRPTW = true, CVRPTW = true, MDVRP = true }

--- Splits a VRPLIB file into its `KEY : value` lines, and the lines of each of its sections.
---@param lines Line[]
---@return table<string, { line: Line, value: string }>, table<string, Line[]>
local function split_vrplib(lines)
  local keys, sections, section = {}, {}, nil
  for _, line in ipairs(lines) do
    local key, value = line.text:match "^([%a_]+)%s*:%s*(.*)"
    local name = line.text:upper():match "^([%u_]+)_SECTION[%s:]*$"
    if line.text == "EOF" then break end
    if sections[name] or key and key:upper() ~= "COMMENT" and keys[key:upper()] then
      refuse(line, "'%s' comes twice", name and name .. "_SECTION" or key)
    elseif name then
      section = { heading = line }
      sections[name] = section
    elseif key then
      if not KNOWN_KEYS:find(" " .. key:upper() .. " ", 1, true) then refuse(line, "'%s' is not supported", key) end
      keys[key:upper()], section = { line = line, value = value }, nil
    elseif section then
      section[#section + 1] = line
    else
      refuse(line, "'KEY : value' or a section expected, got '%s'", line.text)
    end
  end
  return keys, sections
end

-- For each layout of a matrix, this gives the first and the last column that row `i` of `n` lists.
---@type table<string, fun(i: integer, n: integer): integer, integer>
local layouts = {
  FULL_MATRIX = function(_, n) return 1, n end,
  LOWER_ROW = function(i) return 1, i - 1 end,
  LOWER_DIAG_ROW = function(i) return 1, i end,
  UPPER_ROW = function(i, n) return i + 1, n end,
  UPPER_DIAG_ROW = function(i, n) return i, n end,
}

---@param town Instance
---@param format? { line: Line, value: string }
---@param section Line[]
local function read_matrix(town, format, section)
  local layout, entries, taken = layouts[format and format.value or "FULL_MATRIX"], {}, 0
  if not layout then refuse(format.line, "the layout '%s' is not supported", format.value) end
  for _, line in ipairs(section) do
    for _, number in ipairs(numbers_of(line)) do entries[#entries + 1] = whole(line, number, town.scale) end
  end
  town.distance = {}
  for i = 1, #town.places do town.distance[i] = { [i] = 0 } end
  for i, row in ipairs(town.distance) do
    local first, last = layout(i, #town.places)
    for k = first, last do
      taken = taken + 1
      row[k] = entries[taken]
      if layout ~= layouts.FULL_MATRIX then town.distance[k][i] = row[k] end
    end
  end
  if taken ~= #entries then refuse(section.heading, "%d distances expected, got %d", taken, #entries) end
end

-- Each of these sections has a line for each node, with its number and then this many more.
local columns = { NODE_COORD = 2, DISPLAY_DATA = 2, DEMAND = 1, SERVICE_TIME = 1, TIME_WINDOW = 2 }

---@param town Instance
---@param name string
---@param section Line[]
local function read_nodes(town, name, section)
  if #section ~= #town.places then refuse(section.heading, "%d lines expected, got %d", #town.places, #section) end
  local is_read = {}
  for _, line in ipairs(section) do
    local row = numbers_of(line, columns[name] + 1)
    local place = town.places[row[1]]
    if not place or is_read[place] then refuse(line, "node %s is unknown, or is listed twice", row[1]) end
    is_read[place] = true
    if name == "DEMAND" then
      place.demand = whole(line, row[2])
    elseif name == "SERVICE_TIME" then
      place.service = whole(line, row[2], town.scale)
    elseif name == "TIME_WINDOW" then
      place.window = window_of(line, row[2], row[3], town.scale)
    else
      place.x, place.y = row[2], row[3]
    end
  end
end

--- Anything that would change the problem, and that this reader does not know, is refused.
---@param lines Line[]
---@return Instance
local function read_vrplib(lines)
  local keys, sections = split_vrplib(lines)
  local function number(key, scale)
    return keys[key] and whole(keys[key].line, numbers_of(keys[key].line, 1, keys[key].value)[1], scale)
  end
  local kind = keys.EDGE_WEIGHT_TYPE or { value = "EUC_2D" }
  if kind.value ~= "EUC_2D" and kind.value ~= "EXPLICIT" then refuse(kind.line, "'%s' is not supported", kind.value) end
  if keys.TYPE and not KNOWN_TYPES[keys.TYPE.value] then
    refuse(keys.TYPE.line, "'%s' is not supported", keys.TYPE.value)
  end
  if keys.CAPACITY and not sections.DEMAND then refuse(keys.CAPACITY.line, "there is no DEMAND_SECTION") end
  local size = number "DIMENSION"
  if not size or size < 1 or size > #lines * 1000 then refuse(nil, "DIMENSION is missing, or is wrong") end

  local town = { name = keys.NAME and keys.NAME.value or "", places = {}, depots = {}, capacity = number "CAPACITY",
    scale = sections.TIME_WINDOW and 10 or 1 }
  for i = 1, size do
    town.places[i] = { name = tostring(i), place = i, demand = 0, service = number("SERVICE_TIME", town.scale) }
  end
  for name, section in pairs(sections) do
    if columns[name] then
      read_nodes(town, name, section)
    elseif name ~= "DEPOT" and name ~= "EDGE_WEIGHT" then
      refuse(section.heading, "%s_SECTION is not supported", name)
    end
  end
  for _, line in ipairs(sections.DEPOT or {}) do
    for _, depot in ipairs(numbers_of(line)) do
      if depot ~= -1 and not town.places[depot] then refuse(line, "node %s is unknown", depot) end
      town.depots[#town.depots + 1] = town.places[depot]
    end
  end
  town.depots[1] = town.depots[1] or town.places[1]
  if kind.value == "EUC_2D" then
    measure(town)
  else
    read_matrix(town, keys.EDGE_WEIGHT_FORMAT, sections.EDGE_WEIGHT or { heading = kind.line })
  end
  if keys.VEHICLES and #town.depots > 1 then refuse(keys.VEHICLES.line, "VEHICLES needs a single depot") end
  town.vans = number "VEHICLES" or size - 1
  return town
end

--- Returns the problem in the file, or nil and a message that has the line.
---@param path string
---@return Instance?, string?
function instances.read(path)
  local file, why_not = io.open(path, "rb")
  local text = file and file:read "a"
  if file then file:close() end
  if not text then return nil, why_not or path .. ": cannot be read" end

  local lines, count = {}, 0
  for line in (text:gsub("^\239\187\191", ""):gsub("\r\n?", "\n") .. "\n"):gmatch "(.-)\n" do
    count = count + 1
    lines[#lines + 1] = line:find "%S" and { number = count, text = line:match "^%s*(.*%S)" } or nil
  end
  if text:find("\0", 1, true) then return nil, path .. ": this is not text in ASCII or UTF-8" end
  if #lines == 0 then return nil, path .. ": the file is empty" end
  local is_read, town = pcall(text:upper():find "_SECTION" and read_vrplib or read_solomon, lines)
  if not is_read and type(town) ~= "table" then error(town, 0) end
  if not is_read then
    return nil, ("%s:%s %s"):format(path, town.line and town.line.number .. ":" or "", town.message)
  end

  local is_depot = {}
  for _, depot in ipairs(town.depots) do is_depot[depot] = true end
  town.customers = {}
  for _, place in ipairs(town.places) do
    if not is_depot[place] then table.insert(town.customers, place) end
  end
  town.vans = math.min(town.vans, #town.customers)
  return town
end

return instances
