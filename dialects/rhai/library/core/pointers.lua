-- Function pointers. Whatever one means is called as `code(at, this, ...)`.
--
-- Besides `name`, a closure has `arity` and `code`, a pointer by name has `unit` and `built_ins`,
-- a curried one has `curried` and `base`, and a function of the host has `host_code`.

Pointer = { name = "Fn" }

---@inline
function new_closure(name, arity, code)
  return setmetatable({ name = name, arity = arity, code = code }, Pointer)
end

---@inline
function is_pointer(x)
  return is_table(x) and getmetatable(x) == Pointer
end

function pointer_to(at, name)
  return setmetatable({ name = name, unit = unit_at(at), built_ins = Named.built_ins }, Pointer)
end

KEYWORDS = " as break catch const continue do else export false fn for if import in let loop private return switch \z
  throw true try until while async await case default go goto is match module new nil null package protected public \z
  shared spawn static super sync this thread use var void with yield Fn call curry debug eval is_def_fn is_def_var \z
  is_shared print type_of "

function Fn_1(at, name)
  if not string.find(require_string(at, name), "^_*%a[%w_]*$") then no_function(at, name) end
  if not unit_at(at).functions[name] and string.find(KEYWORDS, " " .. name .. " ", 1, true) then
    fail(at, "ErrorParsing", "Syntax error: '" .. name .. "' is a reserved keyword")
  end
  return pointer_to(at, name)
end

--- It takes owned arguments.
function curry(at, pointer, ...)
  if not is_pointer(pointer) then wrong_type(at, "Fn", pointer) end
  local curried = pointer.curried and copy(pointer.curried) or { [0] = 0 }
  for index = 1, select("#", ...) do push_owned(at, curried, (select(index, ...))) end
  return setmetatable({ name = pointer.name, curried = curried, base = pointer.base or pointer }, Pointer)
end

--- What `lookup` finds for a curried pointer, with the curried arguments put first.
function resolve_curried(lookup, pointer, count)
  local curried = pointer.curried
  local length = curried[0]
  local code = lookup(pointer.base, length + count)
  return code and function(at, this, ...)
    if length == 1 then return code(at, this, curried[1], ...) end
    local arguments, extra = clone(curried), table.pack(...)
    return code(at, this, table.unpack(table.move(extra, 1, extra.n, length + 1, arguments), 1, length + extra.n))
  end
end

--- The script function or closure that the pointer means with `count` arguments, or nil.
function resolve(pointer, count)
  if pointer.arity == count then return pointer.code end
  if pointer.curried then return resolve_curried(resolve, pointer, count) end
  return pointer.unit and Named_function(pointer.unit, pointer.name, count)
end

--- Linked when the script may call something by its name. The front end offers the built-ins that
--- the script spells in its strings, by name and then by the number of arguments. `left_out` has
--- the other functions, each between spaces.
Named = { built_ins = {}, left_out = "" }

function note_left_out(names)
  Named.left_out = names
end

function Named_pointer(at, name)
  return Fn_1(at, name)
end

function Named_function(unit, name, count)
  return unit_function(unit, name, count)
end

function Named_check_offered(at, name)
  if Named.built_ins[name] or not string.find(Named.left_out, " " .. name .. " ", 1, true) then return end
  unsupported(at, "koinec left out the function '" .. name .. "', as the script's strings do not spell its name")
end

function resolve_built_in(pointer, count)
  if pointer.curried then return resolve_curried(resolve_built_in, pointer, count) end
  local overloads = pointer.built_ins and pointer.built_ins[pointer.name]
  return pointer.host_code or overloads and overloads[count]
end

--- Given a `this`, a built-in takes it as its first argument.
---@param style "reads"|"changes"|"replaces"
function offer_built_in(name, count, style, built_in)
  Named.built_ins[name] = Named.built_ins[name] or {}
  Named.built_ins[name][count] = function(at, this, ...)
    if not this then
      if style == "reads" then return built_in(at, ...) end
      return (built_in(at, copy((...)), select(2, ...)))
    end
    if style ~= "reads" then this[1] = own(this[1]) end
    local result, replacement = built_in(at, this[1], ...)
    if style == "replaces" then this[1] = replacement end
    return result
  end
end

function failing_code(pointer)
  if pointer.curried then return resolve_curried(failing_code, pointer, 0) end
  return function(at, this, ...)
    local name = pointer.name
    if pointer.unit then Named_check_offered(at, name) end
    if this then return missing(at, name, this[1], ...) end
    return missing(at, name, ...)
  end
end

--- The code that a pointer means with exactly `count` arguments. If there is none, calling it fails.
function code_for(pointer, count)
  return resolve(pointer, count) or resolve_built_in(pointer, count) or failing_code(pointer)
end

---@inline
function pointer_code(at, x, count)
  if is_pointer(x) and x.arity == count then return x.code end
  return other_pointer_code(at, x, count)
end

function other_pointer_code(at, x, count)
  if not is_pointer(x) then wrong_type(at, "Fn", x) end
  return code_for(x, count)
end

--- The same for a call that binds `this`.
function bound_code(at, x, count)
  if not is_pointer(x) then wrong_type(at, "Fn", x) end
  return resolve(x, count) or resolve_built_in(x, count + 1) or failing_code(x)
end

--- The code of a method that the receiver itself holds, or nil.
---@inline
function member_code(x, name, count)
  if not is_table(x) then return nil end
  local member = x[name]
  if member == nil and not getmetatable(x) then return nil end
  if is_pointer(member) and member.arity == count then return member.code end
  return other_member_code(x, name, count)
end

function other_member_code(x, name, count)
  if is_foreign(x) then return function(_, _, ...) return Foreign_method(x, name, ...) end end
  if is_pointer(x[name]) and not getmetatable(x) then return bound_code(0, x[name], count) end
end

---@inline
function unbox(box)
  if box then return box[1] end
  return absent()
end

function unbox_owned(box)
  if box then box[1] = own(box[1]) end
  return unbox(box)
end

---@inline
function check_this(at, this)
  if not is_function(this) then return nil end
  return fail(at, "ErrorUnboundThis", "'this' not bound")
end

--- A method on a constant runs on a shared value, which any change replaces.
function check_unchanged(at, before, after)
  local is_same = rawequal(before, after) or before ~= before and after ~= after
  if not is_same or type_of(before) ~= type_of(after) then constant_changed(at, "") end
end
