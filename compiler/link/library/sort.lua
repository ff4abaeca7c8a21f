-- A stable sort that stays safe whatever its comparison does.

--- Sorts the items from 1 to `count`, which may be nil.
---@param items table
---@param count integer
---@param is_less fun(a, b): boolean
function stable_sort(items, count, is_less)
  local RUN = 6
  for first = 1, count, RUN do
    for unsorted = first + 1, math.min(first + RUN - 1, count) do
      local place = unsorted
      while place > first and is_less(items[place], items[place - 1]) do
        items[place], items[place - 1] = items[place - 1], items[place]
        place = place - 1
      end
    end
  end
  local width, merged = RUN, {}
  while width < count do
    for first = 1, count - width, 2 * width do
      local middle, last = first + width, math.min(first + 2 * width - 1, count)
      local left, right, size = first, middle, 0
      while left < middle do
        size = size + 1
        if right <= last and is_less(items[right], items[left]) then
          merged[size], right = items[right], right + 1
        else
          merged[size], left = items[left], left + 1
        end
      end
      for index = 1, size do items[first + index - 1] = merged[index] end
    end
    width = 2 * width
  end
end
