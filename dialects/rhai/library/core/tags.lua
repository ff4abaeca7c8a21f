-- Tags. The front end keeps those of variables, and calls these for all other values.

function is_map(x)
  return type_of(x) == "map" or is_foreign(x)
end

function no_tags(at)
  unsupported(at, "koinec supports a tag only on the value of a variable, and while it is copied between variables")
end

function tag_1()
  return 0
end

function set_tag_2(at)
  no_tags(at)
end

function tag_getter(at, x)
  if is_map(x) then return no_property(at, "tag", x) end
  return 0
end

function tag_or_entry(x, tag)
  if is_map(x) then return no_property(0, "tag", x) end
  return tag
end

function checked_tag(at, tag)
  if not is_integer(tag) then wrong_type(at, "i64", tag) end
  if wrap32(tag) == tag then return tag end
  local problem = tag < 0 and " is too small" or " is too large"
  fail(at, "ErrorArithmetic", tag .. problem .. " to fit into a tag (must be between -2147483648 and 2147483647)")
end

---@inline
function check_untagged(at, tag)
  if tag == 0 then return nil end
  return no_tags(at)
end
