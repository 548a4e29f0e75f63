-- Reads a feature model in DIMACS as a product for examples/configurator.lua.
local plsat = require "plsat"

--- A clause in words: the features that it refuses are its condition.
---@param clause plsat.Formula[]
---@param name_of table<string, string> by the text of a variable
---@return string
local function in_words(clause, name_of)
  local given, needed = {}, {}
  for _, literal in ipairs(clause) do
    local name = name_of[tostring(literal)]
    table.insert(name and needed or given, name or name_of[tostring(-literal)])
  end
  local condition, choice = table.concat(given, " with "), table.concat(needed, " or ")
  if not needed[1] then return "no product has " .. condition end
  return (given[1] and condition or "every product") .. " needs " .. choice
end

---@param path string
---@return Product?
---@return string? message
return function(path)
  local line, message = plsat.read(path, "cnf")
  if not line then return nil, message end
  local product, name_of = { options = {}, rules = {} }, {}
  for number, feature in ipairs(line.vars) do
    local name = line.names[number] or tostring(feature)
    product.options[number], name_of[tostring(feature)] = { name, feature }, name
  end
  for _, clause in ipairs(plsat.cnf(line.hard):clauses()) do
    local words = in_words(clause, name_of)
    product.rules[words] = plsat.any(clause) * (product.rules[words] or 1) -- Two features may have one name.
  end
  return product
end
