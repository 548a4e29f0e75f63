-- FlatZinc's annotations: what to show, and how to search.
local _, check = ...
local type, refuse, difference = check.type, check.refuse, check.difference
local arguments = check.part "arguments"

-- Where plsat has no such order, it has the nearest.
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

--- Gives the annotation's arguments, if the list has it.
---@param list fzn.Expression[]
---@param name string
---@return fzn.Expression[]?
function annotations.find(list, name)
  for i = 1, #list do
    local annotation = list[i]
    if annotation == name then return {} end
    if type(annotation) == "table" and annotation.form == "call" and annotation[1] == name then return annotation[2] end
  end
end

---@param declared fzn.Declaration
---@param list fzn.Expression[]
---@return plsat.Output?
function annotations.output(declared, list)
  local given = annotations.find(list, declared.length and "output_array" or "output_var")
  if not given or declared.type == "set" then return nil end
  if not declared.length then return { name = declared.name } end

  local ranges, dimensions, size = given[1], {}, 1
  for i = 1, type(ranges) == "table" and not ranges.form and #ranges or 0 do
    local range = ranges[i]
    if type(range) == "table" and range.form == "set" and #range == 0 then range = { form = "range", 1, 0 } end
    if type(range) ~= "table" or range.form ~= "range" then refuse "ranges expected in 'output_array'" end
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
  local over = given[1] and arguments.value_of(model.scope, given[1], SEARCHED[name])
  if not over then refuse(SEARCHED[name].wanted .. " expected for argument 1 of '" .. name .. "'") end
  local stage = { over = over, pick = PICKS[given[2]], try = TRIES[given[3]] }
  if not (stage.pick and stage.try) then model.file.warn("'" .. name .. "' has an unknown order, which is ignored") end
  return stage
end

---@param model fzn.Model
---@param list fzn.Expression[]  those of the solve item
---@return plsat.Stage[]
function annotations.search(model, list)
  local stages, waiting = {}, { list }
  while waiting[1] ~= nil do
    local annotation = waiting[#waiting]
    waiting[#waiting] = nil
    local form = type(annotation) == "table" and (annotation.form or "list")
    local name = form == "call" and annotation[1] or annotation
    if form == "list" then
      for i = #annotation, 1, -1 do waiting[#waiting + 1] = annotation[i] end
    elseif form == "call" and name == "seq_search" then
      waiting[#waiting + 1] = annotation[2]
    elseif form == "call" and SEARCHED[name] then
      stages[#stages + 1] = stage_of(model, name, annotation[2])
    elseif type(name) == "string" then
      model.file.warn("the annotation '" .. name .. "' is ignored")
    end
  end
  return stages
end

return annotations
