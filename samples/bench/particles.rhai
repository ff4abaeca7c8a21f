// Balls that fall, bounce and push each other, as a game's update script would move them.

const WIDTH = 100.0;
const GRAVITY = 9.8;
const TIME_STEP = 0.01;

fn make_ball(number) {
    #{
        x: 5.0 + (number * 37 % 90).to_float(),
        y: 10.0 + (number * 53 % 80).to_float() + number * 0.01,
        vx: (number % 7 - 3) * 2.0,
        vy: 0.0,
        radius: 1.5 + (number % 4) * 0.5,
        bounces: 0,
    }
}

fn advance() {
    this.vy -= global::GRAVITY * global::TIME_STEP;
    this.x += this.vx * global::TIME_STEP;
    this.y += this.vy * global::TIME_STEP;
    if this.y < this.radius && this.vy < 0.0 {
        this.vy *= -0.9;
        this.bounces += 1;
    }
    if (this.x < this.radius && this.vx < 0.0) || (this.x > global::WIDTH - this.radius && this.vx > 0.0) {
        this.vx = -this.vx;
    }
}

fn energy() {
    0.5 * (this.vx * this.vx + this.vy * this.vy) + global::GRAVITY * this.y
}

let balls = [];
for number in 0..60 { balls.push(make_ball(number)); }

let contacts = 0;
for frame in 1..=1500 {
    for i in 0..balls.len() { balls[i].advance(); }

    for i in 0..balls.len() {
        for j in i + 1..balls.len() {
            let dx = balls[j].x - balls[i].x;
            let dy = balls[j].y - balls[i].y;
            let reach = balls[i].radius + balls[j].radius;
            if dx * dx + dy * dy >= reach * reach { continue; }
            let distance = sqrt(dx * dx + dy * dy);
            let push = (reach - distance) * 2.0 / distance;
            balls[i].vx -= dx * push;
            balls[i].vy -= dy * push;
            balls[j].vx += dx * push;
            balls[j].vy += dy * push;
            contacts += 1;
        }
    }

    if frame % 250 == 0 {
        let total = balls.reduce(|sum, ball| sum + ball.energy(), 0.0);
        let bounces = balls.reduce(|sum, ball| sum + ball.bounces, 0);
        print(`frame ${frame}: energy ${total.round()}, ${bounces} bounces, ${contacts} contacts`);
    }
}
