use staged::{staged, Next};

#[staged]
mod math {
    use staged::Next;

    #[cfg_attr(feature = "serde", staged(serde))]
    #[cfg_attr(feature = "explain", staged(explain))]
    #[cfg_attr(feature = "residual", staged(residual))]
    pub fn power(base: Next<i64>, exp: u32) -> Next<i64> {
        if exp == 0 {
            next!(1)
        } else {
            next!(prev!(base) * prev!(power(base, exp - 1)))
        }
    }
}

#[staged]
fn cube_plus(offset: i64, x: Next<i64>) -> Next<i64> {
    next!(prev!(math::power(x, 3)) + hold!(offset))
}

fn main() {
    assert_eq!(cube_plus::stage1(1).stage2(2), 9);
    #[cfg(feature = "explain")]
    assert!(math::power::EXPLAIN.contains("stage2"));
    #[cfg(feature = "residual")]
    assert!(math::power::residual(&math::power::stage1(3), "cube").contains("fn cube"));
}
