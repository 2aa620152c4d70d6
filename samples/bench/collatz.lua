local longest, total = 0, 0
for iterations = io.read("*n"), 1, -1 do
  for start = 1, 100000 - iterations do
    local n, steps = start, 0
    while n ~= 1 do
      if n % 2 == 1 then n = 3 * n + 1 else n = n / 2 end
      steps = steps + 1
    end
    if steps > longest then longest = steps end
    total = total + steps
  end
end
print(longest)
print(total)
