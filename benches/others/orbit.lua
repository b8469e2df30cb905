local x, y, total = 0, 0, 0
local function move(angle)
  x = x + 0.01 * math.cos(math.rad(angle))
  y = y + 0.01 * math.sin(math.rad(angle))
  return math.deg(math.atan(y / (1 + x * x))) + math.log(1 + 1.01 ^ y)
end
for i = 1, 1000000 do total = total + move(i * 0.37) end
print(math.floor(total / 1000 + 0.5))
