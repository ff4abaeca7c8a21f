-- The part of `table` that follows a path of keys.

---Splits a path such as `a.b[1]["c"][]` into keys. An empty `[]` gives false.
function path_keys(path)
  local keys, at = {}, 1
  path = text_argument(path, 1)
  while at <= #path do
    local inner, name = string.match(path, "^%[([^%]]*)%]", at), string.match(path, "^.[^.%[]*", at)
    if inner then
      keys[#keys + 1] = inner ~= "" and (coerced_number(inner) or string.match(inner, "^[\"'`](.*).$") or inner)
    elseif name ~= "." then
      keys[#keys + 1] = string.match(name, "^%.?(.*)")
    end
    at = at + (inner and #inner + 2 or #name)
  end
  return keys
end

function Table.getByNamespace(_, path, root)
  local value, holder = root or Global, nil
  for _, key in ipairs(path_keys(path)) do
    if not is_true(value) then return end
    value, holder = get_item(value, key), value
  end
  return value, holder
end

function set_by_path(path, value, root)
  local holder, keys = root or Global, path_keys(path)
  for i, key in ipairs(keys) do
    key = key or length(holder) + 1
    if i == #keys then
      set_item(holder, key, value)
    elseif get_item(holder, key) == nil then
      set_item(holder, key, {})
    end
    holder = get_item(holder, key)
  end
  return holder
end

function Table.setByNamespace(_, path, value, root)
  return set_by_path(path, value, root)
end

function Table.namespace(_, path)
  local namespace = Global
  for name in string.gmatch(text_argument(path, 1), "[^.]+") do namespace = open_namespace(namespace, name) end
  return namespace
end
