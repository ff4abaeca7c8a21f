-- How values are laid out, and what every other file asks of them.
--
-- Null is nil, a number is a float, and a function or unstyled string is Lua's own. The rest are tables:
--
--   array    its items from key 1, and their count, as a float, at key 0
--   tuple    an array that is marked
--   object   its fields under their own names, and the order of its keys (see objects.lua)
--   others   styled text, actors, promises and the host's values: the metatable names the kind
--
-- What a script must not see is kept under keys that start with the byte 255, which UTF-8 never uses.

function start(main, ...)
  -- A Rust host may run the story again, even after an error.
  if Events_reset then Events_reset() end
  local result = main(...)
  if Events_finish then Events_finish() end
  return result
end

function describe_error(problem)
  return tostring(problem)
end

function fail(message)
  error(positioned(message), 0)
end

---@return string kind as messages name it
function kind_of(value)
  if value == nil then return "null" end
  if not is_table(value) then return type(value) end
  if value[0] then return is_marked(value) and "tuple" or "array" end
  if layout_of(value) then return "object" end
  return getmetatable(value).kind
end

function fail_to_expect(what, wanted, value)
  fail(what .. " must be " .. wanted .. ", not " .. kind_of(value))
end

function expect_number(value, what)
  if not is_float(value) then fail_to_expect(what, "a number", value) end
  return value
end

---@return string characters without any styles
function expect_string(value, what)
  value = unstyled(value)
  if not is_string(value) then fail_to_expect(what, "a string", value) end
  return value
end

function expect_sequence(value, what)
  if not is_sequence(value) then fail_to_expect(what, "an array or a tuple", value) end
  return value
end

function expect_object(value, what)
  if not is_object(value) then fail_to_expect(what, "an object", value) end
  return value
end

--- Whether the value is an array or a tuple.
---@inline
function is_sequence(value)
  if is_table(value) and value[0] then return true end
  return false
end

---@inline
function is_array(value)
  if is_table(value) and value[0] and not is_marked(value) then return true end
  return false
end

---@inline
function is_object(value)
  if is_table(value) and layout_of(value) then return true end
  return false
end

--- Styled text as its characters. Any other value is left as it is.
function unstyled(value)
  return is_table(value) and value["\255plain"] or value
end

--- For a program that has no styled text.
---@inline
function is_truthy(value)
  if is_table(value) then return true end
  if not value then return false end
  if is_float(value) then return value > 0.0 or value < 0.0 end
  if is_string(value) then return #value > 0 end
  return true
end

---@inline
function is_truthy_unstyled(value)
  if is_table(value) then return value["\255plain"] ~= "" end
  return is_truthy(value)
end

---@inline
---@param name string|nil what the script calls the value
function callable(value, name)
  if is_function(value) then return value end
  return other_callable(value, name)
end

function other_callable(value, name)
  local foreign = foreign_in(value)
  if foreign then return function(...) return Foreign_call(foreign, ...) end end
  fail("Cannot call " .. kind_of(value) .. " as a function" .. (name and ' ("' .. name .. '")' or ""))
end

function foreign_in(value)
  return is_table(value) and value["\255foreign"]
end

function count_arguments(...)
  return select("#", ...)
end
