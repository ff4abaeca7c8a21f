-- Approaches pi with exact fractions: a class with operators, and a coroutine as an iterator.

local Fraction = {}

local function gcd(a, b)
  return b == 0 and a or gcd(b, a % b)
end

local function fraction(top, bottom)
  local common = gcd(top, bottom)
  return setmetatable({ top = top // common, bottom = bottom // common }, Fraction)
end

function Fraction.__add(a, b) return fraction(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom) end
function Fraction.__div(a, b) return fraction(a.top * b.bottom, a.bottom * b.top) end
function Fraction.__tostring(f) return f.top .. "/" .. f.bottom end

-- Yields the value of a continued fraction cut after one term, two terms, and so on.
local function convergents(terms)
  return coroutine.wrap(function()
    for count = 1, #terms do
      local value = fraction(terms[count], 1)
      for i = count - 1, 1, -1 do
        value = fraction(terms[i], 1) + fraction(1, 1) / value
      end
      coroutine.yield(value)
    end
  end)
end

for value in convergents({ 3, 7, 15, 1, 292, 1, 1 }) do
  print(("%-14s off by %.1e"):format(value, math.abs(value.top / value.bottom - math.pi)))
end
