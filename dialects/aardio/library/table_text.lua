-- Tables as source text, and as plain data.

function quoted(text)
  local escaped = escaped_text(text, false, false)
  return escaped == text and '"' .. text .. '"' or "'" .. escaped .. "'"
end

function key_source(key)
  if is_number(key) then return "[" .. exact_text(key) .. "]" end
  return string.find(key, "^[%a_\128-\255]+[%w_]*$") and key or "[" .. quoted(key) .. "]"
end

---Text that reads back as the same number.
function exact_text(number)
  if number ~= number then return "0/0" end
  if math.abs(number) == math.huge then return number > 0 and "1/0" or "-1/0" end
  local text = number_text(number)
  return tonumber(text) == number and text or string.format("%.17g", number)
end

function scalar_source(value)
  if is_number(value) then return exact_text(value) end
  if is_string(value) then return quoted(value) end
  if is_boolean(value) then return tostring(value) end
  if type_name(value) == "buffer" then return "raw.buffer(" .. quoted(bytes_of(value)) .. ")" end
end

---@param open table<table, boolean> the tables that are being written
---@return string? nothing for a value that has no source text
function serialized(value, open)
  local custom = meta_field(value, "_serialize")
  if custom ~= nil then return (custom(value, false)) end
  if not is_script_table(value) then return scalar_source(value) end
  if open[value] then return "null" end
  open[value] = true
  local keys, fields = {}, {}
  for key in next, value do
    if is_number(key) or is_string(key) then keys[#keys + 1] = key end
  end
  stable_sort(keys, #keys, function(a, b)
    if is_number(a) == is_number(b) then return a < b end
    return is_number(a)
  end)
  for _, key in ipairs(keys) do
    local text = serialized(rawget(value, key), open)
    if text then
      fields[#fields + 1] = (is_string(key) and "[" .. quoted(key) .. "]" or key_source(key)) .. "=" .. text
    end
  end
  open[value] = nil
  return #fields == 0 and "{}" or "{\n" .. table.concat(fields, ";\n") .. "\n}"
end

function Table.tostring(_, object)
  return serialized(table_argument(object, 1), {})
end

---The layout of `console.dumpTable`: a line for each name, and one for all the items unless they nest.
function outline(value, indent, open)
  if is_number(value) then return positional_text(value) end
  if not is_script_table(value) then return value == nil and "null" or scalar_source(value) end
  if meta_field(value, "_tostring") ~= nil then return quoted(shown(value)) end
  if open[value] then return "{ /*...*/ }" end
  if next(value) == nil then return meta_field(value, "_type") == "array" and '{ @{_type="array"} }' or "{}" end
  open[value] = true
  local inner, lines, items, nests = indent .. "    ", {}, {}, false
  for _, name in ipairs(ordered_names(value)) do
    local text = outline(get_item(value, name), inner, open)
    if text then lines[#lines + 1] = key_source(name) .. "=" .. text end
  end
  for i = 1.0, declared_length(value) do
    nests = nests or is_script_table(get_item(value, i))
    items[#items + 1] = outline(get_item(value, i), inner, open) or "null"
  end
  open[value] = nil
  if not nests and #lines == 0 then return "{" .. table.concat(items, ";") .. "}" end
  if #items > 0 then lines[#lines + 1] = table.concat(items, nests and ";\n" .. inner or ";") end
  return "{\n" .. inner .. table.concat(lines, ";\n" .. inner) .. "\n" .. indent .. "}"
end

function is_data(value)
  local kind = type_name(value)
  return kind ~= "function" and kind ~= "class" and kind ~= "fiber" and kind ~= "cdata"
end

function plain_data(value, open)
  if not is_script_table(value) then return value end
  if open[value] then return {} end
  local custom = meta_field(value, "_json")
  if custom ~= nil then
    local replacement, is_text = custom(value)
    if not is_true(is_text) and replacement ~= nil and replacement ~= value then return replacement end
  end
  open[value] = true
  local copy = {}
  if table_type(value) == "array" then
    for _, item in each_index(value) do
      if is_data(item) then copy[#copy + 1] = plain_data(item, open) end
    end
    declared_array(copy)
  else
    for name, member in each_of_keys(value, ordered_names(value)) do
      if is_data(member) then copy[name] = plain_data(member, open) end
    end
  end
  open[value] = nil
  return copy
end

function Table.parseValue(_, value)
  return plain_data(value, {})
end
