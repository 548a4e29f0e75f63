-- What the benchmarks share. Run each from the project's root, after ./run --test has installed
-- lua-system, as in: ./run spec/bench/clausify.lua
local shell = require "support.shell"
local measure = { now = require "system".monotime }

-- Debian's python3-z3 is for Debian's Python, which need not be the first on the path.
measure.python = "/usr/bin/python3"

--- Returns the seconds that a command took, and its output.
function measure.command(command)
  local start = measure.now()
  local pipe <close> = assert(io.popen("exec " .. command .. " 2>/dev/null"))
  local output = pipe:read "a"
  return measure.now() - start, output
end

--- The same, and its peak memory in MB. Needs GNU time.
function measure.with_memory(command)
  local folder <close> = shell.folder()
  local seconds, output = measure.command(("/usr/bin/time -qf %%M -o %s %s"):format(folder / "kb", command))
  return seconds, output, tonumber(shell.read(folder / "kb")) / 1024
end

--- Runs shell commands, each for at most `limit` seconds. Gives the seconds and the output of each.
function measure.two_at_a_time(commands, limit)
  local folder <close> = shell.folder()
  local jobs, runs = {}, {}
  for i, command in ipairs(commands) do
    jobs[i] = ("{ echo $EPOCHREALTIME; timeout -s KILL %d env %s; echo; echo $EPOCHREALTIME; } >%s 2>&1\n"):format(
      limit, command, folder / tostring(i))
  end
  shell.run("LC_ALL=C xargs -r -P 2 -n 1 -d '\\n' bash -c <" .. shell.write(folder / "jobs", table.concat(jobs)))
  for i in ipairs(commands) do
    local start, output, finish = shell.read(folder / tostring(i)):match "^(%S+)(.*)\n(%S+)\n$"
    runs[i] = { seconds = finish - start, output = output }
  end
  return runs
end

function measure.percentile(list, fraction)
  table.sort(list)
  return list[math.max(1, math.ceil(#list * fraction))]
end

--- The median of some runs of a function that returns seconds; of one run, if that is long.
function measure.median(run)
  local times = { (run()) }
  while #times < (times[1] > 2 and 1 or times[1] > 0.2 and 3 or 9) do times[#times + 1] = run() end
  return measure.percentile(times, 0.5)
end

function measure.geometric_mean(list)
  local logs = 0
  for _, value in ipairs(list) do logs = logs + math.log(value) end
  return math.exp(logs / #list)
end

--- Unpacks a suite's files into a folder, and lists them.
function measure.unpacked(suite, folder)
  assert(suite, "give the folder of a suite of .xz files")
  local paths = {}
  for i, packed in ipairs(shell.list(shell.quote(suite) .. "/*.xz")) do
    paths[i] = folder / packed:match "([^/]*)%.xz$"
    shell.run(("xz -dc %s >%s"):format(shell.quote(packed), shell.quote(paths[i])))
  end
  return paths
end

function measure.say(format, ...) print(format:format(...)) end

return measure
