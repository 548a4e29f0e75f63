-- Running programs, and scratch files. Commands are for a POSIX shell, also on Windows: see spec/wine.
local features = require "support.features"

local shell = {}

function shell.quote(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end

function shell.read(path)
  local file = assert(io.open(path, "rb"))
  local contents = file:read "*a"
  file:close()
  return contents
end

function shell.write(path, contents)
  local file = assert(io.open(path, "wb"))
  assert(file:write(contents))
  assert(file:close())
  return path
end

local function run_here(command)
  local errors = os.tmpname()
  local pipe = assert(io.popen(("exec 2>/dev/null; (%s\n) 2>%s </dev/null; echo \" $?\""):format(command, errors)))
  local output = pipe:read "*a"
  pipe:close()
  local complaint, status = shell.read(errors), output:sub(-5):match " (%d+)\n$"
  os.remove(errors)
  return output:sub(1, -#status - 3), tonumber(status), complaint
end

local function run_outside_wine(command)
  local bridge = assert(os.getenv "PLSAT_BRIDGE")
  shell.write(bridge .. "/command", command)
  local asked, answered = assert(io.open(bridge .. "/asked", "r+b")), assert(io.open(bridge .. "/answered", "rb"))
  asked:write "\n"
  asked:close()
  local status = tonumber(answered:read "*l")
  answered:close()

  local is_from_windows = command:find "%.exe"
  local function printed(name)
    local text = shell.read(bridge .. name)
    return is_from_windows and text:gsub("\r\n", "\n") or text
  end
  return printed "/output", status, printed "/errors"
end

--- Returns standard output, the exit status and standard error.
shell.run = features.posix and run_here or run_outside_wine

local function first_line(command) return (shell.run(command):match "[^\n]*") end

shell.root = first_line "pwd"
shell.build = first_line("cd " .. shell.quote(os.getenv "PLSAT_BUILD" or "build") .. " && pwd")

--- The command for a program that has been built. Wine takes the same paths.
function shell.program(path) return features.posix and shell.quote(path) or "wine " .. shell.quote(path .. ".exe") end

shell.plsat = shell.program(shell.build .. "/plsat")
shell.lua = ("env LUA_CPATH=%s %s"):format(shell.quote(shell.build .. (features.posix and "/?.so;;" or "/?.dll")),
  shell.program(os.getenv "PLSAT_LUA" or "lua5.4"))
if not features.closing then shell.lua = shell.lua .. " " .. shell.quote(shell.root .. "/spec/support/lua.lua") end

--- The words of some external solver.
shell.solver = features.posix and { "cadical", "-q" } or { shell.build .. "/plsat" }

--- A command that sends this one the signal once it has printed a line, and has its exit status.
function shell.signalled(name, command)
  return ([[f=$(mktemp); env --default-signal %s >$f & p=$!
    while [ ! -s $f ] && kill -0 $p; do sleep 0.02; done
    kill -%s $p; wait $p; s=$?; cat $f; rm $f; exit $s]]):format(command, name)
end

local open_folders = {}

local function remove(folder)
  shell.run("rm -rf " .. shell.quote(folder.path))
  open_folders[folder] = nil
end

--- A fresh folder that goes away when it is closed. `folder / name` is a path in it.
function shell.folder()
  local folder = { path = first_line "mktemp -d" }
  open_folders[folder] = true
  return setmetatable(folder, { __div = function(_, name) return folder.path .. "/" .. name end, __close = remove })
end

--- For a Lua that closes nothing.
function shell.tidy()
  for folder in pairs(open_folders) do remove(folder) end
end

function shell.list(pattern)
  local paths = {}
  for path in shell.run("ls -d " .. pattern):gmatch "[^\n]+" do paths[#paths + 1] = path end
  return paths
end

return shell
