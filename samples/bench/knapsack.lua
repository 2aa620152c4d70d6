local capacity, seed, best = 10000, 0, {}

local function random(range)
  seed = (seed * 1103 + 12345) % 65536
  return seed % range + 1
end

for room = 0, capacity do best[room] = 0 end
for _ = 1, io.read("*n") do
  local weight = random(500)
  local worth = random(1000)
  for room = capacity, weight, -1 do
    if best[room - weight] + worth > best[room] then best[room] = best[room - weight] + worth end
  end
end
print(best[capacity])
