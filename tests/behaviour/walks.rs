//! The faster ways to walk nodes mean the same as the plain one: leaves at their call, shared links, runs of successors.

use crate::events::{events, Probe};
use staged::{staged, Next};
use std::ops::Add;
use std::sync::atomic::{AtomicU32, Ordering};

#[test]
fn leaves_and_other_nodes_share_the_statics_of_the_body() {
    #[staged]
    fn number(depth: u32) -> Next<u32> {
        let own: Next<u32> = next!({
            static CALLS: AtomicU32 = AtomicU32::new(0);
            CALLS.fetch_add(1, Ordering::Relaxed)
        });
        if depth == 0 {
            return own;
        }
        next!(prev!(own) + prev!(number(depth - 1)) + prev!(number(depth - 1)))
    }
    assert_eq!(number::stage1(2).stage2(), (0..7).sum::<u32>());
}

#[test]
fn a_tail_call_to_a_leaf_keeps_the_order_of_drops() {
    #[staged(unsplit)]
    fn pass(depth: u32, probe: Next<Probe>, _spare: Next<Option<Probe>>) -> Next<bool> {
        if depth == 0 {
            next!(prev!(probe).name() == "left")
        } else {
            next!(
                prev!(pass(depth - 1, next!(Probe("left")), next!(Some(Probe("spare")))))
                    && prev!(pass(depth - 1, probe, _spare))
            )
        }
    }
    let plain = (pass(2, Probe("outer"), Some(Probe("last"))), events());
    assert_eq!((pass::stage1(2).stage2(Probe("outer"), Some(Probe("last"))), events()), plain);
}

#[test]
fn a_branching_method_may_be_generic_and_return_a_borrow() {
    enum Tree {
        Leaf(usize),
        Fork(Vec<Tree>),
    }

    #[staged]
    impl Tree {
        fn sum<T: Copy + Default + Add<Output = T>>(&self, values: Next<&[T]>) -> Next<T> {
            match self {
                Tree::Leaf(index) => next!(prev!(values)[hold!(*index: usize)]),
                Tree::Fork(children) => {
                    let mut total: Next<T> = next!(T::default());
                    for child in children {
                        total = next!(prev!(total) + prev!(Tree::sum::<T>(child, values)));
                    }
                    total
                }
            }
        }

        fn longest<'a>(&self, words: Next<&[&'a str]>) -> Next<&'a str> {
            match self {
                Tree::Leaf(index) => next!(prev!(words)[hold!(*index: usize)]),
                Tree::Fork(children) => next!(match prev!(Tree::longest(&children[0], words)) {
                    "" => prev!(Tree::longest(&children[1], words)),
                    found => found,
                }),
            }
        }
    }
    let tree = Tree::Fork(vec![Tree::Leaf(0), Tree::Fork(vec![Tree::Leaf(2), Tree::Leaf(2)])]);
    assert_eq!(tree.sum_stage1::<i32>().stage2(&[1, 10, 100]), 201);
    assert_eq!(tree.longest_stage1().stage2(&["", "a", "b"]), "b");
}

#[derive(Clone, Copy)]
enum Op {
    Add(i64),
    Halve,
    JumpIfAbove(i64, u8),
    /// Goes to the target whose place is the value's remainder, or on.
    Switch(&'static [u8]),
    Stop,
}

#[staged(memo, unsplit, serde)]
fn run(code: &[Op], pc: usize, mut x: Next<i64>) -> Next<i64> {
    match code[pc] {
        Op::Add(amount) => next!(prev!(x) += hold!(amount: i64)),
        Op::Halve => next!(prev!(x) /= 2),
        Op::JumpIfAbove(bound, target) => next!(if prev!(x) > hold!(bound: i64) {
            return prev!(run(code, usize::from(target), x));
        }),
        Op::Switch(targets) => {
            for (place, target) in (0_i64..).zip(targets) {
                next!(if prev!(x) % 4 == hold!(place: i64) {
                    return prev!(run(code, usize::from(*target), x));
                });
            }
        }
        Op::Stop => return x,
    }
    run(code, pc + 1, x)
}

/// Its jumps reach the middle of a run before its start, and two runs are found in turns.
const CODE: [Op; 11] = [
    Op::JumpIfAbove(50, 7),
    Op::Switch(&[8, 5, 4]),
    Op::Add(1000),
    Op::Stop,
    Op::Add(7),
    Op::Add(30),
    Op::Halve,
    Op::Add(-3),
    Op::Halve,
    Op::JumpIfAbove(5, 6),
    Op::Stop,
];

#[test]
fn links_in_branches_and_loops_survive_the_laying_out_of_runs() {
    for start in 0..CODE.len() {
        let graph = run::stage1(&CODE, start);
        for x in 0..200 {
            assert_eq!(graph.stage2(x), run(&CODE, start, x), "{x} from {start}");
        }
    }
}

#[test]
fn a_loaded_graph_is_laid_out_like_the_one_that_was_saved() {
    for start in 0..CODE.len() {
        let graph = run::stage1(&CODE, start);
        assert_eq!(serde_json::from_str::<RunBoundary>(&serde_json::to_string(&graph).unwrap()).unwrap(), graph);
    }
}

#[test]
fn the_link_after_a_match_takes_no_room_of_its_own() {
    #[staged(memo, serde)]
    fn straight(code: &[Op], pc: usize, mut x: Next<i64>) -> Next<i64> {
        match code[pc] {
            Op::Add(amount) => next!(prev!(x) += hold!(amount: i64)),
            Op::Halve => next!(prev!(x) /= 2),
            Op::Stop => return x,
            _ => {}
        }
        straight(code, pc + 1, x)
    }
    let mut kept = None;
    let bytes = allocation_counter::measure(|| kept = Some(straight::stage1(&CODE, 4))).bytes_current;
    assert_eq!(bytes, 7 * size_of::<(i64, u32)>() as i64);
    let loaded: StraightBoundary = serde_json::from_str(&serde_json::to_string(&kept.unwrap()).unwrap()).unwrap();
    assert_eq!(loaded.stage2(101), ((101 + 7 + 30) / 2 - 3) / 2);
}

#[test]
fn a_call_that_stays_at_its_node_recurses_while_a_destructor_is_pending() {
    #[staged(memo, unsplit)]
    fn skip(word: &[u8], text: Next<&[u8]>) -> Next<usize> {
        let Some(&letter) = word.first() else { return next!(prev!(text).len()) };
        let _guard = next!(Probe(if prev!(text).len() % 2 == 0 { "even" } else { "odd" }));
        next!(match prev!(text) {
            [] => 0,
            [byte, rest @ ..] if *byte == hold!(letter: u8) => prev!(skip(&word[1..], next!(rest))),
            [_, rest @ ..] => prev!(skip(word, next!(rest))),
        })
    }
    let plain = (skip(b"ab", b"..a.b..."), events());
    assert_eq!((skip::stage1(b"ab").stage2(b"..a.b..."), events()), plain);
    assert_eq!(plain.0, 3);
}

#[test]
fn a_call_that_adds_one_keeps_no_link() {
    #[staged(memo)]
    fn starts_with(prefix: &[u8], at: usize, text: Next<&[u8]>) -> Next<bool> {
        let Some(&letter) = prefix.get(at) else { return next!(true) };
        next!(match prev!(text) {
            [byte, rest @ ..] if *byte == hold!(letter: u8) => prev!(starts_with(prefix, at + 1, next!(rest))),
            _ => false,
        })
    }
    let mut kept = None;
    let bytes = allocation_counter::measure(|| kept = Some(starts_with::stage1(b"abc", 0))).bytes_current;
    assert_eq!(bytes, 4 * size_of::<Option<u8>>() as i64);
    assert_eq!([b"abcd", b"abdc"].map(|text| kept.as_ref().unwrap().stage2(text)), [true, false]);
}

#[test]
fn a_call_that_adds_one_recurses_while_a_destructor_is_pending() {
    #[staged(memo, unsplit)]
    fn sum(terms: &[u32], at: usize, total: Next<u32>) -> Next<u32> {
        let Some(&term) = terms.get(at) else { return total };
        let _guard = next!(Probe(if prev!(total) % 2 == 0 { "even" } else { "odd" }));
        sum(terms, at + 1, next!(prev!(total) + hold!(term: u32)))
    }
    let plain = (sum(&[1, 2, 3], 0, 0), events());
    assert_eq!((sum::stage1(&[1, 2, 3], 0).stage2(0), events()), plain);
    assert_eq!(plain.0, 6);
}

#[test]
fn two_nodes_may_count_up_to_the_same_one() {
    #[staged(memo, unsplit)]
    fn walk(at: usize, bonus: u32, path: Next<u32>) -> Next<u32> {
        if at == 3 {
            return next!(prev!(path) + hold!(bonus));
        }
        next!(if prev!(path) % 2 == 0 {
            prev!(walk(at + 1, 0, next!(prev!(path) / 2)))
        } else {
            prev!(walk(at + 1, bonus + 10, next!(prev!(path) / 2)))
        })
    }
    let graph = walk::stage1(0, 0);
    for path in 0..16 {
        assert_eq!(graph.stage2(path), walk(0, 0, path));
    }
}
