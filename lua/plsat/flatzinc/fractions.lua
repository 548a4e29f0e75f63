-- Exact fractions of 64-bit integers, and the fraction that a float in a file stands for.
local _, check = ...
local difference, gcd = check.difference, check.gcd

---@class fzn.Fraction
---@field numerator plsat.Exact
---@field denominator plsat.Exact  positive

-- MiniZinc prints a calculated float with 16 or 17 digits, of which the last are noise. A float with
-- more digits and more places than these is rounded, which leaves room for its multiples in 64 bits.
local MOST_DIGITS, MOST_PLACES = 12, 6
-- A calculated float is within this share of its size from the value that was meant: some 20 roundings.
local NOISE = 4e-15
-- Fewer than 1 in 100,000 floats are that near by chance to a fraction whose parts have a smaller product.
local SIMPLEST = 1e9

local fractions = { NOISE = NOISE, MOST_DIGITS = MOST_DIGITS }

---@param a plsat.Exact
---@param b plsat.Exact
---@return plsat.Exact
local function product(a, b)
  return check.product(a, b) or check.refuse "the floats cannot be scaled to 64-bit integers; give them fewer digits"
end

---@param a plsat.Exact
---@param divisor plsat.Exact  a positive one of `a`
---@return plsat.Exact
local function divided(a, divisor)
  local sign = difference(a, 0) < 0 and -1 or 1
  return product(check.quotient(product(a, sign), divisor), sign)
end

---@param numerator plsat.Exact
---@param denominator plsat.Exact  not 0
---@return fzn.Fraction
function fractions.new(numerator, denominator)
  local sign, common = difference(denominator, 0) < 0 and -1 or 1, gcd(numerator, denominator)
  return {
    numerator = divided(product(numerator, sign), common), denominator = divided(product(denominator, sign), common),
  }
end

---@param a fzn.Fraction
---@param b fzn.Fraction
---@return fzn.Fraction
function fractions.times(a, b)
  local c, d = fractions.new(a.numerator, b.denominator), fractions.new(b.numerator, a.denominator)
  return { numerator = product(c.numerator, d.numerator), denominator = product(c.denominator, d.denominator) }
end

--- Brings fractions to their least common denominator.
---@param list fzn.Fraction[]
---@param step fun()
---@return plsat.Exact[] numerators
---@return plsat.Exact denominator
function fractions.in_common(list, step)
  local numerators, common = {}, 1
  for i = 1, #list do
    step()
    common = product(common, divided(list[i].denominator, gcd(common, list[i].denominator)))
  end
  for i = 1, #list do
    step()
    numerators[i] = product(list[i].numerator, divided(common, list[i].denominator))
  end
  return numerators, common
end

---@param exponent integer
---@return plsat.Exact  1 for a negative exponent
local function power_of_ten(exponent)
  local power = 1
  for _ = 1, exponent do power = product(power, 10) end
  return power
end

--- Goes through the convergents of its continued fraction.
---@param size number  not negative
---@return fzn.Fraction?  a simple one that is equal to it but for noise
local function simple_fraction(size)
  local rest, numerator, denominator, last_numerator, last_denominator = size, 1.0, 0.0, 0.0, 1.0
  while rest < SIMPLEST do
    local whole = rest - rest % 1
    numerator, last_numerator = whole * numerator + last_numerator, numerator
    denominator, last_denominator = whole * denominator + last_denominator, denominator
    if numerator * denominator > SIMPLEST then return nil end
    local miss = numerator / denominator - size
    if miss <= NOISE * size and -miss <= NOISE * size then
      return fractions.new(check.exact(numerator), check.exact(denominator))
    end
    rest = 1 / (rest - whole)
  end
end

--- A float with many digits is taken as a simple fraction such as 1/3 if it is one, and else is rounded.
---@param digits plsat.Exact
---@param exponent integer  of ten
---@return fzn.Fraction
---@return boolean is_rounded
function fractions.of_decimal(digits, exponent)
  local size = digits + 0.0
  local sign, dropped = size < 0 and -1 or 1, 0
  size = size * sign
  while size >= 10 ^ (MOST_DIGITS + dropped) and exponent + dropped < -MOST_PLACES do dropped = dropped + 1 end
  if dropped > 0 then
    local simple = simple_fraction(size / 10 ^ -exponent)
    if simple then return fractions.new(sign * simple.numerator, simple.denominator), false end
    digits, exponent = check.exact(sign * (size / 10 ^ dropped + 0.5)), exponent + dropped
  end
  return fractions.new(product(digits, power_of_ten(exponent)), power_of_ten(-exponent)), dropped > 0
end

return fractions
