-- Reading FlatZinc under the controls of the call, for every kind of item. Work is counted in Lua's instructions.
local files = require "bench.slice_flatzinc"
local plsat = require "plsat"

-- The hook runs once for this many instructions.
local PERIOD = 1000
-- About 2 ms. One loop that does not pause takes several times that in most of the files.
local LONGEST_SLICE = 150000

---@return integer instructions in the longest slice
---@return integer in all
local function work_of(text)
  local thread, slice, longest, total = coroutine.create(plsat.parse), 0, 0, 0
  debug.sethook(thread, function() slice = slice + PERIOD end, "", PERIOD)
  local results = { coroutine.resume(thread, text, { yield_every = 0 }) }
  while true do
    longest, total, slice = math.max(longest, slice), total + slice, 0
    if coroutine.status(thread) == "dead" then break end
    results = { coroutine.resume(thread) }
  end
  assert.is_table(results[2], results[3])
  return longest, total
end

local function text_of(name, scale)
  for _, file in ipairs(files) do
    if file.name == name then return file.text(scale) end
  end
end

describe("reading FlatZinc", function()
  for _, file in ipairs(files) do
    it("pauses often in " .. file.name .. " #slow", function()
      assert.is_true(work_of(file.text(20)) <= LONGEST_SLICE)
    end)
  end

  it("takes linear work for a strict disjunctive, and for a chain of unbounded integers #slow", function()
    for _, name in ipairs { "disjunctive_strict", "unbounded" } do
      local _, small = work_of(text_of(name, 2))
      local _, large = work_of(text_of(name, 8))
      assert.is_true(small > 0 and large < 5 * small, name)
    end
  end)

  it("stops at the limit on memory inside one constraint", function()
    for _, name in ipairs { "table", "diffn" } do
      local text, before = text_of(name, 100), plsat.memory()
      assert.same({ nil, "memory" }, { plsat.parse(text, { memory = 2000000 }) })
      assert.is_true(plsat.memory() - before < 4000000)
    end
  end)

  it("gives a long list to the builders in pieces, which changes no meaning", function()
    local count, weights = 120001, {}
    for i = 1, count do weights[i] = i % 3 end
    local problem = assert(plsat.parse(("var 0..9: x; constraint int_lin_eq([%s], [x%s], %d); solve satisfy;")
      :format(table.concat(weights, ","), (",x"):rep(count - 1), 7 * count)))
    assert.equal(7, problem:solve().model[problem.vars.x])
  end)
end)
