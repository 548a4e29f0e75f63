-- Terms, and the records that the other files exchange.
local terms = {}

---@class Symbol
---@field name string
---@field arity integer

---@class Term equal terms that come from one maker are one table
---@field head? Symbol nil for a variable
---@field name? string of a variable
---@field [integer] Term the arguments

---@class Rule
---@field left Term
---@field right Term

---@class System
---@field symbols Symbol[]
---@field rules Rule[]

---@class Order
---@field rank table<Symbol, integer> the precedence
---@field status table<Symbol, "multiset"|integer[]> how arguments compare; left to right if absent
---@field filter table<Symbol, integer|integer[]> the one argument that replaces the term, or those kept

---@class Step removes some dependency pairs from a group
---@field pairs Rule[]
---@field removed Rule[]
---@field order Order

---@class Proof has an order for the rules themselves, or else dependency pairs and steps
---@field order? Order
---@field pairs? Rule[]
---@field steps? Step[]

--- Gives a function that makes a term from a symbol and its arguments, or from a variable's name.
---@return fun(head: Symbol|string, arguments?: Term[]): Term
function terms.maker()
  local made = {}
  return function(head, arguments)
    local node = made
    for _, key in ipairs { head, table.unpack(arguments or {}) } do
      node[key] = node[key] or {}
      node = node[key]
    end
    node[0] = node[0] or arguments and { head = head, table.unpack(arguments) } or { name = head }
    return node[0]
  end
end

--- Lists the term and all that are inside it, each once.
---@param term Term
---@return Term[]
function terms.subterms(term)
  local list, seen = { term }, {}
  for _, outer in ipairs(list) do
    for _, inner in ipairs(outer) do
      if not seen[inner] then list[#list + 1], seen[inner] = inner, true end
    end
  end
  return list
end

--- The symbols in some rules, in order of appearance.
---@param rules Rule[]
---@return Symbol[]
function terms.symbols(rules)
  local list, seen = {}, {}
  for _, rule in ipairs(rules) do
    for _, term in ipairs(terms.subterms { rule.left, rule.right }) do
      if term.head and not seen[term.head] then list[#list + 1], seen[term.head] = term.head, true end
    end
  end
  return list
end

--- The rules of each symbol that has some.
---@param rules Rule[]
---@return table<Symbol, Rule[]>
function terms.definitions(rules)
  local of = {}
  for _, rule in ipairs(rules) do
    of[rule.left.head] = of[rule.left.head] or {}
    table.insert(of[rule.left.head], rule)
  end
  return of
end

--- Remembers a function's result for each pair of arguments.
---@generic R
---@param compute fun(s: Term, t: Term): R
---@return fun(s: Term, t: Term): R
function terms.memoised(compute)
  local known = {}
  return function(s, t)
    known[s] = known[s] or {}
    if known[s][t] == nil then known[s][t] = compute(s, t) end
    return known[s][t]
  end
end

---@param term Term
---@return string
function terms.show(term)
  if #term == 0 then return term.name or term.head.name end
  local arguments = {}
  for i, argument in ipairs(term) do arguments[i] = terms.show(argument) end
  return term.head.name .. "(" .. table.concat(arguments, ", ") .. ")"
end

return terms
