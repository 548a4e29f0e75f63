-- The input format of the Model Counting Competition. Counts are checked against truth tables.
local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

local function count(text)
  local problem = assert(plsat.parse(text))
  return plsat.count_models(problem.hard, problem.shown), problem.warnings
end

local function run(text, flags)
  local folder <close> = shell.folder()
  return shell.run(("%s %s %s"):format(shell.plsat, flags or "--count", shell.write(folder / "a.cnf", text)))
end

-- Over five variables this has 18 models. They differ in 3 ways on the variables 1 and 2, and in 4 on 1 and 3.
local CLAUSES = "1 2 0\n-3 4 0\n"

describe("a counting file", function()
  it("is counted over the variables that its lines show, wherever they stand", function()
    math.randomseed(21)
    for _ = 1, 200 do
      local clauses, lines, shown, distinct = logic.clauses(6, math.random(0, 8)), {}, {}, 0
      for i, clause in ipairs(clauses) do lines[i] = table.concat(clause, " ") .. " 0" end
      table.insert(lines, 1, "header")
      for _ = 1, math.random(3) do
        local listed = {}
        for i = 1, math.random(0, 3) do
          listed[i] = math.random(6)
          distinct, shown[listed[i]] = distinct + (shown[listed[i]] and 0 or 1), true
        end
        table.insert(lines, math.random(#lines + 1),
          "c p show " .. table.concat(listed, " ") .. (math.random(2) == 1 and " 0" or ""))
      end
      if math.random(2) == 1 then table.insert(lines, math.random(#lines + 1), "c t pmc") end
      local header = ("p cnf 6 %d %s"):format(#clauses, math.random(2) == 1 and distinct or "")
      local text = table.concat(lines, "\n"):gsub("header", header)

      local seen, expected = {}, 0
      for row = 0, 63 do
        local function holds(l) return (row // (1 << math.abs(l) - 1) % 2 == 1) == (l > 0) end
        local is_model, key = true, ""
        for _, clause in ipairs(clauses) do
          local satisfied = false
          for _, l in ipairs(clause) do satisfied = satisfied or holds(l) end
          is_model = is_model and satisfied
        end
        for v = 1, 6 do key = key .. (shown[v] and holds(v) and "1" or "0") end
        if is_model and not seen[key] then seen[key], expected = true, expected + 1 end
      end
      assert.same({ expected, {} }, { count(text) }, text)
    end
  end)

  for _, case in ipairs {
    { "p cnf 5 2\nc t mc\n", "mc", 18 },
    { "p cnf 5 2\nc t is the time\nc ind is short for independent\nc weights are absent\n", "mc", 18 },
    { "p cnf 5 2\nc t mcnaughton's theorem\nc weights 7 or more are rare\n", "mc", 18 },
    { "p cnf 5 2\nc t mc\nc p show 5 4 3 2 1 0\n", "mc", 18 },
    { "p cnf 5 2\nc t mc\nc ind 1 2 0\n", "mc", 18, "'c ind' lines are ignored, because the file has 'c t mc'" },
    { "p cnf 5 2\nc ind 3 0\nc p show 1 2 0\n", "pmc", 3, "ignored, because the file has 'c p show'" },
    { "p cnf 5 2 2\nc t pmc\nc ind 1 0\nc ind 3 0\n", "pmc", 4 },
    { "p cnf 5 2\nC T PMC\nC P SHOW 1 2 0\n", "pmc", 3 },
    { "p cnf 5 2 3\nc p show 1 2 2 0\n", "pmc", 3, "the header declares 3 variables to show, but the file has 2" },
    { "p cnf 5 2\nc t pmc\n", "pmc", 1, ":2: no 'c p show' line goes with 'c t pmc'" },
    { "p cnf 5 2 0\nc t pmc\n", "pmc", 1 },
    { "p pcnf 5 2 2\nvp 1 3 0\n", "pmc", 4 },
    { "p cnf 5 1\n", "mc", 18, "the header declares 1 clauses" },
  } do
    it(("has the type %s and the count %d after %s"):format(case[2], case[3], (case[1]:gsub("\n", " / "))), function()
      local output, status = run(case[1] .. CLAUSES)
      local warning, kind, number =
        output:match "^(.*)s SATISFIABLE\nc s type (%l+)\nc s log10%-estimate [%d.]+\nc s exact arb int (%d+)\n$"
      assert.same({ 10, case[2], case[3] }, { status, kind, tonumber(number) })
      assert.equal(case[4] and "c o warning: " or "", warning:sub(1, 13))
      assert.matches(case[4] or "", warning, 1, true)
    end)
  end

  for _, case in ipairs {
    { "p cnf 5 2 1\nc t pwmc\nc p show 1 0\n", ":2: models are not counted by weight, but the file has 'pwmc'" },
    { "p cnf 5 2\nc t WMC\n", ":2: models are not counted by weight, but the file has 'wmc'" },
    { "p cnf 5 2\nc t mc\nc p weight -1 1/3 0\n", ":3: models are not counted by weight, but the file has 'weight'" },
    { "c weights 0.3 0.7\np cnf 5 2\n", ":1: models are not counted by weight, but the file has 'weights'" },
    { "p cnf 5 2\nc t amc-complex\n", ":2: only the types mc and pmc are counted, but the file has 'amc-complex'" },
    { "c t mc\np cnf 5 2\nc t pmc\n", ":3: 'c t pmc' contradicts the type on line 1" },
    { "p cnf 5 2\nc t mc\nc p show 1 0\n", ":2: 'c t mc' asks for all models, but line 3 shows only some" },
    { "p cnf 5 2 2\nc t pmc\n", ":2: the header declares variables to show, but no line lists them" },
    { "p cnf 5 2\nc ind -1 0\n", ":2: a variable to show expected, got '-1'" },
    { "p cnf 5 2\nc ind 6 0\n", ":2: the file has no such variable to show: '6'" },
    { "c t mc\np cnf 5 1\n", ":2: the file has 2 clauses, which is more than its header declares" },
  } do
    it("is solved but not counted, with the message " .. case[2], function()
      local output, status, errors = run(case[1] .. CLAUSES)
      assert.same({ 1 }, { status, ("\n" .. output):match "\n[^c]" })
      assert.matches("a.cnf" .. case[2], errors, 1, true)
      assert.equal("optimal", plsat.parse(case[1] .. CLAUSES):solve().status)
    end)
  end

  for _, case in ipairs {
    { "c\np cnf 3 2 3\n3 1 2 0\n1 -1 0", ":2: end of the header expected, got '3' (a top weight goes with 'p wcnf'" },
    { "p cnf 3 1 2 0\nc p show 1 2 0", ":1: end of the header expected, got '0'" },
    { "p cnf 3 1 2x\nc p show 1 2 0", ":1: number of variables to show expected, got '2x'" },
    { "p cnf 2 1\nw 1 0.4\n1 2 0", ":2: this is CNF with weights for its literals, which plsat does not read" },
    { "p wcnf 2 1\nw -1 0.6 0\n1 2 0", ":2: this is CNF with weights for its literals, which plsat does not read" },
    { "p pcnf 2 1 1\nv 1 0", ":2: literal or 'vp' expected, got 'v'" },
  } do
    it("is not read, with the message " .. case[2], function()
      local problem, message = plsat.parse(case[1])
      assert.same({ nil, "(text)" .. case[2] }, { problem, message:sub(1, #case[2] + 6) })
    end)
  end

  it("that is past a limit gets only lines that the competition allows", function()
    local output, status = run "p cnf 999999999 0\n"
    assert.same({ "past the limit", 1 }, { output:match "^c o [^\n]*(past the limit)[^\n]*\ns UNKNOWN\n$", status })
  end)
end)
