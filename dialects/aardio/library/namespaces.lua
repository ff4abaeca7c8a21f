-- Namespaces and imports.

function open_namespace(parent, name)
  local namespace = rawget(parent, name)
  if namespace == nil then
    namespace = {}
    store_own(parent, name, namespace)
  end
  return as_namespace(namespace)
end

function as_namespace(value)
  return is_table(value) and value or fail("a namespace must be a table, not " .. type_name(value))
end

---What a dotted name stands for, if anything.
function namespace_named(name)
  local value = Global
  for part in string.gmatch(name, "[^.]+") do
    value = is_table(value) and rawget(value, part) or nil
  end
  return value
end

IMPORTED = {}

function import_file(name)
  local module = MODULES[name]
  if module and not IMPORTED[module] then
    IMPORTED[module] = true
    module.run(module.path)
    if namespace_named(name) == nil then fail("library '" .. name .. "' does not create its namespace") end
  end
  return namespace_named(name) or fail("library '" .. name .. "' not found")
end

---What an earlier import of a longer name has put there stays.
function import_built_in(parent, name, library)
  local earlier = rawget(parent, name)
  if earlier == library or IMPORTED[library] then return end
  for key, member in entries(earlier) do rawset(library, key, member) end
  IMPORTED[library] = true
  rawset(parent, name, library)
end

---For text that is compiled as the program runs, which may name a library that the program did not.
function offer_library(name, library)
  if rawget(Global, name) == nil then rawset(Global, name, library) end
end

function embedded(name)
  return MODULES[name] and MODULES[name].run()
end

---Makes an imported library's first name visible in the importing namespace.
function bind_import(namespace, name)
  if namespace ~= Global then store_own(namespace, name, rawget(Global, name)) end
end

function Global.import(_, name)
  return import_file(text_argument(name, 1))
end
