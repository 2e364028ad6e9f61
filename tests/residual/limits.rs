//! Large boundaries, and what `residual` refuses.

use crate::batch::Batch;
use crate::reading::power;
use crate::recursion::{machine, Op};
use crate::world::Shape;
use staged::{staged, Lift, Next};

/// Each node calls the next, and not as its last act.
#[staged(residual, memo)]
fn chain(length: u64, x: Next<u64>) -> Next<u64> {
    if length == 0 {
        x
    } else {
        next!((prev!(chain(length - 1, x)) * 3 + hold!(length)) % 1009)
    }
}

#[staged(residual)]
fn total(terms: &[u64], x: Next<u64>) -> Next<u64> {
    terms.iter().fold(x, |sum, &term| next!(prev!(sum) + hold!(term)))
}

#[staged(residual)]
fn framed(shape: Shape<u8>) -> Next<usize> {
    next!(format!("{:?}", hold!(shape)).len())
}

fn frames(depth: usize) -> Shape<u8> {
    (0..depth).fold(Shape::Empty, |inside, _| Shape::Framed(Box::new(inside)))
}

/// One loop of so many steps, with a branch in each tenth.
fn long_loop(steps: usize) -> Vec<Op> {
    let step = |at: usize| if at % 10 == 5 { Op::Skip(1, at + 2) } else { Op::Add(2, 1) };
    let body = (1..steps).map(step);
    [Op::Skip(0, steps + 2)].into_iter().chain(body).chain([Op::Add(0, -1), Op::Jump(0), Op::Halt]).collect()
}

#[test]
fn deep_boundaries_overflow_no_stack() {
    let mut batch = Batch::default();
    agree!(batch, chain::stage1(2_000), (1));
    agree!(batch, machine::stage1(&long_loop(1_000), 0), (&mut [3, 0, 0]), (&mut [3, 1, 0]));
    agree!(batch, framed::stage1(frames(64)), ());
    let named = |inside, _| Shape::Named { r#type: String::new(), parts: vec![inside] };
    agree!(batch, framed::stage1((0..63).fold(Shape::Empty, named)), ());
    batch.check("deep");
}

#[test]
fn the_size_is_linear_in_the_boundary() {
    let sizes = [500, 2_000].map(|length| chain::stage1(length).residual("chain").len());
    assert!(sizes[1] < sizes[0] * 5, "{sizes:?}");
}

#[test]
#[should_panic(expected = "more than 10000 calls and loop iterations")]
fn too_many_nodes_are_refused() {
    chain::stage1(100_000).residual("chain");
}

#[test]
#[should_panic(expected = "more than 10000 calls and loop iterations")]
fn too_many_iterations_are_refused() {
    total::stage1(&vec![1; 100_000]).residual("total");
}

#[test]
#[should_panic(expected = "nested more than 128 brackets deep")]
fn too_deep_a_held_value_is_refused() {
    framed::stage1(frames(1_000)).residual("framed");
}

#[test]
#[should_panic(expected = "\"two words\" is not an identifier")]
fn a_bad_name_is_refused() {
    power::stage1(1).residual("two words");
}

#[test]
#[should_panic(expected = "must return a Rust expression, but it returned `1 +`")]
fn a_faulty_lift_is_named() {
    struct Faulty;
    impl Lift for Faulty {
        fn lift(&self) -> String {
            "1 +".to_owned()
        }
    }
    #[staged(residual)]
    fn size(value: Faulty) -> Next<usize> {
        next!(size_of_val(&hold!(value)))
    }
    size::stage1(Faulty).residual("size");
}
