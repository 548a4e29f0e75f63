-- Arithmetic on the float constants of a file. A coefficient is an exact fraction while its numerator and denominator
-- stay below 2^53. It always has an approximate value too, with a bound on the error of that value.
local _, check = ...

---@class fzn.Coefficient
---@field value number
---@field error number  the value that was meant is at most this far from `value`
---@field numerator? number  a whole float, if the coefficient is exact
---@field denominator? number  a positive one

-- Floats hold every whole number below this.
local EXACT = 2 ^ 53
-- The relative error of one operation on floats.
local EPSILON = 2 ^ -53
-- People type short constants. One with more significant digits than this is taken to have been calculated.
local MOST_TYPED_DIGITS = 12
-- MiniZinc prints 16 digits, so a fraction would be visible below this. A whole constant below it is taken as exact.
local LARGEST_WHOLE = 1e15
-- The relative error that is allowed for in a calculated constant. It covers MiniZinc's printing it with 16 digits,
-- and about 30 operations before that.
local NOISE = 4e-15
-- A calculated constant is taken as a fraction only if numerator times denominator is at most this. Fewer than
-- 1 in 100,000 floats are within NOISE of such a fraction by chance.
local SIMPLEST = 1e9

local coefficients = { EXACT = EXACT, EPSILON = EPSILON, NOISE = NOISE }

---@param x number
---@return number
local function abs(x) return x < 0 and -x or x end

---@param a number  whole, as is `b`
---@param b number
---@return number
local function gcd(a, b) return (a == 1 or b == 1) and 1.0 or check.gcd(check.exact(a), check.exact(b)) + 0.0 end

coefficients.abs, coefficients.gcd = abs, gcd

---@param value number
---@param error number  that the operands have passed on
---@return fzn.Coefficient
local function inexact(value, error)
  if value - value ~= 0 then check.refuse "a float is too large for double precision" end
  return { value = value, error = error + EPSILON * abs(value) }
end

---@param numerator number
---@param denominator number  positive
---@return fzn.Coefficient?  nil if either is too large to be exact
local function fraction(numerator, denominator)
  if abs(numerator) >= EXACT or denominator >= EXACT then return nil end
  local common, value = gcd(numerator, denominator), numerator / denominator
  return {
    value = value, error = EPSILON * abs(value), numerator = numerator / common, denominator = denominator / common,
  }
end

---@param whole plsat.Exact
---@return fzn.Coefficient
function coefficients.of_integer(whole) return fraction(whole + 0.0, 1.0) or inexact(whole + 0.0, 0.0) end

coefficients.ONE, coefficients.MINUS_ONE = coefficients.of_integer(1), coefficients.of_integer(-1)

---@param a fzn.Coefficient
---@param b fzn.Coefficient
---@return fzn.Coefficient
function coefficients.times(a, b)
  if a == coefficients.ONE or b.numerator == 0 then return b end
  if b == coefficients.ONE or a.numerator == 0 then return a end
  return a.numerator and b.numerator and fraction(a.numerator * b.numerator, a.denominator * b.denominator)
    or inexact(a.value * b.value, abs(a.value) * b.error + abs(b.value) * a.error)
end

---@param a fzn.Coefficient
---@param b fzn.Coefficient
---@return fzn.Coefficient
function coefficients.plus(a, b)
  local sum
  if a.numerator and b.numerator then
    local common = gcd(a.denominator, b.denominator)
    local left, right = a.numerator * (b.denominator / common), b.numerator * (a.denominator / common)
    sum = abs(left) + abs(right) < EXACT and fraction(left + right, a.denominator / common * b.denominator)
  end
  return sum or inexact(a.value + b.value, a.error + b.error)
end

---@param a fzn.Coefficient  not 0
---@return fzn.Coefficient  -1 / a
function coefficients.negated_inverse(a)
  if a.numerator then return fraction(a.value < 0 and a.denominator or -a.denominator, abs(a.numerator)) end
  return inexact(-1 / a.value, a.error / abs(a.value) / abs(a.value))
end

--- Tries the convergents of the value's continued fraction.
---@param value number
---@return fzn.Coefficient?  a simple fraction that is within NOISE of the value
local function simple_fraction(value)
  local size = abs(value)
  local rest, numerator, denominator, last_numerator, last_denominator = size, 1.0, 0.0, 0.0, 1.0
  while size > 0 and rest < SIMPLEST do
    local whole = rest - rest % 1
    numerator, last_numerator = whole * numerator + last_numerator, numerator
    denominator, last_denominator = whole * denominator + last_denominator, denominator
    if numerator * denominator > SIMPLEST then return nil end
    if abs(numerator / denominator - size) <= NOISE * size then
      return fraction(value < 0 and -numerator or numerator, denominator)
    end
    rest = 1 / (rest - whole)
  end
end

--- A typed constant is exact. A calculated one is exact only if it is a simple fraction, as 0.3333333333333333 is.
---@param digits plsat.Exact
---@param exponent integer  of ten
---@return fzn.Coefficient
---@return boolean is_calculated
function coefficients.of_decimal(digits, exponent)
  local whole = digits + 0.0
  if whole == 0 then return coefficients.of_integer(0), false end
  local numerator, denominator = whole * 10 ^ (exponent > 0 and exponent or 0), 10 ^ (exponent < 0 and -exponent or 0)
  local value = exponent < -300 and whole / 1e300 / 10 ^ (-exponent - 300) or numerator / denominator
  local is_whole = exponent >= 0 and abs(value) < LARGEST_WHOLE
  if abs(whole) >= 10 ^ MOST_TYPED_DIGITS and not is_whole then
    return simple_fraction(value) or inexact(value, NOISE * abs(value)), true
  end
  return fraction(numerator, denominator) or inexact(value, NOISE * abs(value)), false
end

return coefficients
