local function grow(tree, key)
  if not tree then return {key, false, false} end
  if key == tree[1] then return tree end
  if key < tree[1] then return {tree[1], grow(tree[2], key), tree[3]} end
  return {tree[1], tree[2], grow(tree[3], key)}
end
local function size(tree) return tree and 1 + size(tree[2]) + size(tree[3]) or 0 end
local seed, tree = 1
for _ = 1, 10 do
  tree = false
  for _ = 1, 12000 do seed = seed * 171 % 30269 tree = grow(tree, seed) end
end
print(size(tree))
