-- Enumerators. The front end makes those of sequences itself.

SEQUENCE_LAYOUT = literal_layout({ "current", "moveNext", "getEnumerator", "dispose" })

ENUMERATOR_LAYOUT = literal_layout({ "current", "moveNext", "dispose" })

function ignore()
  return nil
end

---@inline
function set_current(enumerator, value)
  if rawequal(enumerator["\255@"], SEQUENCE_LAYOUT) and not is_marked(enumerator) then
    enumerator.current = value
    return nil
  end
  return set_other_item(enumerator, "current", value)
end

---@param advance fun(): boolean, any whether there is another item, and the item
function new_enumerator(advance)
  local enumerator = { ["\255@"] = ENUMERATOR_LAYOUT, current = nil, moveNext = nil, dispose = ignore }
  function enumerator.moveNext()
    local has_more, item = advance()
    if has_more then set_field(enumerator, "current", item) end
    return has_more
  end
  return enumerator
end
