-- Long arithmetic for the specs: a number is a list of limbs of six digits, least significant first. They
-- may have any sign, and are carried only when it is compared or printed.
local long, BASE, LIMBS = {}, 1000000, 9

--- Has up to `limbs` of them, which are often 0 or all nines, so that sums carry far.
function long.random(limbs, sign)
  local n = {}
  for i = 1, limbs do n[i] = sign * ({ 0, BASE - 1, math.random(0, BASE - 1) })[math.random(3)] end
  return n
end

function long.add(a, b, factor)
  local sum = {}
  for i = 1, LIMBS do sum[i] = (a[i] or 0) + (factor or 1) * (b[i] or 0) end
  return sum
end

local function carried(n)
  local limbs, carry = {}, 0
  for i = 1, LIMBS do limbs[i], carry = ((n[i] or 0) + carry) % BASE, ((n[i] or 0) + carry) // BASE end
  return limbs, carry < 0
end

function long.sign(n)
  local limbs, is_negative = carried(n)
  return is_negative and -1 or math.min(1, math.max(table.unpack(limbs)))
end

function long.decimal(n)
  local sign, digits = long.sign(n), ""
  for _, limb in ipairs((carried(long.add({}, n, sign)))) do digits = ("%06d"):format(limb) .. digits end
  return (sign < 0 and "-" or "") .. (digits:match "[1-9].*" or "0")
end

return long
