-- Actors, and each call of the story's host: the embedder's function if it has one, or else the terminal player's.

ACTOR_METATABLE = { kind = "actor" }

--- The actor that a variable holds, or else a new one.
function actor_for(held, id)
  if kind_of(held) == "actor" then return held end
  return setmetatable({ ["\255id"] = id, name = id }, ACTOR_METATABLE)
end

function name_actor(actor, name)
  actor.name = expect_string(name, "A character's name")
end

--- The embedder's function of this name, which takes the script's values.
function replacement(name)
  return Embedder_function and Embedder_function(name)
end

function enter_scene(name, modifiers)
  (replacement("scene") or terminal_scene)(name, modifiers)
end

function stage(verb, actor, source, modifiers)
  if kind_of(actor) ~= "actor" then fail_to_expect("What `" .. verb .. "` acts on", "a character or image", actor) end
  if verb == "image" or verb == "char" then
    source = expect_string(source, "The source of an image")
    actor.src = source
  end
  (replacement("stage") or terminal_stage)(verb, actor["\255id"], source, modifiers)
end

function method_char(receiver, source)
  if kind_of(receiver) ~= "actor" then fail_on_method(receiver, "char") end
  stage("char", receiver, source, new_object())
  return nil
end

function fail_off_stage(what)
  fail("Function synchronization violation: " .. what .. " cannot be used inside a function or macro")
end

function char_off_stage(receiver)
  if kind_of(receiver) ~= "actor" then fail_on_method(receiver, "char") end
  fail_off_stage("`char`")
end

function choose_off_stage()
  fail_off_stage("`Host.choose`")
end

function speaker_name(speaker)
  local kind = kind_of(speaker)
  if kind == "actor" then return speaker.name end
  if kind ~= "string" and kind ~= "null" then fail_to_expect("A speaker", "a character, a string or null", speaker) end
  return unstyled(speaker)
end

function say(speaker, text)
  local name, replaced = speaker_name(speaker), replacement("say")
  if replaced then replaced(name, Embedder_spans(text)) else terminal_say(name, text) end
end

function choose(options)
  local count = expect_sequence(options, "What `Host.choose` offers")[0]
  if count == 0 then fail("`Host.choose` needs at least one option") end
  local texts = map_items(options, function(option) return text_of(option) end)
  local replaced = replacement("choose")
  if not replaced then return terminal_choose(texts) end
  local index = replaced(map_items(texts, Embedder_spans))
  if not (is_number(index) and index % 1 == 0 and index >= 0 and index < count) then
    fail("The host chose " .. display(index) .. ", not an index from 0 to " .. number_text(count - 1))
  end
  return index
end

--- What the script is calling from outside any function. It is tracked only if `Host.choose` is used as a value.
STAGE_CALL = { callee = false }

function note_stage_call(callee)
  STAGE_CALL.callee = callee
end

function choose_as_value(options)
  if STAGE_CALL.callee ~= choose_as_value then choose_off_stage() end
  STAGE_CALL.callee = false
  return choose(options)
end

function log(level, ...)
  (replacement("log") or terminal_log)(level, join_displays(array_of(...), " "))
  return nil
end

function console_log(...) return log("log", ...) end
function console_info(...) return log("info", ...) end
function console_warn(...) return log("warn", ...) end
function console_error(...) return log("error", ...) end

function story_sleep(milliseconds)
  (replacement("sleep") or terminal_sleep)(milliseconds)
end

function story_now()
  return expect_number((replacement("now") or terminal_now)(), "What the host's `now` returns")
end

function story_random()
  return expect_number((replacement("random") or math.random)(), "What the host's `random` returns")
end
