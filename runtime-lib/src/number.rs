//! Arithmetic that Rust's operators do not give directly.

/// 2^63, the first float past the integers.
const INT_END: f64 = 9_223_372_036_854_775_808.0;

/// The integer that equals `number`, if there is one.
#[inline(always)]
#[allow(unsafe_code)]
pub fn exact_int(number: f64) -> Option<i64> {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE2. Out of range this gives the least integer, which is exact
    // only for itself.
    let int = Some(unsafe {
        use std::arch::x86_64::{_mm_cvttsd_si64, _mm_set_sd};
        _mm_cvttsd_si64(_mm_set_sd(number))
    });
    #[cfg(not(target_arch = "x86_64"))]
    let int = truncate(number);
    int.filter(|&int| int as f64 == number)
}

/// Rounds towards zero, if the result is in range.
#[inline(always)]
#[allow(unsafe_code)]
fn truncate(number: f64) -> Option<i64> {
    if (-INT_END..INT_END).contains(&number) {
        // SAFETY: the number is in range. A saturating cast would test that a second time.
        Some(unsafe { number.to_int_unchecked() })
    } else {
        None
    }
}

/// Rounds down, if the result is in range. Baseline x86-64 has no instruction for `f64::floor`.
#[inline(always)]
pub fn floor_to_int(number: f64) -> Option<i64> {
    truncate(number).map(|int| int - i64::from(int as f64 > number))
}

#[inline(always)]
pub fn ceil_to_int(number: f64) -> Option<i64> {
    truncate(number).map(|int| int + i64::from((int as f64) < number))
}

/// Division that rounds down. The divisor must not be zero.
#[inline(always)]
pub fn floor_div(left: i64, right: i64) -> i64 {
    if right > 0 {
        // Complementing a negative dividend makes truncation round down, without a remainder.
        let sign = left >> 63;
        return ((left ^ sign) as u64 / right as u64) as i64 ^ sign;
    }
    let quotient = left.checked_div(right).unwrap_or(left);
    quotient - i64::from(left > 0 && quotient.wrapping_mul(right) != left)
}

/// The remainder with the sign of the divisor, which must not be zero.
#[inline(always)]
pub fn floor_mod(left: i64, right: i64) -> i64 {
    if right > 0 {
        let remainder = left % right;
        return remainder + (right & (remainder >> 63));
    }
    let remainder = left.checked_rem(right).unwrap_or(0);
    if remainder > 0 { remainder + right } else { remainder }
}

#[inline]
pub fn float_floor_div(left: f64, right: f64) -> f64 {
    let quotient = left / right;
    floor_to_int(quotient).map_or(quotient, |int| (int as f64).copysign(quotient))
}

/// The remainder with the sign of the dividend.
#[inline(always)]
pub fn float_remainder(left: f64, right: f64) -> f64 {
    // The exact remainder of floats is slow, and scripts mostly take it of whole numbers.
    match (exact_int(left), exact_int(right)) {
        (Some(dividend @ 1..), Some(divisor @ 1..)) => {
            (dividend as u64 % divisor as u64) as i64 as f64
        }
        _ if left == 0.0 && right.abs() > 0.0 => left,
        _ => left % right,
    }
}

#[inline(always)]
pub fn float_mod(left: f64, right: f64) -> f64 {
    let remainder = float_remainder(left, right);
    let signs_differ = if remainder > 0.0 { right < 0.0 } else { remainder < 0.0 && right > 0.0 };
    if signs_differ { remainder + right } else { remainder }
}

#[inline(always)]
pub fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { exact_power(base, exponent) }
}

/// Out of line, so that a constant operand is not rewritten into something that rounds otherwise.
#[inline(never)]
fn exact_power(base: f64, exponent: f64) -> f64 {
    std::hint::black_box(base).powf(exponent)
}

/// The float nearest to `mantissa` times 2 to the `exponent`, with ties to even.
pub fn compose_float(mantissa: u64, exponent: i64) -> f64 {
    let Some(top_bit) = mantissa.checked_ilog2() else { return 0.0 };
    // The exponent of the last bit that a float of this size keeps.
    let unit = (exponent + i64::from(top_bit) - 52).max(-1074);
    let kept = match unit - exponent {
        _ if unit > 971 => return f64::INFINITY,
        65.. => 0,
        dropped @ 1.. => {
            let wide = u128::from(mantissa);
            ((wide + (1 << (dropped - 1)) - 1 + (wide >> dropped & 1)) >> dropped) as u64
        }
        dropped => mantissa << -dropped,
    };
    // The leading bit carries into the exponent field.
    f64::from_bits((((unit + 1074) as u64) << 52) + kept)
}

/// A logical shift. A negative count shifts the other way.
#[inline(always)]
pub fn shift_left(bits: i64, count: i64) -> i64 {
    match count {
        0..64 => bits << count,
        -63..0 => (bits as u64 >> -count) as i64,
        _ => 0,
    }
}

#[inline(always)]
pub fn shift_right(bits: i64, count: i64) -> i64 {
    shift_left(bits, count.wrapping_neg())
}

/// Whether a float holds the integer exactly.
#[inline(always)]
pub fn fits_float(int: i64) -> bool {
    (int as u64).wrapping_add(1 << 53) <= 1 << 54
}

#[inline(always)]
pub fn int_lt_float(left: i64, right: f64) -> bool {
    if fits_float(left) {
        (left as f64) < right
    } else {
        ceil_to_int(right).map_or(right > 0.0, |int| left < int)
    }
}

#[inline(always)]
pub fn int_le_float(left: i64, right: f64) -> bool {
    if fits_float(left) {
        left as f64 <= right
    } else {
        floor_to_int(right).map_or(right > 0.0, |int| left <= int)
    }
}

#[inline(always)]
pub fn float_lt_int(left: f64, right: i64) -> bool {
    if fits_float(right) {
        left < right as f64
    } else {
        floor_to_int(left).map_or(left < 0.0, |int| int < right)
    }
}

#[inline(always)]
pub fn float_le_int(left: f64, right: i64) -> bool {
    if fits_float(right) {
        left <= right as f64
    } else {
        ceil_to_int(left).map_or(left < 0.0, |int| int <= right)
    }
}

#[inline(always)]
pub fn int_eq_float(left: i64, right: f64) -> bool {
    if fits_float(left) { left as f64 == right } else { exact_int(right) == Some(left) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn division_rounds_down_for_every_sign() {
        let edges = [i64::MIN, i64::MIN + 1, -7, -6, -2, -1, 0, 1, 2, 6, 7, i64::MAX];
        for left in edges {
            for right in edges.into_iter().filter(|&right| right != 0) {
                let (wide_left, wide_right) = (i128::from(left), i128::from(right));
                let quotient = (wide_left * wide_right.signum()).div_euclid(wide_right.abs());
                assert_eq!(floor_div(left, right), quotient as i64, "{left} // {right}");
                assert_eq!(i128::from(floor_mod(left, right)), wide_left - quotient * wide_right);
            }
        }
    }

    #[test]
    fn mixed_comparisons_are_exact() {
        assert!(int_lt_float(i64::MAX, INT_END));
        assert!(!int_eq_float(i64::MAX, INT_END));
        assert!(float_lt_int(2f64.powi(53), (1 << 53) + 1));
        assert!(float_le_int(-INT_END, i64::MIN));
        assert!(!int_le_float(i64::MAX, f64::NAN));
    }
}
