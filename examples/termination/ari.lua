-- Reads plain rewrite systems in the ARI format of the Termination Problem Database.
local terms = require "termination.terms"
local ari = {}

---@class Expression a word, or a list of expressions
---@field line integer
---@field word? string
---@field [integer] Expression

---@param at Expression|{line: integer}
---@param cause string
local function refuse(at, cause, ...) error({ line = at.line, cause = cause:format(...) }) end

--- Files saved as UTF-16 or with a byte-order mark become plain UTF-8.
---@param bytes string
---@return string
local function decode(bytes)
  local first, second = bytes:byte(1, 2)
  local unit = bytes:match "^\xff\xfe" and "<I2" or bytes:match "^\xfe\xff" and ">I2"
    or first ~= 0 and second == 0 and "<I2" or first == 0 and second and second ~= 0 and ">I2"
  local text = unit and bytes:gsub("..", function(pair) return utf8.char((unit:unpack(pair))) end) or bytes
  return (text:gsub("^\u{feff}", ""):gsub("\r\n?", "\n"))
end

---@param text string
---@return Expression
local function expressions(text)
  local open, line, at = { { line = 1 } }, 1, 1
  while at <= #text do
    local token = text:match("^;[^\n]*", at) or text:match("^|[^|]*|", at) or text:match("^[^%s();|]+", at)
      or text:sub(at, at)
    if token == "(" then
      open[#open + 1] = { line = line }
      table.insert(open[#open - 1], open[#open])
    elseif token == ")" then
      if #open == 1 then refuse({ line = line }, "')' closes nothing") end
      open[#open] = nil
    elseif token == "|" then
      refuse({ line = line }, "'|' is never closed")
    elseif not token:match "^[%s;]" then
      table.insert(open[#open], { line = line, word = token:match "^|(.*)|$" or token })
    end
    at, line = at + #token, line + select(2, token:gsub("\n", ""))
  end
  if #open > 1 then refuse(open[#open], "'(' is never closed") end
  return open[1]
end

---@param items Expression[]
---@return table<string, Symbol> by_name
---@return Symbol[] in_order
local function signature(items)
  local by_name, in_order = {}, {}
  for _, item in ipairs(items) do
    if item[1] and item[1].word == "fun" then
      local name, arity = item[2] and item[2].word, item[3] and (item[3].word or ""):match "^%d%d?%d?$"
      if not (name and arity) then refuse(item, "(fun NAME ARITY) expected") end
      if item[4] then refuse(item, "'%s' is not handled, only plain symbols", item[4].word or "(") end
      if by_name[name] then refuse(item, "'%s' is declared twice", name) end
      by_name[name] = { name = name, arity = tonumber(arity) }
      in_order[#in_order + 1] = by_name[name]
    end
  end
  return by_name, in_order
end

---@param items Expression
---@return System
local function system_of(items)
  local format = table.remove(items, 1) or items
  if not (format[2] and format[1].word == "format") then
    refuse(format, "(format TRS) expected; is this an ARI file?")
  end
  if format[2].word ~= "TRS" or format[3] then
    refuse(format, "the format '%s' is not handled, only a plain (format TRS)",
      (format[2].word or "(") .. (format[3] and " " .. (format[3].word or "(") or ""))
  end
  local declared, symbols = signature(items)
  local make, rules = terms.maker(), {}

  ---@param e Expression
  ---@return Term
  local function term(e)
    local name, arguments = e.word or e[1] and e[1].word, {}
    local symbol = declared[name]
    if not symbol and e.word then return make(name) end
    if not symbol then refuse(e, "'%s' is not a declared symbol", name or "(") end
    for i = 2, #e do arguments[i - 1] = term(e[i]) end
    if #arguments ~= symbol.arity then
      refuse(e, "'%s' has arity %d, but %d arguments", name, symbol.arity, #arguments)
    end
    return make(symbol, arguments)
  end

  for _, item in ipairs(items) do
    local keyword = item.word or item[1] and item[1].word or "("
    if keyword == "rule" and item[3] then
      if item[4] then refuse(item, "'%s' is not handled, only plain rules", item[4].word or "(") end
      rules[#rules + 1] = { left = term(item[2]), right = term(item[3]) }
    elseif keyword ~= "fun" or item.word then
      refuse(item, "(fun NAME ARITY) or (rule LEFT RIGHT) expected, got '%s'", keyword)
    end
  end
  return { symbols = symbols, rules = rules }
end

---@param path string
---@return System?
---@return string? complaint "path:line: cause"
function ari.read(path)
  local file <close>, complaint = io.open(path, "rb")
  if not file then return nil, complaint end
  local bytes, why = file:read "a"
  if not bytes then return nil, path .. ": " .. why end
  local ok, result = pcall(function() return system_of(expressions(decode(bytes))) end)
  if ok then return result end
  if type(result) ~= "table" then error(result, 0) end
  return nil, ("%s:%d: %s"):format(path, result.line, result.cause)
end

return ari
