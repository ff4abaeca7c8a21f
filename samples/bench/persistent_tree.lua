-- An immutable AVL tree: every insertion copies a path, and some old versions stay alive.

local function height(tree)
  return tree and tree.height or 0
end

local function node(left, key, value, right)
  return { left = left, key = key, value = value, right = right, height = math.max(height(left), height(right)) + 1 }
end

local function balance(left, key, value, right)
  local lean = height(left) - height(right)
  if lean > 1 then
    if height(left.left) >= height(left.right) then
      return node(left.left, left.key, left.value, node(left.right, key, value, right))
    end
    local middle = left.right
    return node(node(left.left, left.key, left.value, middle.left), middle.key, middle.value,
      node(middle.right, key, value, right))
  elseif lean < -1 then
    if height(right.right) >= height(right.left) then
      return node(node(left, key, value, right.left), right.key, right.value, right.right)
    end
    local middle = right.left
    return node(node(left, key, value, middle.left), middle.key, middle.value,
      node(middle.right, right.key, right.value, right.right))
  end
  return node(left, key, value, right)
end

local function insert(tree, key, value)
  if not tree then
    return node(nil, key, value, nil)
  elseif key < tree.key then
    return balance(insert(tree.left, key, value), tree.key, tree.value, tree.right)
  elseif key > tree.key then
    return balance(tree.left, tree.key, tree.value, insert(tree.right, key, value))
  end
  return node(tree.left, key, value, tree.right)
end

local function fold(tree, combine, result)
  if not tree then return result end
  result = fold(tree.left, combine, result)
  return fold(tree.right, combine, combine(result, tree.key, tree.value))
end

local versions = {}
local tree
local key = 1
for i = 1, 27500 do
  key = key * 16807 % 2147483647
  tree = insert(tree, key % 100000, i)
  if i % 2500 == 0 then versions[#versions + 1] = tree end
end

local checksum = 0
for _, version in ipairs(versions) do
  checksum = fold(version, function(sum, k, v) return (sum * 31 + k + v) % 1000000007 end, checksum)
end
print(("%d versions, height %d, checksum %d"):format(#versions, height(tree), checksum))
