-- Converting between code pages. The system's, 0, is UTF-8 here.

---@param page number?
---@param text string
---@return boolean
function needs_converting(page, text)
  if page == nil or page == 0 or page == 65001 or not string.find(text, "[\128-\255]") then return false end
  return page == 936 or fail("code page " .. shown(page) .. " is not supported; UTF-8, UTF-16 and GBK (936) are")
end

---The counterparts of GBK's characters in UTF-8 and the reverse, which are listed when they are first needed.
GBK = { decoded = nil, encoded = nil }

function list_gbk()
  if GBK.decoded then return GBK end
  GBK.decoded, GBK.encoded = {}, { ["€"] = "\128" }
  for row, text in ipairs(GBK_CHARACTERS) do
    for column, character in ipairs(characters(text)) do
      local pair = string.char(0x80 + row, column + (column < 64 and 0x3f or 0x40))
      GBK.decoded[pair], GBK.encoded[character] = character, pair
    end
  end
  return GBK
end

---As on Windows, `?` stands for what has no counterpart.
---@param bytes string
---@return string
function gbk_decoded(bytes)
  local known, pieces, at = list_gbk().decoded, {}, 1
  while at <= #bytes do
    local byte = string.byte(bytes, at)
    local piece = string.sub(bytes, at, byte > 128 and at + 1 or at)
    pieces[#pieces + 1], at = byte < 128 and piece or byte == 128 and "€" or known[piece] or "?", at + #piece
  end
  return table.concat(pieces)
end

---@param text string
---@return string
function gbk_encoded(text)
  local known = list_gbk().encoded
  return (string.gsub(text, "[\128-\255][\128-\191]*", function(character) return known[character] or "?" end))
end

---@param page number?
---@return string text in UTF-8
function decoded(value, page)
  local bytes = text_argument(value, 1)
  if is_wide(value) or page == 1200 or page == 1201 then return utf16_decoded(bytes, page == 1201) end
  return needs_converting(page, bytes) and gbk_decoded(bytes) or bytes
end

---@param text string in UTF-8
---@param page number?
function encoded(text, page)
  if page == 1200 then return wide_string(utf16_encoded(text)) end
  if page == 1201 then return utf16_encoded(text, true) end
  return needs_converting(page, text) and gbk_encoded(text) or text
end

function from_utf16(text, page, count)
  local bytes = text_argument(text, 1)
  if count ~= nil and count ~= -1 then bytes = string.sub(bytes, 1, whole_argument(count, 3) * 2) end
  return encoded(count == -1 and before_zero(utf16_decoded(bytes)) or utf16_decoded(bytes), page)
end

function String.fromto(_, text, from, to) return encoded(decoded(text, from), to) end
function String.toUtf16(_, text, page) return encoded(decoded(text, page), 1200) end
function String.toUnicode(_, text, page) return encoded(decoded(text, page), 1200) end
function String.fromUtf16(_, ...) return from_utf16(...) end
function String.fromUnicode(_, ...) return from_utf16(...) end
