local function show(value)
  if math.type(value) == "float" then
    return value ~= value and "nan" or string.format("%.17gf", value)
  elseif type(value) == "string" then
    -- The sign of NaN and the line of an integer division by zero are not fixed.
    return '"' .. value:gsub("%-+nan", "nan"):gsub("^.-:%d+: (attempt to perform 'n)", "%1") .. '"'
  elseif type(value) == "number" or type(value) == "boolean" then
    return tostring(value)
  end
  return type(value)
end

local function note(...)
  local shown = { ... }
  for i = 1, select("#", ...) do shown[i] = show(shown[i]) end
  print(table.concat(shown, " "))
end

local function section(line, body)
  print("section at line " .. line)
  local ok, problem = pcall(body, line, nil, 2.5, "x")
  print("end", ok, show(problem))
end
