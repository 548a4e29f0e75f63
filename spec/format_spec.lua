local plsat = require "plsat"
local features = require "support.features"
local logic = require "support.logic"
local shell = require "support.shell"

local meaning = logic.meaning

local function parsed(text, format) return meaning(assert(plsat.parse(text, format))) end

local function utf16(text, order, mark)
  local units = { mark and (order .. "I2"):pack(0xfeff) or "" }
  for _, code in utf8.codes(text) do units[#units + 1] = (order .. "I2"):pack(code) end
  return table.concat(units)
end

local samples = {
  cnf = { "c café\np cnf 3 2\n1 -2 0\n2 3 0\n", { [3] = 0, [4] = 0, [5] = 0, [7] = 0 } },
  wcnf = { "c café\np wcnf 2 3 9\n9 1 2 0\n3 -1 0\n5 -2 0\n", { 3, 5, 8 } },
  opb = { "* #variable= 2 #constraint= 1\n* café\nmin: +3 x1 -5 x2 ;\n+1 x1 +1 x2 >= 1 ;\n", { 3, -5, -2 } },
}

for format, sample in pairs(samples) do
  local text, expected = sample[1], sample[2]
  local comment = format == "opb" and "*" or "c"

  describe("a " .. format .. " file", function()
    for name, variant in pairs {
      ["as it is"] = text,
      ["with CRLF"] = text:gsub("\n", "\r\n"),
      ["with CR alone"] = text:gsub("\n", "\r"),
      ["with tabs and blank lines"] = text:gsub(" ", " \t"):gsub("\n", "\n\n  "),
      ["with no final newline"] = text:sub(1, -2),
      ["with a byte-order mark"] = "\u{feff}" .. text,
      ["in UTF-16LE"] = utf16(text, "<", true),
      ["in UTF-16BE"] = utf16(text, ">", true),
      ["in UTF-16 with no mark"] = utf16(text, "<", false),
      ["with any bytes in comments everywhere"] = text:gsub("\n", "\n" .. comment .. " \0\xff\r 1 0 %%;\n"),
      ["with a very long comment"] = comment .. (" 1"):rep(100000) .. "\n" .. text,
      ["split across lines"] = text:gsub("([^\n]* 0\n)", function(l) return (l:gsub(" ", "\n")) end)
        :gsub(" >=", "\n" .. comment .. " here\n>=\n"),
      ["sharing lines"] = text:gsub(" 0\n", " 0 "):gsub(";\n", ";"),
    } do
      it("means the same " .. name, function()
        local problem = assert(plsat.parse(variant))
        assert.same({ format, {} }, { problem.format, problem.warnings })
        assert.same(expected, meaning(problem))
      end)
    end

    for _, packer in ipairs { "gzip", "xz", "bzip2" } do
      it("is decompressed from " .. packer .. " by its content, unless it is cut off or damaged #" .. packer, function()
        local folder <close> = shell.folder()
        local head, tail = shell.write(folder / "head", text:sub(1, 20)), shell.write(folder / "tail", text:sub(21))
        local packed = shell.run(("%s <%s; %s <%s"):format(packer, head, packer, tail))
        assert.same(expected, meaning(assert(plsat.read(shell.write(folder / ("A." .. format:upper()), packed)))))
        assert.matches(packer .. " archive is cut off", select(2, plsat.parse(packed:sub(1, -4))))
        local spoilt = packed:sub(1, -6) .. string.char(packed:byte(-5) ~ 0x55) .. packed:sub(-4)
        assert.matches(packer .. " archive is damaged", select(2, plsat.parse(spoilt)))
      end)
    end
  end)
end

describe("an empty file", function()
  it("gets a warning in every format, unless a header says that it is empty", function()
    for _, format in ipairs { "cnf", "wcnf", "opb" } do
      for _, text in ipairs { "", " \n\n", "\u{feff}", format == "opb" and "* note\n" or "c note\n" } do
        assert.matches("^%(text%): the file ", plsat.parse(text, format).warnings[1])
      end
    end
    assert.same({}, plsat.parse "p cnf 0 0".warnings)
    assert.same({}, plsat.parse "* #variable= 0 #constraint= 0".warnings)
  end)
end)

describe("DIMACS", function()
  it("stops at SATLIB's trailer", function() assert.same({ 0 }, parsed "p cnf 1 1\n1 0\n%\n0\n") end)

  it("keeps variables that are only declared", function()
    local problem = plsat.parse "p cnf 3 1\n2 0\n"
    assert.same({ 2, 3, 6, 7 }, logic.rows(problem.vars, plsat.models(problem.hard)))
  end)

  it("is read in every form of WCNF", function()
    assert.same({ 3, 5, 8 }, parsed "h 1 2 0\n3 -1 0\n5 -2 0\n")
    assert.same({ [0] = 9, 3, 5, 8 }, parsed "p wcnf 2 3\n9 1 2 0\n3 -1 0\n5 -2 0\n")
    assert.same({ [0] = 1, 2 }, parsed("p cnf 1 3\n1 0\n-1 0\n-1 0\n", "wcnf"))
    assert.same({ [0] = -4, 2 }, parsed "p wcnf 1 3 9\n-4 1 0\n2 -1 0\n0 1 0\n")
  end)

  it("has the corner cases of the MaxSAT Evaluation", function()
    assert.equal(0, plsat.parse("", "wcnf"):solve().cost)
    assert.equal("unsatisfiable", plsat.parse "h 0\n1 1 0":solve().status)
    assert.equal(7, plsat.parse "h 1 0\n7 0\n0 -1 0\n4 2 -2 0":solve().cost)
    local most = "9223372036854775807"
    local full = "p wcnf 1 3 18446744073709551615\n18446744073709551615 1 0\n" .. (most .. " -1 0\n"):rep(2)
    assert.equal("18446744073709551614", plsat.parse(full):solve().cost)
  end)

  it("warns of counts that disagree, and of a guess", function()
    assert.same({ "(text): the header declares 1 variables, but the file has 2",
      "(text): the header declares 3 clauses, but the file has 1" }, plsat.parse "p cnf 1 3\n1 2 0".warnings)
    assert.matches("read as WCNF", plsat.parse "3 1 2 0".warnings[1])
  end)

  it("takes no memory for variables that are only declared", function()
    local before = plsat.memory()
    local problem = plsat.parse "p cnf 100000000 1\n1 0"
    assert.equal("optimal", problem:solve().status)
    assert.is_true(plsat.memory() < before + 100000)
  end)
end)

describe("a broken file", function()
  for _, case in ipairs {
    { "a.wcnf", "h 1 0\n\n3,5 1 0", ":3: weight expected, got '3,5'" },
    { "a.wcnf", "h 1 0\n1e 1 0", ":2: weight expected, got '1e'" },
    { "a.wcnf", "h 1 0\n0.1234567891 1 0", ":2: weight '0.1234567891' has more than 9 decimal places; round it" },
    { "a.wcnf", "h 1 0\n1e10001 1 0", ":2: '1e10001...' has more than 10000 digits" },
    { "a.cnf", "p cnf 2 1\r\n1 x 0", ":2: literal expected, got 'x'" },
    { "a.cnf", "p cnf 2 2\n1 0\n1 2\n", ":3: the last clause does not end with 0" },
    { "a.cnf", "p cnf 2\n1 0", ":1: number of clauses expected, got the end of the line" },
    { "a.cnf", "p dnf 2 1", ":1: 'cnf' or 'wcnf' expected, got 'dnf'" },
    { "a.cnf", "1 0\np cnf 1 1", ":2: a 'p' line must be the only one" },
    { "a.cnf", "p cnf 2000000000 1\n1 0", ":1: '2000000000' is past the limit of 134217728 variables" },
    { "a.cnf", "p cnf 1 1\n-99999999999 0", ":2: '-99999999999' is past the limit" },
    { "a.txt", "-1 2 0", ":1: weight expected, got '-1' (a file without a 'p' line is read as WCNF" },
    { "a.opb", "+1 x1 >= 1 +1 x2 >= 1;", ":1: ';' expected, got '+1'" },
    { "a.opb", "+1 x1 >= 1;\n+1.5 x2 >= 1;", ":2: whole coefficient expected, got '1.5'" },
    { "a.opb", "+1 x1 +1 x2;", ":1: relation expected, got ';'" },
    { "a.opb", "+1 x1 * remark\n>= 1;", ":1: term, relation or ';' expected, got '*'" },
    { "a.opb", "+1 x1 >= many;", ":1: whole number expected, got 'many'" },
    { "a.opb", "+1 x1\nrow: +1 x2 >= 1;", ":2: relation expected, got 'row:' (is a ';' missing before it?)" },
    { "a.opb", "+1 " .. ("a"):rep(5000) .. " >= 1;", ":1: a name is longer than 4096 bytes" },
    { "a.opb", "min: 1 x1;\n[2] 1 x1 >= 1;", ":2: a file cannot have both an objective and soft constraints" },
    { "a.opb", "min: 1 x1;\nmax: 1 x1;", ":2: a second objective" },
    { "a.opb", ("7"):rep(10001) .. " x1 >= 1;", ":1: '77777777777777777777...' has more than 10000 digits" },
  } do
    it("says" .. case[3], function()
      local folder <close> = shell.folder()
      local problem, message = plsat.read(shell.write(folder / case[1], case[2]))
      assert.is_nil(problem)
      assert.equal(folder / case[1] .. case[3], message:sub(1, #(folder / case[1] .. case[3])))
    end)
  end

  it("or a missing one is an outcome, with its name", function()
    assert.same({ nil, "absent.cnf: No such file or directory" }, { plsat.read "absent.cnf" })
    assert.same({ nil, "spec: Is a directory" }, { plsat.read "spec" })
  end)

  it("with an extreme compression ratio is refused #xz", function()
    local piece = shell.run "head -c 20000000 /dev/zero | tr '\\0' c | xz -0"
    assert.matches("unpacks to over 256 MiB", select(2, plsat.parse(piece:rep(1000))))
  end)
end)

describe("a problem", function()
  it("keeps a weight that is past a Lua integer", function()
    local problem = plsat.parse "p cnf 1 1\n1 0"
    problem.soft = { { -problem.vars[1], "9223372036854775809" } }
    assert.equal("9223372036854775809", problem:solve().cost)
  end)

  it("can be added to", function()
    local problem = plsat.parse(samples.wcnf[1])
    assert.equal(5, plsat.maxsat { hard = problem.hard * -problem.vars[1], soft = problem.soft }.cost)
    assert.is_false(plsat.sat(-problem.hard * problem.vars[1]))
    table.insert(problem.soft, { problem.vars[2], 4 })
    assert.equal(5, problem:solve().cost)
    problem.hard = problem.hard * problem.vars[1]
    assert.equal(7, problem:solve().cost)
  end)
end)

describe("write", function()
  it("keeps the meaning of random problems, in every format and compression", function()
    math.randomseed(13)
    local folder <close> = shell.folder()
    local vars, suffixes = plsat.vars(4), { "" }
    for suffix, packer in ("gz=gzip xz=xz BZ2=bzip2 lzma=xz"):gmatch "(%w+)=(%w+)" do
      suffixes[#suffixes + 1] = features[packer] and "." .. suffix or ""
    end
    for case = 1, 72 do
      local format = ({ "cnf", "wcnf", "opb" })[case % 3 + 1]
      local path = folder / ("f." .. format .. suffixes[case % 5 + 1])
      local parts, soft, expected = logic.random(vars, format == "cnf" and 1 or 5), {}, {}
      local hard = table.remove(parts)
      for i, part in ipairs(parts) do soft[i] = { part.formula, math.random(format == "opb" and -9 or 0, 9) } end
      for _, row in ipairs(logic.solutions(#vars, { hard })) do
        expected[row] = 0
        for i, part in ipairs(parts) do expected[row] = expected[row] + (part.truth(row) and 0 or soft[i][2]) end
      end
      assert.is_true(plsat.write(path, { hard = hard.formula, soft = soft, vars = vars }))
      assert.same(expected, meaning(assert(plsat.read(path)), #vars))
      assert.is_true(plsat.write(path, plsat.read(path)))
      assert.same(expected, meaning(assert(plsat.read(path)), #vars))
    end
  end)

  it("makes files that minisat, cadical and clasp read, even with a line break in a name #gzip", function()
    local folder <close> = shell.folder()
    local x, y, z = plsat.var "two\n0\nlines", plsat.var "\r0", plsat.var()
    local hard = plsat.linear { { 2, x }, { 3, y }, { 4, z } }:ge(5)
    assert(plsat.write(folder / "a.cnf.gz", plsat.cnf(hard)))
    for _, peer in ipairs { "minisat", "cadical --strict" } do
      assert.equal(10, select(2, shell.run(peer .. " " .. folder / "a.cnf.gz")))
    end
    for _, name in ipairs { "a.wcnf", "a.opb" } do
      assert(plsat.write(folder / name, { hard = hard, soft = { { -x, 4 }, { -y * -z, 2 }, { -z, 3 }, { 0, 1 } } },
        { header = "classic" }))
      assert.matches("\no 6\ns OPTIMUM FOUND", (shell.run("clasp --quiet=2,1 " .. folder / name)))
    end
  end)

  it("gives OPB the header of 2024, whose intsize is the bits of the largest sum", function()
    local folder <close> = shell.folder()
    local x, y = plsat.var(), plsat.var()
    assert(plsat.write(folder / "a.opb", { hard = x + y, soft = { { -x, 1000 }, { -y, 24 } } }))
    assert.equal("* #variable= 2 #constraint= 1 #equal= 0 intsize= 11", shell.read(folder / "a.opb"):match "[^\n]*")
  end)

  it("changes only the first line for the classic header, and refuses a header that it does not know", function()
    local folder <close> = shell.folder()
    local rules = plsat.at_most(2, plsat.vars(4))
    local function written(header)
      assert(plsat.write(folder / "a.opb", rules, { header = header }))
      return shell.read(folder / "a.opb")
    end
    assert.equal(written(), written "2024")
    assert.equal("* #variable= 4 #constraint= 1" .. written():match "\n.*", written "classic")
    assert.error_matches(function() written "old" end, "unknown header 'old'; known: 2024, classic")
    assert.error_matches(function() written(true) end, "string expected.*'header'")
  end)

  it("keeps names as text, which reading gives back", function()
    local folder <close> = shell.folder()
    local names = { 'say "no"', "a ≥ 1; +1 x1 >= 2;", "#variable= 9", "p show 1 0", "two\n+1 x1 >= 2;" }
    local vars = {}
    for i, name in ipairs(names) do vars[i], names[i] = plsat.var(name), name:gsub("\n", " ") end
    for _, name in ipairs { "a.cnf", "a.wcnf", "a.opb" } do
      assert(plsat.write(folder / name, { hard = plsat.any(vars), vars = vars }))
      local problem = assert(plsat.read(folder / name))
      assert.same({ names, 31, {} },
        { problem.names, plsat.count_models(problem.hard, problem.shown), problem.warnings })
    end
    assert.same({}, plsat.parse "* var x1 other\n+1 a >= 1;".names)
  end)

  it("leaves the old file, and nothing else, when it fails #posix", function()
    local folder <close> = shell.folder()
    local path = shell.write(folder / "a.cnf", "old")
    assert.matches("cannot hold soft", select(2, plsat.write(path, { soft = { plsat.var() } })))
    assert.matches("negative weight", select(2, plsat.write(folder / "a.wcnf", { soft = { { plsat.var(), -1 } } })))
    assert.matches("must end in .cnf", select(2, plsat.write(folder / "a.txt", 1)))
    local script = shell.write(folder / "big.lua",
      ("local p = require 'plsat' print(p.write(%q, p.all(p.vars(9000))))"):format(path))
    assert.matches("File too large", (shell.run("trap '' XFSZ; ulimit -f 1; " .. shell.lua .. " " .. script)))
    assert.same({ "old", { path, script } }, { shell.read(path), shell.list(folder / "*") })
  end)
end)
