local size, board = 10, {}
local function safe(row, column)
  for r = 1, row - 1 do local c = board[r] if c == column or row - r == math.abs(c - column) then return false end end
  return true
end
local function place(row)
  if row > size then return 1 end
  local ways = 0
  for column = 1, size do if safe(row, column) then board[row] = column ways = ways + place(row + 1) end end
  return ways
end
print(place(1))
