local plsat = require "plsat"
local features = require "support.features"
local logic = require "support.logic"
local shell = require "support.shell"

for _, command in ipairs { shell.solver, features.posix and { "cryptominisat5", "--verb", "0", "{}" } or nil } do
  describe("the external solver " .. command[1], function()
    local options = { solver = { command = command } }

    it("agrees with the truth table", function()
      math.randomseed(8)
      local vars = plsat.vars(5)
      for _ = 1, 8 do
        local parts = logic.random(vars, 5)
        local rows = logic.solutions(#vars, { table.remove(parts) })
        local s <close> = plsat.solver(options)
        local f = plsat.number(vars):lt(0)
        for _, row in ipairs(rows) do f = f + plsat.number(vars):eq(row) end
        s:add(f)
        assert.equal(#rows > 0, s:solve() ~= nil)
        assert.equal(logic.best(rows, math.max, function(row) return logic.number(parts, row) end),
          (s:maximize(logic.formulas(parts))))
        assert.equal(logic.best(rows, math.min, function(row) return logic.number_true(parts, row) end),
          (s:minimize(plsat.count(logic.formulas(parts)))))
      end
    end)

    it("serves scopes, cores and explanations", function()
      local x, y = plsat.var(), plsat.var()
      local s <close> = plsat.solver(options)
      assert.is_nil((s:add(x + y):push():add(-x):solve { assume = { -y } }))
      assert.equal(-y, s:core()[1])
      assert.is_true(s:pop():solve { assume = { -y } }[x])
      assert.same({ "a", "c" }, plsat.explain({ a = x, b = y, c = -x }, options))
    end)
  end)
end

describe("an external solver #posix", function()
  local x = plsat.var()
  local function solve_by(script, timeout)
    return plsat.solve(x, { solver = { command = { "sh", "-c", script, "sh" } }, timeout = timeout })
  end

  it("is not believed when it lies about a model", function()
    assert.error_matches(function() solve_by "echo 's SATISFIABLE'; echo 'v -1 0'" end, "model does not satisfy")
    assert.error_matches(function() solve_by "echo 's SATISFIABLE'" end, "printed no model")
  end)

  it("is reported when it dies, says nothing, or is not there", function()
    assert.error_matches(function() solve_by "kill -KILL $$" end, "sh: killed by signal 9")
    assert.error_matches(function() solve_by "echo 'c s SATISFIABLE'; exit 3" end, "status 3 and no answer")
    assert.error_matches(function() plsat.sat(x, { solver = { command = { "no-such-solver" } } }) end,
      "no-such-solver: No such file", 1, true)
  end)

  it("is stopped and reaped with its children when it hangs, and its file is removed #slow", function()
    local folder <close> = shell.folder()
    local script = "trap '' TERM; sleep 60 & echo $$ $! $1 >" .. folder / "seen" .. "; wait"
    assert.same({ nil, "timeout" }, { solve_by(script, 0.5) })
    local parent, child, path = shell.read(folder / "seen"):match "(%d+) (%d+) (%S+)"
    assert.is_nil((io.open("/proc/" .. parent .. "/stat")))
    assert.is_nil((io.open(path)))
    -- The orphan is for init to reap.
    assert.equal("", (shell.run("sleep 0.2; grep -v ') Z ' /proc/" .. child .. "/stat")))
  end)

  it("does not outlive a call whose work could otherwise be resumed", function()
    local folder <close> = shell.folder()
    local hang = shell.write(folder / "hang", "echo $$ $1 >" .. folder / "seen" .. "; exec sleep 30")
    local function leaves_nothing()
      local process, path = shell.read(folder / "seen"):match "(%d+) (%S+)"
      assert.is_nil(io.open("/proc/" .. process .. "/stat") or io.open(path) or nil)
      os.remove(folder / "seen")
    end
    -- Far too many clauses, which only a SAT solver refutes quickly: the other MaxSAT strategies go on meanwhile.
    local crowded = { "1 1 0" }
    math.randomseed(1)
    local function literal() return math.random(200) * (2 * math.random(2) - 3) end
    for i = 2, 1100 do crowded[i] = ("h %d %d %d 0"):format(literal(), literal(), literal()) end
    for text, status in pairs { ["p cnf 2 1\n1 2 0"] = "optimal", [table.concat(crowded, "\n")] = "unsatisfiable" } do
      local problem = plsat.parse(text)
      assert.equal("timeout", problem:solve { solver = { command = { "sh", hang } }, timeout = 0.2 }.reason)
      leaves_nothing()
      assert.equal(status, problem:solve().status)
    end
    local file = shell.write(folder / "a.cnf", "p cnf 1 1\n1 0\n")
    assert.equal("s UNKNOWN\n", (shell.run(("%s --solver 'sh %s' --timeout 0.3 %s"):format(shell.plsat, hang, file))))
    leaves_nothing()
  end)

  it("may print to /dev/stdout, and give its model as Mallob's list", function()
    assert.is_true(solve_by "echo 's SATISFIABLE' >/dev/stdout; echo 'v 1 0' >/dev/stdout"[x])
    -- The list's first entry is no variable, and the log has lines with brackets and numbers.
    local mallob = [[echo 'c 0.1 [1,2,3]'; echo 's SATISFIABLE'; cadical -q "$1" |
      awk 'BEGIN { printf "[0" } /^v/ { for (i = 2; i <= NF; i++) if ($i) printf ",%d", $i } END { print "]" }']]
    local bits = plsat.vars(40)
    local model = plsat.solve(plsat.number(bits):eq(0x5a5a5a5a5a),
      { solver = { command = { "sh", "-c", mallob, "sh" } } })
    assert.equal(0x5a5a5a5a5a, model:number(bits))
  end)

  it("has the last lines of its standard error in the error", function()
    local _, message = pcall(solve_by, "seq 100000 >&2; echo 'no licence' >&2; exit 2")
    assert.matches("status 2 and no answer.*standard error ends with:\n%d%d%d%d%d\n.*\n100000\nno licence$", message)
  end)

  it("gets its words as they are", function()
    local script = [[test "$1" = '$HOME; *' && echo 's UNSATISFIABLE']]
    assert.is_false(plsat.sat(x, { solver = { command = { "sh", "-c", script, "sh", "$HOME; *" } } }))
  end)

  it("cannot be held to a number of conflicts", function()
    local options = { solver = { command = { "cadical" } }, conflicts = 5 }
    assert.error_matches(function() plsat.sat(x, options) end, "conflicts")
  end)
end)

describe("what an external solver has started #posix", function()
  -- Returns those that still run after a generous wait. A zombie is for init to reap.
  local function survivors(processes)
    local alive = "for p in " .. processes:gsub("%s", " ") .. "; do grep -v ') Z ' /proc/$p/stat; done"
    return (shell.run(("for i in $(seq 150); do [ -z \"$(%s)\" ] && break; sleep 0.1; done; %s"):format(alive, alive)))
  end

  -- The other signals are held back until there is a watchdog, which starts just after the solver.
  local await_watchdog = [[for i in $(seq 100); do
    cat /proc/[0-9]*/cmdline | tr '\0' ' ' | grep -q "plsat-watchdo[g] $1" && break; sleep 0.05
  done;]]

  for _, signal in ipairs { "TERM", "HUP", "KILL" } do
    it("does not outlive a plsat that gets SIG" .. signal, function()
      local folder <close> = shell.folder()
      local seen = folder / "seen"
      local hang = shell.write(folder / "hang", ("sleep 60 & echo $$ $! $1 >%s; %s kill -%s $PPID; wait")
        :format(seen, signal == "KILL" and await_watchdog or "", signal))
      local script = ("require 'plsat'.sat(require 'plsat'.var(), { solver = { command = { 'sh', %q } } })")
        :format(hang)
      for _, command in ipairs {
        ("%s --solver 'sh %s' %s"):format(shell.plsat, hang, shell.write(folder / "a.cnf", "p cnf 1 1\n1 0\n")),
        shell.lua .. " " .. shell.write(folder / "a.lua", script),
      } do
        shell.run("env --default-signal " .. command)
        local processes, path = shell.read(seen):match "(%d+ %d+) (%S+)"
        assert.equal("", survivors(processes))
        local await_removal = "for i in $(seq 50); do [ -e %s ] || exec echo gone; sleep 0.1; done"
        assert.equal("gone\n", (shell.run(await_removal:format(path))))
        os.remove(seen)
      end
    end)
  end

  it("is stopped with it, even the ranks of mpirun that ignore SIGTERM #slow", function()
    local folder <close> = shell.folder()
    local rank = ("trap '' TERM; echo $$ >>%s; exec sleep 60"):format(shell.write(folder / "seen", ""))
    local command = { "mpirun", "--allow-run-as-root", "--oversubscribe", "-np", "2", "sh", "-c", rank }
    local function until_both_run() return not shell.read(folder / "seen"):match "%d+\n%d+\n" end
    assert.same({ nil, "interrupted" },
      { plsat.sat(plsat.var(), { solver = { command = command }, on_progress = until_both_run }) })
    assert.equal("", survivors(shell.read(folder / "seen")))
  end)
end)
