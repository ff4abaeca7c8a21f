//! A game loop in Rust, whose creatures follow behaviours written in Lua.

use koinec_script::{Function, HostType, Members, Object, Result, script};
use std::collections::HashMap;

const CORRIDOR: i32 = 24;

struct Creature {
    symbol: char,
    position: i32,
    health: i32,
}

/// Scripts can look at a creature, but move it only a step at a time.
impl HostType for Creature {
    const NAME: &str = "Creature";

    fn describe(members: &mut Members<Self>) {
        members
            .getter("position", |creature: &Creature| creature.position)
            .field("health", |creature| &mut creature.health)
            .method("step", |creature: &mut Creature, direction: i32| {
                creature.position = (creature.position + direction.signum()).clamp(0, CORRIDOR - 1);
            });
    }
}

fn main() -> Result<()> {
    let behaviours: HashMap<String, Function> = script!(<lua> file "scripts/behaviours.lua")?;
    let spawn = |symbol, position, health| Object::new(Creature { symbol, position, health });
    let creatures = [spawn('h', 12, 3), spawn('W', 0, 9), spawn('G', 16, 9)];
    let [hare, wolf, guard] = &creatures;

    // Each call gives the function that plays one turn, and remembers where it stopped.
    let turns: [Function; 3] = [
        behaviours["graze"].call((hare, wolf))?,
        behaviours["hunt"].call((wolf, hare))?,
        behaviours["patrol"].call((guard, [16, 19]))?,
    ];
    while hare.borrow().health > 0 {
        let mut events = Vec::new();
        for turn in &turns {
            events.extend(turn.call::<Option<String>>(())?);
        }
        println!("{}", format!("{} {}", draw(&creatures), events.join(", ")).trim_end());
    }
    Ok(())
}

fn draw(creatures: &[Object<Creature>]) -> String {
    let symbol_at = |position| {
        let mut present = creatures.iter().map(Object::borrow).filter(|it| it.position == position);
        present.next().map_or('.', |creature| creature.symbol)
    };
    (0..CORRIDOR).map(symbol_at).collect()
}
