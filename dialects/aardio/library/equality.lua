-- `==`. The strict `===` is the IR's own equality, as no shadow has an `__eq`.

---@inline
function equals(a, b)
  if is_float(a) and is_float(b) then return a == b end
  if is_string(a) and is_string(b) then return a == b end
  if is_boolean(a) and is_boolean(b) then return a == b end
  if a == nil then return not b end
  if b == nil then return not a end
  if is_table(a) and is_table(b) and getmetatable(a) == nil then return a == b end
  return equals_others(a, b)
end

function equals_others(a, b)
  if a == b then return true end
  if is_boolean(a) or is_boolean(b) then return is_true(a) == is_true(b) end
  if is_number(a) then return a == coerced_number(b) end
  if is_number(b) then return coerced_number(a) == b end
  local compare = shared_handler(a, b, "_eq")
  return compare ~= nil and is_true((compare(a, b)))
end

---A comparison's metamethod counts only if both operands have the same one.
function shared_handler(a, b, name)
  local handler = meta_field(a, name)
  if handler == meta_field(b, name) then return handler end
  return nil
end
