-- A proof in words.
local check = require "termination.check"
local terms = require "termination.terms"
local report = {}

---@param symbols Symbol[]
---@param order Order
---@return string
local function precedence(symbols, order)
  local sorted, words = {}, {}
  for _, f in ipairs(symbols) do sorted[#sorted + 1] = type(order.filter[f]) ~= "number" and f or nil end
  table.sort(sorted, function(f, g)
    if order.rank[f] ~= order.rank[g] then return order.rank[f] > order.rank[g] end
    return f.name < g.name
  end)
  for i, f in ipairs(sorted) do
    words[i] = (i == 1 and "" or order.rank[sorted[i - 1]] == order.rank[f] and "= " or "> ") .. f.name
  end
  return #words > 0 and table.concat(words, " ") or "(any)"
end

---@param f Symbol
---@param order Order
---@return string?
local function treatment(f, order)
  local filter, status = order.filter[f], order.status[f]
  if type(filter) == "number" then return "is replaced by its argument " .. filter end
  if filter and #filter < f.arity then
    return #filter == 0 and "drops its arguments" or "keeps only argument " .. table.concat(filter, " and ")
  end
  if f.arity == 0 or not status then return nil end
  if status == "multiset" then return "compares its arguments as a multiset" end
  return f.arity > 1 and "compares its arguments in the order " .. table.concat(status, ", ") or nil
end

---@param lines string[]
---@param rules Rule[] all that the order is used on
---@param order Order
local function describe(lines, rules, order)
  local symbols = terms.symbols(rules)
  lines[#lines + 1] = "Take the path order with the precedence " .. precedence(symbols, order)
  for _, f in ipairs(symbols) do
    lines[#lines + 1] = treatment(f, order) and ("  where %s %s"):format(f.name, treatment(f, order))
  end
  if not next(order.status) then lines[#lines + 1] = "  in which arguments are compared from left to right." end
end

---@param lines string[]
---@param heading string
---@param rules Rule[]
---@param order? Order
local function list(lines, heading, rules, order)
  local compare = order and check.comparison(order)
  lines[#lines + 1] = heading .. (#rules == 0 and " there are none." or "")
  for _, rule in ipairs(rules) do
    local sign = compare and compare(rule.left, rule.right) or "->"
    lines[#lines + 1] = ("  %s %s %s"):format(terms.show(rule.left), sign, terms.show(rule.right))
  end
end

---@param system System
---@param proof Proof
---@return string
function report.proof(system, proof)
  local lines = {}
  if proof.order then
    describe(lines, system.rules, proof.order)
    list(lines, "It has no infinite descent, and every rule decreases in it:", system.rules, proof.order)
    return table.concat(lines, "\n")
  end
  list(lines, "An endless rewriting would follow a cycle of these dependency pairs for ever:", proof.pairs)
  for n, step in ipairs(proof.steps) do
    local usable = check.usable(step, system.rules)
    lines[#lines + 1] = ("\nCycle %d."):format(n)
    describe(lines, table.move(usable, 1, #usable, #step.pairs + 1, { table.unpack(step.pairs) }), step.order)
    list(lines, "No usable rule increases:", usable, step.order)
    list(lines, "No pair of the cycle increases, so those that decrease can be dropped:", step.pairs, step.order)
  end
  lines[#lines + 1] = "\nNo cycle is left."
  return table.concat(lines, "\n")
end

return report
