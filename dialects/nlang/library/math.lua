-- The built-in objects `Math` and `Random`.

---@inline
function math_argument(value)
  if is_float(value) then return value end
  return expect_number(value, "An argument of `Math`")
end

---@inline
function math_abs(x)
  return math.abs(math_argument(x))
end

---@inline
function math_floor(x)
  return math_argument(x) // 1.0
end

---@inline
function math_ceil(x)
  return -(-math_argument(x) // 1.0)
end

---@inline
function math_round(x)
  local below = math_floor(x)
  if x - below >= 0.5 then return below + 1.0 end
  return below
end

---@inline
function math_sqrt(x)
  return math.sqrt(math_argument(x))
end

function math_sin(x) return math.sin(math_argument(x)) end
function math_cos(x) return math.cos(math_argument(x)) end
function math_tan(x) return math.tan(math_argument(x)) end

--- `Math.max` of two arguments.
---@inline
function larger(a, b)
  if is_float(a) and is_float(b) then
    if a >= b then return a end
    if a < b then return b end
  end
  return not_a_number(a, b)
end

--- `Math.min` of two arguments.
---@inline
function smaller(a, b)
  if is_float(a) and is_float(b) then
    if a <= b then return a end
    if a > b then return b end
  end
  return not_a_number(a, b)
end

function not_a_number(a, b)
  return math_argument(a) + math_argument(b)
end

function math_max(...)
  local numbers, result = array_of(...), -math.huge
  for i = 1, numbers[0] do result = larger(result, numbers[i]) end
  return result
end

function math_min(...)
  local numbers, result = array_of(...), math.huge
  for i = 1, numbers[0] do result = smaller(result, numbers[i]) end
  return result
end

function random_below(count)
  return story_random() * count // 1
end

function random_int(least, most)
  least = math_ceil(expect_number(least, "A bound of `Random.int`"))
  most = math_floor(expect_number(most, "A bound of `Random.int`"))
  if least > most then fail("`Random.int` has no whole number between these bounds") end
  return least + random_below(most - least + 1)
end

function random_float(least, most)
  expect_number(least, "A bound of `Random.float`")
  return least + story_random() * (expect_number(most, "A bound of `Random.float`") - least)
end

function random_bool()
  return story_random() < 0.5
end

function random_pick(items)
  return items[random_below(expect_sequence(items, "What `Random.pick` picks from")[0]) + 1]
end

function random_shuffle(items)
  local shuffled = append_all(new_array(), expect_sequence(items, "What `Random.shuffle` shuffles"))
  for place = shuffled[0], 2, -1 do
    local other = random_below(place) + 1
    shuffled[place], shuffled[other] = shuffled[other], shuffled[place]
  end
  return shuffled
end

function random_uuid()
  return (string.gsub("xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx", "[xy]", function(slot)
    return string.format("%x", slot == "x" and random_below(16) or 8 + random_below(4))
  end))
end
