-- Starting a script, and reporting its errors.

---@param main function
function run_as_command(main, ...)
  local succeeded, problem = pcall(start, main, ...)
  if not succeeded then
    local text = describe_error(problem)
    io.stdout:flush()
    io.stderr:write(text, "\n")
    os.exit(1)
  end
end

---@param main function
function run_as_guest(main, ...)
  return call_for_host(start, main, from_host_all(...))
end

--- Gives what a Rust host calls for each evaluation. The usual ones pass no list of arguments.
---@param main function
---@return function
function prepare_guest(main)
  return function(...)
    local count, a, b = select("#", ...), ...
    local succeeded, result
    if count == 1 then
      succeeded, result = pcall(start, main, from_host(a))
    elseif count == 2 then
      succeeded, result = pcall(start, main, from_host(a), from_host(b))
    else
      return run_as_guest(main, ...)
    end
    return outcome_for_host(succeeded, result)
  end
end

--- Calls with the dialect's values, and gives the result or raises the error as a host expects it.
---@param callee function
function call_for_host(callee, ...)
  local succeeded, result = pcall(callee, ...)
  return outcome_for_host(succeeded, result)
end

---@param succeeded boolean
function outcome_for_host(succeeded, result)
  if not succeeded then error(describe_error(result), 0) end
  return to_host(result)
end

---@param message string
---@param level? integer 2 for the caller of the script's innermost function, and so on
---@return string
function positioned(message, level)
  local file, line = host.position(level)
  return file .. ":" .. line .. ": " .. message
end

--- Stands in for the members that the script never names.
---@param owner table
---@param names string each as `Owner.member`
function leave_out(owner, names)
  for member in string.gmatch(names, "%.(%S+)") do
    owner[member] = function()
      error(positioned("koinec left out '" .. member .. "', as the script never spells out its name"), 0)
    end
  end
end
