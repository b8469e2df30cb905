local function matrix(n, seed)
  local rows = {}
  for i = 1, n do rows[i] = {} for j = 1, n do rows[i][j] = (seed * j + i) % 17 / 8 end end
  return rows
end
local function times(a, b)
  local n, c = #a, {}
  for i = 1, n do
    c[i] = {}
    for j = 1, n do
      local sum = 0
      for k = 1, n do sum = sum + a[i][k] * b[k][j] end
      c[i][j] = sum
    end
  end
  return c
end
local result
for _ = 1, 6 do result = times(matrix(150, 3), matrix(150, 5)) end
print(math.floor(result[70][80] + 0.5))
