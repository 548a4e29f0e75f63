local shell = require "support.shell"

package.path = "examples/?.lua;" .. package.path
local ari = require "termination.ari"
local check = require "termination.check"
local dp = require "termination.dp"
local lpo = require "termination.lpo"
local rpo = require "termination.rpo"

local function system(signature, ...)
  local lines = { "; a comment (", "(format TRS)" }
  for name, arity in signature:gmatch "(%S+)/(%d)" do lines[#lines + 1] = ("(fun %s %s)"):format(name, arity) end
  for _, rule in ipairs { ... } do lines[#lines + 1] = "(rule " .. rule .. ")" end
  return table.concat(lines, "\n")
end

local function prove(text, order)
  local folder <close> = shell.folder()
  shell.write(folder / "a.ari", text)
  return shell.run(("cd %s && %s %s --order %s a.ari"):format(folder.path, shell.lua,
    shell.quote(shell.root .. "/examples/termination/prove.lua"), order))
end

local function read(text)
  local folder <close> = shell.folder()
  return assert(ari.read(shell.write(folder / "a.ari", text)))
end

local ackermann = system("ack/2 s/1 |0|/0", "(ack |0| y) (s y)", "(ack (s x) 0) (ack x (s 0))",
  "(ack (s x) (s y)) (ack x (ack (s x) y))")
local division = system("minus/2 div/2 s/1 0/0", "(minus x 0) x", "(minus (s x) (s y)) (minus x y)", "(div 0 (s y)) 0",
  "(div (s x) (s y)) (s (div (minus x y) (s y)))")

describe("the termination prover", function()
  for _, case in ipairs {
    { "Ackermann's function", ackermann, "lpo qlpo rpo dp" },
    { "mutual recursion", system("f/1 g/1 s/1", "(f (s x)) (g x)", "(g (s x)) (s (f x))"), "qlpo rpo dp" },
    { "an accumulator in front", system("add/2 s/1", "(add y (s x)) (add (s y) x)"), "rpo dp" },
    { "swapped arguments", system("f/2 s/1", "(f (s x) y) (f y x)"), "rpo" },
    { "division", division, "dp" },
    { "a rule that repeats", system("f/1", "(f x) (f (f x))"), "" },
    { "commutativity", system("f/2", "(f x y) (f y x)"), "" },
    { "a loop of two rules", system("a/0 b/0 f/1", "(f a) (f b)", "b a"), "" },
    { "Toyama's loop", system("f/3 g/2 0/0 1/0", "(f 0 1 x) (f x x x)", "(g x y) x", "(g x y) y"), "" },
    { "a fresh variable", system("f/1 a/0", "a (f x)"), "" },
    { "a variable on the left", system("a/0", "x a"), "" },
  } do
    it("proves " .. case[1] .. " by " .. (case[3] == "" and "no order" or case[3]), function()
      for _, order in ipairs { "lpo", "qlpo", "rpo", "dp" } do
        local output, status = prove(case[2], order)
        local expected = (" " .. case[3] .. " "):find(" " .. order .. " ") and "YES" or "MAYBE"
        assert.same({ order, expected, 0 }, { order, output:match "^%u+", status })
      end
    end)
  end

  it("gives its proof in words", function()
    assert.matches("precedence [^\n]*ack > [^\n]*s.*\n  ack%(0, y%) > s%(y%)\n", (prove(ackermann, "lpo")))
    assert.matches("div#%(s%(x%), s%(y%)%) > div#%(minus%(x, y%), s%(y%)%).*No cycle is left", (prove(division, "dp")))
  end)

  it("refuses what it does not handle, and says where", function()
    for text, complaint in pairs {
      ["(format CTRS oriented)"] = "a.ari:1: the format 'CTRS oriented' is not handled",
      ["(VAR x) (RULES f(x) -> x)"] = "a.ari:1: (format TRS) expected",
      ["(format TRS)\n(fun f 2 :theory AC)"] = "a.ari:2: ':theory' is not handled",
      [system("a/0", "a a :cost 0")] = "a.ari:4: ':cost' is not handled",
      [system("f/1", "(f x y) x")] = "a.ari:4: 'f' has arity 1, but 2 arguments",
      [system("f/1", "(f (g x)) x")] = "a.ari:4: 'g' is not a declared symbol",
      [system("f/1", "(f x x")] = "a.ari:4: '(' is never closed",
    } do
      local output, status, errors = prove(text, "lpo")
      assert.same({ "", 1, complaint }, { output, status, errors:sub(1, #complaint) })
    end
  end)

  it("rejects a proof that has been tampered with", function()
    local first = read(ackermann)
    local proof = lpo.prove(first, false)
    assert.is_true(check.proof(first, proof))
    proof.order.rank[first.symbols[2]] = math.huge
    assert.is_false(check.proof(first, proof))

    local second = read(division)
    proof = dp.prove(second)
    assert.is_true(check.proof(second, proof))
    assert.is_false(check.proof(second, { pairs = proof.pairs, steps = { proof.steps[1] } }))
    assert.is_false(check.proof(second, { pairs = {}, steps = {} }))
    for _, step in ipairs(proof.steps) do step.order.filter = {} end
    assert.is_false(check.proof(second, proof))
  end)

  it("finds an order exactly when trying every precedence does, and stronger orders keep it", function()
    math.randomseed(15)
    local names = { "(f %s %s)", "(g %s)", "(h %s %s)", "a", "x", "y" }
    local function term(depth)
      local shape = names[math.random(depth == 0 and 4 or 1, depth == 3 and 3 or 6)]
      return shape:gsub("%%s", function() return (term(depth - 1)) end)
    end
    local proved = 0
    for _ = 1, 120 do
      local trs = read(system("f/2 g/1 h/2 a/0", term(3) .. " " .. term(2), term(3) .. " " .. term(2)))
      local strict, quasi = false, false
      for code = 0, 255 do
        local rank, used = {}, 0
        for i, f in ipairs(trs.symbols) do
          rank[f] = code >> 2 * (i - 1) & 3
          used = used | 1 << rank[f]
        end
        local works = check.proof(trs, { order = { rank = rank, status = {}, filter = {} } })
        strict, quasi = strict or works and used == 15, quasi or works
      end
      assert.same({ strict, quasi }, { lpo.prove(trs, false) ~= nil, lpo.prove(trs, true) ~= nil })
      for _, stronger in ipairs { rpo, dp } do
        local proof = stronger.prove(trs)
        assert.is_true(proof and check.proof(trs, proof) or not proof and not quasi)
      end
      proved = proved + (strict and 1 or 0)
    end
    assert.is_true(proved > 10)
  end)
end)
