local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

local function binomial(n, k)
  local ways = 1
  for i = 1, k do ways = ways * (n - k + i) // i end
  return ways
end

-- The ways to place kings that attack only along rows and columns.
local function grid(width, height)
  local vars, rules = plsat.vars(width * height), {}
  for cell = 1, #vars do
    if cell % width > 0 then rules[#rules + 1] = -(vars[cell] * vars[cell + 1]) end
    if cell + width <= #vars then rules[#rules + 1] = -(vars[cell] * vars[cell + width]) end
  end
  return plsat.all(rules), vars
end

describe("count_models", function()
  it("agrees with brute force on formulas, their cnfs, projections and assumptions", function()
    for seed = 1, 120 do
      math.randomseed(seed)
      local vars = plsat.vars(9)
      local parts, shown = logic.random(vars, 4, 30), logic.random(vars, math.random(0, 7), 3)
      local rules, s <close> = { parts[1], parts[2] }, plsat.solver():add(parts[1].formula, parts[2].formula)
      assert.equal(#logic.solutions(9, rules), plsat.count_models(plsat.cnf(logic.formulas(rules)), vars))
      for _, assumed in ipairs { parts[3], parts[4], shown[1] } do
        local seen, expected = {}, 0
        for _, row in ipairs(logic.solutions(9, { parts[1], parts[2], assumed })) do
          local key = logic.number(shown, row)
          if not seen[key] then seen[key], expected = true, expected + 1 end
        end
        local options = { assume = { assumed.formula } }
        assert.equal(expected, plsat.count_models(logic.formulas(rules), logic.formulas(shown), options))
        assert.equal(expected, s:count_models(logic.formulas(shown), options))
      end
    end
  end)

  it("agrees with clasp on random clauses that need learning, and with listing on their projections", function()
    local folder <close> = shell.folder()
    for seed = 5, 12 do
      math.randomseed(seed)
      local clauses = logic.clauses(70, 250 + 4 * seed)
      local cnf, vars = plsat.from_dimacs(clauses)
      local said = shell.run("clasp -n 0 -q " .. shell.write(folder / "a.cnf", cnf:dimacs()))
      assert.equal(tonumber(said:match "Models *: (%d+)"), plsat.count_models(cnf))

      local over, s <close> = { table.unpack(vars, 1, 35) }, plsat.solver():add(cnf)
      for i = 1, 4 do
        local options = { assume = { vars[9 * i], -vars[9 * i + 30] } }
        assert.equal(#logic.rows(over, s:models(over, options)), s:count_models(over, options))
      end
    end
  end)

  -- With this seed, a learnt clause prunes one part of the problem while another has no model.
  it("drops the cached counts of a branch without models", function()
    math.randomseed(10379)
    local shared, groups, rules = plsat.vars(6), {}, {}
    local function literal(among)
      local x = among[math.random(#among)]
      return math.random(2) == 1 and x or -x
    end
    local function some_group() return groups[math.random(3)] end
    for i = 1, 3 do
      local own = plsat.vars(8)
      groups[i] = own
      for _ = 1, 22 do rules[#rules + 1] = literal(own) + literal(own) + literal(own) end
      for _ = 1, 14 do rules[#rules + 1] = literal(own) + literal(own) + literal(shared) + literal(shared) end
    end
    for _ = 1, 14 do rules[#rules + 1] = literal(some_group()) + literal(some_group()) + literal(shared) end
    assert.equal(#logic.rows(shared, plsat.models(rules)), plsat.count_models(rules))
  end)

  it("agrees with dynamic programming on sums of integers, with narrow and wide domains #slow", function()
    for seed = 1, 25 do
      math.randomseed(seed)
      local ways, terms, rules, most = { [0] = 1 }, {}, {}, math.random(2500)
      for i = 1, 3 do
        local top, weight = ({ 5, 40, 200, 1100 })[math.random(4)], math.random(6)
        local a, banned, next_ways = plsat.int(0, top), math.random(0, top), {}
        terms[i], rules[i] = { weight, seed % 2 == 0 and a or top - a }, a:ne(banned)
        for value = 0, top do
          for before, count in pairs(value ~= banned and ways or {}) do
            local total = before + weight * (seed % 2 == 0 and value or top - value)
            next_ways[total] = total <= most and (next_ways[total] or 0) + count or nil
          end
        end
        ways = next_ways
      end
      local below = 0
      for _, count in pairs(ways) do below = below + count end
      assert.equal(below, plsat.count_models { rules = rules, plsat.linear(terms):le(most) })
      assert.equal(ways[most] or 0, plsat.count_models { rules = rules, plsat.linear(terms):eq(most) })
    end
  end)

  it("has the counts that are known #slow", function()
    local a, b = plsat.int(0, 10 ^ 9), plsat.int(0, 10 ^ 9)
    assert.equal(binomial(50, 25), plsat.count_models(plsat.exactly(25, plsat.vars(50))))
    assert.equal("500000000500000000", tostring(plsat.count_models(a:lt(b))))
    assert.equal(142857143, plsat.count_models((a % 7):eq(1)))
    assert.equal(5040, plsat.count_models(plsat.circuit(plsat.ints(8, 1, 8))))
    assert.equal(660647962955, plsat.count_models((grid(8, 8)))) -- OEIS A006506
  end)

  it("gives a decimal string from 2^63 on, and counts what only `over` mentions", function()
    local vars = plsat.vars(63)
    assert.equal(math.maxinteger, plsat.count_models(plsat.any(vars)))
    assert.equal("9223372036854775808", plsat.count_models(1, vars))
    assert.equal("18446744073709551616", plsat.count_models(1, { plsat.int(math.mininteger, math.maxinteger) }))
    local rules = {}
    for i = 1, 200 do rules[i] = plsat.exactly(1, plsat.vars(10)) end
    assert.equal("1" .. ("0"):rep(200), plsat.count_models(rules))
    assert.same({ 1, 0 }, { plsat.count_models(rules, {}), plsat.count_models(0) })
  end)

  it("is right with a cache that must evict entries, under its own limit or with none to spare", function()
    local rules = grid(11, 11)
    local count = plsat.count_models(rules)
    assert.equal(count, plsat.count_models(rules, { memory = 600000 }))
    assert.same({ nil, "memory" }, { plsat.count_models(rules, { memory = 20000 }) })
  end)

  it("of a session follows its scopes, and is right after a count that was stopped", function()
    local rules, vars = grid(10, 10)
    local s <close> = plsat.solver():add(rules)
    assert.same({ nil, "interrupted" }, { s:count_models { on_progress = function() return false end,
      assume = { plsat.exactly(30, vars) } } })
    local with = s:push():add(vars[1]):count_models()
    assert.equal(plsat.count_models(rules * vars[1]), with)
    assert.equal(0, s:count_models { assume = { vars[2] } })
    assert.same({ vars[2] }, s:core())
    assert.equal(plsat.count_models(rules), s:pop():count_models())
  end)

  it("counts the clauses of a circuit by its inputs, also under assumptions about its gates", function()
    math.randomseed(2)
    local clauses, INPUTS, GATES = {}, 40, 3000
    for gate = INPUTS + 1, INPUTS + GATES do
      local a, b = math.random(gate - 1), -math.random(gate - 1)
      local own = gate % 2 == 0 and { { -gate, a }, { -gate, b }, { gate, -a, -b } }
        or { { -gate, a, b }, { -gate, -a, -b }, { gate, -a, b }, { gate, a, -b } }
      table.move(own, 1, #own, #clauses + 1, clauses)
    end
    local cnf, vars = plsat.from_dimacs(clauses)
    local s <close>, gate = plsat.solver():add(cnf), vars[INPUTS + 20]
    assert.equal(1 << INPUTS, s:count_models(vars, { timeout = 60 }))
    local on, off = s:count_models(vars, { assume = { gate } }), s:count_models(vars, { assume = { -gate } })
    assert.same({ 1 << INPUTS, on }, { on + off, plsat.count_models(cnf, vars, { assume = { gate } }) })
  end)

  it("counts a multiplier whose wires are defined by nested formulas", function()
    local a, b, sum, wires = plsat.vars(16), plsat.vars(16), {}, {}
    local function wire(f)
      local x = plsat.var()
      wires[#wires + 1] = x:iff(f)
      return x
    end
    for i = 1, 16 do
      local carry = plsat.FALSE
      for j = 1, 16 do
        local p, q = wire(a[j] * b[i]), sum[i + j - 1] or 0
        sum[i + j - 1], carry = wire(p ~ q ~ carry), wire(p * q + p * carry + carry * q * (p + -p * q))
      end
      sum[i + 16] = carry
    end
    assert.equal(1 << 32, plsat.count_models(wires, nil, { timeout = 60 }))
  end)

  it("counts each word of a non-deterministic automaton once", function()
    local moves, ending_in_2, others, all = { { "before", 2, "half" }, { "half", 0, "after" } }, 0, 1, 1
    for value = 0, 2 do
      moves[#moves + 1], moves[#moves + 2] = { "before", value, "before" }, { "after", value, "after" }
    end
    for _ = 1, 30 do ending_in_2, others, all = ending_in_2 + others, ending_in_2 + 2 * others, 3 * all end
    local word = plsat.regular(plsat.ints(30, 0, 2), { start = "before", accept = { "after" }, moves = moves })
    assert.equal(all - ending_in_2 - others, plsat.count_models(word, { timeout = 60 }))
  end)

  it("ends with a timeout where it is too hard", function()
    assert.same({ nil, "timeout" }, { plsat.count_models(grid(40, 40), { timeout = 0.05 }) })
  end)
end)

describe("--count", function()
  local function run(name, contents, flags)
    local folder <close> = shell.folder()
    return shell.run(("%s --count %s %s"):format(shell.plsat, flags or "", shell.write(folder / name, contents)))
  end
  local function lines(status, kind, logarithm, count)
    return ("s %s\nc s type %s\nc s log10-estimate %s\nc s exact arb int %s\n"):format(status, kind, logarithm, count)
  end

  it("prints the competition's lines, with unused variables too", function()
    assert.same({ lines("SATISFIABLE", "mc", "1.07918124604762", 12), 10, "" }, { run("a.cnf", "p cnf 4 1\n1 2 0\n") })
    assert.same({ lines("UNSATISFIABLE", "mc", "-inf", 0), 20, "" }, { run("a.cnf", "p cnf 1 2\n1 0\n-1 0\n") })
    assert.equal(lines("SATISFIABLE", "mc", "30.1029995663981", "1267650600228229401496703205376"),
      (run("a.cnf", "p cnf 100 0\n")))
    assert.same({ "s UNKNOWN\n", 0, "" }, { run("a.cnf", plsat.cnf((grid(40, 40))):dimacs(), "--timeout 0.05") })
  end)

  it("projects onto what the comments show", function()
    for _, shown in ipairs { "c t pmc\nc p show 1 0\nc p show 3 0\n", "c ind 1 3 3 0\r\n" } do
      assert.matches("type pmc\n.*int 3\n$", (run("a.cnf", "p cnf 4 2\n" .. shown .. "1 2 0\n-2 3 0\n")))
    end
    assert.matches("type pmc\n.*int 1\n$", (run("a.cnf", "c p show 0\np cnf 4 0\n")))
  end)

  it("counts the hard constraints of other formats", function()
    assert.matches("^c o only the hard.*int 3\n$", (run("a.wcnf", "h 1 2 0\n3 -1 0\n")))
    assert.matches("int 4\n$", (run("a.opb", "2 a +1 b +1 c >= 2;\n1 a +1 b +1 c <= 2;")))
  end)

  it("refuses what it cannot count, although the file can be solved", function()
    for text, complaint in pairs {
      ["c t wmc\np cnf 1 0\n"] = "a.cnf:1: models are not counted by weight, but the file has 'wmc'",
      ["p cnf 1 0\nc p weight 1 0.4 0\n"] = "a.cnf:2: models are not counted by weight",
      ["p cnf 1 0\nc p show 1 x 0\n"] = "a.cnf:2: a variable to show expected, got 'x'",
      ["c p show 2 0\np cnf 1 0\n"] = "a.cnf:1: the file has no such variable to show: '2'",
    } do
      local output, status, errors = run("a.cnf", text)
      assert.same({ "", 1 }, { output, status })
      assert.matches(complaint, errors, 1, true)
      assert.equal("optimal", plsat.parse(text):solve().status)
    end
    assert.matches("FlatZinc is in", (select(3, run("a.fzn", "solve satisfy;"))))
    assert.matches("cannot go with '--maxsat'", select(3, run("a.cnf", "", "--maxsat")), 1, true)
  end)

  it("has its comments from Lua too", function()
    local problem = plsat.parse "c 1 Root\r\nc 2$ two words \nc var 3 z\nc 9 none\ncut 4 no\nc p show 3 0\np cnf 4 0"
    assert.same({ { "Root", "two words", "z" }, { problem.vars[3] } }, { problem.names, problem.shown })
    assert.equal(4, #plsat.parse "p cnf 4 0".shown)
  end)
end)
