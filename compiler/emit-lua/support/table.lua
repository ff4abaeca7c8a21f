-- The table functions that older hosts lack. Theirs also ignore metamethods, so where a script has
-- a table with a length of its own, they work on a copy of it.

---@hosts 5.1 jit
table_pack = packed

---@hosts 5.1 jit
table_unpack = unpack_list

---@hosts 5.1 5.2 jit
function table_move(source, first, last, to, target)
  if last - first >= 2 ^ 53 - 1 then bad_argument(3, "move", "too many elements to move") end
  if to + (last - first) >= 2 ^ 53 then bad_argument(4, "move", "destination wrap around") end
  target = target or source
  local start, limit, step = 0, last - first, 1
  if to > first and to <= last and rawequal(source, target) then start, limit, step = limit, 0, -1 end
  for offset = start, limit, step do target[to + offset] = source[first + offset] end
  return target
end

-- Makes a function that gives the host's a plain copy of such a table, and stores what changed.
---@param operation function
function through_copy(operation)
  return function(list, ...)
    local measure = metamethod(list, "__len")
    if not measure then return operation(list, ...) end
    local before, after = {}, {}
    local length = measure(list, list)
    for index = 1, length do
      before[index] = list[index]
      after[index] = before[index]
    end
    local results = packed(operation(after, ...))
    for index = 1, length + 1 do
      if not rawequal(before[index], after[index]) then list[index] = after[index] end
    end
    return unpack_list(results, 1, results.n)
  end
end

---@hosts 5.1 5.2 jit
---@mentions __len
table_unpack = through_copy(unpack_list)

---@hosts 5.1 5.2 jit
---@mentions __len
table_concat = through_copy(table.concat)

---@hosts 5.1 5.2 jit
---@mentions __len
table_insert = through_copy(table.insert)

---@hosts 5.1 5.2 jit
---@mentions __len
table_remove = through_copy(table.remove)

---@hosts 5.1 5.2 jit
---@mentions __len
table_sort = through_copy(table.sort)
