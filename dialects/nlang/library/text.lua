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

---@param span table|nil
---@return boolean
function is_plain_span(span)
  return span ~= nil and span.text ~= nil and next(span.style) == nil
end

function join_texts(left, right)
  local before, after = spans_of(left), spans_of(right)
  local spans, count, first = clone(before), #before, 1
  if is_plain_span(before[count]) and is_plain_span(after[1]) then
    spans[count], first = { text = before[count].text .. after[1].text, style = after[1].style }, 2
  end
  table.move(after, first, #after, count + 1, spans)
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
