-- Proves that a term rewrite system terminates. Prints YES and the proof, or MAYBE.
--   lua5.4 prove.lua [--order lpo|qlpo|rpo|dp] FILE.ari
package.path = (arg[0]:match "^(.*)/" or ".") .. "/../?.lua;" .. package.path

local ari = require "termination.ari"
local check = require "termination.check"
local dp = require "termination.dp"
local lpo = require "termination.lpo"
local report = require "termination.report"
local rpo = require "termination.rpo"

---@type table<string, fun(system: System): Proof?>
local provers = {
  lpo = function(system) return lpo.prove(system, false) end,
  qlpo = function(system) return lpo.prove(system, true) end,
  rpo = rpo.prove,
  dp = dp.prove,
}

---@param complaint string
local function fail(complaint)
  io.stderr:write(complaint, "\n")
  os.exit(1)
end

local order, paths, next_word = "lpo", {}, 1
while arg[next_word] do
  local word = arg[next_word]
  if word == "--order" then order = arg[next_word + 1] else paths[#paths + 1] = word end
  next_word = next_word + (word == "--order" and 2 or 1)
end
if #paths ~= 1 or not provers[order] or paths[1]:match "^%-%-" then
  fail "usage: prove.lua [--order lpo|qlpo|rpo|dp] FILE.ari"
end

local system, complaint = ari.read(paths[1])
if not system then return fail(complaint) end

local proof = provers[order](system)
if not proof then return print("MAYBE\nThere is no proof by " .. order .. ".") end
if not check.proof(system, proof) then fail "internal error: the proof that was found does not pass its check" end
print("YES\n" .. report.proof(system, proof))
