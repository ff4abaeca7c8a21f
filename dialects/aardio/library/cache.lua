-- Keeps what has been made from the texts that a script uses again and again, such as patterns.

---A script that builds such texts without end must not keep them all.
MAX_CACHED = 500

---@param make fun(text: string): table
---@return table cache
function new_cache(make)
  return { made = {}, count = 0, make = make }
end

---@inline
---@param cache table
---@param text string
---@return table
function cached(cache, text)
  local made = cache.made[text]
  if made then return made end
  return newly_cached(cache, text)
end

---@param cache table
---@param text string
---@return table
function newly_cached(cache, text)
  local made = cache.make(text)
  if cache.count == MAX_CACHED then cache.made, cache.count = {}, 0 end
  cache.made[text], cache.count = made, cache.count + 1
  return made
end
