local function sort(a, low, high)
  local i, j, pivot = low, high, a[math.floor((low + high) / 2)]
  repeat
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then
      a[i], a[j] = a[j], a[i]
      i, j = i + 1, j - 1
    end
  until i > j
  if low < j then sort(a, low, j) end
  if i < high then sort(a, i, high) end
end

local n, seed, check, data = io.read("*n"), 0, 0, {}
for i = 1, n do
  seed = (seed * 1021 + 1) % 2000003
  data[i] = seed
end
sort(data, 1, n)
for i = 1, n do check = (check * 31 + data[i]) % 1000003 end
print(check)
