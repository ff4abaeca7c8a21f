-- Built-ins whose name serves several of arrays, blobs, maps, strings and ranges.

---@inline
function len_1(at, x)
  local length = is_table(x) and x[0] or is_string(x) and SURVEYS.known[x] == true and #x
  if is_integer(length) then return length end
  return other_length(at, x)
end

function other_length(at, x)
  if is_string(x) then return count_code_points(x) end
  if type_of(x) == "map" then return count_entries(x) end
  return missing(at, "len", x)
end

---@inline
function len_getter(at, x)
  local length = is_table(x) and x[0] or is_string(x) and SURVEYS.known[x] == true and #x
  if is_integer(length) then return length end
  return other_length_property(at, x)
end

function other_length_property(at, x)
  if is_string(x) then return count_code_points(x) end
  return no_property(at, "len", x)
end

-- Nil for what cannot be empty.
function emptiness(x)
  if is_string(x) then return x == "" end
  if not is_table(x) then return nil end
  if x[0] then return x[0] == 0 end
  if not getmetatable(x) then return count_entries(x) == 0 end
  if x.from then return x.from > x.to or (x.from == x.to and type_of(x) == "range") end
end

function is_empty_1(at, x)
  local answer = emptiness(x)
  if answer == nil then return missing(at, "is_empty", x) end
  return answer
end

function is_empty_getter(at, x)
  local answer = emptiness(x)
  if answer == nil or type_of(x) == "map" then return no_property(at, "is_empty", x) end
  return answer
end

---@inline
function contains_2(at, x, item)
  if is_table(x) and is_string(item) and not getmetatable(x) and not x[0] then return x[item] ~= nil end
  return other_contains(at, x, item)
end

function other_contains(at, x, item)
  local kind = type_of(x)
  if kind == "array" then
    return position_of(at, x, item, 0) >= 0
  elseif kind == "string" then
    local part = text_of(item)
    if part then return string.find(x, part, 1, true) ~= nil end
  elseif is_integer(item) then
    if kind == "range" and x.from then return item >= x.from and item < x.to end
    if kind == "range=" then return item >= x.from and item <= x.to end
    if kind == "blob" then return position_of(at, x, item & 255, 0) >= 0 end
  end
  return missing(at, "contains", x, item)
end

function index_of_2(at, x, wanted)
  return search(at, x, wanted, 0) or missing(at, "index_of", x, wanted)
end

function index_of_3(at, x, wanted, start)
  return is_integer(start) and search(at, x, wanted, start) or missing(at, "index_of", x, wanted, start)
end

function search(at, x, wanted, start)
  if is_string(x) then
    local part = text_of(wanted)
    return part and find_text(x, part, start)
  elseif type_of(x) == "array" then
    -- A string is the name of a callback if there is such a function.
    local is_name = is_string(wanted) and (find_function(at, wanted, 1) or find_function(at, wanted, 2))
    local pointer = pointer_of(at, wanted, is_name)
    return pointer and first_match(at, x, pointer, start, true) or position_of(at, x, wanted, start)
  end
end

function get_2(at, x, key)
  local kind = type_of(x)
  if kind == "map" then
    if is_string(key) then return share(from_entry(x[key])) end
  elseif is_integer(key) then
    if kind == "array" then return share(x[clamp_position(x[0], key) + 1]) end
    if kind == "blob" then return x[clamp_position(x[0], key) + 1] or 0 end
    if kind == "string" then
      local offset = exact_position(count_code_points(x), key)
      return offset and new_char(utf8.codepoint(x, code_point_start(x, offset)))
    end
  end
  return missing(at, "get", x, key)
end

function set_3_replaces(at, x, key, value)
  local kind = type_of(x)
  if kind == "map" and is_string(key) then
    set_entry(x, key, to_entry(share(value)))
  elseif is_integer(key) and accepts(kind, value) then
    local offset = clamp_position(x[0], key)
    if offset < x[0] then x[offset + 1] = item_for(kind, value) end
  elseif kind == "string" and is_integer(key) and type_of(value) == "char" then
    local offset = exact_position(count_code_points(x), key)
    if offset then x = splice_text(x, offset, offset + 1, value.text) end
  else
    missing(at, "set", x, key, value)
  end
  return nil, x
end

function append_2_replaces(at, x, more)
  local kind = type_of(x)
  if kind == "string" then
    return nil, x .. (type_of(more) == "blob" and Blob_text(more) or display(at, more))
  elseif is_sequence(x) and type_of(more) == kind then
    splice(x, x[0], 0, more)
  elseif kind ~= "blob" or not Blob_append(x, more) then
    missing(at, "append", x, more)
  end
  return nil, x
end

function pad_3_replaces(at, x, length, filling)
  local kind = type_of(x)
  if is_integer(length) and accepts(kind, filling) then
    pad_sequence(x, length, item_for(kind, filling))
    return nil, x
  elseif is_integer(length) and kind == "string" and text_of(filling) then
    return nil, pad_text(x, length, text_of(filling))
  end
  return missing(at, "pad", x, length, filling)
end

function pop_1_replaces(at, x)
  local length = is_table(x) and x[0]
  if length == 0 then
    return no_item(x), x
  elseif length then
    local item = x[length]
    x[length], x[0] = nil, length - 1
    return item, x
  elseif is_string(x) then
    if x == "" then return nil, x end
    local last = utf8.offset(x, -1)
    return new_char(utf8.codepoint(x, last)), string.sub(x, 1, last - 1)
  end
  return missing(at, "pop", x)
end

function remove_2_replaces(at, x, which)
  local kind = type_of(x)
  if kind == "map" and is_string(which) then
    local entry = x[which]
    set_entry(x, which, nil)
    return from_entry(entry), x
  elseif is_sequence(x) and is_integer(which) then
    local offset = exact_position(x[0], which)
    if not offset then return no_item(x), x end
    return remove_item(x, offset), x
  elseif kind == "string" and text_of(which) then
    return nil, replace_text(x, text_of(which), "")
  end
  return missing(at, "remove", x, which)
end

function clear_1_replaces(at, x)
  if is_string(x) then return nil, "" end
  if type_of(x) == "map" then return nil, {} end
  if is_sequence(x) then return nil, empty_like(x) end
  return missing(at, "clear", x)
end

function truncate_2_replaces(at, x, length)
  if is_integer(length) and is_string(x) then return nil, slice_text(x, 0, length) end
  if not (is_integer(length) and is_sequence(x)) then return missing(at, "truncate", x, length) end
  if length < x[0] then shorten(x, math.max(length, 0)) end
  return nil, x
end

function split_2_changes(at, x, where)
  if is_string(x) then
    local separator = text_of(where)
    if separator then return split_text(x, separator, math.maxinteger) end
    if is_integer(where) then return split_text_at(x, where) end
  elseif is_sequence(x) and is_integer(where) then
    return cut(x, where, math.maxinteger)
  end
  return missing(at, "split", x, where)
end

function map_2(at, x, callback)
  local kind = type_of(x)
  local pointer = pointer_of(at, callback, kind == "array")
  if pointer and kind == "array" then return map_items(at, x, pointer) end
  if pointer and kind == "map" then return map_entries(at, x, pointer) end
  return missing(at, "map", x, callback)
end

function filter_2(at, x, callback)
  local kind = type_of(x)
  local pointer = pointer_of(at, callback, kind == "array")
  if pointer and kind == "array" then return filter_items(at, x, pointer) end
  if pointer and kind == "map" then return filter_entries(at, x, pointer) end
  return missing(at, "filter", x, callback)
end

function drain_2_changes(at, x, which)
  local start, count = span_of(which)
  if start and is_sequence(x) then return cut(x, start, count) end
  return take_out(at, x, which, true) or missing(at, "drain", x, which)
end

function retain_2_changes(at, x, which)
  local start, count = span_of(which)
  if start and is_sequence(x) then return cut_around(x, start, count) end
  return take_out(at, x, which, false) or missing(at, "retain", x, which)
end

-- Removes and returns the items or entries for which the callback's verdict is `verdict`.
function take_out(at, x, callback, verdict)
  local kind = type_of(x)
  local pointer = pointer_of(at, callback, kind == "array")
  if pointer and kind == "array" then return take_out_items(at, x, pointer, verdict) end
  if pointer and kind == "map" then return take_out_entries(at, x, pointer, verdict) end
end
