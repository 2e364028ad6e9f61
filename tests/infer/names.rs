//! A name is no proof: methods with std's names, aliases of cells, and imports that hide a staged function.

use staged::{staged, Next};
use std::sync::{Arc, Mutex};

#[derive(Clone)]
struct Tape(u32);

impl Tape {
    fn len(&mut self) -> u32 {
        self.0 += 1;
        self.0
    }

    fn evens(&self) -> Evens {
        Evens(self.0)
    }
}

trait Tick {
    fn tick(&mut self) -> u32;
}

impl Tick for u32 {
    fn tick(&mut self) -> u32 {
        *self += 2;
        *self
    }
}

#[staged(infer, unsplit)]
fn ticking(start: u32, rounds: Next<u32>) -> Next<u32> {
    let (mut number, mut sum) = (start, 0);
    let mut tape: Tape = Tape(start);
    for _ in 0..rounds {
        sum += number.tick() * 10 + tape.len();
    }
    sum
}

#[test]
fn a_method_that_takes_mut_self_is_a_change_whatever_its_name() {
    assert_agrees!(ticking, [(1)], [(0), (3)]);
}

struct Evens(u32);

impl Evens {
    fn iter(&self) -> Evens {
        Evens(self.0)
    }

    fn any(self, test: impl Fn(u32) -> bool) -> bool {
        (0..self.0).step_by(2).any(test)
    }
}

impl Iterator for Evens {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        self.0 = self.0.checked_sub(1)?;
        Some(self.0)
    }
}

#[staged(infer, unsplit)]
fn has_even(tape: &Tape, x: Next<u32>) -> Next<bool> {
    tape.evens().iter().any(|even| even.pow(2) == x)
}

#[test]
fn a_method_of_ones_own_is_not_replaced_by_a_loop() {
    assert_agrees!(has_even, [(&Tape(5))], [(4), (9)]);
}

type Tally = Arc<Mutex<u32>>;

#[staged(infer)]
fn bumped(tally: &Tally, x: Next<u32>) -> Next<u32> {
    *tally.lock().unwrap() += 1;
    x + *tally.lock().unwrap()
}

#[test]
fn a_lock_behind_an_alias_is_taken_on_each_run() {
    let tally = Tally::default();
    let boundary = bumped::stage1(&tally);
    assert_eq!([boundary.stage2(10), boundary.stage2(10)], [11, 12]);
}

mod elsewhere {
    pub fn scale(by: i32, x: i32) -> i32 {
        by - x
    }
}

#[staged(infer, unsplit)]
mod block {
    use staged::Next;

    pub fn scale(by: i32, x: Next<i32>) -> Next<i32> {
        by * x
    }

    pub fn both(by: i32, x: Next<i32>) -> Next<(i32, i32)> {
        let imported = {
            use super::elsewhere::scale;
            scale(by, x)
        };
        (imported, scale(by, x))
    }
}

#[test]
fn an_import_in_the_body_hides_a_staged_function() {
    assert_eq!(block::both::stage1(5).stage2(2), (3, 10));
}

mod unrelated_namesakes {
    use staged::{staged, Next};

    #[allow(dead_code)]
    mod elsewhere {
        pub type Level = std::sync::Mutex<u32>;

        pub trait Queue {
            fn is_empty(&mut self) -> bool;
        }
    }

    struct Cell(u32);
    type Line = Vec<Cell>;
    struct Level(u32);

    impl Level {
        fn height(&self) -> u32 {
            self.0
        }
    }

    #[staged(infer)]
    fn corner(line: &Line, level: &Level, x: Next<u32>) -> Option<(u32, Next<u32>)> {
        let (first, height): (u32, u32) = (line.first()?.0, level.height());
        Some((height, first + x))
    }

    #[test]
    fn a_type_is_a_cell_only_if_its_name_resolves_to_one() {
        let (height, boundary) = corner::stage1(&vec![Cell(1)], &Level(2)).unwrap();
        assert_eq!((height, boundary.stage2(5)), (2, 6));
    }

    #[staged(infer)]
    fn grown(list: &mut Vec<u32>, x: Next<u32>) -> Next<bool> {
        list.push(1);
        if x > 1 {
            list.is_empty()
        } else {
            true
        }
    }

    #[test]
    fn a_trait_that_no_type_of_stds_implements_leaves_stds_methods_alone() {
        assert!(!grown::stage1(&mut Vec::new()).stage2(5));
    }
}

mod distant_globs {
    use staged::{staged, Next};

    mod outer {
        mod inner {
            pub fn descend(_: u32, x: u32) -> u32 {
                x + 100
            }
        }
        pub use self::inner::*;
    }
    use outer as renamed;

    #[staged(infer)]
    fn descend(n: u32, x: Next<u32>) -> Next<u32> {
        if n == 0 {
            return x;
        }
        use renamed::*;
        descend(n - 1, x)
    }

    #[test]
    fn a_glob_hides_a_staged_function_through_renames_and_re_exports() {
        assert_eq!(descend::stage1(2).stage2(1), 101);
    }
}
