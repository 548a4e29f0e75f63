-- Running programs, and scratch files.
local shell = {}

function shell.quote(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end

local function first_line(command)
  local pipe <close> = assert(io.popen(command))
  return pipe:read "l"
end

shell.root = first_line "pwd"
shell.build = first_line("cd " .. shell.quote(os.getenv "PLSAT_BUILD" or "build") .. " && pwd")
shell.plsat = shell.quote(shell.build .. "/plsat")
shell.lua = "env LUA_CPATH=" .. shell.quote(shell.build .. "/?.so;;") .. " "
  .. shell.quote(os.getenv "PLSAT_LUA" or "lua5.4")

function shell.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function shell.write(path, contents)
  local file <close> = assert(io.open(path, "wb"))
  file:write(contents)
  return path
end

--- Returns standard output, the exit status and standard error.
function shell.run(command)
  local errors = os.tmpname()
  local pipe = assert(io.popen("(" .. command .. "\n) 2>" .. errors .. " </dev/null"))
  local output = pipe:read "a"
  local _, _, status = pipe:close()
  local complaint = shell.read(errors)
  os.remove(errors)
  return output, status, complaint
end

--- A fresh folder that goes away when it is closed. `folder / name` is a path in it.
function shell.folder()
  return setmetatable({ path = first_line "mktemp -d" }, {
    __div = function(folder, name) return folder.path .. "/" .. name end,
    __close = function(folder) os.execute("rm -rf " .. shell.quote(folder.path)) end,
  })
end

function shell.list(pattern)
  local paths = {}
  for path in shell.run("ls -d " .. pattern):gmatch "[^\n]+" do paths[#paths + 1] = path end
  return paths
end

return shell
