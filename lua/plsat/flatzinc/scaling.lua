-- Scales a linear form with float coefficients to one with integer weights.
--
-- If every coefficient is an exact fraction and the sum fits 64 bits, the scale is their common denominator and nothing
-- is lost. Otherwise the scale is the largest power of ten with which the sum fits, and each coefficient becomes an
-- interval of integers that contains it. At a scale of 1000, the square root of 2 would become 1414..1415.
local _, check = ...
local coefficients, intervals = check.part "coefficients", check.part "intervals"
local abs, floor, max, min = coefficients.abs, check.floor, intervals.max, intervals.min

local INFINITE = 1 / 0
-- The equation that defines a sum has both the sum and its terms, and must itself fit 64 bits.
local LARGEST_SUM = 2 ^ 62 * (1 - 2 ^ -20)
-- Rounding leaves space for an integer with no range to take 32 bits.
local UNRANGED = 2 ^ 31
-- A float has no more digits than this, so a larger weight would not be more precise.
local FULL_PRECISION = 1e16
-- A weight with a larger relative error than this has no correct digit.
local ONE_DIGIT = 0.1
-- Such a weight is allowed if its term's error is below this share of the largest sum, as in 1e-30 x + y.
local NEGLIGIBLE_SHARE = 1e-3
-- If the error of the scaled constant term is below this, at most one integer counts as equal to that term.
local HARMLESS_MARGIN = 1e-3

---An integer that floats are made of. The constant term of a form is a multiple of `scaling.UNIT`.
---@class fzn.Operand
---@field expression fzn.Expression
---@field low number  may be infinite, as may `high`
---@field high number
---@field absolute? string  the name of its absolute value, once a constraint has needed that

---A sum of operands, each once and each times a coefficient.
---@class fzn.Form
---@field [integer] fzn.Operand
---@field coefficients fzn.Coefficient[]

---A form times `scale`. The lists have a whole float for each operand.
---@class fzn.Scaled
---@field scale number
---@field nearest number[]
---@field low number[]  the scaled coefficient is at least this
---@field high number[]  and at most this
---@field is_exact? boolean  whether scaling has lost nothing
---@field size? number  the largest sum of the terms' absolute values, if the weights are rounded
---@field loss number  the largest relative difference between a scaled coefficient and `nearest`
---@field width number  the largest relative width of an interval

local UNIT = { expression = 1, low = 1.0, high = 1.0 }
local scaling = { UNIT = UNIT }

---@param operand fzn.Operand
---@param unranged number  the magnitude to assume if the operand has no range
---@return number  at least 1, since a weight must fit even if its operand is 0
local function magnitude(operand, unranged)
  local size = intervals.magnitude(operand.low, operand.high)
  return size < INFINITE and max(size, 1.0) or unranged
end

---@param form fzn.Form
---@param unranged number
---@param step fun()
---@return number size  the largest sum of the terms' absolute values
---@return number count  the same with every coefficient 1
---@return number smallest  the least absolute value of a coefficient that is not 0
local function measure(form, unranged, step)
  local size, count, smallest = 0.0, 0.0, INFINITE
  for i = 1, #form do
    step()
    local coefficient, most = form.coefficients[i], magnitude(form[i], unranged)
    local value = abs(coefficient.value) + coefficient.error
    size, count, smallest = size + value * most, count + most, value > 0 and min(smallest, value) or smallest
  end
  if size == INFINITE then check.refuse "a float is too large for double precision" end
  return size, count, smallest
end

---@param form fzn.Form
---@param skipped? fzn.Operand  whose coefficient need not be exact
---@param step fun()
---@return fzn.Scaled?  nil if a coefficient is inexact, or if the sum does not fit
local function exactly(form, skipped, step)
  local scale, weights = 1.0, {}
  for i = 1, #form do
    step()
    local denominator = form[i] == skipped and 1.0 or form.coefficients[i].denominator
    if not denominator then return nil end
    scale = scale / coefficients.gcd(scale, denominator) * denominator
    if scale >= coefficients.EXACT then return nil end
  end
  for i = 1, #form do
    step()
    local coefficient = form.coefficients[i]
    weights[i] = form[i] == skipped and 0.0 or coefficient.numerator * (scale / coefficient.denominator)
    if abs(weights[i]) >= coefficients.EXACT then return nil end
  end
  if measure(form, 1.0, step) * scale > LARGEST_SUM then return nil end
  return { scale = scale, nearest = weights, low = weights, high = weights, is_exact = true, loss = 0.0, width = 0.0 }
end

--- A constant that was calculated as a sum has a rounding error for each term.
---@param form fzn.Form
---@return number  the relative error that is allowed for in every coefficient of an inexact form
local function noise_of(form) return coefficients.NOISE + #form * coefficients.EPSILON end

---@param form fzn.Form
---@param step fun()
---@return fzn.Scaled
local function rounded(form, step)
  local size, count, smallest = measure(form, UNRANGED, step)
  if count >= LARGEST_SUM / 2 then
    check.refuse "the floats cannot be scaled to 64-bit integers; give their integers smaller ranges"
  end
  local limit, exponent = min((LARGEST_SUM - count) / size, 10 * FULL_PRECISION / smallest), -300
  for bit = 9, 0, -1 do
    if exponent + 2 ^ bit <= 300 and 10 ^ (exponent + 2 ^ bit) <= limit then exponent = exponent + 2 ^ bit end
  end

  local scaled = { scale = 10 ^ exponent, nearest = {}, low = {}, high = {}, loss = 0.0, width = 0.0 }
  scaled.size = size * scaled.scale
  for i = 1, #form do
    step(2)
    local coefficient = form.coefficients[i]
    local weight = coefficient.value * scaled.scale
    local error = max(coefficient.error * scaled.scale, noise_of(form) * abs(weight))
    scaled.nearest[i] = floor(weight + 0.5)
    scaled.low[i], scaled.high[i] = floor(weight - error), -floor(-weight - error)
    if weight ~= 0 then
      -- Rounding the constant term can change a comparison, but not which solution is the best.
      if form[i] ~= UNIT then scaled.loss = max(scaled.loss, abs(scaled.nearest[i] / weight - 1)) end
      scaled.width = max(scaled.width, (scaled.high[i] - scaled.low[i]) / abs(weight))
    end
  end
  return scaled
end

--- Refuses a rounded form in which a term that matters has lost all its digits, since any answer would be arbitrary.
--- A term always matters if its integer has no range.
---@param form fzn.Form
---@param scaled fzn.Scaled
---@param is_compared boolean  whether the intervals are used, and not the nearest weights
---@param step fun()
---@return fzn.Scaled scaled
local function checked(form, scaled, is_compared, step)
  for i = 1, #form do
    step()
    local weight = form.coefficients[i].value * scaled.scale
    local error = is_compared and scaled.high[i] - scaled.low[i] or abs(scaled.nearest[i] - weight)
    if weight ~= 0 and error > ONE_DIGIT * abs(weight)
      and error * magnitude(form[i], INFINITE) > NEGLIGIBLE_SHARE * scaled.size then
      check.refuse("a coefficient keeps no digit when these floats are scaled to 64-bit integers; "
        .. "use smaller constants, or give the integers smaller ranges")
    end
  end
  return scaled
end

--- Scales a form whose value is wanted.
---@param form fzn.Form
---@param step fun()
---@return fzn.Scaled
function scaling.of_value(form, step)
  return exactly(form, nil, step) or checked(form, rounded(form, step), false, step)
end

--- Where only the constant term is inexact, the other terms can keep small, exact weights. The constant may have been
--- calculated from terms that cancel, so its error is relative to the size of the whole form.
---@param form fzn.Form
---@param step fun()
---@return fzn.Scaled?  nil if another term is inexact, or if the sum does not fit
---@return boolean? is_harmless  whether the constant's error is too small for any other scale to do better
local function with_rounded_constant(form, step)
  local scaled = exactly(form, UNIT, step)
  if not scaled then return nil end
  local error, high, is_harmless = noise_of(form) * measure(form, 1.0, step), {}, true
  for i = 1, #form do
    step()
    high[i] = scaled.low[i]
    if form[i] == UNIT then
      local constant = form.coefficients[i]
      local weight, margin = constant.value * scaled.scale, max(error, constant.error) * scaled.scale
      is_harmless = margin <= HARMLESS_MARGIN
      if weight ~= 0 or not is_harmless then scaled.width = 2 * margin / abs(weight) end
      -- The rest of the sum is whole, so the ends can be rounded inwards. They cross if no integer lies between them.
      scaled.low[i], high[i] = -floor(margin - weight), floor(weight + margin)
      scaled.is_exact = scaled.low[i] > high[i]
    end
  end
  scaled.high = high
  return scaled, is_harmless
end

--- Scales a form that is compared with 0. In the result, `is_exact` says that no comparison depends on a tolerance.
---@param form fzn.Form
---@param step fun()
---@return fzn.Scaled
function scaling.of_comparison(form, step)
  local exact = exactly(form, nil, step)
  if exact then return exact end
  local nearly_exact, is_harmless = with_rounded_constant(form, step)
  if nearly_exact and is_harmless then return nearly_exact end
  local scaled = rounded(form, step)
  if nearly_exact and nearly_exact.width < scaled.width then return nearly_exact end
  return checked(form, scaled, true, step)
end

return scaling
