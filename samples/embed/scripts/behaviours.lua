-- Each behaviour is a coroutine that yields once a turn, perhaps with something to tell.

local end_turn = coroutine.yield

local function distance(one, other)
  return math.abs(one.position - other.position)
end

local function graze(self, hunter)
  while true do
    while distance(self, hunter) > 4 do end_turn() end
    for hop = 1, 3 do
      self:step(self.position - hunter.position)
      end_turn(hop == 1 and "the hare bolts" or nil)
    end
    end_turn("the hare rests")
  end
end

local function hunt(self, prey)
  while true do
    if distance(self, prey) > 1 then
      self:step(prey.position - self.position)
      end_turn()
    else
      prey.health = prey.health - 1
      end_turn(prey.health > 0 and "the wolf bites" or "the wolf wins")
    end
  end
end

local function patrol(self, posts)
  while true do
    for _, post in ipairs(posts) do
      while self.position ~= post do
        self:step(post - self.position)
        end_turn()
      end
    end
  end
end

local function turn_by_turn(behaviour)
  return function(self, subject)
    return coroutine.wrap(function() behaviour(self, subject) end)
  end
end

return { graze = turn_by_turn(graze), hunt = turn_by_turn(hunt), patrol = turn_by_turn(patrol) }
