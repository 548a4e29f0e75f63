-- The dependency pair method. For each cycle of pairs it seeks an order in which no pair increases, one
-- decreases, and no usable rule increases; then it drops those that decrease, and goes on with the rest.
-- A rule is usable if its symbol survives the filtering in the right side of a pair or a usable rule.
local plsat = require "plsat"
local filtered_order = require "termination.filtering"
local graph = require "termination.graph"
local terms = require "termination.terms"
local dp = {}

---@param group Rule[]
---@param rules Rule[]
---@return Step?
local function shrink(group, rules)
  local order = filtered_order(terms.symbols(table.move(group, 1, #group, #rules + 1, { table.unpack(rules) })))
  local defined, usable, called = terms.definitions(rules), plsat.pool(), {}

  --- The symbols that survive in the term are usable.
  ---@param term Term
  ---@return plsat.Formula
  local function marks_usable(term)
    if defined[term.head] and not rawget(usable, term.head) then called[#called + 1] = term.head end
    local needs = { defined[term.head] and usable[term.head] or plsat.TRUE }
    for i, argument in ipairs(term) do needs[i + 1] = order.kept(term.head, i) >> marks_usable(argument) end
    return plsat.all(needs)
  end

  ---@param rule Rule
  ---@return plsat.Formula
  local function does_not_increase(rule)
    return (order.greater(rule.left, rule.right) + order.equal(rule.left, rule.right)) * marks_usable(rule.right)
  end

  local needs, decreases = { order.wellformed }, {}
  for i, pair in ipairs(group) do
    needs[i + 1], decreases[i] = does_not_increase(pair), order.greater(pair.left, pair.right)
  end
  for _, f in ipairs(called) do -- the list grows meanwhile
    for _, rule in ipairs(defined[f]) do table.insert(needs, usable[f] >> does_not_increase(rule)) end
  end

  local model = plsat.solve(plsat.all(needs) * plsat.any(decreases))
  if not model then return nil end
  local removed = {}
  for i, pair in ipairs(group) do removed[#removed + 1] = model[decreases[i]] and pair or nil end
  return { pairs = group, removed = removed, order = order.decode(model) }
end

---@param system System
---@return Proof?
function dp.prove(system)
  local all = graph.pairs(system.rules)
  if not all then return nil end
  local groups, steps = graph.cycles(all, system.rules), {}
  for n, group in ipairs(groups) do -- the list grows meanwhile
    steps[n] = shrink(group, system.rules)
    if not steps[n] then return nil end
    for _, smaller in ipairs(graph.cycles(graph.without(group, steps[n].removed), system.rules)) do
      groups[#groups + 1] = smaller
    end
  end
  return { pairs = all, steps = steps }
end

return dp
