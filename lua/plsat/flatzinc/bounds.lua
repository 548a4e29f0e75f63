-- Gives a domain to each `var int` that has none. Its bounds are inferred from the constraints by
-- propagation. Where that leaves it too wide for the expressions that it is in, a bound is assumed.
local _, check = ...
local type = check.type
local arguments, intervals, relations = check.part "arguments", check.part "intervals", check.part "relations"
local new_box, sets, bound_by_equations = check.part "box", check.part "sets", check.part "equations"
local max, min = intervals.max, intervals.min

local INFINITE = 1 / 0
-- The largest 64-bit integer is 2^63 - 1, which no float can hold. As a bound, this value stands for it.
local WIDEST = 2 ^ 63
-- An expression's values must stay below this. The margin covers the rounding in a sum of a million floats.
local LARGEST_RESULT = WIDEST * (1 - 2 ^ -30)
-- The radius of the first search. The product of two integers of this size fits 64 bits.
local NARROW = 2 ^ 31 - 1

---@class fzn.Declaration
---@field lacks_bounds? boolean  whether it is, or has, a `var int` with no domain
---@field nodes? integer[]  its node in the box, or an array's node for each item
---@field is_assumed? boolean  whether its value depends on an assumed bound
---@field must_fit? boolean  whether a constraint could overflow if its value had looser bounds than its domain

---@class fzn.Assumed
---@field declared fzn.Declaration
---@field node integer
---@field low number
---@field high number
---@field is_output boolean

---@class fzn.Inference
---@field box fzn.Box  every solution lies within its intervals
---@field relations fzn.Relation[]  the constraints that have a variable with no domain
---@field assumed fzn.Assumed[]
---@field objective? integer  the objective's node
---@field unranged fzn.Declaration[]  every variable that was declared with no domain

---@class fzn.Nodes
---@field model fzn.Model
---@field box fzn.Box
---@field owners table<integer, fzn.Declaration>  the declaration of each node that is a variable
---@field declared_sizes number[]  each node's magnitude before propagation, since formulas keep the declared ranges
---@field least_sizes table<integer, number>  for each variable with no domain, a magnitude that its domain must include

local bounds = { NARROW = NARROW }

---@param box fzn.Box
---@param set fzn.Set
---@return integer[]
local function ends_of(box, set) return { box.constant(set.low), box.constant(set.high) } end

--- Finds or makes the node of an expression. An array or an alias that it names must have its nodes already.
---@param graph fzn.Nodes
---@param expression fzn.Expression|plsat.Formula
---@return integer?  nil for anything but an integer or a Boolean
local function node_of(graph, expression)
  local box, kind = graph.box, type(expression)
  if kind == "number" then return box.constant(expression) end
  if kind == "boolean" or kind == "userdata" then return box.add(0.0, 1.0) end
  local is_access = kind == "table" and expression.form == "access"
  local declared = graph.model.scope[is_access and expression[1] or expression]
  if not declared or is_access == (not declared.length) or declared.floats or declared.type == "set" then return nil end
  local index = is_access and expression[2][1] or 1
  if declared.nodes then return declared.nodes[index] end
  if declared.is_variable and declared.given ~= nil then return nil end
  if not declared.is_variable then
    local value = declared.value
    if is_access then value = value[index] end
    return value and node_of(graph, value)
  end

  local low, high, domain = -INFINITE, INFINITE, declared.domain
  if declared.type == "bool" then low, high = 0.0, 1.0 end
  if domain then low, high = intervals.down(domain.low + 0.0), intervals.up(domain.high + 0.0) end
  declared.nodes = { box.add(low, high) }
  graph.owners[declared.nodes[1]], box.is_empty = declared, box.is_empty or low > high
  return declared.nodes[1]
end

---@param graph fzn.Nodes
---@param expression fzn.Expression
---@return integer[]?
local function nodes_of(graph, expression)
  local declared = graph.model.scope[expression]
  if declared and (not declared.length or declared.floats or declared.type == "set") then return nil end
  if declared and (declared.nodes or declared.is_variable) then return declared.nodes end
  local items, nodes = declared and declared.value or expression, {}
  if type(items) ~= "table" or items.form then return nil end
  for i = 1, #items do
    graph.box.step()
    nodes[i] = node_of(graph, items[i])
    if not nodes[i] then return nil end
  end
  if declared then declared.nodes = nodes end
  return nodes
end

---@param graph fzn.Nodes
---@param expression fzn.Expression
---@param kind fzn.Kind
---@return integer[]?
local function argument_of(graph, expression, kind)
  if kind.item then return nodes_of(graph, expression) end
  if kind.type == "set" then
    local declared = graph.model.scope[type(expression) == "table" and expression[1] or expression]
    if declared and declared.type ~= "set" then return nil end
    local set = arguments.value_of(graph.model, expression, kind)
    return set and ends_of(graph.box, set)
  end
  local node = node_of(graph, expression)
  return node and { node }
end

---@param box fzn.Box
---@param list fzn.Relation[]
---@param relation fzn.Relation
---@param holds boolean
local function add_relation(box, list, relation, holds)
  list[#list + 1], relation.holds, relation.size = relation, holds, 0
  for k = 1, #relation do relation.size = relation.size + #relation[k] end
  if not (holds and relation.kind.narrow) then return end
  for k = 1, #relation do
    for i = 1, #relation[k] do
      box.step()
      local node = relation[k][i]
      if box.low[node] < box.high[node] then
        local having = box.relations[node] or {}
        box.relations[node], having[#having + 1] = having, relation
      end
    end
  end
  box.wake(relation)
end

--- A constraint with the wrong arguments is skipped here. It is refused later, when its formula is built.
---@param graph fzn.Nodes
---@param list fzn.Relation[]
---@param constraint fzn.Constraint
local function add_constraint(graph, list, constraint)
  local predicate, lists = constraint.predicate, {}
  for i = 1, #predicate - (predicate.reifies and 1 or 0) do
    lists[i] = argument_of(graph, constraint.given[i], arguments.kinds[predicate[i]])
    if not lists[i] then return end
  end
  local relation = relations.new(predicate.reifies or constraint.name, lists, graph.box)
  local holds = not predicate.reifies or constraint.given[#predicate] == true
  if relation then add_relation(graph.box, list, relation, holds) end
end

--- Lists the relations of the model. The domain of an array or of an alias becomes a relation on the variables in it.
---@param graph fzn.Nodes
---@return fzn.Relation[]
local function relations_of(graph)
  local model, box, list = graph.model, graph.box, {}
  for i = 1, #model.declarations do
    model.step()
    local declared = model.declarations[i]
    if declared.given ~= nil and declared.type ~= "set" then
      declared.nodes = nodes_of(graph, declared.length and declared.given or { declared.given })
      if declared.nodes and declared.domain and declared.lacks_bounds then
        add_relation(box, list, relations.new("set_in", { declared.nodes, ends_of(box, declared.domain) }, box), true)
      end
    elseif declared.lacks_bounds then
      node_of(graph, declared.name)
    end
  end
  for i = 1, #model.unbounded do add_constraint(graph, list, model.constraint(model.unbounded[i])) end
  return list
end

--- Finds the greatest number with 7 significant bits for which a monotone test passes. The test must pass for 1.
---@param passes fun(size: number): boolean
---@return number
local function greatest(passes)
  local power = 1.0
  for bit = 5, 0, -1 do
    if passes(power * 2 ^ 2 ^ bit) then power = power * 2 ^ 2 ^ bit end
  end
  local size = power
  for bit = 1, 6 do
    if power >= 2 ^ bit and passes(size + power / 2 ^ bit) then size = size + power / 2 ^ bit end
  end
  return size
end

--- Lowers the limits of a relation's nodes to a common limit with which its expressions fit 64 bits. If no limit is low
--- enough, the declared bounds are too wide already, and building the constraint may report that.
---@param graph fzn.Nodes
---@param relation fzn.Relation
---@param limits table<integer, number>  on the magnitude of each variable that has no domain
---@param guess number  the limit of an earlier relation, which saves the bisection where many relations are alike
---@return number  the guess for the next relation
local function lower_limits(graph, relation, limits, guess)
  local box = graph.box
  local function fits(common)
    return relation.kind.largest(relation, function(node)
      if not limits[node] then return graph.declared_sizes[node] end
      return max(graph.least_sizes[node], min(box.magnitude(node), min(limits[node], common)))
    end, box.step) <= LARGEST_RESULT
  end

  local function for_each_operand(change)
    for k = 1, relation.kind.operands or #relation do
      for i = 1, #relation[k] do
        box.step()
        if limits[relation[k][i]] then change(relation[k][i]) end
      end
    end
  end

  if not relation.kind.largest then return guess end
  local common = guess
  if fits(guess * 1.05) or not fits(guess) then
    if fits(WIDEST) then return guess end
    -- Even the least values that propagation allows may overflow. The assumed bounds then have to exclude them.
    if not fits(1.0) then for_each_operand(function(node) graph.least_sizes[node] = 0.0 end) end
    common = fits(1.0) and greatest(fits) or NARROW
  end
  for_each_operand(function(node) limits[node] = min(limits[node], common) end)
  return common
end

--- A defined variable is usually replaced by its expression, even if that has looser bounds. In a relation with an
--- integer of more than 32 bits the looser bounds could overflow, so this marks the relation's variables as `must_fit`.
---@param graph fzn.Nodes
---@param relation fzn.Relation
---@param limits table<integer, number>
local function mark_tight(graph, relation, limits)
  local is_tight = false
  for pass = 1, relation.kind.largest and 2 or 0 do
    for k = 1, #relation do
      for i = 1, #relation[k] do
        graph.box.step()
        local node = relation[k][i]
        is_tight = is_tight or (limits[node] and graph.box.magnitude(node) > NARROW)
        if pass == 2 and is_tight and graph.owners[node] then graph.owners[node].must_fit = true end
      end
    end
  end
end

---@param graph fzn.Nodes
---@return table<integer, boolean>  by node
local function output_nodes(graph)
  local model, is_output = graph.model, {}
  for i = 1, #model.outputs do
    model.step()
    local declared = model.scope[model.outputs[i].name]
    local items = declared.floats or declared.nodes or {}
    for k = 1, #items do
      model.step()
      local node = items[k]
      if declared.floats then node = items[k].numerator and node_of(graph, items[k].numerator) end
      if node then is_output[node] = true end
    end
  end
  return is_output
end

--- Gives each `var int` its domain. If propagation shows that there is no solution, the domains are empty.
---@param model fzn.Model
---@param objective? fzn.Expression
---@return fzn.Inference
function bounds.infer(model, objective)
  local box = new_box(model.step)
  local graph = { model = model, box = box, owners = {}, declared_sizes = {}, least_sizes = {} }
  local unbounded, limits = {}, {}
  local inference = { box = box, relations = relations_of(graph), assumed = {}, unranged = {} }
  inference.objective = objective and node_of(graph, objective)
  local is_output = output_nodes(graph)
  for node = 1, #box.low do
    model.step()
    graph.declared_sizes[node] = box.magnitude(node)
  end
  box.propagate()
  bound_by_equations(box, inference.relations)

  for node = 1, #box.low do
    model.step()
    local owner = graph.owners[node]
    if owner and owner.lacks_bounds then
      unbounded[#unbounded + 1], limits[node], graph.least_sizes[node] = node, WIDEST, box.mignitude(node)
    end
  end
  local guess = NARROW
  for i = 1, box.is_empty and 0 or #inference.relations do
    model.step(2)
    guess = lower_limits(graph, inference.relations[i], limits, guess)
    mark_tight(graph, inference.relations[i], limits)
  end

  for i = 1, #unbounded do
    model.step()
    local node = unbounded[i]
    local declared, limit = graph.owners[node], min(max(limits[node], graph.least_sizes[node]), WIDEST)
    local low, high = min(max(box.low[node], -limit), limit), max(min(box.high[node], limit), -limit)
    inference.unranged[i] = declared
    declared.domain = box.is_empty and sets.EMPTY or { low = check.exact(low), high = check.exact(high) }
    if not box.is_empty and box.magnitude(node) > limit then
      declared.is_assumed = true
      inference.assumed[#inference.assumed + 1] =
        { declared = declared, node = node, low = low, high = high, is_output = is_output[node] }
    end
  end
  return inference
end

--- Gives a second model of the same file the domains of the first, with the assumed ones cut to 32 bits.
---@param model fzn.Model
---@param inference fzn.Inference  of the first model
function bounds.copy_narrowed(model, inference)
  for i = 1, #inference.unranged do
    model.step()
    local first = inference.unranged[i]
    model.scope[first.name].domain = first.domain
  end
  for i = 1, #inference.assumed do
    model.step()
    local assumed = inference.assumed[i]
    model.scope[assumed.declared.name].domain =
      { low = check.exact(max(assumed.low, -NARROW)), high = check.exact(min(assumed.high, NARROW)) }
  end
end

return bounds
