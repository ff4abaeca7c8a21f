-- Finding what to call. Each function here that gives a callee gives a Lua function.

---@inline
function callable(value)
  if is_function(value) then return value end
  return other_callable(value)
end

---@param name? string of the method that was asked for
function other_callable(value, name)
  local hook = hook_of(value, "__call")
  if hook then return function(...) return hook(value, ...) end end
  if name then fail("Field '" .. name .. "' is not callable") end
  fail("Value of type " .. type_name(value) .. " is not callable")
end

--- What an object has under a name, as far as it is known without a search.
---@inline
function known_member(object, name)
  if not is_table(object) then return nil end
  local layout = object["\255@"]
  if layout == nil then return nil end
  -- A layout never remembers a name that its objects have themselves.
  return layout.inherited[name] or object[name]
end

---@inline
function get_method(receiver, name)
  local method = known_member(receiver, name)
  if is_function(method) then return method end
  return get_other_method(receiver, name)
end

--- For a method that is seldom inherited.
---@inline
function get_own_method(receiver, name)
  if is_table(receiver) and is_function(receiver[name]) then return receiver[name] end
  return get_other_method(receiver, name)
end

function get_other_method(receiver, name)
  local method
  if not has_layout(receiver) then
    method = prototype_of(receiver)[name] or ValuePrototype[name]
  elseif is_foreign(receiver["\255@"].target) then
    method = Foreign_named_method(name)
  elseif receiver["\255@"].handler then
    method = get_other_item(receiver, name)
  else
    method = known_member(receiver, name) or find_member(receiver, name)
  end
  return is_function(method) and method or other_callable(method, name)
end

---@param name string
function invoke(receiver, name, ...)
  return (get_method(receiver, name)(receiver, ...))
end

--- A metamethod, or nil.
---@param name string
---@return function?
function hook_of(value, name)
  if not has_layout(value) then return nil end
  local hook = known_member(value, name)
  if hook == nil then hook = find_member(value, name) end
  if hook == nil or is_function(hook) then return hook end
  return other_callable(hook)
end

function unpack_one(sequence)
  local array = is_array(sequence) and sequence or collect(sequence)
  return table.unpack(array, 0, array["\255#"] - 1)
end

--- Mond runs through the last sequence first.
function unpack_all(...)
  local sequences, all = { ... }, array_of()
  for index = select("#", ...), 1, -1 do
    if not is_array(sequences[index]) then sequences[index] = collect(sequences[index]) end
  end
  for _, array in ipairs(sequences) do
    for index = 0, array["\255#"] - 1 do push(all, array[index]) end
  end
  return unpack_one(all)
end

function collect(sequence)
  local enumerator, items = sequence, array_of()
  if not is_function(get_item(enumerator, "moveNext")) then
    local start_over = get_item(sequence, "getEnumerator")
    if is_function(start_over) then enumerator = start_over(sequence) end
  end
  local move_next = get_item(enumerator, "moveNext")
  if not is_function(move_next) then fail("Value is not enumerable") end
  while is_true(move_next(sequence)) do push(items, get_item(enumerator, "current")) end
  return items
end

FunctionPrototype = library_object({}, ValuePrototype)

--- Only `getName` mentions this, so other programs keep no names.
FunctionNames = setmetatable({}, { __mode = "k" })

FunctionNames_TABLE = FunctionNames

function FunctionPrototype.getName(...)
  local callee = accept("Function.getName", "v", ...)
  if not is_function(callee) then fail("Function.getName: must be called on a function") end
  return FunctionNames[callee]
end
