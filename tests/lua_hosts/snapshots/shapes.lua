local Queue = {}
Queue.__index = Queue

function Queue:drain(limit, ...)
  local taken, name = 0, self.name or "queue"
  while #self.items > 0 and taken < limit do
    local item = table.remove(self.items)
    if item.is_stale then goto continue end
    if item.size > 100 or item.is_urgent then
      self.large, self.last = self.large + 1, item
    elseif not item.owner then
      print(("%s: %s"):format(name, item.size > 1 and "items" or "item"), ...)
    else
      repeat item = item.parent until not item.parent
    end
    taken = taken + item.size // 2
    ::continue::
  end
  for _, row in ipairs(self.rows) do
    for column = 1, #row do
      if row[column] & 0xFF == 0 then goto found end
    end
  end
  print("none")
  ::found::
  return taken
end
