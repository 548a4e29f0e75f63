local plsat = require "plsat"
local features = require "support.features"
local shell = require "support.shell"

local text = "p wcnf 1 2\n4 1 0\n6 -1 0\n"

-- Runs a command on a file that has the bytes. Returns its output and its exit status.
local function through(command, bytes)
  local folder <close> = shell.folder()
  shell.write(folder / "in", bytes)
  return shell.run(("cd %s && %s"):format(folder.path, command))
end

describe("a compressed file", function()
  it("may be legacy .lzma, which must be whole #xz", function()
    for _, options in ipairs { "-0", "-6", "--lzma1=dict=12KiB,lc=0,lp=2,pb=0" } do
      local packed = through("xz --format=lzma " .. options .. " <in", text)
      assert.equal(4, assert(plsat.parse(packed)):solve().cost)
      assert.same({ nil, "(text): the lzma archive is cut off" }, { plsat.parse(packed:sub(1, -8)) })
    end
  end)

  for suffix, needs in pairs { gz = "gzip zlib", xz = "xz liblzma", lzma = "lzma liblzma", bz2 = "bzip2 libbz2" } do
    local packer, library = needs:match "(%w+) (%w+)"
    if not features[packer == "lzma" and "xz" or packer] then
      it("is refused with the name of " .. library .. ", which this build lacks, if it is " .. packer, function()
        local folder <close> = shell.folder()
        local path = shell.write(folder / ("a.wcnf." .. suffix), (through(packer .. " <in", text)))
        local cause, before = ("%s: %s needs %s, and this plsat was built without it; "):format(path, packer, library),
          shell.read(path)
        assert.same({ nil, cause .. "unpack the file" }, { plsat.read(path) })
        assert.same({ nil, cause .. "write a plain file" }, { plsat.write(path, plsat.var()) })
        assert.same({ before, { path } }, { shell.read(path), shell.list(folder / "*") })
      end)
    end
  end

  for name, command in pairs { zstd = "zstd <in", zip = "zip -q - in", ["7z"] = "7zr a a.7z in >&2 && cat a.7z" } do
    it("is refused by name if it is " .. name, function()
      local refusal = "(text): a " .. name .. " archive cannot be read; unpack it, or pack it with gzip, xz or bzip2"
      assert.same({ nil, refusal }, { plsat.parse((through(command, text))) })
    end)
  end

  for _, packer in ipairs { "gzip", "bzip2", "xz" } do
    it("means what it does to " .. packer .. ", whatever follows it #" .. packer, function()
      local packed, more = through(packer .. " <in", text), through(packer .. " <in", "1 1 0\n")
      for _, trailer in ipairs { "", "\r\n", "signed by me", ("\0"):rep(512), "\0\0\0\0junk", more, "\0\0\0\0" .. more,
        more:sub(1, 12), more .. "junk" } do
        local unpacked, status, complaint = through(packer .. " -d <in", packed .. trailer)
        local problem, message = plsat.parse(packed .. trailer)
        if status == 0 or complaint:find "trailing garbage" then
          assert.equal(plsat.parse(unpacked):solve().cost, assert(problem, message):solve().cost)
          assert.equal(complaint ~= "", table.concat(problem.warnings):find "after the" ~= nil)
        else
          assert.matches(packer .. " archive is", message)
        end
      end
    end)
  end
end)
