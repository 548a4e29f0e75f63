local plsat = require "plsat"
local logic = require "support.logic"
local random = math.random

local COUNT = 5

-- Some literals, which may repeat; and the weight of those that hold in a row of the truth table.
local function random_literals(weighted)
  local literals, weights, words = {}, {}, {}
  for i = 1, random(0, 6) do
    literals[i], weights[i] = random(COUNT) * (random(2) * 2 - 3), weighted and random(0, 9) or 1
    words[i] = (weighted and weights[i] .. "*" or "") .. literals[i] .. " "
  end
  return table.concat(words), function(row)
    local total = 0
    for i, l in ipairs(literals) do
      if (row // (1 << math.abs(l) - 1) % 2 == 1) == (l > 0) then total = total + weights[i] end
    end
    return total
  end
end

local lines = {}

function lines.clause()
  local text, count = random_literals()
  return text .. "0", function(row) return count(row) > 0 end
end

function lines.xor()
  local text, count = random_literals()
  return ({ "x", "x " })[random(2)] .. text .. "0", function(row) return count(row) % 2 == 1 end
end

function lines.klause()
  local bound, text, count = random(-1, 4), random_literals()
  return ("k %d %s0"):format(bound, text), function(row) return count(row) >= bound end
end

function lines.bound()
  local weighted, sign = random(3) == 1, random(2) * 2 - 3
  local bound, text, count = random(-1, weighted and 20 or 4), random_literals(weighted)
  return ("%s%s%s %d%s"):format(weighted and "w " or "", text, sign > 0 and ">=" or "<=", bound,
    random(4) == 1 and " 0" or ""), function(row) return sign * (count(row) - bound) >= 0 end
end

describe("a line of DIMACS that is no clause", function()
  for word, kinds in pairs {
    cnf = { "xor" }, knf = { "klause", "xor" }, ["cnf+"] = { "bound", "xor" }, ["wcnf+"] = { "bound" },
  } do
    it("means what its truth table says, after 'p " .. word .. "'", function()
      math.randomseed(#word)
      for _ = 1, 100 do
        local hard = word == "wcnf+" and "7 " or ""
        local text, rules, expected = ("p %s %d 3 %s\n"):format(word, COUNT, hard), {}, {}
        for i = 1, 3 do
          local line, holds = lines[kinds[random(#kinds + 1)] or "clause"]()
          text, rules[i] = text .. hard .. line .. "\n", holds
        end
        for row = 0, (1 << COUNT) - 1 do
          expected[row] = rules[1](row) and rules[2](row) and rules[3](row) and 0 or nil
        end

        local problem = assert(plsat.parse(text))
        assert.equal(next(expected) and "optimal" or "unsatisfiable", problem:solve().status, text)
        assert.same({ expected, {} }, { logic.meaning(problem), problem.warnings }, text)
      end
    end)
  end

  it("stands beside soft clauses", function()
    assert.equal(5, plsat.parse "p wcnf+ 3 4 10\n10 1 2 3 <= 1\n2 1 0\n3 2 0\n4 3 0":solve().cost)
  end)
end)

describe("a dialect of DIMACS that is broken, or is not read,", function()
  for _, case in ipairs {
    { "p inccnf\n1 2 0\na -1 0", ":1: this is incremental CNF, which plsat does not read" },
    { "c x\np gcnf 2 1 1\n{1} 1 2 0", ":2: this is group CNF, which" },
    { "p pwcnf 2 1 9 1\n1 9 1 2 0", ":1: this is partitioned WCNF, which" },
    { "p cnf 2 1\na 1 0\ne 2 0\n1 2 0", ":2: this is QDIMACS, which" },
    { "p cnf 2 1\ne 1 2 0\n1 2 0", ":2: this is QDIMACS, which" },
    { "p cnf 2 1\nend", ":2: literal expected, got 'end'" },
    { "p cnf 2 1\n1 2 <= 1", ":2: literal expected, got '<='" },
    { "p cnf 2 1\nk 1 1 2 0", ":2: literal expected, got 'k'" },
    { "p cnf 2 1\nx1 2", ":2: the last clause does not end with 0" },
    { "p cnf+ 2 1\n1 2 < 1", ":2: '<=' or '>=' expected, got '<'" },
    { "p cnf+ 2 1\n1 2 <=\n1", ":2: bound expected, got the end of the line" },
    { "p cnf+ 2 1\nw 2*1 3 >= 1", ":2: term such as 3*-4, with a weight below 2^63, expected, got '3'" },
    { "p cnf+ 2 1\nw 2*0 >= 1", ":2: literal expected, got '0'" },
    { "p knf 2 1\nk 9223372036854775808 1 0", ":2: bound '9223372036854775808' is past the limit" },
    { "p wcnf+ 2 1 9\n3 1 2\n<= 1", ":2: only a clause can be soft" },
  } do
    it("says" .. case[2], function()
      local problem, message = plsat.parse(case[1])
      assert.same({ nil, "(text)" .. case[2] }, { problem, message:sub(1, #case[2] + 6) })
    end)
  end
end)
