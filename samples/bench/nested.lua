local floor = math.floor
local limit, total = io.read("*n"), 0

local function digit_sum(rest)
  local digits = 0
  while rest > 0 do
    digits = digits + rest % 10
    rest = floor(rest / 10)
  end
  return digits
end

local function common_divisor(divisor, other)
  while other ~= 0 do divisor, other = other, divisor % other end
  return divisor
end

for n = 1, limit do total = total + common_divisor(n, digit_sum(n)) end
print(total)
