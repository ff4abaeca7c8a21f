-- Styled text: its plain characters, and a list of spans that are never changed.
--
-- A span is `{ text = "...", style = { ... } }` or `{ pause = { ... } }`.

Text = { kind = "string", __concat = join_texts }

function new_text(plain, spans)
  return setmetatable({ ["\255plain"] = plain, ["\255spans"] = spans }, Text)
end

function spans_of(text)
  if not is_string(text) then return text["\255spans"] end
  return { text ~= "" and { text = text, style = {} } or nil }
end

function join_texts(left, right)
  local spans = {}
  for _, part in ipairs({ left, right }) do
    for _, span in ipairs(spans_of(part)) do
      local last = spans[#spans]
      if last and last.text and span.text and next(last.style) == nil and next(span.style) == nil then
        spans[#spans] = { text = last.text .. span.text, style = last.style }
      else
        spans[#spans + 1] = span
      end
    end
  end
  return new_text(unstyled(left) .. unstyled(right), spans)
end

--- Puts a style around text. The styles that the text has already win.
function styled(text, style)
  local spans = {}
  for i, span in ipairs(spans_of(text)) do
    local merged = clone(style)
    for name, value in pairs(span.style or {}) do merged[name] = value end
    spans[i] = span.pause and span or { text = span.text, style = merged }
  end
  spans[1] = spans[1] or { text = "", style = style }
  return new_text(unstyled(text), spans)
end

function pause(attributes)
  return new_text("", { { pause = attributes } })
end
