local size, count, is_composite = 200000, 0, { false }
for _ = 1, io.read("*n") do
  for i = 2, size do is_composite[i] = false end
  for i = 2, size do
    if not is_composite[i] then
      count = count + 1
      for j = i + i, size, i do is_composite[j] = true end
    end
  end
end
print(count)
