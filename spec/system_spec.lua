-- What plsat needs of the operating system, in ways that hold on each. A script stands in for a solver.
local plsat = require "plsat"
local shell = require "support.shell"

local NAME = "größe 猫 😀"

local function stand_in(folder, code, ...)
  return { command = { shell.build .. "/plsat", shell.write(folder / "solver.lua", code), ... } }
end

describe("a path in UTF-8", function()
  it("is written, read and named in an error", function()
    local folder <close> = shell.folder()
    local path = folder / (NAME .. ".cnf")
    assert(plsat.write(path, plsat.all(plsat.vars(2))))
    assert.same({ path }, shell.list(folder / "*"))
    assert.equal(2, #assert(plsat.read(path)).vars)
    assert.same({ nil, path .. "x: No such file or directory" }, { plsat.read(path .. "x") })
  end)

  it("takes a proof", function()
    local folder <close> = shell.folder()
    assert.is_false(plsat.sat(0, { proof = folder / NAME }))
    assert.same({ folder / NAME, folder / (NAME .. ".cnf") }, shell.list(folder / "*"))
  end)

  it("reaches the command, as a problem, a script and an argument", function()
    local folder <close> = shell.folder()
    local function run(suffix, contents)
      local path = shell.quote(folder / (NAME .. suffix))
      shell.run(("printf %%s %s >%s"):format(shell.quote(contents), path))
      return (shell.run(shell.plsat .. " " .. path .. (suffix == ".lua" and " " .. shell.quote(NAME) or "")))
    end
    assert.equal("s SATISFIABLE\nv 1 0\n", run(".cnf", "p cnf 1 1\n1 0"))
    assert.equal(NAME .. "\n", run(".lua", "print(...)"))
  end)
end)

describe("a write", function()
  it("replaces a file whole, and leaves nothing else", function()
    local folder <close> = shell.folder()
    local path = shell.write(folder / "a.cnf", ("c old\n"):rep(1000))
    assert(plsat.write(path, plsat.var()))
    assert.same({ "p cnf 1 1\n1 0\n", { path } }, { shell.read(path), shell.list(folder / "*") })
  end)

  it("that is stopped half way leaves the old file, and nothing else", function()
    local folder <close> = shell.folder()
    local path = shell.write(folder / "a.cnf", "old")
    local thread = coroutine.create(function()
      plsat.write(path, plsat.all(plsat.vars(200000)), { yield_every = 0 })
    end)
    local function has_begun()
      local part = io.open(path .. ".part0")
      return part and part:close()
    end
    repeat assert(coroutine.resume(thread)) until has_begun()
    assert.equal("old", shell.read(path))
    thread = nil -- luacheck: ignore 311
    plsat.memory()
    plsat.memory()
    assert.same({ "old", { path } }, { shell.read(path), shell.list(folder / "*") })
  end)

  it("that cannot take the place of what is there leaves nothing", function()
    local folder <close> = shell.folder()
    shell.run("mkdir " .. folder / "a.cnf")
    assert.same({ nil, folder / "a.cnf: Is a directory" }, { plsat.write(folder / "a.cnf", plsat.var()) })
    assert.same({ folder / "a.cnf" }, shell.list(folder / "*"))
  end)
end)

describe("a command", function()
  local x = plsat.var()

  it("gets each word as it is", function()
    local words = { "", " ", "two words", "tab\there", "line\nbreak", '"', '""', 'say "hi"', "\\", "\\\\", '\\"',
      "C:\\a folder\\", 'a\\\\"b c\\\\', "'", "*", "?", "%PATH%", "$HOME", "a&b|c>d^", NAME }
    math.randomseed(1)
    for _ = 1, 200 do
      words[#words + 1] = ("x"):rep(math.random(0, 6)):gsub(".", function()
        return ({ "\\", '"', " ", "a" })[math.random(4)]
      end)
    end

    local folder <close> = shell.folder()
    local solver = stand_in(folder, [[
      local file = assert(io.open(arg[0] .. ".words", "wb"))
      for i = 1, #arg - 1 do file:write("<", arg[i], ">") end
      file:close()
      print "s UNSATISFIABLE"
    ]], table.unpack(words))
    assert.is_false(plsat.sat(x, { solver = solver }))
    assert.equal("<" .. table.concat(words, "><") .. ">", shell.read(folder / "solver.lua.words"))
  end)

  it("may print much, and is reported with its status and its standard error", function()
    local folder <close> = shell.folder()
    local solver = stand_in(folder, [[
      io.write(("c filler\n"):rep(100000))
      io.stderr:write "no licence\n"
      os.exit(3)
    ]])
    assert.error_matches(function() plsat.sat(x, { solver = solver }) end, "status 3 and no answer.*\nno licence$")
  end)

  -- It notes its file, and starts a child that writes for as long as it lives.
  local hanging = [[
    local beats = arg[0] .. ".beats"
    if arg[1] ~= "child" then
      assert(io.open(arg[0] .. ".file", "wb")):write(arg[1])
      collectgarbage()
      os.execute((package.config:sub(1, 1) == "/" and "%q %q child" or '""%s" "%s" child"'):format(arg[-1], arg[0]))
    end
    for _ = 1, 3000 do
      local file, began = assert(io.open(beats, "ab")), os.clock()
      file:write "."
      file:close()
      repeat until os.clock() > began + 0.01
    end
  ]]

  local function has_stopped_beating(folder)
    local look = ("cat %s | wc -c"):format(folder / "solver.lua.beats")
    local same = ("for i in $(seq 20); do a=$(%s); sleep 0.3; [ $a = $(%s) ] && exit; done; exit 1"):format(look, look)
    return select(2, shell.run(same)) == 0
  end

  it("is stopped with what it has started, and its file is removed", function()
    local folder <close> = shell.folder()
    local function until_it_beats()
      local beats = io.open(folder / "solver.lua.beats")
      return not (beats and beats:close())
    end
    assert.same({ nil, "interrupted" },
      { plsat.sat(x, { solver = stand_in(folder, hanging), on_progress = until_it_beats, timeout = 20 }) })
    assert.is_true(has_stopped_beating(folder))
    assert.is_nil((io.open(shell.read(folder / "solver.lua.file"))))
  end)

  it("does not outlive a host that ends without warning", function()
    local folder <close> = shell.folder()
    local host = shell.write(folder / "host.lua", [[
      local plsat, script = require "plsat", arg[2]
      plsat.sat(plsat.var(), { solver = { command = { arg[1], script } }, on_progress = function()
        if io.open(script .. ".beats") then os.exit(7) end
      end })
    ]])
    local command = stand_in(folder, hanging).command
    local line = { "ASAN_OPTIONS=detect_leaks=0", shell.lua, host, shell.quote(command[1]), command[2] }
    assert.equal(7, select(2, shell.run(table.concat(line, " "))))
    assert.is_true(has_stopped_beating(folder))
    os.remove(shell.read(folder / "solver.lua.file"))
  end)

  it("is found along PATH, with or without its suffix #windows", function()
    for _, name in ipairs { "plsat", "PLSAT.EXE" } do
      assert.is_true(plsat.solve(x, { solver = { command = { name } } })[x])
    end
  end)

  it("may not be a batch file, which would hand its words to a shell #windows", function()
    local folder <close> = shell.folder()
    local batch = shell.write(folder / "solver.bat", "echo s UNSATISFIABLE")
    for _, name in ipairs { batch, batch .. ". " } do
      assert.error_matches(function() plsat.sat(x, { solver = { command = { name } } }) end, "Exec format error")
    end
    assert.is_false(plsat.sat(x, { solver = { command = { "cmd", "/c", (batch:gsub("/", "\\")) } } }))
  end)
end)

describe("Ctrl-C", function()
  for name, program in pairs { ["the stock interpreter"] = shell.lua, ["the command"] = shell.plsat } do
    for place, call in pairs { ["the main thread"] = "solve()", ["a coroutine"] = "coroutine.wrap(solve)()" } do
      it(("stops a search in %s of %s"):format(place, name), function()
        local folder <close> = shell.folder()
        local script = shell.write(folder / "long.lua", [[
          local plsat = require "plsat"
          local pigeons, apart = plsat.ints(20, 1, 19), {}
          for i = 1, #pigeons do
            for k = 1, i - 1 do apart[#apart + 1] = pigeons[i]:ne(pigeons[k]) end
          end
          local function solve()
            plsat.solve(apart, { timeout = 30, on_progress = function() print "searching" io.stdout:flush() end })
          end
        ]] .. call)
        local _, status, complaint = shell.run(shell.signalled("INT", program .. " " .. script))
        assert.same({ 1, "interrupted" }, { status, complaint:match "interrupted" })
      end)
    end
  end
end)

describe("a pipe that stays silent", function()
  it("does not outlast a timeout", function()
    local folder <close> = shell.folder()
    local script = shell.write(folder / "silent.lua", [[
      local form = package.config:sub(1, 1) == "/" and "%q --timeout 0.05 - >%q" or '""%s" --timeout 0.05 - >"%s""'
      local pipe, began, said = assert(io.popen(form:format(arg[-1], arg[0] .. ".out"), "w")), os.time(), nil
      repeat
        local file = io.open(arg[0] .. ".out")
        said = file and file:read "*l"
        if file then file:close() end
      until said or os.time() > began + 20
      pipe:close()
      print(said)
    ]])
    assert.equal("s UNKNOWN\n", (shell.run(shell.plsat .. " " .. script)))
  end)
end)
