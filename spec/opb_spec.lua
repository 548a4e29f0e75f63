local plsat = require "plsat"
local logic = require "support.logic"

local function parsed(text) return logic.meaning(assert(plsat.parse(text))) end

describe("OPB", function()
  it("has every relation", function()
    for relation, rows in pairs {
      [">="] = { [2] = 0, [3] = 0 }, [">"] = { [3] = 0 }, ["="] = { [2] = 0 },
      ["<="] = { [0] = 0, 0, 0 }, ["<"] = { [0] = 0, 0 }, ["!="] = { [0] = 0, 0, [3] = 0 },
      ["≥"] = { [2] = 0, [3] = 0 }, ["≤"] = { [0] = 0, 0, 0 }, ["≠"] = { [0] = 0, 0, [3] = 0 },
    } do
      assert.same(rows, parsed("+1 x1 +2 x2 " .. relation .. " 2;"))
      assert.same(rows, parsed("+1 é +2 猫" .. relation .. "2;"))
      assert.same(rows, parsed('+1 "a" +2 "b"' .. relation .. "+2;"))
    end
  end)

  it("reads a sign whose bytes fall on both sides of the end of a buffer", function()
    local row = "\n+1 x1 +2 x₂≤1;"
    for size = 65536 - #row, 65536 do
      assert.same({ [0] = 0, 0 }, parsed("*" .. (" "):rep(size - 1) .. row))
    end
  end)

  it("is known by its signs and quoted names when nothing names the format", function()
    for _, text in ipairs { "+1 x1 ≠ 0 ;", '+1 "a 0 b" >= 1 ;', "cake ≥ 1;" } do
      assert.same({ 0 }, parsed(text))
    end
  end)

  it("takes any text between double quotes for a name", function()
    for _, name in ipairs { "green tea", " 2 ", "a;b>=c", "min:", "* ~x ≥ −1", "@r", "e3", "[1]", "back\\", "a\tb" } do
      local problem = assert(plsat.parse((('min: 3"N" -1 ~"N" b;\n"row 1": +1 "N"-1 "b" ≥ 0;'):gsub("N", name))))
      assert.same({ { [0] = 0, 3, [3] = 3 }, name, {} },
        { logic.meaning(problem), tostring(problem.vars[1]), problem.warnings })
    end
    assert.same({ [3] = 0 }, parsed '+1 x1 "a b" >= 1;')
  end)

  it("counts over the variables that 'project:' lists", function()
    local function count(text)
      local problem = assert(plsat.parse(text))
      return plsat.count_models(problem.hard, problem.shown)
    end
    local rows = '+1 a +1 "b c" +1 d ≥ 2;\n'
    assert.equal(4, count("models: count;\n" .. rows))
    assert.equal(3, count('models: enumerate ;\nproject: "b c" d;\n' .. rows))
    assert.equal(3, count(rows .. "project: d;\nproject: a d;"))
    assert.equal(1, count("project: ;\n" .. rows))
    assert.equal(2, count "project: x3 x1;\n+1 x3 +1 x2 >= 2;")
    assert.error_matches(function() count(rows .. "project: a e;") end,
      ":2: the file has no such variable to show: 'e'")
  end)

  it("still has rows with the labels 'models' and 'project'", function()
    assert.same({ [7] = 0 }, parsed "models: count >= 1;\nproject: a b >= 1;")
  end)

  it("has negation, products, any names and the older spelling", function()
    assert.same({ [0] = 0, 3, 0, -2 }, parsed "min: 3 a[1] ~b-c -2 a[1] b-c;")
    assert.same({ 3, [3] = 1 }, parsed "min: +3*x1-2*x2;\n+1*x1>=+1;")
    assert.same({ [0] = 4, 3, 5, 4 }, parsed "min: x2 - x1 + 4;")
  end)

  it("finds each of many names again", function()
    local rows = {}
    for i = 1, 1000 do rows[i] = ("+1 item%d -1 item%d >= 0;"):format(i, i % 1000 + 1) end
    local problem = plsat.parse(table.concat(rows, "\n"))
    assert.same({ 1000, 1000 }, { #problem.vars, #plsat.backbone(problem.hard * problem.vars[7]) })
  end)

  it("maximises", function()
    local r = plsat.parse "max: 3 x1 +4 x2; 1 x1 +1 x2 <= 1;":solve()
    assert.same({ 4, -4 }, { r.objective, r.cost })
  end)

  it("has the soft constraints and the top cost of WBO", function()
    assert.same({ [0] = 2, 0, 2, 5 }, parsed "soft: ;\n[2] +1 x1 >= 1;\n[5] +1 x1 +1 x2 <= 1;")
    assert.same({ [0] = 2, 0, 2 }, parsed "soft: 5;\n[2] +1 x1 >= 1;\n[5] +1 x1 +1 x2 <= 1;")
  end)
end)

describe("the rows of OPB", function()
  local lines = { "min: +2 %s +3 %s -1 %s", "+1 %s +1 %s +1 %s >= 2", "-1 %s +2 %s -1 %s >= 0" }
  local costs = { [3] = 5, [6] = 2, [7] = 4 }

  -- `dress` gets each line and its number.
  local function text_of(dress, names)
    local dressed = {}
    for i, line in ipairs(lines) do dressed[i] = dress(line:format(table.unpack(names or { "x1", "x2", "x3" })), i) end
    return table.concat(dressed, "\n") .. "\n"
  end

  for _, label in ipairs { "r%d: ", "r%d:", "r%d : ", "@r%d ", "@limit[%d,b] ", "cost_%d:\n", "größe%d: ",
    "@a%d @b " } do
    it(("may have the label %q"):format(label), function()
      local text = text_of(function(line, i) return (i > 1 and label:format(i) or "") .. line .. ";" end)
      local problem = assert(plsat.parse(text))
      assert.same({ costs, {} }, { logic.meaning(problem), problem.warnings })
    end)
  end

  it("may end with their lines, at a warning", function()
    for first_unended = 1, #lines do
      local text = text_of(function(line, i) return line .. (i < first_unended and ";" or "") end)
      local problem = assert(plsat.parse(text))
      assert.same(costs, logic.meaning(problem))
      assert.same({ ("(text):%d: no ';' ends this statement, so its line does (%d such in the file)")
        :format(first_unended, #lines + 1 - first_unended) }, problem.warnings)
    end
  end)

  it("keep real names, in any script", function()
    for _, names in ipairs {
      { "größe", "été", "niño" }, { "кот", "γάτα", "猫" }, { "قطة", "बिल्ली", "고양이" }, { "c", "min", "e3" },
      { "on(a,b)", "at[1][2]", "libc6:amd64" }, { "dev-libs/foo", "_tmp.1", "x₁" }, { "caf\xe9", "x0", "X1" },
    } do
      local problem = assert(plsat.parse(text_of(function(line) return line .. ";" end, names), "opb"))
      assert.same(costs, logic.meaning(problem))
      for i, name in ipairs(names) do assert.equal(name, tostring(problem.vars[i])) end
    end
  end)

  for row, complaint in pairs {
    ["subject to\n+1 x1 >= 1;"] = "the words from 'subject' on look like stray text",
    ["st\n+1 x1 >= 1;"] = "'st' looks like stray text",
    ["+1 x1 and +1 x2 >= 1;"] = "'and' looks like stray text",
    ["3k x1 +1 x2 >= 1;"] = "'k' looks like stray text",
    ["% note\n+1 x1 >= 1;"] = "'%' is neither a term nor a name",
    ["+3 (x1 x2) >= 1;"] = "'(x1' is neither a term nor a name",
    ["+1 x1^2 >= 1;"] = "'x1^2' is neither a term nor a name",
    ["+1 x1 \u{2013}2 x2 >= 1;"] = "U+2013",
    ["+1 x1 +1 x2 \u{2267} 1;"] = "U+2267",
    ["+1 x1 ≥ ≥ 1;"] = "whole number expected, got '≥'",
    ["+1 x1 => 1;"] = "relation expected, got '=>'",
    ['+1 "a b >= 1;\n+1 "c" >= 1;'] = "a quoted name has no closing",
    ['+1 "" >= 1;'] = "a quoted name is empty",
    ['+1 "a\1" >= 1;'] = "a quoted name has the control character U+0001",
    ['+1 "a""b" >= 1;'] = "a space after a quoted name",
    ['+1 "' .. ("a"):rep(5000) .. '" >= 1;'] = "a name is longer than 4096 bytes",
    ['"a note"\n+1 x1 >= 1;'] = "'a note' looks like stray text",
    ["project: x1 +1 x2;"] = "relation expected, got ';'",
    ["+1 \u{ac}x1 >= 1;"] = "U+00AC",
    ["+1 x1\u{a0}+1 x2 >= 1;"] = "U+00A0",
    ["+2 \u{d7} x1 >= 1;"] = "U+00D7",
    ["+2E4 x1 >= 1;"] = "decimal digits expected, got '2E4'",
    ["+0x10 x1 >= 1;"] = "decimal digits expected, got '0x10'",
    ["+1,000 x1 >= 1;"] = "whole coefficient expected",
    ["maximize: +1 x1;"] = "an objective starts with 'min:' or 'max:'",
  } do
    it("are refused with their line: " .. complaint, function()
      local problem, message = plsat.parse("+1 x1 +1 x2 >= 0;\n* note\n" .. row, "opb")
      assert.same({ nil, "(text):3: " }, { problem, message and message:sub(1, 10) })
      assert.matches(complaint, message, 1, true)
    end)
  end

  it("are not guessed apart from an objective of several lines with no ';'", function()
    assert.same({ nil, "(text):1: the objective runs into a constraint; end it with ';'" },
      { plsat.parse "min: +1 x1\n+1 x2\n+1 x3 >= 1;" })
  end)

  it("are told from DIMACS comments that start alike", function()
    assert.equal("opb", plsat.parse "cap: +1 a +1 b <= 1;\ncost +1 a >= 1;".format)
    assert.equal("cnf", plsat.parse "c rule: a + b >= 1;\np cnf 2 1\n1 2 0".format)
  end)
end)
