//! Trees, shared nodes and cycles.

use crate::batch::Batch;
use crate::reading::power;
use crate::world::{event, Guard};
use staged::{staged, Next};

#[staged(residual)]
pub fn select(list: Vec<i32>, k: Next<usize>) -> Next<Option<i32>> {
    match list.split_first() {
        None => next!(None),
        Some((&pivot, rest)) => {
            let (left, right): (Vec<i32>, Vec<i32>) = rest.iter().partition(|&&x| x < pivot);
            let n = left.len();
            next!({
                let n = hold!(n);
                match prev!(k).cmp(&n) {
                    std::cmp::Ordering::Less => prev!(select(left, k)),
                    std::cmp::Ordering::Equal => Some(hold!(pivot: i32)),
                    std::cmp::Ordering::Greater => prev!(select(right, next!(prev!(k) - n - 1))),
                }
            })
        }
    }
}

#[staged(residual, memo)]
fn fibonacci(n: u32, one: Next<u64>) -> Next<u64> {
    if n < 2 {
        one
    } else {
        next!(prev!(fibonacci(n - 1, one)) + prev!(fibonacci(n - 2, one)))
    }
}

/// Its cycles have several ways in.
#[staged(residual, memo)]
fn divides(n: u32, seen: u32, bits: Next<&[bool]>) -> Next<bool> {
    next!(match prev!(bits) {
        [] => hold!(seen == 0),
        [true, rest @ ..] => prev!(divides(n, (seen * 2 + 1) % n, next!(rest))),
        [false, rest @ ..] => prev!(divides(n, seen * 2 % n, next!(rest))),
    })
}

#[derive(Clone, Copy)]
pub enum Op {
    Add(usize, i64),
    Skip(usize, usize),
    Jump(usize),
    Halt,
}

#[staged(residual, memo)]
pub fn machine(program: &[Op], pc: usize, cells: Next<&mut [i64; 3]>) -> Next<i64> {
    match program[pc] {
        Op::Add(cell, amount) => next!(prev!(cells)[hold!(cell: usize)] += hold!(amount: i64)),
        Op::Skip(cell, to) => next!(if prev!(cells)[hold!(cell: usize)] == 0 {
            return prev!(machine(program, to, cells));
        }),
        Op::Jump(to) => return machine(program, to, cells),
        Op::Halt => return next!(prev!(cells)[2]),
    }
    machine(program, pc + 1, cells)
}

/// Adds 3 to the last cell for each unit in the first.
const NESTED_LOOPS: [Op; 9] = {
    use Op::{Add, Halt, Jump, Skip};
    [Skip(0, 8), Add(1, 3), Skip(1, 6), Add(2, 1), Add(1, -1), Jump(2), Add(0, -1), Jump(0), Halt]
};

#[staged(residual)]
fn countdown(step: u64, n: Next<u64>) -> Next<u64> {
    next!(if prev!(n) < hold!(step) { prev!(n) } else { prev!(countdown(step, next!(prev!(n) - hold!(step)))) })
}

/// Only rustc can tell that the first local has no destructor, and that the second has.
#[staged(residual)]
fn guarded(n: Next<i64>) -> Next<i64> {
    next!({
        let left = std::num::Wrapping(prev!(n) - 1);
        if left.0 > 2 {
            return prev!(guarded(next!(left.0)));
        }
        let guard = Guard(left.0);
        if guard.peek() > 0 {
            prev!(guarded(next!(left.0)))
        } else {
            event(0)
        }
    })
}

#[staged(residual, tail)]
fn dropped_first(depth: i64, x: Next<i64>) -> Next<i64> {
    let _guard = next!(Guard(event(hold!(depth))));
    if depth == 0 {
        x
    } else {
        dropped_first(depth - 1, x)
    }
}

#[staged(residual, memo)]
mod parity {
    use staged::Next;

    pub fn even(phase: u8, n: Next<u32>) -> Next<bool> {
        next!(match prev!(n) {
            0 => true,
            7 => !prev!(odd((phase + 1) % 3, next!(2), next!(false))),
            _ => prev!(odd((phase + 1) % 3, next!(prev!(n) - 1), next!(true))),
        })
    }

    fn odd(phase: u8, n: Next<u32>, flag: Next<bool>) -> Next<bool> {
        next!(if prev!(n) == 0 { prev!(flag) && hold!(phase == 0) } else { prev!(even(phase, next!(prev!(n) - 1))) })
    }
}

#[staged(residual, memo(limit = 3, generalize))]
fn climb(height: u64, limit: Next<u64>) -> Next<u64> {
    next!(if hold!(height) > prev!(limit) { hold!(height) } else { prev!(climb(height * 2, limit)) })
}

#[test]
fn trees_and_shared_nodes_do_what_stage_two_does() {
    let mut batch = Batch::default();
    agree!(batch, power::stage1(13), (3));
    agree!(batch, select::stage1((0..300).map(|n| n * 37 % 301).collect()), (0), (150), (299), (300));
    agree!(batch, fibonacci::stage1(12), (1));
    agree!(batch, dropped_first::stage1(3), (1));
    agree!(batch, climb::stage1(1), (1), (1000));
    batch.check("trees");
}

#[test]
fn cycles_of_tail_calls_take_no_stack() {
    let mut batch = Batch::default();
    agree!(batch, divides::stage1(7, 0), (&[true, true, true]), (&vec![true; 1_000_000]));
    agree!(batch, machine::stage1(&NESTED_LOOPS, 0), (&mut [0; 3]), (&mut [500_000, 0, 0]));
    agree!(batch, countdown::stage1(3), (3_000_002));
    agree!(batch, guarded::stage1(), (1_000_000));
    agree!(batch, parity::even::stage1(0), (1_000_000), (9), (1_000_001));
    batch.check("cycles");
}

#[test]
fn loops_with_one_way_in_have_no_dispatch() {
    let source = machine::stage1(&NESTED_LOOPS, 0).residual("triple");
    assert_eq!((source.matches("loop {").count(), source.matches("match").count()), (2, 0), "{source}");
}

#[test]
fn a_shared_node_is_written_once() {
    let source = fibonacci::stage1(80).residual("fibonacci");
    assert_eq!(source.matches(" + ").count(), 79, "{source}");
}
