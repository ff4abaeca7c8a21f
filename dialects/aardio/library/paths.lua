-- Paths. One may use either slash. One leading slash stands for the main script's folder, and two for the root of
-- the file system.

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

function Io.curDir(_, folder)
  if folder ~= nil then fail("io.curDir cannot change the working directory") end
  return full_path("./")
end

function Io.tmpname(_, prefix, extension)
  local folder = full_path("/" .. (os.getenv("TMPDIR") or "/tmp") .. "/")
  local number = string.format("$%X$%X", math.random(0, 0x7ffffffe), math.random(0, 0x7ffffffe))
  return folder .. text_argument(prefix or "", 1) .. number .. text_argument(extension or "", 2)
end

---The main script stands for the executable. The front end mentions this for a script that asks for it.
Executable = name_executable()

function name_executable()
  Io._exedir, Io._exefile = full_path("/"), string.match(SOURCES[0], "[^/]*$")
  Io._exepath = Io._exedir .. Io._exefile
  return true
end
