local function is_prime(n)
  local d = 2
  while d * d <= n do
    if n % d == 0 then return 0 end
    d = d + 1
  end
  return 1
end

local limit, count = io.read("*n"), 0
for n = 2, limit - 1 do count = count + is_prime(n) end
print(count)
