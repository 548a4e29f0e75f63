local plsat = require "plsat"
local X, Y = plsat.var "X", plsat.var "Y"
local _, count = plsat.partialMaxSat(X + Y, { X * Y, X:iff(Y), X:xor(Y), -X + Y, -X, -Y, X })
print(count)
