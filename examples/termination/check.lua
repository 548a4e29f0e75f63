-- Checks a proof by the definitions, with no SAT solver.
local graph = require "termination.graph"
local terms = require "termination.terms"
local check = {}

--- The places of a term's arguments that survive the filtering.
---@param order Order
---@param term Term
---@return integer[]
local function surviving(order, term)
  local filter = order.filter[term.head]
  if type(filter) == "number" then return { filter } end
  local all = {}
  for i = 1, #term do all[i] = i end
  return filter or all
end

--- Gives a function that filters a term and puts its arguments in the order of their comparison.
---@param order Order
---@return fun(term: Term): Term
local function normaliser(order)
  local make = terms.maker()
  local function normal(term)
    if not term.head then return term end
    local status, arguments = order.status[term.head], {}
    for k, i in ipairs(type(status) == "table" and status or surviving(order, term)) do
      arguments[k] = normal(term[i])
    end
    return type(order.filter[term.head]) == "number" and arguments[1] or make(term.head, arguments)
  end
  return normal
end

--- Gives a function whose result is ">", "=" or false.
---@param order Order
---@return fun(s: Term, t: Term): string|false
function check.comparison(order)
  local normal, compare = normaliser(order), nil

  local function some(list, test)
    for i, item in ipairs(list) do
      if test(item) then return i end
    end
  end

  local function as_multisets(s, t)
    local left, right = { table.unpack(s) }, {}
    for _, u in ipairs(t) do
      local twin = some(left, function(v) return compare(v, u) == "=" end)
      if twin then table.remove(left, twin) else right[#right + 1] = u end
    end
    local uncovered = some(right, function(u) return not some(left, function(v) return compare(v, u) == ">" end) end)
    return not uncovered and (#left > 0 and ">" or "=")
  end

  local function in_sequence(s, t)
    for i = 1, math.min(#s, #t) do
      if compare(s[i], t[i]) ~= "=" then return compare(s[i], t[i]) end
    end
    return #s > #t and ">" or #s == #t and "="
  end

  compare = terms.memoised(function(s, t)
    if not s.head then return s == t and "=" end
    if some(s, function(u) return compare(u, t) end) then return ">" end
    if not t.head or some(t, function(u) return compare(s, u) ~= ">" end) then return false end
    if order.rank[s.head] ~= order.rank[t.head] then return order.rank[s.head] > order.rank[t.head] and ">" end
    local bag = order.status[s.head] == "multiset"
    return bag == (order.status[t.head] == "multiset") and (bag and as_multisets or in_sequence)(s, t)
  end)
  return function(s, t) return compare(normal(s), normal(t)) end
end

--- The rules that a step must not increase.
---@param step Step
---@param rules Rule[]
---@return Rule[]
function check.usable(step, rules)
  local defined, usable = terms.definitions(rules), {}
  local function visit(term)
    local own = defined[term.head] or {}
    if term.head then defined[term.head] = nil end
    for _, rule in ipairs(own) do
      usable[#usable + 1] = rule
      visit(rule.right)
    end
    for _, i in ipairs(surviving(step.order, term)) do visit(term[i]) end
  end
  for _, pair in ipairs(step.pairs) do visit(pair.right) end
  return usable
end

---@param order Order
---@param rules Rule[]
---@param strictly boolean
---@return boolean
local function oriented(order, rules, strictly)
  local compare = check.comparison(order)
  for _, rule in ipairs(rules) do
    local result = compare(rule.left, rule.right)
    if not result or strictly and result ~= ">" then return false end
  end
  return true
end

--- A step may remove pairs only if it covers all that share a cycle with them; at the end no cycle is left.
---@param system System
---@param proof Proof
---@return boolean
function check.proof(system, proof)
  if proof.order then return not next(proof.order.filter) and oriented(proof.order, system.rules, true) end
  local left, expected = proof.pairs, graph.pairs(system.rules)
  if not expected or #left ~= #expected then return false end
  for _, step in ipairs(proof.steps) do
    for _, cycle in ipairs(graph.cycles(left, system.rules)) do
      if #graph.without(cycle, step.removed) < #cycle and #graph.without(cycle, step.pairs) > 0 then return false end
    end
    if not (oriented(step.order, step.removed, true) and oriented(step.order, step.pairs, false)
      and oriented(step.order, check.usable(step, system.rules), false)) then
      return false
    end
    left = graph.without(left, step.removed)
  end
  return #graph.cycles(left, system.rules) == 0
end

return check
