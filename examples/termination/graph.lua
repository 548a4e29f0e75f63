-- Dependency pairs, and which can follow which (Arts and Giesl, "Termination of term rewriting using
-- dependency pairs", 2000). A pair says that a call may lead to another call.
local terms = require "termination.terms"
local graph = {}

--- Nil if a rule has a variable as its left side, or one on its right alone: then the system loops.
---@param rules Rule[]
---@return Rule[]?
function graph.pairs(rules)
  for _, rule in ipairs(rules) do
    if not rule.left.head then return nil end
  end
  local defined, make, marks, list = terms.definitions(rules), terms.maker(), {}, {}
  ---@param call Term
  local function marked(call)
    marks[call.head] = marks[call.head] or { name = call.head.name .. "#", arity = call.head.arity }
    return make(marks[call.head], call)
  end
  for _, rule in ipairs(rules) do
    local inside = {}
    for i, term in ipairs(terms.subterms(rule.left)) do inside[term] = i > 1 end
    for _, term in ipairs(terms.subterms(rule.right)) do
      if not term.head and not inside[term] then return nil end
      if defined[term.head] and not inside[term] then
        list[#list + 1] = { left = marked(rule.left), right = marked(term) }
      end
    end
  end
  return list
end

--- Whether an instance of `term` may rewrite to one of `pattern`. A variable on either side, and a
--- call that may itself be rewritten, can become anything.
---@param term Term
---@param pattern Term
---@param defined table<Symbol, Rule[]>
---@return boolean
local function may_reach(term, pattern, defined)
  if not term.head or not pattern.head or defined[term.head] then return true end
  for i, argument in ipairs(term) do
    if term.head == pattern.head and not may_reach(argument, pattern[i], defined) then return false end
  end
  return term.head == pattern.head
end

--- The largest groups in which every pair can lead to every pair. Only those can repeat for ever.
---@param list Rule[] pairs
---@param rules Rule[]
---@return Rule[][]
function graph.cycles(list, rules)
  local defined, leads_to = terms.definitions(rules), {}
  local follows = terms.memoised(function(right, left) return may_reach(right, left, defined) end)
  for _, start in ipairs(list) do
    local queue, reached = { start }, {}
    for _, from in ipairs(queue) do
      for _, to in ipairs(list) do
        if not reached[to] and follows(from.right, to.left) then queue[#queue + 1], reached[to] = to, true end
      end
    end
    leads_to[start] = reached
  end
  local groups, grouped = {}, {}
  for _, first in ipairs(list) do
    if leads_to[first][first] and not grouped[first] then
      local group = {}
      for _, other in ipairs(list) do
        if leads_to[first][other] and leads_to[other][first] then group[#group + 1], grouped[other] = other, true end
      end
      groups[#groups + 1] = group
    end
  end
  return groups
end

---@param list Rule[]
---@param unwanted Rule[]
---@return Rule[]
function graph.without(list, unwanted)
  local dropped, rest = {}, {}
  for _, pair in ipairs(unwanted) do dropped[pair] = true end
  for _, pair in ipairs(list) do rest[#rest + 1] = not dropped[pair] and pair or nil end
  return rest
end

return graph
