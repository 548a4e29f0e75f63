-- The recursive path order with status: each symbol compares its arguments either as multisets, or
-- lexicographically after a permutation (Schneider-Kamp and others, "Proving termination using
-- recursive path orders and SAT solving", 2007). The rest is as in lpo.lua.
local plsat = require "plsat"
local lpo = require "termination.lpo"
local precedence_on = require "termination.precedence"
local rpo = {}

---@param n integer
---@param formula_for fun(i: integer): plsat.Formula
---@return plsat.Formula[]
local function each(n, formula_for)
  local list = {}
  for i = 1, n do list[i] = formula_for(i) end
  return list
end

--- Each argument of t is covered by one of s, which either equals that one alone, or is greater than
--- all that it covers. The choice is made by fresh variables, so the results must not be negated.
---@type Extension
local function as_multisets(order, s, t)
  local covers, matched = plsat.pool(), plsat.vars(#s)
  local covering = plsat.all(each(#t, function(j)
    return plsat.any(each(#s, function(i) return covers(i, j) end))
  end)) * plsat.all(each(#s, function(i)
    return plsat.ite(matched[i],
      plsat.exactly(1, each(#t, function(j) return covers(i, j) end))
        * plsat.all(each(#t, function(j) return covers(i, j) >> order.equal(s[i], t[j]) end)),
      plsat.all(each(#t, function(j) return covers(i, j) >> order.greater(s[i], t[j]) end)))
  end))
  return covering * -plsat.all(matched), covering * plsat.all(matched) * plsat.const(#s == #t)
end

---@param system System
---@return Proof?
function rpo.prove(system)
  local precedence = precedence_on(system.symbols, true)
  local multiset, placed = plsat.pool(), plsat.pool() -- placed(f, k, i): argument i is compared k-th

  ---@type Extension
  local function by_status(order, s, t)
    ---@param relation Relation
    ---@param k integer
    local function at(relation, k)
      return plsat.any(each(#s, function(i)
        local partners = each(#t, function(j) return placed(t.head, k, j) * relation(s[i], t[j]) end)
        return placed(s.head, k, i) * plsat.any(partners)
      end))
    end
    local greater, equal = lpo.lexicographic(#s, #t, function(k) return at(order.greater, k), at(order.equal, k) end)
    local greater_bag, equal_bag = as_multisets(order, s, t)
    return plsat.ite(multiset[s.head], greater_bag, greater), plsat.ite(multiset[s.head], equal_bag, equal)
  end

  local needs = { lpo.orient(system.rules, precedence, by_status) }
  for n, f in ipairs(system.symbols) do
    for k = 1, f.arity do
      needs[#needs + 1] = plsat.exactly(1, each(f.arity, function(i) return placed(f, k, i) end))
        * plsat.exactly(1, each(f.arity, function(i) return placed(f, i, k) end))
    end
    for _, g in ipairs { table.unpack(system.symbols, 1, n - 1) } do
      needs[#needs + 1] = precedence.level(f, g) >> multiset[f]:iff(multiset[g])
    end
  end
  local model = plsat.solve(plsat.all(needs))
  if not model then return nil end

  local status = {}
  for _, f in ipairs(system.symbols) do
    local permutation = {}
    for k = 1, f.arity do
      for i = 1, f.arity do permutation[k] = model[placed(f, k, i)] and i or permutation[k] end
    end
    status[f] = model[multiset[f]] and "multiset" or permutation
  end
  return { order = { rank = precedence.decode(model), status = status, filter = {} } }
end

return rpo
