-- Types, and copying on write.

Blob = { name = "blob", iterate = Blob_iterate }
Char = { name = "char" }
Range = { name = "range", iterate = iterate_range }
InclusiveRange = { name = "range=", iterate = iterate_range }

--- Stands for `()` in a map, and for a `this` that is not bound. No value of a script is a function.
function ABSENT() end

function absent()
  return ABSENT
end

---@return string
function type_of(x)
  if is_table(x) then
    local kind = getmetatable(x)
    if not kind then return x[0] and "array" or "map" end
    return kind == Foreign_metatable and Foreign_type(x) or kind.name
  end
  if is_integer(x) then return "i64" end
  if is_string(x) then return "string" end
  if is_float(x) then return "f64" end
  return x == nil and "()" or "bool"
end

function type_of_1(_, x)
  return type_of(x)
end

---@inline
function to_entry(value)
  if value ~= nil then return value end
  return absent()
end

---@inline
function from_entry(entry)
  if is_function(entry) then return deferred_value(entry) end
  return entry
end

--- An entry that is a function gives its value when it is called: `()`, or a string that grows.
function deferred_value(entry)
  return (entry())
end

---@inline
function share(x)
  if is_table(x) then mark(x) end
  return x
end

---@inline
function own(x)
  if not is_table(x) or not is_marked(x) then return x end
  return copy(x)
end

---@inline
function is_same_table(a, b)
  return is_table(a) and rawequal(a, b)
end

--- Copies one level. What lies below is in two places from now on.
function copy(x)
  if not is_table(x) then return x end
  if getmetatable(x) then return x[0] and clone(x) or x end
  if x[0] then
    for index = 1, x[0] do share(x[index]) end
  else
    for _, entry in next, x do share(entry) end
  end
  return clone(x)
end

function take_1_replaces(_, x)
  return x, nil
end

---@param array table
function new_blob(array)
  return setmetatable(array, Blob)
end

function make_ascii_chars()
  local chars = {}
  for code = 0, 127 do chars[code] = setmetatable({ code = code, text = string.char(code) }, Char) end
  return chars
end

CHARS = make_ascii_chars()

---@param code integer
---@inline
function new_char(code)
  local char = CHARS[code]
  if char then return char end
  return intern_char(code)
end

function intern_char(code)
  CHARS[code] = setmetatable({ code = code, text = utf8.char(code) }, Char)
  return CHARS[code]
end
