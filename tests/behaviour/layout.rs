//! You pay only for what crosses: sizes, allocations and the traits of a boundary.

use allocation_counter::measure;
use staged::{staged, Next};
use std::cell::Cell;
use std::fmt::Debug;
use std::rc::Rc;

/// Whether a concrete type has a trait. The inherent constant wins where its bound holds.
macro_rules! implements {
    ($type:ty: $trait:path) => {{
        struct Subject<T>(std::marker::PhantomData<T>);
        #[allow(dead_code)]
        trait Otherwise {
            const ANSWER: bool = false;
        }
        impl<T> Otherwise for Subject<T> {}
        #[allow(dead_code)]
        impl<T: $trait> Subject<T> {
            const ANSWER: bool = true;
        }
        std::hint::black_box(<Subject<$type>>::ANSWER)
    }};
}

/// The value, and the heap bytes that it keeps.
fn retained<T>(build: impl FnOnce() -> T) -> (T, i64) {
    let mut value = None;
    let bytes = measure(|| value = Some(build())).bytes_current;
    (value.unwrap(), bytes)
}

#[staged]
fn dot(weights: &[f64], x: Next<&[f64]>) -> Next<f64> {
    let mut sum = next!(0.0);
    for (i, &weight) in weights.iter().enumerate() {
        if weight != 0.0 {
            next!(prev!(sum) += hold!(weight) * prev!(x)[hold!(i)]);
        }
    }
    sum
}

#[staged]
fn contains(sorted: &[u32], x: Next<u32>) -> Next<bool> {
    if sorted.is_empty() {
        return next!(false);
    }
    let middle = sorted.len() / 2;
    next!({
        let pivot = hold!(sorted[middle]);
        if prev!(x) < pivot {
            prev!(contains(&sorted[..middle], x))
        } else {
            prev!(x) == pivot || prev!(contains(&sorted[middle + 1..], x))
        }
    })
}

#[test]
fn ground_code_leaves_nothing_in_the_boundary() {
    #[staged]
    fn centre(samples: &[f64], x: Next<f64>) -> Next<f64> {
        let mut sum: f64 = 0.0;
        for sample in samples {
            if sample.is_nan() {
                continue;
            }
            sum += sample;
        }
        let mean: f64 = if samples.is_empty() { 0.0 } else { sum / samples.len() as f64 };
        next!(prev!(x) - hold!(mean))
    }
    assert_eq!(centre::stage1(&[1.0, 3.0]).stage2(5.0), 3.0);
    assert_eq!(size_of::<CentreBoundary>(), 8);
}

#[test]
fn a_boundary_that_holds_nothing_is_empty() {
    #[staged]
    fn double(x: Next<i32>) -> Next<i32> {
        next!(prev!(x) * 2)
    }
    #[staged]
    fn quadruple(x: Next<i32>) -> Next<i32> {
        double(double(x))
    }
    assert_eq!(quadruple::stage1().stage2(1), 4);
    assert_eq!(size_of::<QuadrupleBoundary>(), 0);
}

#[test]
fn a_stage_1_branch_is_a_sum_and_a_stage_2_branch_a_product() {
    #[staged]
    fn early(flag: bool, a: u64, b: u64) -> Next<u64> {
        if flag {
            next!(hold!(a))
        } else {
            next!(hold!(b) + 1)
        }
    }
    #[staged]
    fn late(flag: Next<bool>, a: u32, b: u32) -> Next<u32> {
        next!(if prev!(flag) { hold!(a) } else { hold!(b) })
    }
    assert_eq!(size_of::<EarlyBoundary>(), size_of::<Result<u64, u64>>());
    assert_eq!(size_of::<LateBoundary>(), size_of::<(u32, u32)>());
}

#[test]
fn nested_sums_share_one_tag() {
    #[staged]
    fn quadrant(a: bool, b: bool, n: u32) -> Next<u32> {
        if a {
            match b {
                true => next!(hold!(n)),
                false => next!(hold!(n) + 1),
            }
        } else if b {
            next!(hold!(n) + 2)
        } else {
            next!(hold!(n) + 3)
        }
    }
    assert_eq!(quadrant::stage1(false, true, 10).stage2(), 12);
    assert_eq!(size_of::<QuadrantBoundary>(), 8);
}

#[test]
fn a_run_of_early_returns_is_one_tag() {
    #[staged]
    fn sign(n: i32) -> Next<char> {
        if n < 0 {
            return next!('-');
        }
        if n > 0 {
            return next!('+');
        }
        next!('0')
    }
    assert_eq!(size_of::<SignBoundary>(), 1);
}

#[test]
fn a_failure_takes_no_room_in_the_boundary() {
    #[staged]
    fn shift(text: &str, x: Next<u32>) -> Option<Next<u32>> {
        let n: u32 = text.parse().ok()?;
        if n > 31 {
            return None;
        }
        Some(next!(prev!(x) << hold!(n)))
    }
    assert_eq!(size_of::<ShiftBoundary>(), 4);
}

#[test]
fn a_boundary_with_no_loop_or_recursion_needs_no_heap() {
    #[staged]
    fn affine(a: i32, b: i32, x: Next<i32>) -> Next<i32> {
        let scaled = if a == 1 { x } else { next!(prev!(x) * hold!(a)) };
        next!(prev!(scaled) + hold!(b))
    }
    let counts = measure(|| assert_eq!(affine::stage1(2, 1).stage2(3), 7));
    assert_eq!(counts.count_total, 0);
}

#[test]
fn a_loop_that_holds_nothing_is_a_count() {
    #[staged]
    fn add(n: u32, mut x: Next<u32>) -> Next<u32> {
        for _ in 0..n {
            next!(prev!(x) += 1);
        }
        x
    }
    let counts = measure(|| assert_eq!(add::stage1(1000).stage2(1), 1001));
    assert_eq!(counts.count_total, 0);
    assert!(size_of::<AddBoundary>() <= size_of::<usize>());
}

#[test]
fn an_iteration_with_no_stage_2_work_stores_nothing() {
    let mut weights = vec![0.0; 10_000];
    for i in [5, 50, 500, 5000] {
        weights[i] = 2.0;
    }
    let (boundary, bytes) = retained(|| dot::stage1(&weights));
    assert_eq!(boundary.stage2(&vec![1.5; 10_000]), 12.0);
    assert!(bytes <= 4 * size_of::<(usize, f64)>() as i64, "{bytes} bytes");
}

#[test]
fn an_iteration_skipped_by_continue_stores_nothing() {
    #[staged]
    fn sum_rare(n: u32, mut x: Next<u32>) -> Next<u32> {
        for i in 0..n {
            if i % 2500 != 0 {
                continue;
            }
            next!(prev!(x) += hold!(i: u32));
        }
        x
    }
    let (boundary, bytes) = retained(|| sum_rare::stage1(10_000));
    assert_eq!(boundary.stage2(0), 15_000);
    assert!(bytes <= 16, "{bytes} bytes");
}

#[test]
fn an_outer_iteration_whose_inner_loop_stores_nothing_stores_nothing() {
    #[staged]
    fn diagonal(n: u32, mut x: Next<u32>) -> Next<u32> {
        for i in 0..n {
            for j in 0..2 {
                if i == j {
                    next!(prev!(x) += hold!(i: u32));
                }
            }
        }
        x
    }
    assert_eq!(diagonal::stage1(1000).stage2(0), 1);
    assert_eq!(diagonal::stage1(1000), diagonal::stage1(2));
}

#[test]
fn a_recursive_boundary_is_one_allocation_of_small_nodes() {
    let sorted: Vec<u32> = (0..1000).collect();
    let tree = contains::stage1(&sorted);
    let mut copy = None;
    let counts = measure(|| copy = Some(tree.clone()));
    assert_eq!(counts.count_total, 1);
    let boxed_node = size_of::<(u32, Option<Box<u8>>, Option<Box<u8>>)>() as u64;
    assert!(counts.bytes_total <= 1000 * boxed_node, "{} bytes", counts.bytes_total);
    assert_eq!(copy, Some(tree));
}

#[test]
fn stage_2_allocates_nothing() {
    let sorted: Vec<u32> = (0..1000).map(|n| n * 2).collect();
    let tree = contains::stage1(&sorted);
    let sparse = dot::stage1(&[0.0, 2.0, 3.0]);
    let counts = measure(|| {
        assert!(tree.stage2(500) && !tree.stage2(501));
        assert_eq!(sparse.stage2(&[1.0, 1.0, 1.0]), 5.0);
    });
    assert_eq!(counts.count_total, 0);
}

#[test]
fn a_boundary_is_plain_data_when_what_it_holds_is() {
    fn assert_plain<T: Clone + Debug + PartialEq + Send + Sync + 'static>(a: T, b: T) {
        assert_eq!(a.clone(), a);
        assert_ne!(a, b);
        assert_ne!(format!("{a:?}"), format!("{b:?}"));
    }
    assert_plain(dot::stage1(&[1.0]), dot::stage1(&[2.0]));
    assert_plain(contains::stage1(&[1, 2]), contains::stage1(&[1, 3]));
}

#[test]
fn a_boundary_may_hold_a_type_with_no_traits() {
    struct Opaque(i32);
    #[staged]
    fn read(opaque: Opaque) -> Next<i32> {
        next!(hold!(opaque).0)
    }
    #[staged]
    fn read_all(mut all: Vec<Opaque>) -> Next<i32> {
        match all.pop() {
            None => next!(0),
            Some(last) => next!(prev!(read(last)) + prev!(read_all(all))),
        }
    }
    assert_eq!(read_all::stage1(vec![Opaque(1), Opaque(2)]).stage2(), 3);
    assert!(!implements!(ReadBoundary: Clone));
    assert!(!implements!(ReadBoundary: Debug));
    assert!(!implements!(ReadAllBoundary: PartialEq));
    assert!(implements!(ReadAllBoundary: Send));
}

#[test]
fn send_and_sync_follow_what_is_held_and_not_the_parameters() {
    #[staged]
    fn keeps_cell(cell: Cell<u8>) -> Next<u8> {
        next!(hold!(cell).get())
    }
    #[staged]
    fn keeps_rc(shared: Rc<u8>) -> Next<u8> {
        next!(*hold!(shared))
    }
    #[staged]
    fn reads_rc(shared: Rc<u8>, other: Next<Rc<u8>>) -> Next<u8> {
        next!(hold!(*shared: u8) + *prev!(other))
    }
    assert!(implements!(KeepsCellBoundary: Send));
    assert!(!implements!(KeepsCellBoundary: Sync));
    assert!(!implements!(KeepsRcBoundary: Send));
    assert!(implements!(ReadsRcBoundary: Send));
    assert!(implements!(ReadsRcBoundary: Sync));
}

#[test]
fn a_type_parameter_that_is_not_held_does_not_limit_the_traits() {
    struct Opaque(#[allow(dead_code)] Rc<u8>);
    #[staged]
    fn nth<T>(index: usize, items: Next<&[T]>) -> Next<&T> {
        next!(&prev!(items)[hold!(index)])
    }
    assert!(implements!(NthBoundary<Opaque>: Clone));
    assert!(implements!(NthBoundary<Opaque>: Debug));
    assert!(implements!(NthBoundary<Opaque>: PartialEq));
    assert!(implements!(NthBoundary<Opaque>: Send));
    assert!(implements!(NthBoundary<Opaque>: Sync));
}

#[test]
fn threads_share_one_boundary() {
    let tree = contains::stage1(&[1, 3, 5]);
    let found = std::thread::scope(|scope| {
        let tree = &tree;
        [3, 4].map(|x| scope.spawn(move || tree.stage2(x))).map(|thread| thread.join().unwrap())
    });
    assert_eq!(found, [true, false]);
}

#[test]
fn debug_names_the_boundary_and_shows_what_it_holds() {
    let shown = format!("{:?}", dot::stage1(&[0.0, 2.5]));
    assert!(shown.starts_with("DotBoundary") && shown.contains("2.5"), "{shown}");
}
