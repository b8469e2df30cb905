local function shift(letter, by)
  if not ("abcdefghijklmnopqrstuvwxyz"):find(letter, 1, true) then return letter end
  return string.char(97 + (letter:byte() - 97 + by) % 26)
end
local function encode(text, by)
  local result = ""
  for i = 1, #text do result = result .. shift(text:sub(i, i), by) end
  return result
end
local found = {}
for i = 1, 40000 do if encode("the_quick_brown_fox", i) == "ymj_vznhp_gwtbs_ktc" then found[#found + 1] = i end end
print(#found)
