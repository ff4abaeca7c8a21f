//! `math.random`: xoshiro256**, seeded and scaled so that a seed gives the numbers it does in Lua.

use crate::arguments::Arguments;
use koinec_runtime::realm::Realm;
use koinec_runtime::{Call, Outcome, Returned};
use std::time::UNIX_EPOCH;

#[inline]
fn next_bits() -> u64 {
    let state = &Realm::current().random;
    let [a, b, c, d] = state.get();
    state.set([a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)]);
    b.wrapping_mul(5).rotate_left(7).wrapping_mul(9)
}

fn seed(parts: [i64; 2]) -> [i64; 2] {
    Realm::current().random.set([parts[0] as u64, 0xff, parts[1] as u64, 0]);
    // The first outputs of so sparse a state are poor.
    (0..16).for_each(|_| _ = next_bits());
    parts
}

pub fn seed_unpredictably() -> [i64; 2] {
    let now = UNIX_EPOCH.elapsed().unwrap_or_default();
    seed([now.as_nanos() as i64, Realm::current().random.as_ptr().addr() as i64])
}

pub fn randomseed(call: &Call) -> Outcome {
    let parts = match call.args {
        [] => seed_unpredictably(),
        _ => seed([call.integer(0)?, call.optional_integer(1, 0)?]),
    };
    Ok(Returned::many(&parts.map(Into::into)))
}

pub fn random(call: &Call) -> Outcome {
    let mut bits = next_bits();
    let (low, high) = match call.args.len() {
        0 => return Ok(((bits >> 11) as f64 / (1u64 << 53) as f64).into()),
        1 => match call.integer(0)? {
            0 => return Ok((bits as i64).into()),
            high => (1, high),
        },
        2 => (call.integer(0)?, call.integer(1)?),
        _ => return Err(call.error("wrong number of arguments")),
    };
    if low > high {
        return Err(call.argument_error(0, "interval is empty"));
    }
    let span = high.abs_diff(low);
    let mask = u64::MAX.unbounded_shr(span.leading_zeros());
    while bits & mask > span {
        bits = next_bits();
    }
    Ok(low.wrapping_add_unsigned(bits & mask).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_gives_the_numbers_that_lua_gives() {
        seed([42, 0]);
        assert_eq!(
            [next_bits() as i64, next_bits() as i64],
            [-1276290044721465627, 8333941968102511665]
        );
    }
}
