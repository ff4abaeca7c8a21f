// Matrices as arrays of rows: products, elimination, and heat that spreads over a plate.

fn filled(size, value) {
    let row = [];
    row.pad(size, value);
    let matrix = [];
    matrix.pad(size, row);
    matrix
}

fn product(a, b) {
    let size = a.len;
    let result = filled(size, 0.0);
    for i in 0..size {
        for j in 0..size {
            for k in 0..size { result[i][j] += a[i][k] * b[k][j]; }
        }
    }
    result
}

fn solve(matrix, values) {
    let size = matrix.len;
    for pivot in 0..size {
        for row in pivot + 1..size {
            let factor = matrix[row][pivot] / matrix[pivot][pivot];
            for column in pivot..size { matrix[row][column] -= factor * matrix[pivot][column]; }
            values[row] -= factor * values[pivot];
        }
    }
    for row in range(size - 1, -1, -1) {
        for column in row + 1..size { values[row] -= matrix[row][column] * values[column]; }
        values[row] /= matrix[row][row];
    }
    values
}

fn spread(plate) {
    let warmer = plate;
    for y in 1..plate.len - 1 {
        for x in 1..plate.len - 1 {
            warmer[y][x] = (plate[y - 1][x] + plate[y + 1][x] + plate[y][x - 1] + plate[y][x + 1]) / 4.0;
        }
    }
    warmer
}

const SIZE = 130;
let matrix = filled(SIZE, 0.0);
for i in 0..SIZE {
    for j in 0..SIZE { matrix[i][j] = if i == j { 50.0 } else { 1.0 / (1 + abs(i - j)) }; }
}
let square = product(matrix, matrix);
print(`corner of the square: ${square[0][SIZE - 1]}`);

let ones = [];
ones.pad(SIZE, 1.0);
print(`sum of the solution: ${solve(square, ones).reduce(|sum, x| sum + x, 0.0)}`);

let plate = filled(60, 0.0);
for x in 0..60 { plate[0][x] = 100.0; }
for step in 0..400 { plate = spread(plate); }
print(`heat below the edge: ${plate[10][30]}`);
