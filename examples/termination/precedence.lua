-- An unknown precedence: each symbol is a vector of bits, compared as a number (Codish, Lagoon and
-- Stuckey, "Solving partial order constraints for LPO termination", RTA 2006).
local plsat = require "plsat"

---@class Precedence
---@field above fun(f: Symbol, g: Symbol): plsat.Formula
---@field level fun(f: Symbol, g: Symbol): plsat.Formula
---@field decode fun(model: plsat.Model): table<Symbol, integer>

---@param symbols Symbol[]
---@param quasi boolean whether different symbols may be level
---@return Precedence
return function(symbols, quasi)
  local width, rank = 0, {}
  while 1 << width < #symbols do width = width + 1 end
  for _, f in ipairs(symbols) do rank[f] = plsat.number(plsat.vars(width, f.name .. ".")) end
  return {
    above = function(f, g) return rank[f]:gt(rank[g]) end,
    level = function(f, g) return quasi and rank[f]:eq(rank[g]) or plsat.const(f == g) end,
    decode = function(model)
      local ranks = {}
      -- In a strict precedence equal numbers mean "either way", so ties are broken.
      for i, f in ipairs(symbols) do ranks[f] = model[rank[f]] * #symbols - (quasi and 0 or i) end
      return ranks
    end,
  }
end
