-- The queries of "Logic Programming with Satisfiability", one by one.
local plsat = require "plsat"

local X, Y, Z = plsat.var "X", plsat.var "Y", plsat.var "Z"
local unary = { X + Y, X * Y, X:iff(Y), X ~ Y }

---@param model plsat.Model
---@param bits plsat.Bit[]
---@return string
local function list(model, bits) return "[" .. table.concat(model:bits(bits), ", ") .. "]" end

---@param query string
---@param answer any
local function show(query, answer) print(("?- %s.\n   %s"):format(query, answer)) end

show("cnf(X==Y, Cnf)", plsat.cnf(X:iff(Y)))
show("cnf(X*Y + -X*Z, Cnf)", plsat.cnf(X * Y + -X * Z))

local bits, psi = plsat.sum(unary)
print "Table 1:  X  Y  Unary         Binary"
for x = 0, 1 do
  for y = 0, 1 do
    local model = assert(plsat.solve(psi * X:iff(x) * Y:iff(y)))
    print(("          %d  %d  %s  %s"):format(x, y, list(model, unary), list(model, bits)))
  end
end

show("cnf(X==Y, Cnf), solve(Cnf)", "[X, Y] = " .. list(assert(plsat.solve(plsat.cnf(X:iff(Y)))), { X, Y }))
show("cnf(X==Y, Cnf), sat(Cnf)", plsat.sat(plsat.cnf(X:iff(Y))) and "Yes" or "No")

local model = assert(plsat.solve(plsat.cnf(psi)))
show("sum(Unary, Sum, F), cnf(F, Cnf), solve(Cnf)",
  "[X, Y] = " .. list(model, { X, Y }) .. ", Sum = " .. list(model, bits))

local _, two = plsat.sum(unary, { 0, 1, 0 })
show("sum(Unary, [0,1,0], F), cnf(F, Cnf), solve(Cnf)", "[X, Y] = " .. list(assert(plsat.solve(two)), { X, Y }))

local cnf = plsat.cnf(psi)
plsat.maximize(bits, cnf)
model = assert(plsat.solve(cnf))
show("sum(Unary, Sum, F), cnf(F, Cnf), maximize(Sum, Cnf), solve(Cnf)",
  "[X, Y] = " .. list(model, { X, Y }) .. ", Sum = " .. list(model, bits))

local best, count = plsat.partialMaxSat(X + Y, { X * Y, X:iff(Y), X ~ Y, -X + Y, -X, -Y, X })
show("partialMaxSat(X+Y, [X*Y, X==Y, X xor Y, -X+Y, -X, -Y, X])",
  "[X, Y] = " .. list(assert(best), { X, Y }) .. ", satisfying " .. count)
