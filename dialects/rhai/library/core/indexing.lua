-- Items and properties. A read gives a borrowed value. A write takes an owned one, and gives the
-- container, which is another if that was shared, or is a string or an integer.

--- These two give what is stored as itself in a map or an array, and nil in all other cases.
---@inline
function plain_entry(x, name)
  if not is_table(x) or getmetatable(x) then return nil end
  local entry = x[name]
  if is_function(entry) then return nil end
  return entry
end

---@inline
function plain_item(x, key)
  if is_table(x) and is_integer(key) and key >= 0 then return x[key + 1] end
  if is_string(key) then return plain_entry(x, key) end
  return nil
end

---@inline
function get_item(at, x, key)
  local item = plain_item(x, key)
  if item ~= nil then return item end
  if is_integer(key) and is_ascii_offset(x, key) then return CHARS[string.byte(x, key + 1)] end
  return get_other_item(at, x, key)
end

function get_other_item(at, x, key)
  if is_string(x) then return get_text_item(at, x, key) end
  if is_table(x) and x[0] then return x[item_index(at, x, key)] end
  if is_table(x) and not getmetatable(x) then return from_entry(x[require_string(at, key)]) end
  if is_foreign(x) then return Foreign_get(x, key) end
  if is_integer(x) then
    local shift, mask = bit_field(at, key)
    if is_integer(key) then return x & mask ~= 0 end
    return x & mask < 0 and ~(~(x & mask) >> shift) or (x & mask) >> shift
  end
  no_indexer(at, type_of(x) .. " [" .. type_of(key) .. "]")
end

---@inline
function set_item(at, x, key, value)
  if is_table(x) and not is_marked(x) and not getmetatable(x) then
    if is_integer(key) and key >= 0 and x[key + 1] ~= nil then
      x[key + 1] = value
      return x
    elseif is_string(key) and value ~= nil and (x[0] == nil or x[key] ~= nil) then
      x[key] = value
      return x
    end
  end
  return set_other_item(at, x, key, value)
end

function set_other_item(at, x, key, value)
  if is_table(x) and x[0] then
    local index = item_index(at, x, key)
    if getmetatable(x) then value = (is_integer(value) and value or wrong_type(at, "INT", value)) & 255 end
    x = own(x)
    x[index] = value
  elseif is_table(x) and not getmetatable(x) then
    x = own(x)
    set_entry(x, require_string(at, key), to_entry(value))
  elseif is_string(x) then
    return set_text_item(at, x, key, value)
  elseif is_integer(x) then
    local shift, mask = bit_field(at, key)
    if is_integer(key) then return condition(at, value) and x | mask or x & ~mask end
    return x & ~mask | (is_integer(value) and value or wrong_type(at, "integer", value)) << shift & mask
  elseif is_foreign(x) then
    Foreign_set(x, key, value)
  else
    no_indexer(at, type_of(x) .. " [" .. type_of(key) .. "] = " .. type_of(value))
  end
  return x
end

--- An item of an owned container, made ready to be changed in place.
---@inline
function own_item(at, x, key)
  if is_table(x) and is_integer(key) and key >= 0 then
    local item = x[key + 1]
    if is_table(item) and not is_marked(item) then return item end
  end
  return own_other_item(at, x, key)
end

function own_other_item(at, x, key)
  local item = get_item(at, x, key)
  if not is_table(item) or not is_marked(item) then return item end
  item = copy(item)
  put_back(at, x, key, item)
  return item
end

--- Stores what a method made of an item or property. One that was not there was a temporary.
function put_back(at, x, key, value)
  if is_string(key) then
    if type_of(x) == "map" and x[key] ~= nil then x[key] = to_entry(value) end
    if key == "tag" and value ~= 0 and not is_map(x) then no_tags(at) end
    return x
  end
  if is_foreign(x) then return x end
  return set_item(at, x, key, value)
end

---@inline
function get_property(at, x, name)
  local entry = plain_entry(x, name)
  if entry ~= nil then return entry end
  return no_property(at, name, x)
end

--- For a name that some type has a getter for.
---@inline
function get_property_or(at, x, name, getter)
  local entry = plain_entry(x, name)
  if entry ~= nil then return entry end
  return call_getter(at, x, getter)
end

function call_getter(at, x, getter)
  return getter(at, x)
end

--- A property that no getter supplies.
function no_property(at, name, x)
  local kind = type_of(x)
  if is_foreign(x) then return Foreign_get(x, name) end
  if kind == "map" then return from_entry(x[name]) end
  bad_property(at, "Unknown property '" .. name .. "' - a getter is not registered for type '" .. kind .. "'")
end

---@inline
function set_property(at, x, name, value)
  if is_table(x) and value ~= nil and not is_marked(x) and not getmetatable(x) and x[name] ~= nil then
    x[name] = value
    return x
  end
  return set_other_property(at, x, name, value)
end

function set_other_property(at, x, name, value)
  local kind = type_of(x)
  if kind == "map" or is_foreign(x) then return set_other_item(at, x, name, value) end
  if name == "tag" then no_tags(at) end
  local types = "type '" .. kind .. "' to handle '" .. type_of(value) .. "'"
  bad_property(at, "No writable property '" .. name .. "' - a setter is not registered for " .. types)
end

---@inline
function own_property(at, x, name)
  if is_table(x) and not getmetatable(x) then
    local entry = x[name]
    if is_table(entry) and not is_marked(entry) then return entry end
  end
  return own_other_property(at, x, name)
end

function own_other_property(at, x, name)
  local value = own(no_property(at, name, x))
  put_back(at, x, name, value)
  return value
end

function bad_property(at, message)
  fail(at, "ErrorDotExpr", message, { property = message })
end

function no_indexer(at, types)
  fail(at, "ErrorIndexingType", "Indexer unavailable: " .. types, { type = types })
end

---@param container "array"|"string"
function out_of_bounds(at, container, length, index)
  local title, noun = "Array", " element"
  if container == "string" then title, noun = "String", " character" end
  local extent = length == 0 and container .. " is empty"
    or "only " .. length .. noun .. (length == 1 and " in " or "s in ") .. container
  local message = title .. " index " .. index .. " out of bounds: " .. extent
  fail(at, "Error" .. title .. "Bounds", message, { length = length, index = index })
end

---@return integer index from 1
function item_index(at, sequence, key)
  if not is_integer(key) then wrong_type(at, "i64", key) end
  return (exact_position(sequence[0], key) or out_of_bounds(at, "array", sequence[0], key)) + 1
end

function char_offset(at, text, key)
  local length = count_code_points(text)
  return exact_position(length, key) or out_of_bounds(at, "string", length, key)
end

function get_text_item(at, text, key)
  if is_integer(key) then
    local position = code_point_start(text, char_offset(at, text, key))
    local code = string.byte(text, position)
    return new_char(code < 128 and code or utf8.codepoint(text, position))
  end
  if not span_of(key) then wrong_type(at, "i64", key) end
  return Range_slice(at, text, key)
end

function set_text_item(at, text, key, value)
  if not is_integer(key) then
    if not span_of(key) then wrong_type(at, "i64", key) end
    local first, last = Range_within(at, text, key)
    if type_of(key) == "range=" then last = math.min(last, #text) + 1 end
    return splice_text(text, first, last, display(at, value))
  end
  char_offset(at, text, key)
  if type_of(value) ~= "char" then wrong_type(at, "char", value) end
  -- The engine reads a negative index from the end, but writes at its magnitude.
  local offset = math.abs(key)
  if offset >= count_code_points(text) then return text end
  return splice_text(text, offset, offset + 1, value.text)
end

function Range_within(at, text, range)
  if text == "" then return 0, 0 end
  local first = range.from >= 0 and range.from or char_offset(at, text, range.from)
  return first, range.to >= 0 and range.to or exact_position(count_code_points(text), range.to) or 0
end

function Range_slice(at, text, range)
  local first, last = Range_within(at, text, range)
  if type_of(range) == "range" then return slice_text(text, first, math.min(last, #text) - first) end
  if first == 0 and last >= count_code_points(text) - 1 then return text end
  -- In the engine an inclusive range of one character is empty.
  return last > first and slice_text(text, first, math.min(last, #text) - first + 1) or ""
end

--- The lowest bit and the mask that an index or a range selects.
function bit_field(at, key)
  if is_integer(key) then return 0, 1 << bit_offset(at, key) end
  if not span_of(key) then wrong_type(at, "i64", key) end
  return Range_bits(at, key)
end

function Range_bits(at, range)
  local first, last, extra = range.from, range.to, type_of(range) == "range=" and 1 or 0
  if last == math.maxinteger then last = 64 - extra end
  if first < 0 or first > 63 then bit_out_of_bounds(at, first) end
  if last < 0 or last > 64 - extra then bit_out_of_bounds(at, last) end
  if last + extra <= first then return 0, 0 end
  return first, ~(-1 << last + extra - first) << first
end

--- `push`, for an item that is owned.
---@inline
function push_owned(at, x, item)
  if is_table(x) and not getmetatable(x) then
    local length = x[0]
    if is_integer(length) then
      x[length + 1] = item
      x[0] = length + 1
      return nil
    end
  end
  return push_byte(at, x, item)
end

function push_byte(at, x, item)
  if type_of(x) ~= "blob" or not is_integer(item) then return missing(at, "push", x, item) end
  x[x[0] + 1] = item & 255
  x[0] = x[0] + 1
end
