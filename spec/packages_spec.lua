-- How `./run` gets its packages. Scripts stand in for the system's commands, so nothing is installed.
local shell = require "support.shell"

describe("./run #posix", function()
  local NEEDS_PASSWORD = 'echo "sudo $*" >>"$LOG"; exit 1'
  local NEEDS_NONE = '[ "$1" != -n ] || shift; exec "$@"'

  --- Returns what it has said, and the calls of sudo, apt-get and cmake. It has no terminal.
  ---@param machine {missing: string, sudo?: string, uid?: integer, broken?: string}
  local function run(machine)
    local folder <close> = shell.folder()
    shell.run(("mkdir -p %s/bin %s/.ci && cp run %s && cp .ci/need %s/.ci"):gsub("%%s", folder.path))
    for name, body in pairs {
      ["dpkg-query"] = ('case " %s " in *" $4 "*) exit 1 ;; esac; echo install ok installed'):format(machine.missing),
      ["apt-get"] = ('case "$*" in *%s*) exit 100 ;; esac; shift $(($# - 1)); echo "apt-get $1" >>"$LOG"')
        :format(machine.broken or "nothing"),
      id = "echo " .. (machine.uid or 1000), flock = "", sudo = machine.sudo, cmake = 'echo cmake >>"$LOG"; exit 1',
    } do
      shell.write(folder / ("bin/" .. name), "#!/bin/sh\n" .. body .. "\n")
    end
    local output, _, errors = shell.run(([[cd %s && chmod +x bin/* &&
      for tool in grep dirname cat env getconf mkdir; do ln -s $(command -v $tool) bin; done &&
      printf '#!/bin/sh\n' >bin/true && chmod +x bin/true && setsid -w env LOG=%s PATH=$PWD/bin ./run]])
      :format(folder.path, shell.write(folder / "log", "")))
    assert.equal("", output)
    return errors, shell.read(folder / "log")
  end

  it("builds without an optional package when there is no sudo, and says how to get it", function()
    local said, calls = run { missing = "liblzma-dev lua5.4" }
    assert.equal("cmake\n", calls)
    assert.matches("there is no sudo.*as root:\n  apt%-get update; apt%-get install liblzma%-dev lua5.4\n", said)
  end)

  it("asks for no password for an optional package", function()
    local said, calls = run { missing = "libbz2-dev", sudo = NEEDS_PASSWORD }
    assert.equal("sudo -n true\ncmake\n", calls)
    assert.matches("sudo apt-get install libbz2-dev\n", said, 1, true)
  end)

  it("stops with the command to run when it cannot install a package that it needs", function()
    for reason, machine in pairs {
      ["there is no sudo"] = {},
      ["sudo needs a password"] = { sudo = NEEDS_PASSWORD },
      ["apt-get failed"] = { sudo = NEEDS_NONE, broken = "minisat" },
    } do
      machine.missing = "minisat libbz2-dev"
      local said, calls = run(machine)
      assert.matches(reason, said, 1, true)
      assert.matches("apt%-get install minisat libbz2%-dev\n$", said)
      assert.same({}, { calls:match "cmake", (calls:match "sudo [^-]") })
    end
  end)

  it("installs the others when apt-get fails on one optional package, or on the update", function()
    local said, calls = run { missing = "make zlib1g-dev libbz2-dev", sudo = NEEDS_NONE, broken = "zlib1g" }
    assert.equal("apt-get -qq\napt-get make\napt-get libbz2-dev\ncmake\n", calls)
    assert.matches("apt-get install zlib1g-dev\n", said, 1, true)
    assert.equal("apt-get make\ncmake\n", (select(2, run { missing = "make", uid = 0, broken = "update" })))
  end)
end)
