//! The smallest use of `#[staged]`: raise many bases to one exponent.
//!
//! Stage 1 takes the exponent apart. What it leaves for stage 2 is a chain of "square" and
//! "multiply" steps.

use staged::{staged, Next};

/// `base` to the power `exp`, by repeated squaring.
#[staged(unsplit)]
fn power(base: Next<i64>, exp: u32) -> Next<i64> {
    if exp == 0 {
        next!(1)
    } else if exp % 2 == 0 {
        power(next!(prev!(base) * prev!(base)), exp / 2)
    } else {
        next!(prev!(base) * prev!(power(base, exp - 1)))
    }
}

fn main() {
    let tenth: PowerBoundary = power::stage1(10);
    println!("the boundary for exponent 10: {tenth:?}");
    for base in 1..=3 {
        println!("{base}^10 = {}", tenth.stage2(base));
    }

    let cube = power::specialize(3);
    println!("cubes: {:?}", [1, 2, 3, 4].map(cube));
    println!("unsplit, 3^5 = {}", power(3, 5));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn split_and_unsplit_agree_with_pow() {
        for exp in 0..20 {
            let boundary = power::stage1(exp);
            for base in -5..=5_i64 {
                assert_eq!(boundary.stage2(base), base.pow(exp));
                assert_eq!(power(base, exp), base.pow(exp));
            }
        }
    }

    #[test]
    fn the_largest_exponent_is_no_trouble() {
        assert_eq!(power::specialize(u32::MAX)(-1), -1);
    }
}
