// Number puzzles: a sieve, queens on a board, a knapsack and the longest Collatz run.

fn count_primes(limit) {
    let is_prime = [];
    is_prime.pad(limit + 1, true);
    let count = 0;
    for number in 2..=limit {
        if !is_prime[number] { continue; }
        count += 1;
        for multiple in range(number * number, limit + 1, number) { is_prime[multiple] = false; }
    }
    count
}

fn queens(size, row, columns, rising, falling) {
    if row == size { return 1; }
    let solutions = 0;
    for column in 0..size {
        let bit = 1 << column;
        if ((columns | rising | falling) & bit) == 0 {
            solutions += queens(size, row + 1, columns | bit, (rising | bit) << 1, (falling | bit) >> 1);
        }
    }
    solutions
}

fn knapsack(count, capacity) {
    let best = [];
    best.pad(capacity + 1, 0);
    for item in 1..=count {
        let weight = 5 + item * 37 % 61;
        let worth = 10 + item * 91 % 83;
        let room = capacity;
        while room >= weight {
            if best[room - weight] + worth > best[room] { best[room] = best[room - weight] + worth; }
            room -= 1;
        }
    }
    best[capacity]
}

fn collatz_length(number) {
    let length = 1;
    while number != 1 {
        number = if number % 2 == 0 { number / 2 } else { 3 * number + 1 };
        length += 1;
    }
    length
}

print(`primes: ${count_primes(500_000)}`);
print(`queens: ${queens(10, 0, 0, 0, 0)}`);
print(`knapsack: ${knapsack(400, 4000)}`);

let longest = [1, 1];
for start in 1..25_000 {
    let length = collatz_length(start);
    if length > longest[1] { longest = [start, length]; }
}
print(`collatz: ${longest}`);
