local steps, pc, seed, a, b, code = io.read("*n"), 0, 0, 0, 0, {}
for i = 1, 64 do
  seed = (seed * 1103 + 12345) % 65536
  code[i] = math.floor(seed / 256) % 8
end
for _ = 1, steps do
  local op = code[pc + 1]
  if op == 0 then a = a + b
  elseif op == 1 then b = b + 7
  elseif op == 2 then a = a % 8191
  elseif op == 3 then b = a + 1
  elseif op == 4 then a = a + 3
  elseif op == 5 then b = b % 1021
  elseif op == 6 then
    if a > b then a = a - b end
  else a = a + pc end
  pc = pc + 1
  if pc == 64 then pc = 0 end
end
print(a)
print(b)
