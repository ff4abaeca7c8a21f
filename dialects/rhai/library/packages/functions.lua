-- What a script can learn about function pointers and its own functions.

function name_1(at, x)
  if not is_pointer(x) then return missing(at, "name", x) end
  return x.name
end

function name_getter(at, x)
  if not is_pointer(x) then return no_property(at, "name", x) end
  return x.name
end

function is_anonymous_1(at, x)
  if not is_pointer(x) then return missing(at, "is_anonymous", x) end
  return string.find(x.name, "$", 1, true) ~= nil
end

function is_anonymous_getter(at, x)
  if not is_pointer(x) then return no_property(at, "is_anonymous", x) end
  return is_anonymous_1(at, x)
end

function describe_functions(at, name, arity)
  local list = { [0] = 0 }
  for _, signature in ipairs(unit_at(at).signatures) do
    if (not name or signature.name == name) and (not arity or signature.params[0] == arity) then
      list[0] = list[0] + 1
      list[list[0]] = {
        name = signature.name,
        access = signature.is_private and "private" or "public",
        is_anonymous = false,
        params = share(signature.params),
        this_type = signature.this_type,
      }
    end
  end
  return list
end

function get_fn_metadata_list_0(at)
  return describe_functions(at)
end

function get_fn_metadata_list_1(at, name)
  if not is_string(name) then return missing(at, "get_fn_metadata_list", name) end
  return describe_functions(at, name)
end

function get_fn_metadata_list_2(at, name, arity)
  if not is_string(name) or not is_integer(arity) then return missing(at, "get_fn_metadata_list", name, arity) end
  return describe_functions(at, name, arity)
end
