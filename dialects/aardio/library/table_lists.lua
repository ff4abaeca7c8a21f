-- The part of `table` that makes, searches and measures arrays.

function Table.range(_, first, ...)
  if is_table(first) then
    local lowest, highest = key_range(first)
    return lowest + 0.0, highest + 0.0
  end
  local numbers, convert = { number_argument(first, 1) }, nil
  for i, value in next, { ... } do
    if is_callable(value) then convert = value else numbers[i + 1] = number_argument(value, i + 1) end
  end
  if not numbers[2] then numbers[1], numbers[2] = 1.0, numbers[1] end
  local items, count = {}, 0
  for number = numbers[1], numbers[2], numbers[3] or 1.0 do
    count = count + 1
    if convert then items[count] = convert(nil, number) else items[count] = number end
  end
  return setmetatable(items, shadow_of(RANGE))
end

RANGE = { _type = "array", _call = function(items, key) return next_entry(items, key) end }

---An array that says it is one, even when empty. It stays unmarked, so its items are read inline.
function declared_array(items, count)
  return setmetatable(items, shadow_of({ _type = "array", length = count }))
end

---One item for each call of an iterator: the list of its results.
function collected(step, ...)
  local items = {}
  while true do
    local results = { step(nil, ...) }
    if not is_true(results[1]) then return items end
    items[#items + 1] = results
  end
end

function new_array(size, value, ...)
  if is_function(size) or type_name(size) == "class" then return declared_array(collected(size, value, ...)) end
  local items, kind = {}, type_name(value)
  if is_table(size) then
    for key, item in next, size do
      if is_number(key) then items[key] = item end
    end
    if value == -1 then value = select(2, key_range(size)) + 0.0 end
    return declared_array(items, kind == "number" and value or nil)
  end
  local is_made = kind == "function" or kind == "class"
  if is_made and not is_true(size) then
    for i, results in ipairs(collected(value, ...)) do items[i] = results[1] end
  elseif value ~= nil then
    local is_nested = kind == "number" and (...) ~= nil
    for i = 1, whole_argument(size, 1) do
      if is_made then
        items[i] = value(nil, ...)
      else
        items[i] = is_nested and new_array(value, ...) or kind == "table" and assign({}, value) or value
      end
    end
  end
  return declared_array(items)
end

function Table.array(_, ...)
  return new_array(...)
end

function Table.unique(_, items)
  local seen, kept = {}, {}
  for _, item in ipairs(table_argument(items, 1)) do
    if not seen[item] then kept[#kept + 1] = item end
    if item == item then seen[item] = true end
  end
  return kept
end

function flatten_into(flat, items, depth)
  for i = 1, #items do
    local item = items[i]
    if depth ~= 0 and table_type(item) == "array" then
      flatten_into(flat, item, depth - 1)
    else
      flat[#flat + 1] = item
    end
  end
  return flat
end

function Table.flat(_, items, depth)
  return flatten_into({}, table_argument(items, 1), whole_argument(depth, 2, 1))
end

function Table.filter(_, items, keeps)
  local kept = {}
  for i = 1.0, length(items) do
    if is_true((keeps(nil, get_item(items, i), i))) then kept[#kept + 1] = get_item(items, i) end
  end
  return kept
end

function index_of_item(items, value, from, is_backwards)
  local first, last = position_argument(from, 3, 1, length(items)), length(items)
  if is_backwards then first, last = last, first end
  for i = first + 0.0, last, is_backwards and -1 or 1 do
    if get_item(items, i) == value then return i end
  end
end

function Table.indexOf(_, items, value, from) return index_of_item(items, value, from, false) end
function Table.lastIndexOf(_, items, value, from) return index_of_item(items, value, from, true) end

function declared_length(items)
  local declared = meta_field(items, "length") or meta_field(items, "len")
  if declared == nil and is_table(items) then declared = items.length or items.Length end
  if is_function(declared) then declared = meta_field(items, "length") and declared(items) end
  return is_number(declared) and math.max(declared, length(items)) or length(items)
end

function Table.len(_, items)
  return declared_length(items)
end

function each_index(items)
  local at = (meta_field(items, "_startIndex") or 1.0) - 1
  local last = at + declared_length(items)
  return function()
    at = at + 1
    if at <= last then return at, get_item(items, at) end
  end
end

function Table.eachIndex(_, items)
  return each_index(items)
end

function table_type(value)
  if not is_script_table(value) then return nil end
  local declared = meta_field(value, "_type")
  if declared == "object" or declared == "array" then return declared end
  if meta_field(value, "_keys") ~= nil or meta_field(value, "_defined") ~= nil then return "object" end
  local has_length = meta_field(value, "length") ~= nil or rawget(value, "length") == nil and is_number(value.length)
  return (has_length or #value > 0) and "array" or "object"
end

function Table.type(_, value) return table_type(value) end
function Table.isArray(_, value) return table_type(value) == "array" end
