-- Shrinks a failing script by delta debugging (Zeller and Hildebrandt, 2002): first whole runs of
-- steps, then single fields. Any part of a script is a script, as every field has a default.

local function without_steps(steps, from, count)
  local fewer = table.move(steps, 1, from - 1, 1, {})
  return table.move(steps, from + count, #steps, from, fewer)
end

local function drop_steps(steps, fails)
  local size = #steps
  while size > 0 do
    local from = 1
    while from <= #steps do
      local fewer = without_steps(steps, from, size)
      if fails(fewer) then steps = fewer else from = from + size end
    end
    size = size // 2
  end
  return steps
end

local function drop_fields(steps, fails)
  for _, step in ipairs(steps) do
    local keys = {}
    for key in pairs(step.fields) do keys[#keys + 1] = key end
    table.sort(keys)
    for _, key in ipairs(keys) do
      local value = step.fields[key]
      step.fields[key] = nil
      if not fails(steps) then step.fields[key] = value end
    end
  end
  return steps
end

return function(steps, fails) return drop_steps(drop_fields(drop_steps(steps, fails), fails), fails) end
