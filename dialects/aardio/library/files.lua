-- Open files. The Lua handle of each is in its shadow.

---A host may have no `io`, so a standard file is looked up when it is used.
function standard_file(name)
  return new_opaque({ kind = "cdata", script = FILE, standard = name })
end

function open_file(path, mode)
  mode = mode == nil and "r" or text_argument(mode, 2)
  local base = string.match(mode, "^[rwa]") or fail("a file's mode must start with r, w or a")
  local handle, problem, code
  if length(path) == 0 then
    handle, problem, code = io.tmpfile()
  else
    handle, problem, code = io.open(system_path(path), base .. (string.match(mode, "%+") or "") .. "b")
  end
  if not handle then return status(nil, problem, code) end
  if string.find(mode, "^[^,]*D") and length(path) > 0 then os.remove(system_path(path)) end
  return new_file(handle, mode)
end

---@param handle file*
---@param mode string
function new_file(handle, mode)
  return new_opaque({ kind = "cdata", script = FILE, handle = handle, is_binary = string.find(mode, "b") ~= nil })
end

function handle_of(file)
  if metatable_of(file) ~= FILE then fail("the owner must be a file, not " .. type_name(file)) end
  local shadow = getmetatable(file)
  return shadow.standard and io[shadow.standard] or shadow.handle or fail("the file is closed")
end

function read_as(file, format)
  local handle = handle_of(file)
  if format == nil or format == "%s" then return read_line(handle) end
  if format == "%d" then return script_value((handle:read("n"))) end
  local count = whole_argument(format, 1)
  local text = handle:read(count < 0 and "a" or count)
  if count < -1 and text then
    handle:seek("cur", math.max(count + 1, -#text))
    text = string.sub(text, 1, count)
  end
  return text and not getmetatable(file).is_binary and string.gsub(text, "\r\n", "\n") or text
end

function read_file(file, ...)
  local values, count = { ... }, math.max(select("#", ...), 1)
  for i = 1, count do values[i] = read_as(file, values[i]) end
  return table.unpack(values, 1, count)
end

function read_whole_file(file)
  handle_of(file):seek("set")
  return read_as(file, -1)
end

function read_backwards(file, count)
  local handle = handle_of(file)
  local position = handle:seek("cur")
  if position == 0 then return nil end
  local first = count == nil and 0 or whole_argument(count, 1)
  first = count == nil and 0 or math.min(math.max(first < 0 and -first - 1 or position - first, 0), position)
  handle:seek("set", first)
  local text = handle:read(position - first) or ""
  if count == nil then
    local line_break = first_in_set(text, byte_set("\n"), #text, -1)
    first, text = line_break and line_break - 1 or 0, string.match(text, "^(.-)\r?$", (line_break or 0) + 1)
  end
  handle:seek("set", first)
  return text
end

function read_up_to(file, byte)
  local handle, stop, pieces = handle_of(file), string.char(whole_argument(byte, 1, 0) % 256), {}
  while true do
    local character = handle:read(1)
    if not character and #pieces == 0 then return nil end
    if not character or character == stop then return table.concat(pieces) end
    pieces[#pieces + 1] = character
  end
end

function write_file(file, ...)
  local pieces = { ... }
  for i = 1, select("#", ...) do pieces[i] = text_argument(pieces[i], i) end
  return status(handle_of(file):write(table.concat(pieces)))
end

function seek_file(file, whence, offset)
  local position, problem, code = handle_of(file):seek(whence or "cur", whole_argument(offset, 2, 0))
  if position then return position + 0.0 end
  return status(nil, problem, code)
end

function file_size(file)
  local position, size = seek_file(file), seek_file(file, "end")
  seek_file(file, "set", position)
  return size
end

function close_file(file)
  local handle = getmetatable(file).handle
  getmetatable(file).handle = nil
  return status(not handle or handle:close())
end

FILE = {
  _type = "io.file",
  _get = {
    read = read_file, readback = read_backwards, readTo = read_up_to, write = write_file, seek = seek_file,
    size = file_size, close = close_file,
    readAll = read_whole_file,
    flush = function(file) return status(handle_of(file):flush()) end,
    setvbuf = function(file, mode, size)
      return status(handle_of(file):setvbuf(mode, whole_argument(size, 2, 4096)))
    end,
  },
}
