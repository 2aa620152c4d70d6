local n, check, a, b, c = io.read("*n"), 0, {}, {}, {}
for i = 1, n do
  a[i], b[i], c[i] = {}, {}, {}
  for j = 1, n do
    a[i][j] = (i + 2 * j - 3) % 7
    b[i][j] = (3 * i + j - 4) % 5
  end
end
for i = 1, n do
  for j = 1, n do
    local sum = 0
    for k = 1, n do sum = sum + a[i][k] * b[k][j] end
    c[i][j] = sum
  end
end
for i = 1, n do
  for j = 1, n do check = (check * 31 + c[i][j]) % 1000003 end
end
print(check)
