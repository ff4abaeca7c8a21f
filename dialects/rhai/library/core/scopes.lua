-- Variables by name, for `eval` and for calls with `!`.
--
-- A variable that these can see lives in a cell `{ value }`. A scope is a list of
-- `{ name, cell, is_constant, outer }`, the innermost first, and nil when it is empty.

function extend_scope(outer, name, cell, is_constant)
  return { name = name, cell = cell, is_constant = is_constant, outer = outer }
end

function search_scope(scope, name)
  while scope and scope.name ~= name do scope = scope.outer end
  return scope
end

function is_in_scope(at, scope, name)
  return search_scope(scope, require_string(at, name)) ~= nil
end

--- A name that is no variable may be that of a function.
function find_variable(at, scope, name)
  local found = search_scope(scope, name)
  if found then return found end
  if not unit_at(at).functions[name] then no_variable(at, name) end
  return extend_scope(nil, name, { pointer_to(at, name) }, true)
end

--- The number that positions in evaluated text have for their source.
TEXT_SOURCE = 8191

--- A text is compiled to a function that takes a scope, and gives its value and the scope that it leaves.
function run_text(at, code, scope)
  local outer_unit = UNITS[TEXT_SOURCE]
  UNITS[TEXT_SOURCE] = unit_at(at)
  enter(at, "eval")
  local value, new_scope = code(scope)
  leave()
  UNITS[TEXT_SOURCE] = outer_unit
  return value, new_scope
end

function reject_text(at, message, line, column)
  enter(at, "eval")
  local position = (TEXT_SOURCE * 0x1000000 + line) * 0x10000 + math.min(column, 0xffff)
  fail(position, "ErrorParsing", "Syntax error: " .. message)
end

--- A loop often evaluates the same few texts.
COMPILED_TEXTS = setmetatable({}, { __mode = "v" })

function compile_text(at, text)
  text = trim_text(require_string(at, text))
  local code = COMPILED_TEXTS[text]
  if code then return code end
  if not host.compile then unsupported(at, "this target of koinec can only evaluate literal text") end
  local compiled, message, line, offset = host.compile(text, "eval")
  if not compiled then
    reject_text(at, message, line, utf8.len(string.match(string.sub(text, 1, offset), "[^\n]*$")) + 1)
  end
  COMPILED_TEXTS[text] = compiled
  return compiled
end
