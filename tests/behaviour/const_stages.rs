//! Stage 2 of a `const fn` is `const` where it surely can be, and compiles all the same where it cannot.

use staged::{staged, Next};

const fn twice(n: u32) -> u32 {
    n * 2
}

#[test]
fn arithmetic_on_primitives_runs_in_a_constant() {
    #[staged(infer)]
    const fn high_bits(count: u32, word: Next<u32>) -> Next<u32> {
        if count == 0 {
            return 0;
        }
        word.rotate_left(count) & !(u32::MAX << count)
    }
    const TOP: u32 = high_bits::stage1(8).stage2(0xAB00_0000);
    assert_eq!((TOP, high_bits::stage1(0).stage2(7)), (0xAB, 0));
}

#[test]
fn loops_slices_and_callees_of_the_block_do_too() {
    #[staged]
    mod block {
        use staged::Next;

        pub const fn power(mut exp: u32, digits: Next<&[u8]>) -> Next<u64> {
            let base = last(digits);
            let mut product: Next<u64> = next!(1);
            while exp > 0 {
                next!(prev!(product) *= prev!(base));
                exp -= 1;
            }
            product
        }

        const fn last(digits: Next<&[u8]>) -> Next<u64> {
            next!(if prev!(digits).is_empty() { 0 } else { prev!(digits)[prev!(digits).len() - 1] as u64 })
        }

        pub const fn past_square(limit: u32, x: Next<u32>) -> Next<u32> {
            let mut n: u32 = 0;
            loop {
                if n * n > limit {
                    break next!(prev!(x) + hold!(n));
                }
                n += 1;
            }
        }
    }
    const RESULTS: (u64, u32) = (block::power::stage1(3).stage2(&[9, 2]), block::past_square::stage1(10).stage2(1));
    assert_eq!(RESULTS, (8, 5));
}

#[test]
fn with_unsplit_any_const_code_does() {
    #[staged(unsplit)]
    const fn shifted(by: u32, x: Next<u32>) -> Next<u32> {
        next!(twice(prev!(x)) + hold!(by))
    }
    const SHIFTED: u32 = shifted::stage1(1).stage2(3);
    assert_eq!(SHIFTED, shifted(1, 3));
}

#[test]
fn other_code_leaves_only_stage_1_const() {
    #[staged]
    const fn label(n: u8, text: Next<String>) -> Next<String> {
        next!(format!("{}{}", prev!(text), hold!(n)))
    }
    #[staged]
    const fn scaled(by: u8, x: Next<&u8>) -> Next<u8> {
        next!(prev!(x) * hold!(by))
    }
    const LABEL: label = label::stage1(7);
    const SCALED: scaled = scaled::stage1(3);
    assert_eq!((LABEL.stage2("no. ".into()), SCALED.stage2(&2)), ("no. 7".into(), 6));
}
