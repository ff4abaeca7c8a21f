-- Object maps. Callbacks meet the entries in the order of their keys.

--- A large map that has been counted says so with false at `[0]`. It keeps its count at `[-1]`, and
--- its sorted keys, if they have been asked for since they changed, at `[-2]`.
function count_entries(map)
  if map[0] == false then return map[-1] end
  local count = 0
  for _ in next, map do count = count + 1 end
  if count > 16 then map[0], map[-1] = false, count end
  return count
end

--- Adds, replaces or, with nil, removes an entry of a map that may have been counted.
function set_entry(map, key, entry)
  if map[0] == false and (entry == nil) ~= (map[key] == nil) then
    map[-1], map[-2] = map[-1] + (entry == nil and -1 or 1), nil
  end
  map[key] = entry
end

---@return table keys as an array
function sorted_keys(map)
  local known = map[-2]
  if known then return known end
  local keys, count = { [0] = 0 }, 0
  for key in next, map do
    if is_string(key) then
      count = count + 1
      keys[count] = key
    end
  end
  table.sort(keys)
  keys[0] = count
  if count > 16 then map[0], map[-1], map[-2] = false, count, share(keys) end
  return keys
end

function merge_entries(map, other, replaces)
  for key, entry in next, other do
    if is_string(key) and (replaces or map[key] == nil) then set_entry(map, key, share(entry)) end
  end
end

function keys_1(at, x)
  if type_of(x) ~= "map" then return missing(at, "keys", x) end
  return sorted_keys(x)
end

function values_1(at, x)
  if type_of(x) ~= "map" then return missing(at, "values", x) end
  local keys = sorted_keys(x)
  local values = { [0] = keys[0] }
  for index = 1, keys[0] do values[index] = share(from_entry(x[keys[index]])) end
  return values
end

function mixin_2_changes(at, x, other)
  if type_of(x) ~= "map" or type_of(other) ~= "map" then return missing(at, "mixin", x, other) end
  merge_entries(x, other, true)
end

function fill_with_2_changes(at, x, other)
  if type_of(x) ~= "map" or type_of(other) ~= "map" then return missing(at, "fill_with", x, other) end
  merge_entries(x, other, false)
end

function map_entries(at, map, pointer)
  local code, taken = adapt(pointer, 1, false)
  local keys, results = sorted_keys(map), {}
  for index = 1, keys[0] do
    local key = keys[index]
    results[key] = to_entry(visit_after(at, code, taken, key, from_entry(map[key])))
  end
  return results
end

function filter_entries(at, map, pointer)
  local code, taken = adapt(pointer, 1, false)
  local keys, kept = sorted_keys(map), {}
  for index = 1, keys[0] do
    local key = keys[index]
    if visit_after(at, code, taken, key, from_entry(map[key])) == true then kept[key] = share(map[key]) end
  end
  return kept
end

function take_out_entries(at, map, pointer, verdict)
  local code, taken = adapt(pointer, 1, false)
  local keys, removed = sorted_keys(map), {}
  for index = 1, keys[0] do
    local key = keys[index]
    -- An entry whose callback fails is lost, as in the engine.
    removed[key] = map[key]
    set_entry(map, key, nil)
    local answer
    if taken == 0 then
      answer = visit_in_place(at, code, removed, key, key)
    else
      answer = code(at, nil, key, from_entry(removed[key]))
    end
    if (answer == true) ~= verdict then
      set_entry(map, key, removed[key])
      removed[key] = nil
    end
  end
  return removed
end
