-- Runs every code block of the manual. A page's Lua blocks form one script; each shell or C block
-- stands alone. What they print must match their "-->" comments and the text blocks that follow them.
-- A block that names a host is run there, by hosts_spec.lua.
local features = require "support.features"
local shell = require "support.shell"

local pages = shell.list "README.md docs/*.md"

local function blocks_of(page)
  local blocks, script = {}, nil
  for language, code in shell.read(page):gsub("```lua %l+\n.-```", ""):gmatch "```(%w*)\n(.-)```" do
    if language == "text" then
      blocks.last.expected = (blocks.last.expected or "") .. code
    elseif language == "lua" and script then
      script.code, blocks.last = script.code .. code, script
    else
      blocks.last = { language = language, code = code }
      blocks[#blocks + 1] = blocks.last
      script = language == "lua" and blocks.last or script
    end
    for line in code:gmatch "%-%-> ([^\n]*\n)" do script.expected = (script.expected or "") .. line end
  end
  return blocks
end

-- The real `run` would build in the middle of the tests, and start them again. CI calls that one.
local stand_in = ([[
#!/bin/sh
[ "$1" = --test ] && exec grep -qx './run --test' %s/.ci/run
exec %s "$@"
]]):format(shell.quote(shell.root), shell.plsat)

local commands = {
  lua = shell.lua .. " block.lua",
  sh = ("chmod +x run && ln -s %s/examples . && ln -s %s build && sh -e block.sh"):format(shell.quote(shell.root),
    shell.quote(shell.build)),
  c = "sh " .. shell.quote(shell.build) .. "/spec/compile block.c && ./a.out",
}

-- An external solver that the manual names is not there on Windows.
local function tags_of(block)
  if block.language ~= "lua" then return " #reference #posix" end
  return block.code:find "command = {" and " #posix" or ""
end

local function tidy(text) return (text:gsub("\t", "  "):gsub(" +\n", "\n")) end

-- Before 5.3, Lua cannot find the name of a function that `pcall` has called.
local function as_worded_here(text) return features.integers and text or text:gsub("to 'plsat%.%w+'", "to '?'") end

local function anchors_of(path)
  local anchors = { [""] = true }
  for heading in shell.read(path):gmatch "\n#+ ([^\n]+)" do
    anchors[heading:lower():gsub("[,']", ""):gsub(" ", "-")] = true
  end
  return anchors
end

for _, page in ipairs(pages) do
  describe(page, function()
    for i, block in ipairs(blocks_of(page)) do
      it(("runs its block %d, in %s%s"):format(i, block.language, tags_of(block)), function()
        local folder <close> = shell.folder()
        shell.write(folder / "run", stand_in)
        shell.write(folder / ("block." .. block.language), block.code)
        local output, status, errors = shell.run("cd " .. folder.path .. " && " .. commands[block.language])
        assert.same({ 0, "" }, { status, errors })
        if block.expected then assert.equal(as_worded_here(block.expected), tidy(output)) end
      end)
    end

    it("links only to what exists", function()
      for target, anchor in shell.read(page):gmatch "%]%(([^#)]*)#?([^)]*)%)" do
        local path = target == "" and page or page:gsub("[^/]*$", target, 1)
        assert.same({ path }, shell.list(path))
        assert.is_true(anchor == "" or anchors_of(path)[anchor], anchor)
      end
    end)
  end)
end
