-- Rewrites Lua 5.4 for an older Lua, line for line, so that one set of specs serves them all.
-- An operator that is missing becomes a call of `operators`, and `<close>` is dropped.
local has_operators = _VERSION >= "Lua 5.3"

local MISSING = { band = "&", bor = "|", bxor = "~", bnot = "~", shl = "<<", shr = ">>", idiv = "//" }

local function parse(source)
  local path = package.path
  package.path = path .. ";/usr/share/lua/5.1/?.lua" -- where Debian has luacheck
  local parser, decoder = require "luacheck.parser", require "luacheck.decoder"
  package.path = path
  -- Its offsets count characters.
  return (parser.parse(decoder.decode((source:gsub("[\128-\255]", "_")))))
end

-- `edits` has what goes before and after each byte, and in its place.
local function edit_operators(source, node, edits)
  local symbol = node.tag == "Op" and MISSING[node[1]]
  if symbol then
    local at = source:find(symbol, node[3] and node[2].end_offset + 1 or node.offset, true)
    edits.before[node.offset] = (edits.before[node.offset] or "") .. " operators." .. node[1] .. "("
    edits.after[node.end_offset] = ")" .. (edits.after[node.end_offset] or "")
    edits.instead[at] = node[3] and "," or ""
    if #symbol == 2 then edits.instead[at + 1] = "" end
  end
  for _, child in ipairs(node) do
    if type(child) == "table" then edit_operators(source, child, edits) end
  end
  return edits
end

local function escaped(bytes) return (bytes:gsub(".", function(byte) return ("\\%03d"):format(byte:byte()) end)) end

return function(source)
  source = source:gsub("([%w_]) <close>", "%1")
  if has_operators then return source end

  source = source:gsub("\\u{(%x+)}", function(code) return escaped(utf8.char(tonumber(code, 16))) end)
    :gsub("\\x(%x%x)", function(code) return escaped(string.char(tonumber(code, 16))) end)
    :gsub(':read "a"', ':read "*a"')
  local edits = edit_operators(source, parse(source), { before = {}, after = {}, instead = {} })
  return (source:gsub("()(.)", function(at, byte)
    return (edits.before[at] or "") .. (edits.instead[at] or byte) .. (edits.after[at] or "")
  end))
end
