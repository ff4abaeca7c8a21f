-- What `for` loops need.

---@inline
function loop_number(value)
  if is_float(value) then return value end
  return loop_number_of_other(value)
end

function loop_number_of_other(value)
  return coerced_number(value) or fail("a for loop needs numbers, not " .. type_name(value))
end

---Whether a loop whose body may move the counter has another turn.
---@inline
function is_within(counter, limit, step)
  if step > 0 then return counter <= limit end
  return counter >= limit
end

---@inline
function moved_counter(variable, counter)
  if is_float(variable) then return variable end
  return counter
end

function no_turns() end

---What a `for … in` loop runs on.
---@return function step, any state, any control, function? clean_up
---@inline
function iteration(subject, state, control)
  if is_table(subject) and getmetatable(subject) == nil then return next, subject, nil, nil end
  return iteration_of_other(subject, state, control)
end

function iteration_of_other(subject, state, control)
  local kind = type_name(subject)
  if kind == "function" or meta_field(subject, "_call") ~= nil then
    return subject, state, control, is_function(state) and state or nil
  end
  if kind == "table" or kind == "class" then return next, subject, nil, nil end
  return no_turns, nil, nil, nil
end

---Walks a value as `for … in` does, but only if it is a table.
function entries(value)
  local kind = type_name(value)
  return (kind == "table" or kind == "class") and next or no_turns, value, nil
end
