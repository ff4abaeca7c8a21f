-- Solves sudoku by backtracking, then runs Conway's Life: grids, booleans and global state.

PUZZLES = {
  "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..",
  "..53.....8......2..7..1.5..4....53...1..7...6..32...8..6.5....9..4....3......97..",
  "1....7.9..3..2...8..96..5....53..9...1..8...26....4...3......1..4......7..7...3..",
}
guesses = 0

function parse(text)
  local grid = {}
  for row = 1, 9 do
    grid[row] = {}
    for column = 1, 9 do
      local at = (row - 1) * 9 + column
      grid[row][column] = tonumber(text:sub(at, at)) or 0
    end
  end
  return grid
end

function allowed(grid, row, column, digit)
  for i = 1, 9 do
    if grid[row][i] == digit or grid[i][column] == digit then return false end
  end
  local top, left = row - (row - 1) % 3, column - (column - 1) % 3
  for r = top, top + 2 do
    for c = left, left + 2 do
      if grid[r][c] == digit then return false end
    end
  end
  return true
end

function first_blank(grid)
  for row = 1, 9 do
    for column = 1, 9 do
      if grid[row][column] == 0 then return row, column end
    end
  end
end

function solve(grid)
  local row, column = first_blank(grid)
  if not row then return true end
  for digit = 1, 9 do
    if allowed(grid, row, column, digit) then
      guesses = guesses + 1
      grid[row][column] = digit
      if solve(grid) then return true end
    end
  end
  grid[row][column] = 0
  return false
end

function next_generation(world, size)
  local result, population = {}, 0
  for y = 1, size do
    result[y] = {}
    for x = 1, size do
      local around = 0
      for dy = -1, 1 do
        for dx = -1, 1 do
          if (dx ~= 0 or dy ~= 0) and world[(y + dy - 1) % size + 1][(x + dx - 1) % size + 1] then
            around = around + 1
          end
        end
      end
      result[y][x] = around == 3 or (around == 2 and world[y][x])
      if result[y][x] then population = population + 1 end
    end
  end
  return result, population
end

local solved
for _ = 1, 2 do
  for _, puzzle in ipairs(PUZZLES) do
    solved = parse(puzzle)
    assert(solve(solved))
  end
end
print(table.concat(solved[1]), guesses)

local world, population = {}, nil
for y = 1, 63 do
  world[y] = {}
  for x = 1, 63 do world[y][x] = (solved[y % 9 + 1][x % 9 + 1] + x * y) % 5 < 2 end
end
for _ = 1, 200 do
  world, population = next_generation(world, 63)
end
print("population", population)
