// Shortest routes over a grid of terrain, with a binary heap written as methods.

fn next_random() {
    this = (this * 1103515245 + 12345) % 2147483648;
    this / 65536
}

fn heap_push(entry) {
    this.push(entry);
    let child = this.len() - 1;
    while child > 0 {
        let parent = (child - 1) / 2;
        if this[parent].cost <= this[child].cost { break; }
        let moved = this[parent];
        this[parent] = this[child];
        this[child] = moved;
        child = parent;
    }
}

fn heap_pop() {
    let top = this[0];
    let last = this.pop();
    let size = this.len();
    if size == 0 { return top; }
    let hole = 0;
    loop {
        let child = 2 * hole + 1;
        if child >= size { break; }
        if child + 1 < size && this[child + 1].cost < this[child].cost { child += 1; }
        if last.cost <= this[child].cost { break; }
        this[hole] = this[child];
        hole = child;
    }
    this[hole] = last;
    top
}

fn make_terrain(size, seed) {
    let terrain = [];
    for y in 0..size {
        let row = [];
        for x in 0..size {
            let roll = seed.next_random() % 20;
            row.push(if roll == 0 { 0 } else { 1 + roll % 9 });
        }
        terrain.push(row);
    }
    terrain
}

fn distances_from(terrain, start_x, start_y) {
    let size = terrain.len();
    let row = [];
    row.pad(size, -1);
    let best = [];
    best.pad(size, row);
    let moves = [[1, 0], [0, 1], [-1, 0], [0, -1]];
    let frontier = [#{ cost: 0, x: start_x, y: start_y }];
    best[start_y][start_x] = 0;

    while !frontier.is_empty() {
        let here = frontier.heap_pop();
        if here.cost > best[here.y][here.x] { continue; }
        for step in moves {
            let x = here.x + step[0];
            let y = here.y + step[1];
            if x < 0 || y < 0 || x >= size || y >= size || terrain[y][x] == 0 { continue; }
            let cost = here.cost + terrain[y][x];
            if best[y][x] < 0 || cost < best[y][x] {
                best[y][x] = cost;
                frontier.heap_push(#{ cost: cost, x: x, y: y });
            }
        }
    }
    best
}

const SIZE = 110;
let terrain = make_terrain(SIZE, 2024);
for depot in 0..12 {
    let best = distances_from(terrain, depot * 37 % SIZE, depot * 53 % SIZE);
    let reached = 0;
    let farthest = 0;
    for row in best {
        for cost in row {
            if cost >= 0 { reached += 1; }
            farthest = max(farthest, cost);
        }
    }
    print(`depot ${depot}: ${reached} cells, the farthest at ${farthest}`);
}
