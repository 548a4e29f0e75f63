local plsat = require "plsat"

-- A tree of features, with groups of alternatives, counts, and rules across it.
local function product_line(size)
  local features, rules = plsat.vars(size), {}
  local function some() return features[math.random(2, size)] end
  for first = 2, size - 3, 4 do
    local parent, group = features[math.random(first - 1)], { table.unpack(features, first, first + 3) }
    local kinds = { plsat.exactly(1, group), plsat.any(group), plsat.at_most(2, group), group[2] ~ group[3] }
    rules[#rules + 1] = (plsat.any(group) >> parent) * (parent >> kinds[math.random(#kinds)])
    rules[#rules + 1] = some() >> ({ some(), -some(), -some() + some(), some() + some() })[math.random(4)]
  end
  return rules, features
end

local function by_asking_each(rules, features, chosen)
  local s <close>, forced = plsat.solver():add(rules, chosen), {}
  if not s:solve() then return nil end
  for _, feature in ipairs(features) do
    for _, literal in ipairs { feature, -feature } do
      if not s:solve { assume = { -literal } } then forced[#forced + 1] = literal end
    end
  end
  return forced
end

for _, solver in ipairs(plsat.solvers()) do
  describe("the backbone of a product line on " .. solver, function()
    it("is what asking about each feature gives, click after click and back again #slow", function()
      for seed = 1, 12 do
        math.randomseed(seed)
        local rules, features = product_line(121)
        local s <close> = plsat.solver { solver = solver }:add(seed % 3 == 0 and plsat.cnf(rules) or rules)
        local chosen, by_scope = {}, seed % 2 == 0
        for _ = 1, 20 do
          local feature = features[math.random(#features)]
          chosen[#chosen + 1] = math.random(4) > 1 and feature or -feature
          if by_scope then s:push():add(chosen[#chosen]) end
          local expected = by_asking_each(rules, features, chosen)
          assert.same(expected, (s:backbone(features, { assume = by_scope and {} or chosen })))
          if not expected or math.random(4) == 1 then
            chosen[#chosen] = nil
            if by_scope then s:pop() end
          end
        end
        assert.same(by_asking_each(rules, features, chosen), plsat.backbone({ r = rules, c = chosen }, features))
      end
    end)
  end)
end
