local plsat = require "plsat"

-- The seeds are fixed, so each frequency is too. The margins are four standard deviations or more.
local DRAWS = 1000

local function frequency(f, rules, options)
  local count = 0
  for seed = 1, DRAWS do
    options.seed = seed
    count = count + (plsat.sample(rules, options)[f] and 1 or 0)
  end
  return count / DRAWS
end

-- Pipes that must join up, with a variable for each tile in each cell. Its rules meet many conflicts.
local function pipes(size)
  local ends, tile, rules = { 0, 5, 10, 3, 6, 12, 9 }, {}, {}
  for cell = 1, size * size do
    tile[cell] = plsat.vars(#ends)
    rules[#rules + 1] = plsat.exactly(1, tile[cell])
  end
  local function open(cell, side)
    local tiles = {}
    for k, sides in ipairs(ends) do tiles[#tiles + 1] = sides >> side & 1 == 1 and tile[cell][k] or nil end
    return plsat.any(tiles)
  end
  for cell = 1, size * size do
    if cell % size > 0 then rules[#rules + 1] = open(cell, 1):iff(open(cell + 1, 3)) end
    if cell + size <= size * size then rules[#rules + 1] = open(cell, 2):iff(open(cell + size, 0)) end
  end
  return plsat.all(rules), tile
end

for _, solver in ipairs(plsat.solvers()) do
  describe("a sample on " .. solver, function()
    it("of a tile map is the same for one seed, and differs in every part for another", function()
      local size = 32
      local rules, tile = pipes(size)
      local function draw(seed) return plsat.sample(rules, { seed = seed, solver = solver }) end
      local first, again, other = draw(1), draw(1), draw(2)
      for row = 0, size - 1 do
        local differing = 0
        for cell = row * size + 1, (row + 1) * size do
          assert.equal(first:number(tile[cell]), again:number(tile[cell]))
          differing = differing + (first:number(tile[cell]) == other:number(tile[cell]) and 0 or 1)
        end
        assert.is_true(differing > size / 2)
      end
    end)

    it("follows the weight of a free variable, of its negation and of a formula", function()
      local x, y, z = plsat.var(), plsat.var(), plsat.var()
      for _, case in ipairs { { x, 1, 0.5 }, { x, 9, 0.9 }, { -x, 4, 0.8 }, { x, 0.1, 1 / 11 }, { x * y, 3, 0.75 } } do
        local options = { weights = { { case[1], case[2] } }, solver = solver }
        assert.near(case[3], frequency(case[1], y + z, options), 0.06)
      end
      assert.equal(0, frequency(x, x + y, { weights = { { x, 0 } }, solver = solver }))
      assert.equal(1, frequency(x, x, { weights = { { x, 0 } }, solver = solver }))
      assert.equal(1, frequency(x, x + y, { weights = { { x, math.huge } }, solver = solver }))
    end)

    it("shares an integer's odds among the values that it can take", function()
      local a = plsat.int { 1, 2, 5, 9 }
      local options = { weights = { { a:eq(2), 0.5 }, { a:eq(9), 3 } }, solver = solver }
      assert.near(0.5 / 4.5, frequency(a:eq(2), a:ne(5), options), 0.04)
      assert.near(3 / 4.5, frequency(a:eq(9), a:ne(5), options), 0.06)
    end)

    it("spreads over a wide range, and over a small part of one #slow", function()
      for _, top in ipairs { 999, 3 * 10 ^ 9 } do
        local a = plsat.int(0, top)
        assert.near(1 / 3, frequency(a:gt(top * 2 // 3), a:ne(7), { solver = solver }), 0.06)
        assert.near(0.5, frequency(a:ge(32), a:lt(64), { solver = solver }), 0.08)
      end
    end)

    it("can be any of the models", function()
      local vars, seen, count = plsat.vars(6), {}, 0
      local s <close> = plsat.solver { solver = solver }:add(plsat.exactly(3, vars))
      for _ = 1, 300 do
        local row = s:sample():number(vars)
        if not seen[row] then seen[row], count = true, count + 1 end
      end
      assert.equal(20, count)
    end)

    it("of a session follows the session's seed, or its own whatever came before", function()
      local vars = plsat.vars(40)
      local rule = plsat.at_most(25, vars)
      local function three(seed)
        local s <close> = plsat.solver { solver = solver, seed = seed }:add(rule)
        return { s:sample(vars):number(vars), s:sample(vars):number(vars), s:sample(vars, { seed = 9 }):number(vars) }
      end
      local first, other = three(1), three(2)
      assert.same(first, three(1))
      assert.is_true(first[1] ~= first[2] and first[1] ~= other[1])
      local alone = plsat.sample(rule, vars, { seed = 9, solver = solver }):number(vars)
      assert.same({ alone, alone }, { first[3], other[3] })
    end)

    it("yields without changing the model", function()
      local rules, tile = pipes(24)
      local step = coroutine.wrap(plsat.sample)
      local yields, model = 0, step(rules, { seed = 3, solver = solver, yield_every = 0 })
      while not model do yields, model = yields + 1, step() end
      local unpaused = plsat.sample(rules, { seed = 3, solver = solver })
      assert.is_true(yields > 3)
      for _, cell in ipairs(tile) do assert.equal(unpaused:number(cell), model:number(cell)) end
    end)
  end)
end

describe("a sample", function()
  it("with no seed is another each time", function()
    local vars = plsat.vars(60)
    assert.not_equal(plsat.sample(1, vars):number(vars), plsat.sample(1, vars):number(vars))
  end)

  it("says so if there is no model", function()
    local x = plsat.var()
    assert.same({ nil, "unsatisfiable" }, { plsat.sample(x, { assume = { -x } }) })
  end)
end)
