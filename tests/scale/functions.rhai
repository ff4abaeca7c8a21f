let total = 0;

fn step_1234(n) {
    let point = #{ x: n, y: 1234 };
    for i in 1..=n {
        if i % 2 == 0 {
            point.x = point.x + i * point.y;
        }
    }
    point.x % 1000
}
total = total + step_1234(4);

print(total);
