local function build(depth)
  if depth == 0 then return {} end
  return { left = build(depth - 1), right = build(depth - 1) }
end

local function count(t)
  if not t then return 0 end
  return 1 + count(t.left) + count(t.right)
end

local total = 0
for _ = 1, io.read("*n") do total = total + count(build(14)) end
print(total)
