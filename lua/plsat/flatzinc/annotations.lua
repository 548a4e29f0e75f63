-- FlatZinc's annotations: what to show, how to search, and where to start.
local plsat, check = ...
local type, refuse, difference = check.type, check.refuse, check.difference
local arguments = check.part "arguments"

-- A variable or value order that plsat lacks maps to the nearest one that it has.
local PICKS = {
  input_order = "first", first_fail = "narrowest", most_constrained = "narrowest", anti_first_fail = "widest",
  smallest = "lowest", largest = "highest", dom_w_deg = "busiest", occurrence = "busiest", impact = "busiest",
  max_regret = "widest", random_order = "random",
}
local TRIES = {
  indomain = "min", indomain_min = "min", outdomain_max = "min", indomain_max = "max", outdomain_min = "max",
  indomain_split = "lower_half", indomain_interval = "lower_half", indomain_reverse_split = "upper_half",
  indomain_middle = "middle", indomain_median = "median", indomain_random = "random",
  indomain_split_random = "random", outdomain_median = "random", outdomain_random = "random",
}
local SEARCHED = { int_search = arguments.kinds.ints, bool_search = arguments.kinds.bools }

local annotations = {}

--- Returns the arguments of the named annotation, if the list has it.
---@param list fzn.Expression[]
---@param name string
---@param step fun()
---@return fzn.Expression[]?
function annotations.find(list, name, step)
  for i = 1, #list do
    step()
    local annotation = list[i]
    if annotation == name then return {} end
    if type(annotation) == "table" and annotation.form == "call" and annotation[1] == name then return annotation[2] end
  end
end

---@param declared fzn.Declaration
---@param list fzn.Expression[]
---@param step fun()
---@return plsat.Output?
function annotations.output(declared, list, step)
  local given = annotations.find(list, declared.length and "output_array" or "output_var", step)
  if not given then return nil end
  if not declared.length then return { name = declared.name } end

  local ranges, dimensions, size = given[1], {}, 1
  for i = 1, type(ranges) == "table" and not ranges.form and #ranges or 0 do
    step()
    local range = ranges[i]
    local form = type(range) == "table" and range.form
    if (form == "set" or form == "union") and #range == 0 then range, form = { 1, 0 }, "range" end
    if form ~= "range" then refuse "ranges expected in 'output_array'" end
    dimensions[i] = { range[1], range[2] }
    local span = difference(range[2], range[1])
    size = span < 0 and 0 or size * (span + 1)
  end
  if #dimensions == 0 or size ~= declared.length then
    refuse("the ranges in 'output_array' do not fit '" .. declared.name .. "'")
  end
  return { name = declared.name, dimensions = dimensions }
end

---@param model fzn.Model
---@param name string
---@param given fzn.Expression[]
---@return plsat.Stage
local function stage_of(model, name, given)
  local over = given[1] and arguments.value_of(model, given[1], SEARCHED[name])
  if not over then refuse(SEARCHED[name].wanted .. " expected for argument 1 of '" .. name .. "'") end
  local stage = { over = over, pick = PICKS[given[2]], try = TRIES[given[3]] }
  if not (stage.pick and stage.try) then model.file.warn("'" .. name .. "' has an unknown order, which is ignored") end
  return stage
end

--- Adds to the hint. Either list may be the shorter one, as MiniZinc leaves out values that are absent.
---@param model fzn.Model
---@param given fzn.Expression[]
---@param hint table[]
local function add_warm_start(model, given, hint)
  if #given ~= 2 then refuse("'warm_start' takes 2 arguments, got " .. #given) end
  local kinds, value_of = arguments.kinds, arguments.value_of
  local items, values = value_of(model, given[1], kinds.ints), value_of(model, given[2], kinds.numbers)
  local is_boolean = not items
  if is_boolean then items, values = value_of(model, given[1], kinds.bools), value_of(model, given[2], kinds.bools) end
  if not (items and values) then
    model.file.warn "a 'warm_start' is ignored, as it does not give integers or Booleans their values"
    return
  end

  for i = 1, #items < #values and #items or #values do
    model.step()
    local value = values[i]
    if is_boolean and value ~= plsat.TRUE and value ~= plsat.FALSE then
      refuse "array of bool expected for argument 2 of 'warm_start'"
    end
    hint[#hint + 1] = { items[i], value }
  end
end

---@param model fzn.Model
---@param list fzn.Expression[]  those of the solve item
---@return plsat.Stage[]
---@return plsat.Hint?
function annotations.search(model, list)
  local stages, hint, waiting = {}, {}, { list }
  while waiting[1] ~= nil do
    model.step()
    local annotation = waiting[#waiting]
    waiting[#waiting] = nil
    local form = type(annotation) == "table" and (annotation.form or "list")
    local name = form == "call" and annotation[1] or annotation
    if form == "list" then
      for i = #annotation, 1, -1 do
        model.step()
        waiting[#waiting + 1] = annotation[i]
      end
    elseif form == "call" and (name == "seq_search" or name == "warm_start_array") then
      waiting[#waiting + 1] = annotation[2]
    elseif form == "call" and name == "warm_start" then
      add_warm_start(model, annotation[2], hint)
    elseif form == "call" and SEARCHED[name] then
      stages[#stages + 1] = stage_of(model, name, annotation[2])
    elseif type(name) == "string" then
      model.file.warn("the annotation '" .. name .. "' is ignored")
    end
  end
  return stages, hint[1] and hint
end

return annotations
