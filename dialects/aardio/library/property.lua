-- `util.metaProperty`: a metatable whose members are methods, or pairs of `_get` and `_set`.

MetaProperty = make_class({}, function(_, _, ...) return new_properties(...) end)

function new_properties(...)
  local properties = {}
  function properties._get(owner, key, how)
    local member = get_item(properties, key)
    if is_script_table(member) then
      if member._get then return (member._get(owner, how, member)) end
      if member._set then fail("property " .. key_text(key) .. " cannot be read") end
    end
    if is_true(member) then return member end
    local fallback = properties.__get or properties.get
    if fallback then return (fallback(owner, key, how)) end
  end
  function properties._set(owner, key, value, is_named)
    local member = get_item(properties, key)
    if is_script_table(member) then
      if member._set then return member._set(owner, value) end
      if member._get then fail("property " .. key_text(key) .. " cannot be changed") end
    end
    local fallback = properties.__set or properties.set or store_own
    fallback(owner, key, value, is_named)
  end
  return assign(properties, { _isUtilMetaProperty = true }, ...)
end

function MetaProperty.extend(_, class, ...)
  local properties = type_name(class) == "class" and class._metaProperty
  if not get_own(properties, "_get") then fail("the class has no _metaProperty") end
  return assign(properties, ...)
end

function MetaProperty.isKindOf(_, object, class)
  return metatable_of(object) == get_own(class, "_metaProperty")
end

function MetaProperty.is(_, object)
  return meta_field(object, "_isUtilMetaProperty")
end

function MetaProperty.each(_, object)
  local properties, name = meta_field(object, "_isUtilMetaProperty") and metatable_of(object), nil
  return function()
    while is_table(properties) do
      name = next(properties, name)
      if name == nil then
        properties = meta_field(properties, "_get")
      elseif is_string(name) and string.byte(name, 1) ~= 95 then
        return name, properties[name]
      end
    end
  end
end
