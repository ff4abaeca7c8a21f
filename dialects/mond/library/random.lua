-- Random: Knuth's subtractive generator, seeded as .NET seeds it.

RandomPrototype = library_object({}, ObjectPrototype)

--- Keeps generators that are made in the same second apart.
UNSEEDED = { count = 0 }

function subtract_samples(a, b)
  local difference = wrap32(a - b)
  return difference < 0 and difference + 2147483647 or difference
end

function new_generator(seed)
  local newer, older = 1, 161803398 - math.min(math.abs(seed), 2147483647)
  local generator = { [55] = older, near = 0, far = 21 }
  for round = 1, 54 do
    generator[21 * round % 55] = newer
    newer, older = subtract_samples(older, newer), newer
  end
  for _ = 1, 4 do
    for place = 1, 55 do
      generator[place] = subtract_samples(generator[place], generator[1 + (place + 30) % 55])
    end
  end
  return generator
end

---@return integer sample from 0 to 2^31 - 2
function next_sample(generator)
  local near, far = generator.near % 55 + 1, generator.far % 55 + 1
  local sample = math.min(subtract_samples(generator[near], generator[far]), 2147483646)
  generator[near], generator.near, generator.far = sample, near, far
  return sample
end

function next_fraction(generator)
  return next_sample(generator) * (1.0 / 2147483647)
end

function global_Random(...)
  local seed = accept_optional("Random", "i", 0, ...)
  if not seed then
    UNSEEDED.count = UNSEEDED.count + 1
    seed = math.floor((host.now() * 1e6 + math.random(0, 1 << 30) + UNSEEDED.count * 7919) % 2147483647)
  end
  local object = new_object()
  set_prototype(object, RandomPrototype)
  object["\255r"] = new_generator(seed)
  return lock(object)
end

function generator_of(name, object)
  return is_table(object) and object["\255r"] or fail(name .. ": can only be called on an instance of Random")
end

function RandomPrototype.next(object, ...)
  local generator = generator_of("Random.next", object)
  if select("#", ...) == 0 then return next_sample(generator) + 0.0 end
  local least, stop = accept_optional("Random.next", "ii", 1, ...)
  if not stop then least, stop = 0, least end
  if least > stop then fail("Random.next: the range is empty") end
  local fraction = next_fraction(generator)
  return least + (fraction * (stop - least)) // 1.0
end

function RandomPrototype.nextDouble(object, ...)
  accept("Random.nextDouble", "", ...)
  return next_fraction(generator_of("Random.nextDouble", object))
end
