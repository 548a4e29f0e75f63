-- The arithmetic in which FlatZinc's semantics differ from Lua's.
local plsat, check = ...
local abs, ite = plsat.abs, plsat.ite
local difference, quotient = check.difference, check.quotient

local ZERO = plsat.count {}
-- From this exponent up, only the powers of -1, 0 and 1 fit 64 bits.
local LARGE_EXPONENT = 63
-- This is the largest number whose square fits 64 bits.
local LARGEST_ROOT = 3037000499

local arithmetic = {}

--- Intersects an integer's range with 1 to `count`.
---@param x plsat.Integer
---@param count integer
---@return integer first
---@return integer last
function arithmetic.places(x, count)
  local low, high = x:bounds()
  low, high = difference(low, 0), difference(high, 0)
  return low > 1 and low or 1, high < count and high or count
end

---@param weights integer[]
---@param items (plsat.Integer|plsat.Formula)[]
---@param counter fzn.WorkCounter
---@return plsat.Integer
function arithmetic.sum(weights, items, counter)
  if #weights ~= #items then check.refuse("there are " .. #weights .. " coefficients for " .. #items .. " terms") end
  local terms = {}
  for i = 1, #weights do
    counter.step()
    terms[i] = { weights[i], items[i] }
  end
  return counter.linear(terms)
end

---@param a plsat.Integer
---@return plsat.Formula
local function is_negative(a) return difference(a:bounds(), 0) < 0 and a:lt(0) or plsat.FALSE end

--- FlatZinc's division rounds towards zero.
---@param a plsat.Integer
---@param b plsat.Integer
---@return plsat.Integer
function arithmetic.quotient(a, b)
  local size = abs(a):div(abs(b))
  return ite(is_negative(a):xor(is_negative(b)), -size, size)
end

--- FlatZinc's remainder has the sign of `a`.
---@param a plsat.Integer
---@param b plsat.Integer
---@return plsat.Integer
function arithmetic.remainder(a, b)
  local size = abs(a) % abs(b)
  return ite(is_negative(a), -size, size)
end

--- The greatest number whose power is at most `limit`.
---@param limit plsat.Exact
---@param exponent integer
---@return plsat.Exact
local function root(limit, exponent)
  if exponent == 1 then return limit end
  local low, high = 0, difference(limit, LARGEST_ROOT) < 0 and limit or LARGEST_ROOT
  while low < high do
    local middle, left = high - quotient(high - low, 2), limit
    for _ = 1, exponent do left = quotient(left, middle) end
    if left ~= 0 then low = middle else high = middle - 1 end
  end
  return low
end

--- The base is clamped to the range in which its power can equal `z`, so that no product overflows.
---@param x plsat.Integer
---@param exponent integer  positive
---@param z plsat.Integer
---@return plsat.Formula
local function is_fixed_power(x, exponent, z)
  local _, limit = abs(z):bounds()
  local radius = ZERO + root(limit, exponent)
  local base, power = plsat.max { plsat.min { x, radius }, -radius }, ZERO + 1
  for bit = 5, 0, -1 do -- square and multiply; an exponent below LARGE_EXPONENT has six bits
    power = power * power
    if quotient(exponent, 2 ^ bit) % 2 == 1 then power = power * base end
  end
  return x:ge(-radius) * x:le(radius) * z:eq(power)
end

--- With a negative exponent, the power is 1 divided by that with the positive one.
---@param x plsat.Integer
---@param y plsat.Integer
---@param z plsat.Integer
---@param counter fzn.WorkCounter
---@return plsat.Formula
function arithmetic.is_power(x, y, z, counter)
  local of_unit = x:eq(1) * z:eq(1) + x:eq(-1) * z:eq(1 - 2 * (y % 2))
  local rules = {
    y:lt(0):implies(of_unit + abs(x):ge(2) * z:eq(0)),
    y:eq(0):implies(z:eq(1)),
    y:ge(LARGE_EXPONENT):implies(of_unit + x:eq(0) * z:eq(0)),
  }
  local first, last = arithmetic.places(y, LARGE_EXPONENT - 1)
  for exponent = first, last do
    counter.step(LARGE_EXPONENT)
    rules[#rules + 1] = y:eq(exponent):implies(is_fixed_power(x, exponent, z))
  end
  return plsat.all(rules)
end

return arithmetic
