local shell = require "support.shell"

local function run(example, arguments)
  local output, status, errors = shell.run(("%s examples/%s.lua %s"):format(shell.lua, example, arguments or ""))
  assert.same({ 0, "" }, { status, errors })
  return output
end

describe("the example", function()
  it("of the paper's queries gives its answers", function()
    local output = run "paper"
    assert.matches("1  1  [1, 1, 1, 0]  [1, 1, 0]", output, 1, true)
    assert.matches("[X, Y] = [1, 1], satisfying 4", output, 1, true)
  end)

  it("of partial MaxSAT plans a dinner, and solves a file", function()
    assert.matches("grants 4 of 6 wishes", run "partial_maxsat")
    local folder <close> = shell.folder()
    local triangle = "h -1 -2 0\nh -2 -3 0\nh -1 -3 0\n1 1 0\n1 2 0\n1 3 0\n"
    assert.matches("Optimum cost: 2\n", run("partial_maxsat", shell.write(folder / "a.wcnf", triangle)))
    local weighted = shell.lua .. " examples/partial_maxsat.lua " .. shell.write(folder / "b.wcnf", triangle .. "2 1 0")
    assert.matches("has no weights", (select(3, shell.run(weighted))))
  end)

  it("of colouring needs four colours, as four of its countries all border each other", function()
    assert.matches("3 colours: too few\n4 colours: enough", run "colouring")
  end)

  describe("of Sudoku", function()
    it("solves a puzzle, and knows whether its answer is unique", function()
      local output = run("sudoku", "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..")
      assert.matches("\n8 1 2 | 7 5 3 | 6 4 9\n.*7 9 6 | 3 1 8 | 4 5 2\nThat is the only solution", output)
      assert.matches("other solutions", run("sudoku", ("."):rep(81)))
      assert.matches("no solution", run("sudoku", "11" .. ("."):rep(79)))
    end)

    it("makes a puzzle with one solution, and gives a step of that with its reason", function()
      local puzzle, row, column, digit, solution = run("sudoku", "2")
        :match "^(.-)Next, r(%d)c(%d) is (%d), because:\n.- has each digit once\n(%d.*)That is the only solution"
      local at = 9 * tonumber(row) + tonumber(column) - 9
      puzzle, solution = puzzle:gsub("[^%d.]", ""), solution:gsub("%D", "")
      assert.same({ ".", digit }, { puzzle:sub(at, at), solution:sub(at, at) })
      assert.matches("^" .. puzzle .. "$", solution)
      assert.is_true(#puzzle:gsub("%.", "") < 32)
    end)

    it("needs only a row as the reason for the last cell of that row", function()
      assert.matches("Next, r1c9 is 9, because:\n.*  r1c8 is 8\n  row 1 has each digit once\n%d",
        run("sudoku", "12345678" .. ("."):rep(73)))
    end)
  end)

  describe("of a roster", function()
    --- The letters of each nurse's days, and the marks of those that have changed.
    local function table_in(text)
      local letters, marks = {}, {}
      for name, row in text:gmatch "\n(%u%l+) +([ELN.][ELN.* ]+)" do
        letters[name], marks[name] = row:gsub("[* ]", ""), row:gsub("[ELN.]%*", "*"):gsub(" ", "")
      end
      return letters, marks
    end

    local function crews(letters, day)
      local count = { E = 0, L = 0, N = 0, ["."] = 0 }
      for _, row in pairs(letters) do count[row:sub(day, day)] = count[row:sub(day, day)] + 1 end
      return { count.E, count.L, count.N }
    end

    it("staffs every shift, names just the broken wishes, and changes little when someone is ill", function()
      local first, second = run "roster":match "^(.*)\nIll: Ada:9%-11(.*)$"
      local before, after, marks = table_in(first), table_in(second)
      local changes = 0
      for day = 1, 14 do
        assert.same({ { 2, 2, 1 }, { 2, 2, 1 } }, { crews(before, day), crews(after, day) })
        for name, row in pairs(after) do
          local has_changed = row:sub(day, day) ~= before[name]:sub(day, day)
          assert.equal(has_changed, marks[name]:sub(day, day) == "*")
          assert.is_false(has_changed and day < 9)
          changes = changes + (has_changed and 1 or 0)
        end
      end
      assert.equal("...", after.Ada:sub(9, 11))
      assert.is_true(changes <= 8) -- Her three days, three stand-ins, and room for two swaps.
      for _, row in pairs(after) do assert.is_nil(row:find "LE" or row:find "N[EL]" or row:find(("%u"):rep(6))) end
      for name, day in pairs { Ada = 6, Ben = 6, Cleo = 6, Dev = 6, Hana = 6, Eve = 10, Finn = 13, Gus = 1 } do
        local is_named = first:find(("broken: %s has day %d off"):format(name, day)) ~= nil
        assert.equal(before[name]:sub(day, day) ~= ".", is_named)
      end
      assert.matches("broken: ", first) -- Five of the eight want day 6 off, and five must work.
    end)

    it("gives up a rule only if it must, and refuses a stranger", function()
      local output = run("roster", "Ada:14-14 Ben:14-14 Cleo:14-14")
      assert.matches("given up: day 14 has a senior nurse", output)
      assert.not_matches("given up", run "roster")
      assert.matches("'Zoe:1%-2' is not NURSE", (select(3, shell.run(shell.lua .. " examples/roster.lua Zoe:1-2"))))
    end)
  end)

  it("of packages takes the newest that fit, and says why not", function()
    local function resolve(request) return run("packages", "examples/packages/index.txt " .. request) end
    -- Either spell checker will do.
    local editor = resolve "editor":gsub("grammarian 7%-1", "quickspell 1.0-1")
    assert.equal("install editor\n  codec 1:0.9-4\n  editor 2.0~rc1-1\n  quickspell 1.0-1\n  runtime 3.1-2\n"
      .. "  toolkit 3.0-1\npackages: 5, not the newest: 0, recommendations unmet: 0\n", editor)
    assert.matches("codec 1:0.9-4\n  editor 1.4-2\n  runtime 3.1-2\n  toolkit 2.10-1", resolve "editor viewer", 1, true)
    assert.matches("  toolkit 2.10-1\n", resolve "toolkit=2.10-1", 1, true)
    assert.matches("archiver 5.1-3 needs runtime (= 1.0-1)\n    runtime", run "packages", 1, true)
    assert.matches("grammarian 7-1 breaks viewer (<< 1)\n", resolve "viewer grammarian", 1, true)
    assert.matches("conflicts with spell-checker\n", resolve "quickspell grammarian", 1, true)
    assert.matches("you asked for edtor, but the index has no such package", resolve "edtor")
    local broken = "printf 'Package: a\\nVersion: 1\\n\\nPackage: b\\n' | "
    assert.same({ "", 1, "-:4: a package needs the fields Package and Version\n" },
      { shell.run(broken .. shell.lua .. " examples/packages.lua - a") })
  end)

  it("of packages orders versions as dpkg does", function()
    local compare = dofile "examples/packages/debian.lua".compare
    local versions = { "1.0", "1.0-0", "1.0-1", "1.0~rc1", "1.0~~", "1.0a", "1.0+b1", "1.00", "1.10", "1.9", "0:1.0",
      "1:0.1", "2-1-3", "1.0-1~deb12u1", "1.0.", "99999999999999999999999" }
    for i, a in ipairs(versions) do
      for _, b in ipairs { table.unpack(versions, i + 1) } do
        local relation = compare(a, b) < 0 and "lt" or compare(a, b) > 0 and "gt" or "eq"
        local _, status = shell.run(("dpkg --compare-versions '%s' %s '%s'"):format(a, relation, b))
        assert.equal(0, status, a .. " " .. b)
      end
    end
  end)

  it("of a configurator says what is left, why, and how many products remain", function()
    local plsat, bicycle, option = require "plsat", dofile "examples/configurator/bicycle.lua", {}
    for _, named in ipairs(bicycle.options) do option[named[1]] = named[2] end
    local products, affordable, dearest = 0, 0, 0
    for model in plsat.models(bicycle.rules) do
      local price = model[option.price]
      products = products + 1
      if model[option.child_seat] and price <= 2700 then
        affordable, dearest = affordable + 1, math.max(dearest, price)
      end
    end
    local output = run "configurator"
    assert.matches(("products: %d\n+child_seat\n  now: no racing, rack,"):format(products), output, 1, true)
    assert.matches(("batteries 0..2, price from 975 to %d\n  products: %d\n"):format(dearest, affordable), output)
    assert.matches("no racing, because:\n    a child_seat needs[^\n]*\n    racing has no rack\n    you chose", output)
    assert.matches("+cargo\n  cannot be, because:\n.*you chose price<=2700\n", output)
  end)

  it("of a configurator reads a feature model", function()
    local folder <close> = shell.folder()
    local path = shell.write(folder / "a.cnf", "c 1 motor\nc 2 battery\nc 3 bell\np cnf 3 1\n-1 2 0\n")
    assert.equal("3 options\n  products: 6\n+motor\n  now: motor, battery\n  products: 2\n-battery\n"
      .. "  cannot be, because:\n    motor needs battery\n    you chose +motor\n",
      run("configurator", path .. " +motor -battery"))
    assert.matches("has no option 'horn'",
      (select(3, shell.run(("%s examples/configurator.lua %s +horn"):format(shell.lua, path)))))
  end)

  it("of levels follows its seed, draws the tutorial's picture, and every floor tile can be reached", function()
    local folder <close> = shell.folder()
    local level = run("levels", "7 " .. folder / "level.svg")
    assert.equal(shell.read "docs/level.svg", shell.read(folder / "level.svg"))
    assert.not_equal(level, run("levels", "8"))
    assert.same({ 64 * 65, 12 }, { #level, (select(2, level:gsub("%$", ""))) })
    local width, queue, seen = #level:match "^.-\n", { (level:find "@") }, {}
    for _, at in ipairs(queue) do
      for _, to in ipairs { at - 1, at + 1, at - width, at + width } do
        if level:find("^[.$>]", to) and not seen[to] then queue[#queue + 1], seen[to] = to, true end
      end
    end
    assert.equal(select(2, level:gsub("[.$>@]", "")), #queue)
  end)

  it("of a workshop draws the tutorial's chart, with its names escaped", function()
    local folder <close> = shell.folder()
    assert.matches("Everything takes 385 minutes", run("workshop", folder / "chart.svg"))
    local chart = shell.read(folder / "chart.svg")
    assert.equal(shell.read "docs/workshop.svg", chart)
    for _, name in ipairs { ">Table &lt;oak&gt;<", ">Paint &amp; dry<", ">Shelf, 36&quot;<" } do
      assert.matches(name, chart, 1, true)
    end
  end)

  it("of a schedule in C finds the least weighted lateness #reference #posix", function()
    local output = shell.run(shell.program(shell.build .. "/spec/example_schedule"))
    local jobs = { { 6, 4, 14, 3 }, { 3, 5, 12, 1 }, { 4, 2, 10, 2 }, { 7, 6, 24, 4 }, { 2, 3, 9, 1 }, { 5, 5, 20, 2 },
      { 4, 7, 18, 5 } }
    -- On two machines, some best schedule has the same order on both.
    local function least(done, cut, painted)
      local best
      for i, job in ipairs(jobs) do
        if done >> i & 1 == 0 then
          local ends = math.max(cut + job[1], painted) + job[2]
          local cost = job[4] * math.max(ends - job[3], 0) + least(done | 1 << i, cut + job[1], ends)
          best = math.min(best or cost, cost)
        end
      end
      return best or 0
    end
    assert.matches(("The weighted lateness is %d.\n"):format(least(0, 0, 0)), output, 1, true)
  end)

  it("of a host keeps its frames coming, and denies its script files #reference #posix", function()
    local host = shell.program(shell.build .. "/spec/example_host") .. " "
    local teams, frames = shell.run(host .. "examples/host/rules.lua"):match "^(.*)\n(%d+) frames"
    assert.same({ 4 + 44, true }, { select(2, teams:gsub("%d+", "")), tonumber(frames) > 1 })
    local folder <close> = shell.folder()
    assert.matches("denied", (select(3, shell.run(host .. shell.write(folder / "a.lua", "plsat.read 'a.lua'")))))
  end)
end)
