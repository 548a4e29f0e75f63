local plsat = require "plsat"
local logic = require "support.logic"
local shell = require "support.shell"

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
