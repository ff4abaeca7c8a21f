-- `publish` and `subscribe`.

---The subscribers of each topic, in the order in which they are called.
Topics = {}

function unsubscribe(name, listener)
  local kept = {}
  for _, other in ipairs(Topics[name] or kept) do
    if other ~= listener then kept[#kept + 1] = other end
  end
  Topics[name] = kept
end

function Topics_publish(name, ...)
  for _, listener in ipairs(Topics[name] or {}) do
    if listener(nil, ...) == false then unsubscribe(name, listener) end
  end
end

function Global.publish(_, name, ...)
  if Topics[name] then Topics_publish(name, ...) end
end

function Global.subscribe(_, name, listener, goes_first)
  unsubscribe(name, callable_argument(listener, 2))
  table.insert(Topics[name], is_true(goes_first) and 1 or #Topics[name] + 1, listener)
  return { remove = function() unsubscribe(name, listener) end }
end
