-- The lexicographic path order under an unknown argument filtering (Codish and others, "SAT solving
-- for argument filterings", LPAR 2006). Each symbol either keeps some of its arguments, or is replaced
-- by one of them.
local plsat = require "plsat"
local precedence_on = require "termination.precedence"
local terms = require "termination.terms"

---@class FilteredOrder: Relations
---@field kept fun(f: Symbol, i: integer): plsat.Formula also true of an argument that replaces its term
---@field wellformed plsat.Formula
---@field decode fun(model: plsat.Model): Order

---@param symbols Symbol[]
---@return FilteredOrder
return function(symbols)
  local precedence, collapses, kept = precedence_on(symbols, true), plsat.pool(), plsat.pool()
  local order = { kept = kept }

  ---@param term Term
  ---@param holds fun(argument: Term): plsat.Formula
  ---@return plsat.Formula
  local function some_kept(term, holds)
    local ways = {}
    for i, argument in ipairs(term) do ways[i] = kept(term.head, i) * holds(argument) end
    return plsat.any(ways)
  end

  --- Extends a relation on terms whose heads stay to all terms.
  ---@param uncollapsed Relation
  ---@return Relation
  local function through_collapses(uncollapsed)
    local relation
    relation = terms.memoised(function(s, t)
      local result = uncollapsed(s, t)
      if t.head then
        result = plsat.ite(collapses[t.head], some_kept(t, function(u) return relation(s, u) end), result)
      end
      if s.head then
        result = plsat.ite(collapses[s.head], some_kept(s, function(u) return relation(u, t) end), result)
      end
      return result
    end)
    return relation
  end

  --- Compares the kept arguments from left to right. `rest[j]` is the result from i and j onwards.
  ---@param s Term
  ---@param t Term
  ---@param strictly boolean
  ---@return plsat.Formula
  local function arguments(s, t, strictly)
    local later
    for i = #s + 1, 1, -1 do
      local rest = {}
      for j = #t + 1, 1, -1 do
        local here = plsat.const((s[i] ~= nil) == strictly and not t[j])
        if s[i] and t[j] then
          here = order.equal(s[i], t[j]) * later[j + 1] + (strictly and order.greater(s[i], t[j]) or 0)
        end
        if t[j] then here = plsat.ite(kept(t.head, j), here, rest[j + 1]) end
        rest[j] = s[i] and plsat.ite(kept(s.head, i), here, later[j]) or here
      end
      later = rest
    end
    return precedence.level(s.head, t.head) * later[1]
  end

  order.equal = through_collapses(function(s, t)
    return s ~= t and s.head and t.head and arguments(s, t, false) or plsat.const(s == t)
  end)

  order.greater = through_collapses(function(s, t)
    if s == t or not s.head then return plsat.FALSE end
    local by_argument = some_kept(s, function(u) return order.greater(u, t) + order.equal(u, t) end)
    if not t.head then return by_argument end
    local by_head = precedence.above(s.head, t.head) + arguments(s, t, true)
    return by_argument + by_head * -some_kept(t, function(u) return -order.greater(s, u) end)
  end)

  ---@param f Symbol
  ---@return plsat.Formula[]
  local function choices(f)
    local list = {}
    for i = 1, f.arity do list[i] = kept(f, i) end
    return list
  end

  local wellformed = {}
  for n, f in ipairs(symbols) do wellformed[n] = collapses[f] >> plsat.exactly(1, choices(f)) end
  order.wellformed = plsat.all(wellformed)

  function order.decode(model)
    local filter = {}
    for _, f in ipairs(symbols) do
      local places = {}
      for i, choice in ipairs(choices(f)) do places[#places + 1] = model[choice] and i or nil end
      filter[f] = model[collapses[f]] and places[1] or places
    end
    return { rank = precedence.decode(model), status = {}, filter = filter }
  end

  return order
end
