-- Renders spheres with shadows and reflections: small vectors with operator metamethods.

local Vec = {}
Vec.__index = Vec

local function vec(x, y, z)
  return setmetatable({ x = x, y = y, z = z }, Vec)
end

function Vec.__add(a, b) return vec(a.x + b.x, a.y + b.y, a.z + b.z) end
function Vec.__sub(a, b) return vec(a.x - b.x, a.y - b.y, a.z - b.z) end

function Vec.__mul(a, b)
  if type(b) == "number" then
    return vec(a.x * b, a.y * b, a.z * b)
  end
  return vec(a.x * b.x, a.y * b.y, a.z * b.z)
end

function Vec:dot(other)
  return self.x * other.x + self.y * other.y + self.z * other.z
end

function Vec:unit()
  return self * (1 / math.sqrt(self:dot(self)))
end

local Sphere = {}
Sphere.__index = Sphere

function Sphere.new(centre, radius, colour, mirror)
  return setmetatable({ centre = centre, radius = radius, colour = colour, mirror = mirror }, Sphere)
end

function Sphere:intersect(origin, direction)
  local offset = self.centre - origin
  local along = offset:dot(direction)
  local gap = self.radius * self.radius - (offset:dot(offset) - along * along)
  if along < 0 or gap < 0 then return nil end
  return along - math.sqrt(gap)
end

function Sphere:surface(point)
  return (point - self.centre):unit(), self.colour
end

local ground = { mirror = 0.2, up = vec(0, 1, 0), light = vec(0.9, 0.9, 0.9), dark = vec(0.1, 0.1, 0.1) }

function ground:intersect(origin, direction)
  local slope = self.up:dot(direction)
  if slope < 0 then return -origin.y / slope end
end

function ground:surface(point)
  local even = (math.floor(point.x) + math.floor(point.z)) % 2 == 0
  return self.up, even and self.light or self.dark
end

local scene = { ground }
for i = 1, 7 do
  local centre = vec(i * 1.1 - 4.4, 0.5 + i % 3 * 0.4, 4 + i % 2 * 1.5)
  scene[#scene + 1] = Sphere.new(centre, 0.5, vec(i / 7, 1 - i / 7, 0.5), i % 3 * 0.3)
end
local lamps = { vec(-4, 6, 0), vec(5, 4, 1) }
local SKY = vec(0.3, 0.5, 0.8)

local function nearest_hit(origin, direction)
  local best, best_distance = nil, math.huge
  for _, object in ipairs(scene) do
    local distance = object:intersect(origin, direction)
    if distance and distance > 1e-6 and distance < best_distance then
      best, best_distance = object, distance
    end
  end
  return best, best_distance
end

local function trace(origin, direction, depth)
  local object, distance = nearest_hit(origin, direction)
  if not object then return SKY end
  local point = origin + direction * distance
  local normal, paint = object:surface(point)
  local colour = paint * 0.1
  for _, lamp in ipairs(lamps) do
    local to_lamp = (lamp - point):unit()
    local brightness = normal:dot(to_lamp)
    if brightness > 0 and not nearest_hit(point, to_lamp) then
      colour = colour + paint * (brightness * 0.5)
    end
  end
  if depth < 3 and object.mirror > 0 then
    local bounced = direction - normal * (2 * direction:dot(normal))
    colour = colour + trace(point, bounced, depth + 1) * object.mirror
  end
  return colour
end

local WIDTH, HEIGHT = 280, 210
local eye = vec(0.01, 1.3, -1)
local total = vec(0, 0, 0)
for row = 1, HEIGHT do
  for column = 1, WIDTH do
    local direction = vec((column - WIDTH / 2) / HEIGHT, (HEIGHT / 2 - row) / HEIGHT, 1):unit()
    total = total + trace(eye, direction, 0)
  end
end
local mean = total * (1 / (WIDTH * HEIGHT))
print(string.format("mean colour %.5f %.5f %.5f", mean.x, mean.y, mean.z))
