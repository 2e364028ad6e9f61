//! The function under `late` is still there for its callers.

use staged::staged;

#[staged(late(x))]
fn power(n: u32, x: i64) -> i64 {
    if n == 0 {
        1
    } else {
        x * power(n - 1, x)
    }
}

#[test]
fn the_function_and_its_stages_agree() {
    assert_eq!((power(3, 2), power::stage1(3).stage2(2)), (8, 8));
}
