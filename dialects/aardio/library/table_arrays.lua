-- The part of `table` that adds, removes and moves the items of arrays. That never calls a metamethod.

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
  if is_unwatched(items) then return table.move(items, first, last, 1, copy) end
  for i = first, last do copy[i - first + 1] = rawget(items, i) end
  return copy
end

function spread(items, first, last)
  if last - first >= 1000000 then fail("too many values") end
  if getmetatable(items) == nil then return table.unpack(items, first, last) end
  return table.unpack(own_items(items, first, last), 1, last - first + 1)
end

---Whether `table.move` sees the table as it is.
---@param items table
---@return boolean
function is_unwatched(items)
  local shadow = getmetatable(items)
  return not shadow or not (shadow.__index or shadow.__newindex)
end

---@param items table
---@param first integer
---@param last integer
---@param distance integer
function move_items(items, first, last, distance)
  if is_unwatched(items) then return table.move(items, first, last, first + distance) end
  if distance > 0 then first, last = last, first end
  for i = first, last, distance > 0 and -1 or 1 do rawset(items, i + distance, rawget(items, i)) end
end

---Replaces `removed` items at `first` with `added` values.
function replace_items(items, first, removed, values, added)
  local count, growth = #items, added - removed
  -- Growing in order keeps the items in the table's array part.
  for i = count + 1, count + growth do rawset(items, i, false) end
  if growth ~= 0 then move_items(items, first + removed, count, growth) end
  for i = count, count + growth + 1, -1 do rawset(items, i, nil) end
  for i = 1, added do rawset(items, first + i - 1, values[i]) end
end

---@param items table
---@param position integer
---@return any item nothing if there is no such position
function remove_item(items, position)
  if position < 1 or position > #items then return end
  if getmetatable(items) == nil then return (table.remove(items, position)) end
  local item = rawget(items, position)
  replace_items(items, position, 1, nil, 0)
  return item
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
  if wanted == nil then return remove_item(table_argument(items, 1), 1) end
  local cut = splice(items, 1, wanted)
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
  return remove_item(items, position_argument(position, 2, 1, #table_argument(items, 1)))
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
      remove_item(items, i)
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
