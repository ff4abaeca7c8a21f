-- A turn-based battle between two armies: classes, inheritance and method calls.

local function class(parent)
  local cls = {}
  cls.__index = cls
  cls.super = parent
  return setmetatable(cls, {
    __index = parent,
    __call = function(self, ...)
      local object = setmetatable({}, self)
      object:init(...)
      return object
    end,
  })
end

local Dice = class()

function Dice:init(seed)
  self.state = seed
end

function Dice:roll(sides)
  self.state = self.state * 16807 % 2147483647
  return self.state % sides + 1
end

local dice = Dice(2024)

local Unit = class()
Unit.armour = 0
Unit.reach = 1

function Unit:init(health, power)
  self.health = health
  self.max_health = health
  self.power = power
  self.effects = {}
end

function Unit:is_alive()
  return self.health > 0
end

function Unit:hurt(amount)
  self.health = self.health - math.max(1, amount - self.armour)
end

function Unit:pick_target(enemies)
  return enemies[dice:roll(math.min(self.reach, #enemies))]
end

function Unit:act(_, enemies)
  self:pick_target(enemies):hurt(self.power + dice:roll(6))
end

function Unit:end_turn()
  for i = #self.effects, 1, -1 do
    local effect = self.effects[i]
    self:hurt(effect.damage)
    effect.turns = effect.turns - 1
    if effect.turns == 0 then
      table.remove(self.effects, i)
    end
  end
end

local Knight = class(Unit)
Knight.armour = 3

function Knight:init()
  Unit.init(self, 120, 6)
  self.blocks = 3
end

function Knight:hurt(amount)
  if self.blocks > 0 and amount > 10 then
    self.blocks = self.blocks - 1
  else
    Unit.hurt(self, amount)
  end
end

local Archer = class(Unit)
Archer.reach = 8

function Archer:init()
  Unit.init(self, 60, 7)
end

local Poisoner = class(Archer)

function Poisoner:act(_, enemies)
  table.insert(self:pick_target(enemies).effects, { damage = 3, turns = dice:roll(4) })
end

local Healer = class(Unit)

function Healer:init()
  Unit.init(self, 50, 2)
  self.mana = 8
end

function Healer:act(friends, enemies)
  if self.mana == 0 then
    return Unit.act(self, friends, enemies)
  end
  local weakest = self
  for _, friend in ipairs(friends) do
    if friend.health / friend.max_health < weakest.health / weakest.max_health then
      weakest = friend
    end
  end
  weakest.health = math.min(weakest.max_health, weakest.health + 12)
  self.mana = self.mana - 1
end

local kinds = { Knight, Archer, Poisoner, Healer, Knight }

local function raise_army(size)
  local army = {}
  for i = 1, size do
    army[i] = kinds[dice:roll(#kinds)]()
  end
  return army
end

local function survivors(army)
  local alive = {}
  for _, unit in ipairs(army) do
    unit:end_turn()
    if unit:is_alive() then
      alive[#alive + 1] = unit
    end
  end
  return alive
end

local function fight(red, blue)
  local rounds = 0
  while #red > 0 and #blue > 0 do
    for _, unit in ipairs(red) do unit:act(red, blue) end
    for _, unit in ipairs(blue) do unit:act(blue, red) end
    red, blue = survivors(red), survivors(blue)
    rounds = rounds + 1
  end
  return #red > 0 and "red" or #blue > 0 and "blue" or "draw", rounds
end

local wins = { red = 0, blue = 0, draw = 0 }
local total_rounds = 0
for _ = 1, 1100 do
  local winner, rounds = fight(raise_army(20), raise_army(20))
  wins[winner] = wins[winner] + 1
  total_rounds = total_rounds + rounds
end
print(("red %d, blue %d, draws %d, rounds %d"):format(wins.red, wins.blue, wins.draw, total_rounds))
