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

#[staged(late(x))]
fn scaled(by: &str, x: i64) -> Result<staged::Next<i64>, std::num::ParseIntError> {
    let by: i64 = by.parse()?;
    Ok(next!(hold!(by) * (prev!(x) + 1)))
}

#[test]
fn next_and_the_markers_are_erased() {
    assert_eq!(scaled("3", 1), Ok(6));
    assert_eq!(scaled::stage1("3").unwrap().stage2(1), 6);
    assert!(scaled::stage1("three").is_err());
}

#[staged(late(x))]
const fn shifted(by: u32, x: u32) -> u32 {
    x << by
}

#[test]
fn a_const_function_stays_const() {
    const EIGHT: u32 = shifted(3, 1);
    const BY_THREE: ShiftedBoundary = shifted::stage1(3);
    assert_eq!(BY_THREE.stage2(1), EIGHT);
}

#[staged(late(x))]
#[export_name = "staged_tests_late_offset"]
extern "C" fn offset(by: u32, x: u32) -> u32 {
    x + by
}

#[test]
fn the_abi_and_other_attributes_belong_to_the_plain_function() {
    let pointer: extern "C" fn(u32, u32) -> u32 = offset;
    assert_eq!(pointer(1, 2), offset::stage1(1).stage2(2));
}

#[staged(late(x, y))]
fn distance((a, b): (i32, i32), _: u8, (x, y): (i32, i32)) -> i32 {
    (x - a).abs() + (y - b).abs()
}

#[test]
fn a_pattern_is_named_by_its_variables() {
    assert_eq!(distance::stage1((1, 1), 0).stage2((4, 5)), distance((1, 1), 0, (4, 5)));
}

#[staged(late(out))]
fn repeat(word: &str, times: usize, out: &mut String) {
    for _ in 0..times {
        out.push_str(word);
    }
}

#[test]
fn a_function_may_have_no_result() {
    let mut out = String::new();
    repeat::try_stage1("ab", 2).unwrap().stage2(&mut out);
    assert_eq!(out, "abab");
}

#[staged(late(x))]
fn doubled(by: u8, x: u8) -> u8 {
    struct Twice(u8);
    impl Twice {
        fn get(&self) -> u8 {
            self.0 * 2
        }
    }
    Twice(x).get() + by
}

#[test]
fn a_body_may_implement_its_own_types() {
    assert_eq!(doubled::stage1(1).stage2(3), 7);
}

#[staged]
mod block {
    #[staged(late(x), unsplit, infer)]
    pub fn add(n: u8, x: u8) -> u8 {
        x + n
    }

    pub fn add_two(x: u8) -> u8 {
        add(2, x)
    }

    #[staged(late(x))]
    fn never_used(n: u8, x: u8) -> u8 {
        x * n
    }
}

#[test]
fn a_plain_function_of_the_block_calls_it_as_before() {
    assert_eq!(block::add_two(1), block::add::stage1(2).stage2(1));
}
