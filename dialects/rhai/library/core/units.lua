-- What each source offers by name at run time: to pointers, to `eval`, and to those that import it.

--- By the number of the source.
UNITS = {}

--- The paths that modules were first imported by, likewise.
MODULE_NAMES = {}

function unit_at(at)
  local source = source_of(at)
  if not UNITS[source] then
    UNITS[source] = {
      source = source, functions = {}, private = {}, signatures = {}, constants = {}, modules = {}, exports = {},
    }
  end
  return UNITS[source]
end

--- A typed method is named `TYPE.NAME`.
function offer_function(at, name, count, code, is_private)
  local unit = unit_at(at)
  unit.functions[name] = unit.functions[name] or {}
  unit.functions[name][count], unit.private[code] = code, is_private
end

function offer_signature(at, name, this_type, is_private, params)
  local signatures = unit_at(at).signatures
  signatures[#signatures + 1] = { name = name, this_type = this_type, is_private = is_private, params = params }
end

--- A module also sees the functions of the main script.
function unit_function(unit, name, count)
  local overloads = unit.functions[name]
  local code = overloads and overloads[count]
  if code or unit == UNITS[0] or not UNITS[0] then return code end
  return unit_function(UNITS[0], name, count)
end

function find_function(at, name, count)
  return unit_function(unit_at(at), name, count)
end

function find_method(at, x, name, count)
  return find_function(at, type_of(x) .. "." .. name, count) or find_function(at, name, count)
end

function is_def_fn_2(at, name, count)
  require_string(at, name)
  return find_function(at, name, is_integer(count) and count or wrong_type(at, "i64", count)) ~= nil
end

function is_def_fn_3(at, this_type, name, count)
  return is_def_fn_2(at, require_string(at, this_type) .. "." .. require_string(at, name), count)
end

function offer_constant(at, name, value)
  unit_at(at).constants[name] = to_entry(share(value))
end

function find_constant(at, name)
  local entry = unit_at(at).constants[name]
  if entry == nil then no_variable(at, "global::" .. name) end
  return from_entry(entry)
end

function export_variable(at, name, value)
  unit_at(at).exports[name] = to_entry(value)
end

function no_module(at, name)
  fail(at, "ErrorModuleNotFound", "Module not found: " .. name, { module = name })
end

--- Runs the module if this is its first import. The front end shortens a path in the same way.
function import_module(at, path, alias)
  local name = string.gsub(string.gsub(require_string(at, path), "^%./", ""), "%.rhai$", "")
  local module = MODULES[name] or no_module(at, path)
  if not module.unit then
    enter(at, { path })
    module.unit = module.run()
    MODULE_NAMES[module.unit.source] = path
    leave()
  end
  if alias then unit_at(at).modules[alias] = module.unit end
  return module.unit
end

--- For an alias that is not in scope where it is written: a function sees the imports of its callers.
---@param path string all of the namespace, for the error
function find_module(at, alias, path)
  return unit_at(at).modules[alias] or UNITS[0] and UNITS[0].modules[alias] or no_module(at, path)
end

---@param unit table?
function inner_module(unit, alias)
  return unit and unit.modules[alias]
end

function module_variable(at, unit, name, path)
  local entry = unit and unit.exports[name]
  if entry == nil then no_variable(at, path .. "::" .. name) end
  return from_entry(entry)
end

function module_function(unit, name, count, path)
  local overloads = unit and unit.functions[name]
  local code = overloads and overloads[count]
  if code and not unit.private[code] then return code end
  return function(at, _, ...) return missing(at, path .. "::" .. name, ...) end
end
