local function fold(f, total, items) for i = 1, #items do total = f(total, items[i]) end return total end
local function first_over(limit, items)
  local _, found = pcall(function() for _, item in ipairs(items) do if item > limit then error({item}) end end return {0} end)
  return found[1]
end
local function sum(a, b) return a + b end
local items, total = {}, 0
for i = 1, 100 do items[i] = i end
for _ = 1, 15000 do
  local paired = {}
  for _, item in ipairs(items) do paired[#paired + 1] = item paired[#paired + 1] = 1 end
  total = total + fold(function(a, b) return a + 2 * b end, 0, items) + fold(sum, 0, paired) + first_over(20, items)
end
print(total)
