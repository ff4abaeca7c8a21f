-- `io`, and the functions of `string` that read and write files.
--
-- A path may use either slash. One leading slash stands for the main script's folder, and two for
-- the root of the file system.

Io = { stdin = standard_file("stdin"), stdout = standard_file("stdout"), stderr = standard_file("stderr") }

Io_library = Io

function system_path(path)
  path = string.gsub(text_argument(path, 1), "\\", "/")
  if string.sub(path, 1, 2) == "//" then return string.sub(path, 2) end
  local inside = string.match(path, "^~?/(.*)")
  return inside and (string.match(SOURCES[0], "^.*/") or "./") .. inside or path
end

function full_path(path)
  path = system_path(path)
  local parts, folder = {}, host.folder and host.folder() or os.getenv("PWD") or ""
  for part in string.gmatch(string.byte(path) == 47 and path or folder .. "/" .. path, "[^/]+") do
    if part == ".." then table.remove(parts) elseif part ~= "." then parts[#parts + 1] = part end
  end
  return "//" .. table.concat(parts, "/") .. (#parts > 0 and string.match(path, "/$") or "")
end

function Io.fullpath(_, path)
  return length(path) > 0 and full_path(path) or nil
end

function Io.localpath(_, path)
  return string.find(text_argument(path, 1), "^~?[/\\]") and full_path(path) or nil
end

function joined_path(...)
  local path = ""
  for i = 1, select("#", ...) do
    local part = string.gsub(text_argument(select(i, ...) or "", i), "/", "\\")
    if path ~= "" and part ~= "" then
      path, part = string.gsub(path, "\\$", "") .. "\\", string.gsub(part, "^\\", "")
    end
    path = path .. part
  end
  return path
end

function Io.joinpath(_, ...)
  return joined_path(...)
end

PATH_PARTS = {
  _type = "io.pathInfo",
  _tostring = function(parts) return parts.dir .. parts.file end,
  _get = function(parts, name)
    if name == "dir" then return joinable(parts.drive) .. joinable(parts.path) end
    if name == "file" then return joinable(parts.name) .. joinable(parts.ext) end
  end,
}

function Io.splitpath(_, path)
  local drive = string.match(text_argument(path, 1), "^%a:") or ""
  local folder, file = string.match(string.sub(text_argument(path, 1), #drive + 1), "^(.-)([^/\\]*)$")
  local extension = string.match(file, "%.[^.]*$") or ""
  local name = string.sub(file, 1, #file - #extension)
  return set_metatable({ drive = drive, path = folder, name = name, ext = extension }, PATH_PARTS)
end

function Io.exist(_, path, access)
  if not is_string(path) or path == "" then return nil end
  local handle = io.open(system_path(path), (access == 2 or access == 6) and "r+b" or "rb")
  if not handle then return nil end
  local _, is_folder = handle:read(0)
  handle:close()
  return not (is_folder and is_true(access)) and full_path(path) or nil
end

function status(succeeded, problem, code)
  if succeeded then return true end
  return nil, problem, script_value(code)
end

function Io.remove(_, path) return status(os.remove(system_path(path))) end
function Io.rename(_, from, to) return status(os.rename(system_path(from), system_path(to))) end

function make_folder(path)
  return os.execute("mkdir -p -- '" .. string.gsub(path, "'", "'\\''") .. "' 2>/dev/null")
end

function Io.createDir(_, ...)
  local path = joined_path(...)
  return make_folder(system_path(path)) and full_path(path) or nil
end

function Io.print(_, ...) write_line(...) end
function Io.getText() return read_line(io.stdin) end
function Io.open(_, path, mode) return path and open_file(path, mode) end
function Io.file(_, path, mode) return open_file(path, mode) end

---@return string? contents, string? problem
function file_contents(path)
  local handle, problem = io.open(system_path(path), "rb")
  if not handle then return nil, problem end
  local contents
  contents, problem = handle:read("a")
  handle:close()
  return contents, problem
end

function save_file(path, contents, appends)
  path, contents = system_path(path), text_argument(contents, 2)
  local mode, folder = is_true(appends) and "ab" or "wb", string.match(path, "^(.+)/")
  local handle, problem = io.open(path, mode)
  if not handle and folder and make_folder(folder) then handle, problem = io.open(path, mode) end
  if not handle then return false, problem end
  local _, write_problem = handle:write(contents)
  local _, close_problem = handle:close()
  if write_problem or close_problem then return false, write_problem or close_problem end
  return true
end

function String.load(_, path) return (file_contents(path)) end
function String.save(_, path, contents, appends) return save_file(path, contents, appends) end

function String.loadBuffer(_, path)
  local contents = file_contents(path)
  return contents and new_buffer(#contents, contents, 0)
end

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
  return new_opaque({ kind = "cdata", script = FILE, handle = handle, is_binary = string.find(mode, "b") ~= nil })
end

function handle_of(file)
  if metatable_of(file) ~= FILE then fail("the owner must be a file, not " .. type_name(file)) end
  local shadow = getmetatable(file)
  return shadow.standard and io[shadow.standard] or shadow.handle or fail("the file is closed")
end

function read_line(handle)
  local line = handle:read("l")
  return line and string.byte(line, -1) == 13 and string.sub(line, 1, -2) or line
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
    readAll = function(file) return read_as(file, -1) end,
    flush = function(file) return status(handle_of(file):flush()) end,
    setvbuf = function(file, mode, size)
      return status(handle_of(file):setvbuf(mode, whole_argument(size, 2, 4096)))
    end,
  },
}

function Io.lines(_, source)
  local file, problem = source or standard_file("stdin"), nil
  if is_string(source) then file, problem = open_file(source) end
  if not file then fail(problem) end
  return function()
    local line = read_line(handle_of(file))
    if not line and file ~= source then close_file(file) end
    return line
  end
end
