-- Compresses text with LZW and with Huffman codes, and restores it: strings taken a character at a time.

local function make_text(words)
  local syllables = { "ka", "lo", "mi", "ren", "tu", "sha", "o", "vel", "ni", "dra" }
  local parts, seed = {}, 5
  for i = 1, words do
    local word = ""
    repeat
      seed = seed * 16807 % 2147483647
      word = word .. syllables[seed % #syllables + 1]
    until seed % 7 < 3
    parts[i] = i % 12 == 0 and word .. ".\n" or word
  end
  return table.concat(parts, " ")
end

local lzw = {}

function lzw.compress(text)
  local codes, size = {}, 256
  for i = 0, 255 do codes[string.char(i)] = i end
  local output, run = {}, ""
  for i = 1, #text do
    local character = text:sub(i, i)
    if codes[run .. character] then
      run = run .. character
    else
      table.insert(output, codes[run])
      codes[run .. character] = size
      size = size + 1
      run = character
    end
  end
  table.insert(output, codes[run])
  return output
end

function lzw.expand(input)
  local runs, size = {}, 256
  for i = 0, 255 do runs[i] = string.char(i) end
  local output, previous = {}, nil
  for i, code in ipairs(input) do
    local run = runs[code] or previous .. previous:sub(1, 1)
    if previous then
      runs[size] = previous .. run:sub(1, 1)
      size = size + 1
    end
    output[i], previous = run, run
  end
  return table.concat(output)
end

local huffman = {}

function huffman.tree(text)
  local counts, forest = {}, {}
  for i = 1, #text do
    local byte = string.byte(text, i)
    counts[byte] = (counts[byte] or 0) + 1
  end
  for byte, count in pairs(counts) do
    forest[#forest + 1] = { weight = count, byte = byte, order = byte }
  end
  while #forest > 1 do
    table.sort(forest, function(a, b) return a.weight > b.weight or a.weight == b.weight and a.order < b.order end)
    local zero, one = table.remove(forest), table.remove(forest)
    table.insert(forest, { weight = zero.weight + one.weight, order = zero.order, zero = zero, one = one })
  end
  return forest[1]
end

function huffman.encode(tree, text)
  local codes = {}
  local function walk(node, prefix)
    if node.byte then
      codes[string.char(node.byte)] = prefix
    else
      walk(node.zero, prefix .. "0")
      walk(node.one, prefix .. "1")
    end
  end
  walk(tree, "")
  return (text:gsub(".", codes))
end

function huffman.decode(tree, bits)
  local output, node = {}, tree
  for i = 1, #bits do
    node = bits:sub(i, i) == "0" and node.zero or node.one
    if node.byte then
      output[#output + 1] = string.char(node.byte)
      node = tree
    end
  end
  return table.concat(output)
end

local characters, codes, bits = 0, 0, 0
for words = 20000, 35000, 5000 do
  local text = make_text(words)
  local packed = lzw.compress(text)
  assert(lzw.expand(packed) == text)
  local tree = huffman.tree(text)
  local encoded = huffman.encode(tree, text)
  assert(huffman.decode(tree, encoded) == text)
  characters, codes, bits = characters + #text, codes + #packed, bits + #encoded
end
print(characters .. " characters, " .. codes .. " LZW codes, " .. bits .. " Huffman bits")
