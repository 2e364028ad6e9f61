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
