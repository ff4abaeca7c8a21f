-- Code in strings. The front end compiles a literal itself, and passes the function in its place.

function is_code_path(text)
  return not string.find(text, "\n", 1, true) and string.find(string.lower(text), "^[^;(=]*%.aardio$") ~= nil
end

---@return function? chunk, string? problem
function compiled(code, name)
  if is_function(code) then return code end
  if not host.compile then fail("text that is not a literal can be compiled only in a native program") end
  local text, problem = text_argument(code, 1), nil
  if is_code_path(text) then name, text, problem = text, file_contents(text) end
  if not text then return nil, problem end
  local chunk, message, line = host.compile(text, name or "(loadcode)")
  if chunk then return chunk end
  return nil, (name or "(loadcode)") .. ":" .. line .. ": " .. message
end

function chunk_of(code, name)
  local chunk, problem = compiled(code, name)
  return chunk or fail(problem)
end

function reserved_loadcode(_, code, name)
  return compiled(code, is_string(name) and string.match(name, "^[=@]?(.*)") or nil)
end

function reserved_loadcodex(_, code, ...)
  return chunk_of(code)(nil, ...)
end

function reserved_eval(_, code)
  return chunk_of(is_function(code) and code or "return " .. text_argument(code, 1), "(eval)")(nil)
end

---Runs a template, and gives what it prints.
function String.loadcode(_, code, ...)
  local chunk, problem = compiled(code)
  if not chunk then return nil, problem end
  local pieces, outer_print = {}, rawget(Global, "print")
  rawset(Global, "print", function(_, ...)
    for i = 1, select("#", ...) do
      local value = select(i, ...)
      if value ~= nil then pieces[#pieces + 1] = shown(value) end
    end
  end)
  local succeeded, thrown = pcall(chunk, (...), ...)
  rawset(Global, "print", outer_print)
  if not succeeded then return nil, caught(thrown) end
  return table.concat(pieces)
end
