local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

for _, command in ipairs { { "cadical", "-q" }, { "cryptominisat5", "--verb", "0", "{}" } } do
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

describe("an external solver", function()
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

  it("is stopped and reaped with its children when it hangs, and its file is removed", function()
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

  it("gets its words as they are", function()
    local script = [[test "$1" = '$HOME; *' && echo 's UNSATISFIABLE']]
    assert.is_false(plsat.sat(x, { solver = { command = { "sh", "-c", script, "sh", "$HOME; *" } } }))
  end)

  it("cannot be held to a number of conflicts", function()
    local options = { solver = { command = { "cadical" } }, conflicts = 5 }
    assert.error_matches(function() plsat.sat(x, options) end, "conflicts")
  end)
end)

-- Checks that each added clause follows by unit propagation, and that the empty one is among them.
local function refutes(proof_path)
  local clauses = {}
  local function numbers(line)
    local clause = {}
    for word in line:gmatch "-?%d+" do clause[#clause + 1] = word ~= "0" and tonumber(word) or nil end
    return clause
  end
  local function follows(lemma)
    local falsified, changed = {}, true
    for _, l in ipairs(lemma) do falsified[l] = true end
    while changed do
      changed = false
      for _, clause in ipairs(clauses) do
        local open, last = 0, nil
        for _, l in ipairs(clause) do
          if not falsified[l] and l ~= last then open, last = open + 1, l end
        end
        if open == 0 then return true end
        if open == 1 and not falsified[-last] then falsified[-last], changed = true, true end
      end
    end
    return false
  end
  for line in io.lines(proof_path .. ".cnf") do clauses[#clauses + 1] = not line:match "^p" and numbers(line) or nil end
  for line in io.lines(proof_path) do
    local lemma = not line:match "^d" and numbers(line)
    if lemma and not follows(lemma) then return false end
    if lemma and #lemma == 0 then return true end
    clauses[#clauses + 1] = lemma or nil
  end
  return false
end

if plsat.solvers()[2] == "cadical" then
  describe("a proof", function()
    it("refutes the clauses beside it", function()
      local folder <close> = shell.folder()
      assert.is_false(plsat.sat(logic.pigeons(5), { proof = folder / "p.drat" }))
      assert.is_true(refutes(folder / "p.drat"))
      assert.is_false(refutes(shell.write(folder / "p.drat", "0\n")))
    end)

    it("follows a session through assumptions and scopes", function()
      local folder <close> = shell.folder()
      local _, placed, apart = logic.pigeons(4)
      local s <close> = plsat.solver { solver = "cadical", proof = folder / "p" }
      assert.is_nil((s:add(apart):solve { assume = placed }))
      assert.is_true(refutes(folder / "p"))
      assert.is_truthy(s:solve())
      assert.is_nil((s:push():add((logic.pigeons(3))):solve()))
      assert.is_true(refutes(folder / "p"))
    end)

    it("that cannot be written is an error", function()
      assert.error_matches(function() plsat.sat(0, { proof = "no/such/folder" }) end, "no/such/folder: No such file")
    end)
  end)
end
