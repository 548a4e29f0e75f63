-- Interval arithmetic on bounds of integers. The bounds are floats, so that they can be infinite and
-- cannot overflow. They are exact below 2^53, and from there on each result is rounded outwards.
local _, check = ...
local floor = check.floor

local EXACT = 2 ^ 53
-- The outward rounding is eight times the error of one operation. That also covers operands rounded during reading.
local SLACK = 2 ^ -50

local intervals = {}

---@param x number  the result of an operation
---@return number  not below the true result
local function up(x)
  if x >= EXACT then return x * (1 + SLACK) end
  return x <= -EXACT and (x > -1e308 and x * (1 - SLACK) or -1e308) or x
end

---@param x number
---@return number
local function down(x) return -up(-x) end

---@param a number
---@param b number
---@return number
local function max(a, b) return a > b and a or b end

---@param a number
---@param b number
---@return number
local function min(a, b) return a < b and a or b end

--- An infinite bound stands for finite values, so its product with 0 is 0.
---@param a number
---@param b number
---@return number
local function times(a, b) return (a == 0 or b == 0) and 0.0 or a * b end

intervals.up, intervals.down, intervals.max, intervals.min, intervals.times = up, down, max, min, times

--- The greatest absolute value.
---@param low number
---@param high number
---@return number
function intervals.magnitude(low, high) return max(-low, high) end

--- The least absolute value.
---@param low number
---@param high number
---@return number
function intervals.mignitude(low, high) return max(max(low, -high), 0.0) end

---@return number low
---@return number high
function intervals.product(a_low, a_high, b_low, b_high)
  local p, q, r, s = times(a_low, b_low), times(a_low, b_high), times(a_high, b_low), times(a_high, b_high)
  return down(min(min(p, q), min(r, s))), up(max(max(p, q), max(r, s)))
end

--- An upper bound on any integer x / y, where x <= a and y is a positive integer from `b_low` to `b_high`.
---@param a number
---@param b_low number
---@param b_high number
---@return number
local function greatest_quotient(a, b_low, b_high) return floor(up(a) / (a < 0 and b_high or b_low)) end

--- Bounds the integers q for which q * b = a, with a in the first interval and b in the second, which must exclude 0.
---@return number low
---@return number high
function intervals.quotient(a_low, a_high, b_low, b_high)
  if b_high < 0 then a_low, a_high, b_low, b_high = -a_high, -a_low, -b_high, -b_low end
  return -greatest_quotient(-a_low, b_low, b_high), greatest_quotient(a_high, b_low, b_high)
end

return intervals
