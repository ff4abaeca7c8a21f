-- Equality, order, and `in`.

---@inline
function equal(a, b)
  if not EqualityHook_ENABLED or not is_table(a) then return rawequal(a, b) end
  return equal_by_hook(a, b)
end

function equal_by_hook(a, b)
  local hook = hook_of(a, "__eq")
  if hook then return is_true(hook(a, b)) end
  return rawequal(a, b)
end

---@inline
function unequal(a, b)
  if not EqualityHook_ENABLED or not is_table(a) then return not rawequal(a, b) end
  return unequal_by_hook(a, b)
end

function unequal_by_hook(a, b)
  local hook = hook_of(a, "__neq")
  if hook then return is_true(hook(a, b)) end
  return not equal_by_hook(a, b)
end

---@inline
function greater(a, b)
  if is_float(a) and is_float(b) then return a > b end
  if is_string(a) and is_string(b) then return a > b end
  return order_by_hook(a, b, "__gt")
end

---@inline
function greater_or_equal(a, b)
  if is_float(a) and is_float(b) then return a >= b end
  if is_string(a) and is_string(b) then return a >= b end
  return order_by_hook(a, b, "__gte")
end

---@inline
function less(a, b)
  if is_float(a) and is_float(b) then return a < b end
  if is_string(a) and is_string(b) then return a < b end
  return order_by_hook(a, b, "__lt")
end

---@inline
function less_or_equal(a, b)
  if is_float(a) and is_float(b) then return a <= b end
  if is_string(a) and is_string(b) then return a <= b end
  return order_by_hook(a, b, "__lte")
end

--- An order that has no metamethod of its own follows from `__gt` and `__eq`.
---@param hook_name string
function order_by_hook(a, b, hook_name)
  local hook = hook_of(a, hook_name)
  if hook then return is_true(hook(a, b)) end
  if hook_name == "__gt" then refuse_operands("relational", a, b) end
  if hook_name == "__gte" then return order_by_hook(a, b, "__gt") or equal(a, b) end
  return not order_by_hook(a, b, hook_name == "__lt" and "__gte" or "__gt")
end

function is_in(wanted, container)
  if has_layout(container) then
    if container[wanted] ~= nil or select(2, own_member(container, wanted)) then return true end
    local hook = hook_of(container, "__in")
    return hook ~= nil and is_true(hook(container, wanted))
  elseif is_array(container) then
    return find_item(container, wanted) >= 0
  elseif not is_string(container) or not is_string(wanted) then
    refuse_operands("in", container, wanted)
  end
  return string.find(container, wanted, 1, true) ~= nil
end
