-- Real hosts, with the lines that docs/embedding.md gives for each. .ci/rocks installs the rock for them, in the
-- home folder that it names.
local shell = require "support.shell"

local home = "HOME=" .. shell.quote(os.getenv "PLSAT_HOSTS_HOME" or "")

local function lines_for(host)
  return assert(shell.read "docs/embedding.md":match("```lua " .. host .. "\n(.-)```"))
end

-- It leaves its answer in `count`, and has had to pause on the way.
local paper = [[
  local X, Y = plsat.var "X", plsat.var "Y"
  local job, count = coroutine.wrap(function()
    return (select(2, plsat.partialMaxSat(X + Y, { X * Y, X:iff(Y), X:xor(Y), -X + Y, -X, -Y, X },
      { on_progress = function() coroutine.yield() end })))
  end)
  assert(job() == nil)
  repeat count = job() until count
]]

describe("the rock #hosts", function()
  it("runs the paper's job in Neovim", function()
    local folder <close> = shell.folder()
    local init = shell.write(folder / "init.lua", lines_for "neovim" .. paper .. "io.write(count, ' in ', jit.version)")
    local output, status, errors = shell.run(home .. " nvim --headless -i NONE -u " .. init .. " +quit")
    assert.same({ "4 in LuaJIT", 0, "" }, { output:match "^%d+ in %a+", status, errors })
  end)

  it("runs the paper's job in a filter of Pandoc's", function()
    local folder <close> = shell.folder()
    local filter = shell.write(folder / "filter.lua",
      lines_for "pandoc" .. "function Code()" .. paper .. "return pandoc.Str(tostring(count)) end")
    assert.same({ "It satisfies 4.\n", 0, "" },
      { shell.run(("echo 'It satisfies `n`.' | %s pandoc --lua-filter %s -t plain"):format(home, filter)) })
  end)

  local function love(arguments) return shell.run(home .. " timeout 120 xvfb-run -a love " .. arguments) end

  it("runs the paper's job in LÖVE", function()
    local folder <close> = shell.folder()
    shell.write(folder / "conf.lua", shell.read "examples/love/conf.lua")
    shell.write(folder / "main.lua", lines_for "love" .. paper .. "print(count) love.event.quit()")
    assert.same({ "4\n", 0 }, { table.unpack({ love(folder.path) }, 1, 2) })
  end)

  it("makes an island in LÖVE over many frames, in one piece and rising by steps", function()
    local folder <close> = shell.folder()
    local output, status = love("examples/love 1 " .. folder / "island.png")
    local map, frames = output:match "^([%d\n]+)Island 1: made in (%d+) frames"
    assert.same({ 0, true, "\137PNG" }, { status, tonumber(frames) > 3, shell.read(folder / "island.png"):sub(1, 4) })

    local width, queue = map:find "\n", { (map:find "[1-4]") }
    local seen = { [queue[1]] = true }
    for _, at in ipairs(queue) do
      for _, to in ipairs { at - 1, at + 1, at - width, at + width } do
        assert.is_true(math.abs(map:byte(at) - map:byte(to)) <= 1)
        if map:find("^[1-4]", to) and not seen[to] then queue[#queue + 1], seen[to] = to, true end
      end
    end
    assert.equal(select(2, map:gsub("[1-4]", "")), #queue)
  end)
end)
