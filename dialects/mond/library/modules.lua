-- Modules.

--- The exports of each module that has started.
EXPORTS = {}

---@param key string what the front end imported
---@param name string what the script wrote
function import_module(key, name)
  local module = MODULES[key] or fail("require: module could not be found: " .. name)
  if EXPORTS[module] then return EXPORTS[module] end
  local exports = new_object()
  EXPORTS[module] = exports
  local succeeded, problem = pcall(run_module, module, exports, name)
  if succeeded then return exports end
  EXPORTS[module] = nil
  error(problem, 0)
end

--- An object that the module returns is merged into its exports.
function run_module(module, exports, name)
  local result = module.run(exports)
  if result == exports then return end
  if not has_layout(result) then fail("require: module must return an object (`" .. name .. "`)") end
  export_all(exports, result)
  give_prototype(exports, prototype_of(result))
  if result["\255!"] then lock(exports) end
end

function export_all(exports, module)
  local keys, count = keys_of(module)
  for place = 1, count do set_item(exports, keys[place], (own_member(module, keys[place]))) end
end

function global_require()
  fail("require: koinec needs the module's name as a literal, in a plain call")
end
