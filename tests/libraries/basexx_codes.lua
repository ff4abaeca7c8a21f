-- basexx: each encoding there and back.
local basexx = require("basexx")

for _, code in ipairs({ "bit", "hex", "base32", "crockford", "base64", "url64", "z85" }) do
  for _, text in ipairs({ "Lua!", "\0\255\254\1 binary!", "Hello, world" }) do
    local encoded = basexx["to_" .. code](text)
    print(code, encoded, basexx["from_" .. code](encoded) == text)
  end
end
print(basexx.from_hex("4c 75 61", " "))
print(basexx.from_base64("not*valid"))
