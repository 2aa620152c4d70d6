local n, solutions, column, rising, falling = io.read("*n"), 0, {}, {}, {}
for i = 1, 2 * n do column[i], rising[i], falling[i] = false, false, false end

local function position(row)
  if row == n then
    solutions = solutions + 1
    return
  end
  for c = 1, n do
    if not (column[c] or rising[row + c] or falling[row - c + n + 1]) then
      column[c], rising[row + c], falling[row - c + n + 1] = true, true, true
      position(row + 1)
      column[c], rising[row + c], falling[row - c + n + 1] = false, false, false
    end
  end
end

position(0)
print(solutions)
