-- What loops, patterns, constants and the data commands need.

---@inline
function iterable(value)
  if is_table(value) and value[0] then return value end
  return expect_sequence(value, "What `for each` goes through")
end

---@inline
function loop_bound(value)
  if is_float(value) and value == value then return value end
  return fail_on_bound(value)
end

function fail_on_bound(value)
  expect_number(value, "A bound of `for`")
  fail("A bound of `for` must be a number, not NaN")
end

---@inline
function sequence_to_unpack(value)
  if is_table(value) and value[0] then return value end
  return expect_sequence(value, "The value for this pattern")
end

function object_to_unpack(value)
  return expect_object(value, "The value for this pattern")
end

function remaining_items(sequence, taken)
  return like(sequence, items_between(sequence, taken, sequence[0]))
end

function remaining_fields(object, ...)
  local rest = put_all(new_object(), object)
  for _, key in ipairs({ ... }) do delete_key(rest, key) end
  return rest
end

function fail_on_constant(name)
  fail('Assignment to constant variable "' .. name .. '"')
end

--- Fails if the variable that is named like a built-in command hides it.
function check_command(variable, name)
  if variable ~= nil and not is_function(variable) then
    fail("Cannot call " .. kind_of(variable) .. ' as a function (the variable "' .. name .. '" hides the command)')
  end
end

--- The first half of `add value to target`.
---@inline
---@return boolean appended if not, the target is to be assigned the sum
function try_append(target, value)
  if not is_table(target) or not target[0] then return false end
  if is_marked(target) then return fail_on_tuple() end
  append(target, value)
  return true
end

function insert_into(array, index, value)
  if not is_sequence(array) then fail_to_expect("What `insert` adds to", "an array", array) end
  method_insert(array, index, value)
end

---@param bare_name string|nil the key, if the script names it without quotes
function remove_from(container, value, bare_name)
  if not is_array(container) then
    return remove_item(container, bare_name or value)
  end
  local kept = new_array()
  for i = 1, container[0] do
    if not is_alike(container[i], value) then append(kept, container[i]) end
  end
  replace_items(container, 0, container[0], kept)
end

function modifiers_to_spread(value)
  return expect_object(value, "What is spread as modifiers")
end
