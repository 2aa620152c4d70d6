local discs, source, target, spare, moves, sum = io.read("*n"), 0, 1, 2, 0, 0

local function move()
  if discs > 0 then
    local from, to, via = source, target, spare
    discs = discs - 1
    target, spare = via, to
    move()
    moves = moves + 1
    sum = sum + from * 3 + to
    source, target, spare = via, to, from
    move()
    discs = discs + 1
  end
end

move()
print(moves)
print(sum)
