-- The part of `table` that works on arrays. Moving items never calls a metamethod.

Table = { push = table_push }

Table_library = Table

function table_push(_, items, ...)
  local count = #table_argument(items, 1)
  if select("#", ...) == 1 and not is_marked(items) then
    items[count + 1] = ...
  else
    store_items(items, count + 1, ...)
  end
  return #items + 0.0
end

---@inline
function quick_push(callee, owner, items, value)
  if callee == table_push and is_table(items) and not is_marked(items) and value ~= nil then
    local count = #items + 1
    items[count] = value
    return count + 0.0
  end
  return call_for_one(callee, owner, items, value)
end

function own_items(items, first, last)
  local copy = {}
  for i = first, last do copy[i - first + 1] = rawget(items, i) end
  return copy
end

function spread(items, first, last)
  if last - first >= 1000000 then fail("too many values") end
  if getmetatable(items) == nil then return table.unpack(items, first, last) end
  return table.unpack(own_items(items, first, last), 1, last - first + 1)
end

---Replaces `removed` items at `first` with `added` values.
function replace_items(items, first, removed, values, added)
  local count, growth = #items, added - removed
  if growth > 0 then
    for i = count + 1, count + growth do rawset(items, i, false) end
    for i = count, first + removed, -1 do rawset(items, i + growth, rawget(items, i)) end
  elseif growth < 0 then
    for i = first + removed, count do rawset(items, i + growth, rawget(items, i)) end
    for i = count, count + growth + 1, -1 do rawset(items, i, nil) end
  end
  for i = 1, added do rawset(items, first + i - 1, values[i]) end
end

function splice(items, position, removed, ...)
  local count = #table_argument(items, 1)
  local first = math.max(math.min(position_argument(position, 2, 1, count), count + 1), 1)
  removed = math.max(math.min(whole_argument(removed, 3, count), count - first + 1), 0)
  local cut = own_items(items, first, first + removed - 1)
  replace_items(items, first, removed, { ... }, select("#", ...))
  if removed > 0 then return cut end
end

function Table.splice(_, ...)
  return splice(...)
end

function Table.spliceArgs(_, items, position, removed, values, first, last)
  local lowest, highest = key_range(table_argument(values, 4))
  first, last = whole_argument(first, 5, lowest), whole_argument(last, 6, highest)
  return splice(items, position, removed, spread(values, first, last))
end

function Table.pop(_, items, wanted)
  local count = #table_argument(items, 1)
  if count == 0 then return end
  if wanted == nil then
    local last = rawget(items, count)
    rawset(items, count, nil)
    return last
  end
  wanted = whole_argument(wanted, 2)
  local taken = math.min(math.abs(wanted), count)
  local cut = splice(items, count - taken + 1, taken) or {}
  if wanted < 0 then reverse_items(cut) end
  return spread(cut, 1, taken)
end

function Table.shift(_, items, wanted)
  local cut = splice(items, 1, wanted or 1)
  if cut then return spread(cut, 1, #cut) end
end

function Table.unshift(_, items, ...)
  splice(items, 1, 0, ...)
  return #items + 0.0
end

function Table.insert(_, items, value, position)
  local count = #table_argument(items, 1)
  position = math.max(position_argument(position, 3, 1, count), 1)
  if position > count then
    rawset(items, position, value)
  else
    replace_items(items, position, 0, { value }, 1)
  end
end

function Table.remove(_, items, position)
  local count = #table_argument(items, 1)
  position = position_argument(position, 2, 1, count)
  if position < 1 or position > count then return end
  local value = rawget(items, position)
  replace_items(items, position, 1, nil, 0)
  return value
end

function Table.removeByValue(_, items, value, removes_all)
  local last, kept = #table_argument(items, 1), 0
  if value == nil then
    last, removes_all = select(2, key_range(items)), removes_all == nil or removes_all
    if metatable_of(items) then rawset(metatable_of(items), "length", nil) end
  end
  for i = 1, last do
    local item = rawget(items, i)
    if item ~= value then
      kept = kept + 1
      rawset(items, kept, item)
    elseif not is_true(removes_all) then
      replace_items(items, i, 1, nil, 0)
      return i + 0.0
    end
  end
  for i = last, kept + 1, -1 do rawset(items, i, nil) end
end

function Table.slice(_, items, first, last)
  local count = #table_argument(items, 1)
  first, last = position_argument(first, 2, 1, count), position_argument(last, 3, -1, count)
  return own_items(items, math.max(first, 1), math.min(last, count))
end

function Table.unpack(_, items, first, last)
  local count = #table_argument(items, 1)
  return spread(items, position_argument(first, 2, 1, count), position_argument(last, 3, -1, count))
end

function Table.left(_, items, wanted)
  local count = #table_argument(items, 1)
  return spread(items, 1, math.min(position_argument(wanted, 2, nil, count), count))
end

function Table.right(_, items, wanted)
  local count = #table_argument(items, 1)
  wanted = whole_argument(wanted, 2)
  return spread(items, wanted < 0 and -wanted or math.max(count - wanted + 1, 1), count)
end

---The lowest and the highest whole key, or an empty range.
function key_range(items)
  local lowest, highest
  for key in next, items do
    if is_number(key) and key % 1 == 0 then
      lowest, highest = math.min(key, lowest or key), math.max(key, highest or key)
    end
  end
  return lowest or 1, highest or 0
end

function Table.unpackArgs(_, items)
  return spread(items, 1, select(2, key_range(table_argument(items, 1))))
end

function Table.eachArgs(_, items)
  local at, last = 0.0, select(2, key_range(table_argument(items, 1)))
  return function()
    at = at + 1
    if at <= last then return at, items[at] end
  end
end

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

function append_items(items, ...)
  for i = 1, select("#", ...) do
    local more = select(i, ...)
    if more ~= nil then
      local count = #items
      for j = 1, #table_argument(more, i + 1) do rawset(items, count + j, rawget(more, j)) end
    end
  end
  return items
end

function Table.append(_, items, ...)
  return append_items(table_argument(items, 1), ...)
end

function Table.concat(_, ...)
  local joined = append_items({}, ...)
  for i = 1, select("#", ...) do
    local part = select(i, ...)
    for key, value in entries(part) do
      if not (is_number(key) and key >= 1 and key <= #part) then store_own(joined, key, value) end
    end
  end
  return joined
end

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

function reverse_items(items)
  local count = #items
  for i = 1, count // 2 do
    local first = rawget(items, i)
    rawset(items, i, rawget(items, count + 1 - i))
    rawset(items, count + 1 - i, first)
  end
end

function Table.reverse(_, items)
  reverse_items(table_argument(items, 1))
end

function Table.shuffle(_, items)
  for last = #table_argument(items, 1), 2, -1 do
    local other = math.random(1, last)
    items[other], items[last] = items[last], items[other]
  end
  return items
end

---@param goes_before function? takes the left item as its owner
function sort_items(items, goes_before)
  if goes_before == nil then return stable_sort(items, #items, less) end
  stable_sort(items, #items, function(a, b) return is_true((goes_before(a, b))) end)
end

function Table.sort(_, items, goes_before)
  sort_items(table_argument(items, 1), goes_before)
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
