local plsat = require "plsat"
local features = require "support.features"
local logic = require "support.logic"
local shell = require "support.shell"

describe("the command", function()
  local function run(name, contents, flags)
    local folder <close> = shell.folder()
    return shell.run(("%s %s %s"):format(shell.plsat, shell.write(folder / name, contents), flags or ""))
  end

  local function difficult()
    math.randomseed(14)
    local clauses, lines = logic.clauses(300, 3000), { "p cnf 300 3000" }
    for i, clause in ipairs(clauses) do lines[i + 1] = table.concat(clause, " ") .. " 0" end
    return table.concat(lines, "\n"), clauses
  end

  it("answers CNF, with unused variables too", function()
    assert.same({ "s SATISFIABLE\nv 1 -2 -3 0\n", 10, "" }, { run("a.cnf", "p cnf 3 2\n1 2 0\n-2 0\n") })
    assert.same({ "s UNSATISFIABLE\n", 20, "" }, { run("a.cnf", "p cnf 1 2\n1 0\n-1 0\n") })
  end)

  it("answers WCNF, and CNF as MaxSAT", function()
    local output, status = run("a.wcnf", "p wcnf 4 3 9\n9 1 2 0\n3 -1 0\n2 -2 0\n")
    assert.same({ "o 2\ns OPTIMUM FOUND\nv 0100\n", 30 }, { output:match "o 2\n.*", status })
    assert.matches("o 1\ns OPTIMUM FOUND\nv 1\n$", (run("a.cnf", "p cnf 1 3\n1 0\n-1 0\n1 0\n", "--maxsat")))
    assert.matches("^c warning: .*a.wcnf: the file is empty[^\n]*\no 0\ns OPTIMUM FOUND\nv\n$", (run("a.wcnf", "")))
  end)

  it("answers OPB in the file's names and sense", function()
    local output, status = run("a.opb", "max: 2 tea +3 cake;\n1 tea +1 cake <= 1;")
    assert.same({ "o 3\ns OPTIMUM FOUND\nv -tea cake\n", 30 }, { output:match "o 3\n.*", status })
    assert.same({ "s SATISFIABLE\nv -x1 x2 -x3\n", 10, "" }, { run("a.opb", "* #variable= 3\n1 x2 >= 1;") })
  end)

  it("quotes a name in a model if the file does", function()
    assert.equal('s SATISFIABLE\nv -"rye bread" jam "ham"\n',
      (run("a.opb", '-1 "rye bread" +1 jam +1 "ham" ≥ 2;')))
  end)

  it("counts if an OPB file asks for that, and says that it does not enumerate", function()
    local rows = "+1 a +1 b +1 c ≠ 1;"
    assert.matches("type mc\n.*int 5\n$", (run("a.opb", "models: count;\n" .. rows)))
    assert.matches("type pmc\n.*int 2\n$", (run("a.opb", "models: count;\nproject: b;\n" .. rows)))
    assert.matches("^c warning: .*only one is printed.*\ns SATISFIABLE\nv ",
      (run("a.opb", "models: enumerate;\n" .. rows)))
  end)

  it("breaks a long model into v lines of at most 4,096 characters, except WCNF's one word", function()
    local units, rows, literals, names = { "p cnf 3000 3000" }, {}, {}, {}
    for i = 1, 3000 do
      literals[i], names[i] = i % 3 == 0 and -i or i, (i % 3 == 0 and "-x" or "x") .. i
      units[i + 1], rows[i] = literals[i] .. " 0", ("+1 x%d = %d;"):format(i, i % 3 == 0 and 0 or 1)
    end
    for output, expected in pairs {
      [run("a.cnf", table.concat(units, "\n"))] = table.concat(literals, " ") .. " 0",
      [run("a.opb", table.concat(rows, "\n"))] = table.concat(names, " "),
    } do
      for line in output:gmatch "[^\n]+" do assert.is_true(#line <= 4096) end
      assert.equal("s SATISFIABLE " .. expected .. "\n", (output:gsub("\nv", "")))
    end
    assert.matches("\nv 1" .. ("0"):rep(4999) .. "\n", (run("a.wcnf", "p wcnf 5000 1\n1 1 0")), 1, true)
  end)

  it("reads compressed standard input, and passes warnings on #gzip", function()
    local output = shell.run("printf 'p cnf 1 2\\n1 0\\n' | gzip | " .. shell.plsat .. " -")
    assert.matches("^c warning: %(standard input%): the header declares 2 clauses.*\ns SATISFIABLE\nv 1 0\n$", output)
  end)

  it("says what it cannot do", function()
    local output, status = run("a.opb", ("9"):rep(10001) .. " x1 >= 1;")
    assert.same({ "10000 digits", 1 }, { output:match "^c .*(10000 digits)\ns UNSUPPORTED\n$", status })
    for flags, complaint in pairs {
      [""] = "a.cnf:2: literal expected", ["--timeout soon"] = "number of seconds", ["--seed"] = "a value must follow",
      ["--fast"] = "unknown option '--fast'", ["b.cnf"] = "one file at a time",
    } do
      local printed, code, errors = run("a.cnf", "p cnf 1 1\none 0", flags)
      assert.same({ "", 1 }, { printed, code })
      assert.matches(complaint, errors, 1, true)
    end
  end)

  it("prints the best model so far on a timeout, SIGTERM, SIGINT and SIGHUP", function()
    local folder <close> = shell.folder()
    local text, clauses = difficult()
    local command = shell.plsat .. " --maxsat " .. shell.write(folder / "a.cnf", text)
    local lines = { command .. " --timeout 0.5" }
    for i, name in ipairs(features.posix and { "INT", "TERM", "HUP" } or { "INT" }) do
      lines[i + 1] = shell.signalled(name, command)
    end
    for _, line in ipairs(lines) do
      local cost, bits = shell.run(line):match "o (%d+)\nc lower bound %d+\ns SATISFIABLE\nv ([01]+)\n$"
      local broken = 0
      for _, clause in ipairs(clauses) do
        local holds = false
        for _, l in ipairs(clause) do holds = holds or bits:sub(math.abs(l), math.abs(l)) == (l > 0 and "1" or "0") end
        broken = broken + (holds and 0 or 1)
      end
      assert.equal(broken, tonumber(cost))
    end
  end)

  it("shows a live line only on a terminal #posix #slow", function()
    local folder <close> = shell.folder()
    local command = shell.plsat .. " --maxsat --timeout 1.4 " .. shell.write(folder / "a.cnf", (difficult()))
    local screen = shell.run("script -qec " .. shell.quote(command) .. " /dev/null")
    assert.matches("1%.%d s, %d+ conflicts, best %d+, lower bound %d+", screen)
    assert.equal("", (select(3, shell.run(command))))
  end)

  it("takes any solver, a seed and a proof", function()
    for _, solver in ipairs { features.posix and "cadical -q" or "plsat", table.unpack(plsat.solvers()) } do
      assert.equal("s SATISFIABLE\nv -1 0\n", (run("a.cnf", "p cnf 1 1\n-1 0", "--seed 3 --solver '" .. solver .. "'")))
    end
    if not plsat.solvers()[2] then return end
    local folder <close> = shell.folder()
    assert.equal(20, (select(2, run("a.cnf", "p cnf 1 2\n1 0 -1 0", "--proof " .. folder / "p"))))
    assert.equal("p cnf 1 2\n1 0\n-1 0\n", shell.read(folder / "p.cnf"))
  end)

  it("runs a script with its arguments and the module", function()
    assert.same({ "true\t--x\t--x\n", 0, "" }, { run("a.lua", "print(plsat == require 'plsat', arg[1], ...)", "--x") })
    assert.matches("a.lua:1: oops", (select(3, run("a.lua", "error 'oops'"))))
  end)

  it("stops a script that is in a loop on Ctrl-C", function()
    local folder <close> = shell.folder()
    local script = shell.write(folder / "a.lua", "print() io.stdout:flush() while plsat.solvers() do end")
    local _, status, complaint = shell.run(shell.signalled("INT", shell.plsat .. " " .. script))
    assert.same({ 1, "interrupted" }, { status, complaint:match "interrupted" })
  end)

  it("has every option in its help and its manual page", function()
    local help, page = shell.run(shell.plsat .. " --help"), shell.read "docs/plsat.1":gsub("\\%-", "-")
    for option in shell.read "src/cli/main.c":gmatch '{"(%l+)", %l+_argument' do
      assert.is_truthy(help:find("--" .. option, 1, true) and page:find("--" .. option, 1, true), option)
    end
    assert.matches("plsat " .. plsat.version, shell.run(shell.plsat .. " --version"), 1, true)
  end)
end)
