-- Raising, catching and describing errors.

Failure = {}

---@param message string
function fail(message)
  local file, line = host.position()
  error(setmetatable({ message = message, file = file, line = line }, Failure), 0)
end

--- The runtime's own errors arrive as text.
---@return { message: string, file: string?, line: (integer|string)? }
function as_failure(problem)
  if getmetatable(problem) == Failure then return problem end
  local text = from_utf8(tostring(problem))
  local file, line, message = string.match(text, "^(.-):(%d+): (.*)$")
  if string.find(text, "stack overflow", 1, true) then message = "Stack overflow" end
  return { message = message or text, file = file and to_utf8(file), line = line }
end

function describe_error(problem)
  local failure = as_failure(problem)
  local place = failure.file and failure.file .. ":" .. failure.line .. ": " or ""
  return place .. to_utf8(failure.message)
end

function start(main, ...)
  return main(...)
end

function global_error(...)
  fail(trim((accept("error", "s", ...))))
end

RESULT_LAYOUT = literal_layout({ "result" })

ERROR_LAYOUT = literal_layout({ "error" })

function global_try(callee, ...)
  if not is_function(callee) then fail("try: first argument must be a function") end
  local succeeded, result = pcall(callee, ...)
  if succeeded then return { ["\255@"] = RESULT_LAYOUT, result = result } end
  local failure = as_failure(result)
  local trace = failure.file and "in " .. from_utf8(failure.file) .. ": line " .. failure.line .. "\n" or ""
  return { ["\255@"] = ERROR_LAYOUT, error = failure.message .. "\n" .. trace }
end
