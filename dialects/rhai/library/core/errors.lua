-- Errors: raising, catching and reporting them.
--
-- An error is a table with `at`, and either `error` and `message` or, if the script threw it, `value`.
-- A position `at` is an integer: (source * 2^24 + line) * 2^16 + column.

function line_and_column(at)
  return at // 0x10000 % 0x1000000, at % 0x10000
end

function source_of(at)
  return at // 0x10000000000
end

---@param fields table? further entries for `catch`
function fail(at, name, message, fields)
  error({ at = at, error = name, message = message, fields = fields }, 0)
end

--- It carries its way to be shown, so that only a script that throws links that.
function throw(at, value)
  error({ at = at, value = value, show = display }, 0)
end

--- In a `catch` block, throwing `()` raises the error that was caught.
function rethrow(at, value, caught)
  if value ~= nil then throw(at, value) end
  (caught.calls and caught.calls[#caught.calls] or caught).at = at
  error(caught, 0)
end

--- What koinec cannot do ends the script: a `catch` must not hide it.
function unsupported(at, message)
  error({ at = at, message = message, is_fatal = true }, 0)
end

--- What the engine calls a range that is given for an index.
RUST_NAMES = { range = "core::ops::range::Range<i64>", ["range="] = "core::ops::range::RangeInclusive<i64>" }

function wrong_type(at, expected, value)
  local actual = type_of(value)
  actual = expected == "i64" and RUST_NAMES[actual] or actual
  local message = "Data type incorrect: " .. actual .. " (expecting " .. expected .. ")"
  fail(at, "ErrorMismatchDataType", message, { requested = expected, actual = actual })
end

function missing(at, name, ...)
  local types = { ... }
  for index = 1, select("#", ...) do
    types[index] = is_string(types[index]) and "&str | ImmutableString | String" or type_of(types[index])
  end
  no_function(at, name .. " (" .. table.concat(types, ", ") .. ")")
end

function no_function(at, signature)
  fail(at, "ErrorFunctionNotFound", "Function not found: " .. signature, { ["function"] = signature })
end

function no_variable(at, name)
  fail(at, "ErrorVariableNotFound", "Variable not found: " .. name, { variable = name })
end

function constant_changed(at, name)
  fail(at, "ErrorAssignmentToConstant", "Cannot modify constant " .. name, { variable = name })
end

--- For a built-in that changes its receiver, when that is constant. Splitting a string changes nothing.
function refuse_change(at, name, x)
  if name == "split" and is_string(x) then return end
  local message = "Non-pure method '" .. name .. "' cannot be called on constant"
  fail(at, "ErrorNonPureMethodCallOnConstant", message, { ["function"] = name })
end

---@inline
function condition(at, value)
  if is_boolean(value) then return value end
  return wrong_type(at, "bool", value)
end

---@inline
function require_string(at, value)
  if is_string(value) then return value end
  return wrong_type(at, "string", value)
end

--- What an error passes through on its way to a `catch`, in pairs: the position and name of a call,
--- or a locked variable and false. Only calls that a `catch` could report are entered.
TRAIL = { depth = 0 }

---@inline
function enter(at, name)
  local trail = TRAIL
  local depth = trail.depth
  trail[depth + 1] = at
  trail[depth + 2] = name
  trail.depth = depth + 2
end

---@inline
function leave()
  local trail = TRAIL
  trail.depth = trail.depth - 2
end

--- A captured variable is locked while a method runs on it.
function lock(state)
  state.is_locked = true
  enter(state, false)
end

function unlock(state)
  state.is_locked = false
  leave()
end

---@inline
function check_unlocked(at, state)
  if not state.is_locked then return nil end
  return fail(at, "ErrorDataRace", "Data race detected", { variable = "" })
end

--- Goes back to `depth`, and notes the calls in the error, the innermost first.
function unwind(problem, depth)
  for top = TRAIL.depth, depth + 2, -2 do
    local at, name = TRAIL[top - 1], TRAIL[top]
    if not name then
      at.is_locked = false
    elseif is_table(problem) and not is_own_failure(problem, at, name) then
      problem.calls = problem.calls or {}
      problem.calls[#problem.calls + 1] = { at = at, name = name }
    end
  end
  TRAIL.depth = depth
end

--- A built-in is entered before it is known to fit its arguments.
function is_own_failure(problem, at, name)
  local signature = problem.at == at and problem.fields and problem.fields["function"]
  return signature and is_string(name) and string.sub(signature, 1, #name + 1) == name .. " "
end

--- Calls `code` and drops its error, as some built-ins do with that of a callback.
function attempt(code, at, a, b)
  local depth = TRAIL.depth
  local succeeded, result = pcall(code, at, nil, a, b)
  if succeeded then return result end
  recover(result, depth)
end

--- Starts a `catch` block, unless the error is one that nothing may catch.
---@return table caught
function recover(problem, depth)
  if not is_table(problem) then
    -- Text comes from the host's functions, or else from the runtime.
    if not Foreign_metatable or string.find(problem, "stack overflow", 1, true) then error(problem, 0) end
    problem = { at = 0, value = problem }
  end
  if problem.is_fatal then error(problem, 0) end
  unwind(problem, depth)
  if problem.error == "ErrorParsing" and not problem.calls then error(problem, 0) end
  return problem
end

function describe_position(at)
  local line, column = line_and_column(at)
  return " (line " .. line .. ", position " .. column .. ")"
end

--- What the variable of a `catch` block holds. The name of a call is text, or `{ path }` for an import.
function caught_value(caught)
  if not caught.error then return share(caught.value) end
  local at, message, map = caught.at, caught.message, clone(caught.fields or {})
  map.error = caught.error
  for _, call in ipairs(caught.calls or {}) do
    local name = call.name
    local module = not is_table(name) and MODULE_NAMES[source_of(at)]
    message, at = message .. (module and " @ '" .. module .. "'" or "") .. describe_position(at), call.at
    if is_table(name) then
      message, map = message .. "\nin module '" .. name[1] .. "'", { error = "ErrorInModule", module = name[1] }
    else
      local is_closure = string.find(name, "$", 1, true)
      message = message .. (is_closure and "\nin closure call" or "\nin call to function '" .. name .. "'")
      if module then message = message .. " (from '" .. module .. "')" end
      map = { error = "ErrorInFunctionCall", ["function"] = name, source = module or "" }
    end
  end
  map.message, map.line, map.position = message, line_and_column(at)
  return map
end

function plain_text(_, value)
  return tostring(value)
end

function describe_error(problem)
  if not is_table(problem) then return tostring(problem) end
  local at, message = problem.at, problem.message
  if not message then
    if at == 0 then return problem.value end
    local text = (problem.show or plain_text)(at, problem.value)
    message = text == "" and "Runtime error" or "Runtime error: " .. text
  end
  -- Text that `eval` ran has no file, so the call is blamed.
  unwind(problem, 0)
  for _, call in ipairs(problem.calls or {}) do
    if not SOURCES[source_of(at)] then at = call.at end
  end
  return (SOURCES[source_of(at)] or "eval") .. ":" .. line_and_column(at) .. ": " .. message
end

function exit_0(at)
  exit_1(at, nil)
end

function exit_1(at, value)
  error({ at = at, message = "the script has exited", value = value, is_exit = true, is_fatal = true }, 0)
end

function start(main, ...)
  local succeeded, result = pcall(main, ...)
  if succeeded then return result end
  if is_table(result) and result.is_exit then return result.value end
  error(result, 0)
end
