-- The lexicographic path order. A term s = f(...) is greater than t if
--   1. an argument of s is at least t; or
--   2. t = g(...), s is greater than each argument of t, and either f is above g, or they are level
--      and the arguments of s are greater than those of t, from left to right.
local plsat = require "plsat"
local precedence_on = require "termination.precedence"
local terms = require "termination.terms"
local lpo = {}

---@alias Relation fun(s: Term, t: Term): plsat.Formula

---@class Relations
---@field greater Relation
---@field equal Relation

--- Compares the arguments of two terms whose heads are level.
---@alias Extension fun(order: Relations, s: Term, t: Term): greater: plsat.Formula, equal: plsat.Formula

--- A sequence is greater than another if it is greater at the first difference, or extends it.
---@param m integer the length of the first
---@param n integer
---@param compare fun(k: integer): greater: plsat.Formula, equal: plsat.Formula
---@return plsat.Formula greater
---@return plsat.Formula equal
function lpo.lexicographic(m, n, compare)
  local greater, equal = plsat.const(m > n), plsat.const(m == n)
  for k = math.min(m, n), 1, -1 do
    local greater_here, equal_here = compare(k)
    greater, equal = greater_here + equal_here * greater, equal_here * equal
  end
  return greater, equal
end

---@type Extension
local function left_to_right(order, s, t)
  return lpo.lexicographic(#s, #t, function(k) return order.greater(s[k], t[k]), order.equal(s[k], t[k]) end)
end

--- The formula that says that every rule decreases.
---@param rules Rule[]
---@param precedence Precedence
---@param extension Extension
---@return plsat.Formula
function lpo.orient(rules, precedence, extension)
  local order = {}
  local by_arguments = terms.memoised(function(s, t)
    local level = precedence.level(s.head, t.head)
    if level == plsat.FALSE then return { greater = level, equal = level } end
    local greater, equal = extension(order, s, t)
    return { greater = level * greater, equal = level * equal }
  end)

  function order.equal(s, t)
    if s == t or not (s.head and t.head) then return plsat.const(s == t) end
    return by_arguments(s, t).equal
  end

  order.greater = terms.memoised(function(s, t)
    if s == t or not s.head then return plsat.FALSE end
    local ways = {}
    for i, argument in ipairs(s) do ways[i] = order.greater(argument, t) + order.equal(argument, t) end
    if t.head then
      local needs = { precedence.above(s.head, t.head) + by_arguments(s, t).greater }
      for j, argument in ipairs(t) do needs[j + 1] = order.greater(s, argument) end
      ways[#ways + 1] = plsat.all(needs)
    end
    return plsat.any(ways)
  end)

  local decreases = {}
  for i, rule in ipairs(rules) do decreases[i] = order.greater(rule.left, rule.right) end
  return plsat.all(decreases)
end

---@param system System
---@param quasi boolean whether different symbols may be level
---@return Proof?
function lpo.prove(system, quasi)
  local precedence = precedence_on(system.symbols, quasi)
  local model = plsat.solve(lpo.orient(system.rules, precedence, left_to_right))
  return model and { order = { rank = precedence.decode(model), status = {}, filter = {} } }
end

return lpo
