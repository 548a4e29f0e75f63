-- Debian's package indexes and version numbers, as chapters 5 and 7 of its Policy Manual define them.
local debian = {}

---@class debian.Relation a name, perhaps with a bound on the version
---@field name string
---@field operator? string
---@field version? string

---@class debian.Package
---@field name string
---@field version string
---@field stanza string its text in the index

---@class debian.Index
---@field versions table<string, debian.Package[]> by name, newest first
---@field providers table<string, {package: debian.Package, version: string?}[]> by the name provided

-- A tilde sorts before everything, even the end; then come letters, and then the other characters.
---@param byte? integer
---@return integer
local function order_of(byte)
  if not byte then return 0 end
  local character = string.char(byte)
  return character == "~" and -1 or character:find "%a" and byte or byte + 256
end

---@param a string
---@param b string
---@return integer # negative if `a` is older, positive if it is newer
local function compare_parts(a, b)
  while a ~= "" or b ~= "" do
    local text_a, number_a, rest_a = a:match "^(%D*)0*(%d*)(.*)"
    local text_b, number_b, rest_b = b:match "^(%D*)0*(%d*)(.*)"
    for i = 1, math.max(#text_a, #text_b) do
      local difference = order_of(text_a:byte(i)) - order_of(text_b:byte(i))
      if difference ~= 0 then return difference end
    end
    if #number_a ~= #number_b then return #number_a - #number_b end
    if number_a ~= number_b then return number_a < number_b and -1 or 1 end
    a, b = rest_a, rest_b
  end
  return 0
end

---@param version string
---@return string[] # the epoch, the upstream version and the revision
local function parts_of(version)
  local epoch, rest = version:match "^(%d+):(.*)"
  local upstream, revision = (rest or version):match "^(.*)%-(.*)"
  return { epoch or "", upstream or rest or version, revision or "" }
end

---@param a string
---@param b string
---@return integer # negative if `a` is older, positive if it is newer
function debian.compare(a, b)
  if a == b then return 0 end
  local parts_a, parts_b = parts_of(a), parts_of(b)
  for i = 1, 3 do
    local difference = compare_parts(parts_a[i], parts_b[i])
    if difference ~= 0 then return difference end
  end
  return 0
end

---@param package debian.Package
---@param name string
---@return string # empty if there is no such field
function debian.field(package, name)
  local _, start = package.stanza:find("\n" .. name .. ":", 1, true)
  if not start then return "" end
  local finish = package.stanza:find("\n[^ \t]", start) or #package.stanza
  return (package.stanza:sub(start + 1, finish):gsub("%s+", " "):match "^ ?(.-) ?$")
end

--- Architectures are not told apart, so `python3:any` is `python3`.
---@param text string such as "libc6 (>= 2.34)" or "libc6=2.36-9"
---@return debian.Relation
function debian.relation(text)
  local operator, version = text:match "([<=>]+)%s*([^%s)]+)"
  return { name = text:match "[^%s:(<=>]+" or "", operator = operator, version = version }
end

-- The signs of a comparison that each operator allows. The last two are obsolete.
local allowed = { ["<<"] = "-", ["<="] = "-0", ["="] = "0", [">="] = "0+", [">>"] = "+", ["<"] = "-0", [">"] = "0+" }

---@param version? string
---@param relation debian.Relation
---@return boolean
local function meets(version, relation)
  if not relation.operator or not version then return not relation.operator end
  local difference = debian.compare(version, relation.version)
  local sign = difference < 0 and "-" or difference > 0 and "+" or "0"
  return (allowed[relation.operator] or ""):find(sign, 1, true) ~= nil
end

--- The packages that satisfy one of the alternatives, in the order in which those are named.
---@param index debian.Index
---@param alternatives string such as "exim4 (>= 4.9) | mail-transport-agent"
---@return debian.Package[]
function debian.matches(index, alternatives)
  local found = {}
  for text in alternatives:gmatch "[^|]+" do
    local relation = debian.relation(text)
    for _, package in ipairs(index.versions[relation.name] or {}) do
      if meets(package.version, relation) then found[#found + 1] = package end
    end
    for _, offer in ipairs(index.providers[relation.name] or {}) do
      if meets(offer.version, relation) then found[#found + 1] = offer.package end
    end
  end
  return found
end

--- Each item of a field that is a list, such as Depends.
---@param package debian.Package
---@param name string
---@return fun(): string?
function debian.items(package, name) return debian.field(package, name):gmatch "[^, ][^,]*" end

---@param index debian.Index
---@param package debian.Package
local function add(index, package)
  local versions = index.versions[package.name] or {}
  local place = 1
  while versions[place] and debian.compare(versions[place].version, package.version) > 0 do place = place + 1 end
  if versions[place] and versions[place].version == package.version then return end
  table.insert(versions, place, package)
  index.versions[package.name] = versions

  for text in debian.items(package, "Provides") do
    local provided = debian.relation(text)
    index.providers[provided.name] = index.providers[provided.name] or {}
    table.insert(index.providers[provided.name], { package = package, version = provided.version })
  end
end

---@param text string as `apt-cache dumpavail` prints it
---@return debian.Index? index
---@return string? why_not which starts with the line's number
function debian.parse(text)
  local index, start = { versions = {}, providers = {} }, 1
  text = "\n" .. text:gsub("^\xef\xbb\xbf", ""):gsub("\r\n?", "\n"):gsub("\n[ \t]+\n", "\n\n") .. "\n\n"
  while start < #text do
    local finish = text:find("\n\n", start, true)
    local package = { stanza = text:sub(start, finish) }
    package.name, package.version = debian.field(package, "Package"), debian.field(package, "Version")
    if package.name ~= "" and package.version ~= "" then
      add(index, package)
    elseif package.stanza:find "\n[^#\n]" then
      return nil, select(2, text:sub(1, start):gsub("\n", "")) .. ": a package needs the fields Package and Version"
    end
    start = finish + 1
  end
  return index
end

return debian
