-- `io`, and the functions of `string` that read and write files.

Io = { stdin = standard_file("stdin"), stdout = standard_file("stdout"), stderr = standard_file("stderr") }

Io_library = Io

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

function Io.getSize(_, path)
  local file = open_file(path, "rb")
  if not file then return nil end
  local size = file_size(file)
  close_file(file)
  return size
end

function Io.popen(_, command, mode)
  io.stdout:flush()
  local handle, problem, code = io.popen(text_argument(command, 1), string.match(mode or "", "^w") or "r")
  if not handle then return status(nil, problem, code) end
  return new_file(handle, mode or "r")
end

function read_line(handle)
  local line = handle:read("l")
  return line and string.byte(line, -1) == 13 and string.sub(line, 1, -2) or line
end

function Io.print(_, ...) write_line(...) end
function Io.close() end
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
