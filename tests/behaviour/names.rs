//! No name of the user's collides with a generated one, or changes what generated code means.

use staged::{staged, Next};

#[test]
fn variables_may_be_named_like_generated_ones() {
    #[staged(unsplit)]
    fn busy(boundary: u32, nodes: u32, this: Next<u32>, node: Next<u32>) -> Next<u32> {
        if nodes == 0 {
            return next!(prev!(this) + prev!(node));
        }
        let (held, link, root, entries): (u32, u32, u32, u32) = (1, 2, 3, 4);
        let mut value = next!(hold!(boundary) + hold!(held) + hold!(link) + hold!(root));
        for entry in 0..entries {
            let (__boundary, __nodes, __node): (u32, u32, u32) = (entry, 1, 1);
            next!({
                let (stage1, stage2, result) = (hold!(__boundary), hold!(__nodes), hold!(__node));
                let (entry, nodes, held) = (stage1, stage2, result);
                prev!(value) += entry + nodes + held;
            });
        }
        busy(boundary, nodes - 1, value, next!(prev!(this) + prev!(node)))
    }
    assert_eq!(busy(10, 2, 100, 1000), 1160);
    assert_eq!(busy::stage1(10, 2).stage2(100, 1000), 1160);
}

#[test]
fn labels_and_generics_may_be_named_like_generated_ones() {
    #[staged]
    fn sum<'a, B: Copy + Into<u32>, T, Node>(items: &'a [B], _t: T, _n: Next<Node>) -> Next<u32> {
        let mut total = next!(0);
        'body: for item in items {
            'tail: for i in 0..3 {
                match i {
                    0 => continue 'tail,
                    2 => continue 'body,
                    _ => next!(prev!(total) += (*hold!(item: &'a B)).into()),
                };
            }
        }
        total
    }
    assert_eq!(sum::stage1(&[1u8, 2], ()).stage2(()), 3);
}

/// The prelude's names, and the crates', all mean something else here.
#[allow(dead_code, unused_macros)]
mod impostors {
    use ::staged::{staged, Next};

    struct Vec;
    struct Box;
    struct Option;
    struct Result;
    struct String;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    trait Clone {}
    trait Debug {}
    trait PartialEq {}
    trait Default {}
    trait Fn {}
    trait Sized {}
    trait Iterator {}
    trait IntoIterator {}
    mod core {}
    mod std {}
    mod alloc {}
    mod staged {}
    fn drop() {}
    macro_rules! vec {
        () => {};
    }
    macro_rules! unreachable {
        () => {
            compile_error!("the user's own macro")
        };
    }
    macro_rules! panic {
        () => {};
    }

    #[staged(unsplit)]
    pub fn steps(n: u8, mut x: Next<u64>) -> Next<u64> {
        for i in 0..n {
            if i == 2 {
                break;
            }
            next!(prev!(x) += hold!(i as u64));
        }
        for _ in 0..n {
            next!(prev!(x) += 10);
        }
        if n == 0 {
            return x;
        }
        steps(n - 1, x)
    }

    #[staged(memo)]
    pub fn cycle(state: u8, fuel: Next<u8>) -> Next<u8> {
        next!(match prev!(fuel) {
            0 => hold!(state),
            fuel => prev!(cycle((state + 1) % 3, next!(fuel - 1))),
        })
    }
}

#[test]
fn a_module_may_redefine_the_prelude_and_the_crate_names() {
    assert_eq!(impostors::steps::stage1(3).stage2(0), 62);
    assert_eq!(impostors::cycle::stage1(0).stage2(5), 2);
}

#[no_implicit_prelude]
mod bare {
    use ::staged::{staged, Next};

    #[staged]
    pub fn steps(n: u8, mut x: Next<u8>) -> ::core::option::Option<Next<u8>> {
        for i in 0..n.checked_sub(1)? {
            next!(prev!(x) += hold!(i: u8));
        }
        if n == 1 {
            return ::core::option::Option::Some(x);
        }
        steps(n - 1, x)
    }
}

#[test]
fn generated_code_needs_no_prelude() {
    assert_eq!(bare::steps::stage1(4).unwrap().stage2(0), 4);
}

#[test]
fn a_trait_on_every_type_does_not_capture_generated_calls() {
    #[allow(dead_code)]
    trait Greedy: Sized {
        fn push(self, _: u8) {}
        fn iter(self) {}
        fn clone(self) {}
        fn len(self) {}
        fn get(self) {}
    }
    impl<T> Greedy for T {}
    #[staged(serde)]
    fn sum(n: u8) -> Next<u8> {
        let mut total: Next<u8> = hold!(n);
        for i in 0..n {
            next!(prev!(total) += hold!(i: u8) + prev!(sum(i)));
        }
        total
    }
    assert_eq!(sum::stage1(2).stage2(), 4);
}

#[test]
fn raw_identifiers_work_everywhere() {
    #[staged(unsplit)]
    fn r#match(r#type: u8, r#in: Next<u8>) -> Next<u8> {
        let r#loop = next!(prev!(r#in) + hold!(r#type));
        if r#type == 0 {
            r#loop
        } else {
            r#match(r#type - 1, r#loop)
        }
    }
    struct Machine;
    #[staged]
    impl Machine {
        fn r#move(&self, r#by: u8, x: Next<u8>) -> Next<u8> {
            next!(prev!(x) + hold!(by))
        }
    }
    let boundary: MatchBoundary = r#match::stage1(2);
    assert_eq!(boundary.stage2(1), r#match(2, 1));
    let boundary: MachineMoveBoundary = Machine.move_stage1(2);
    assert_eq!(boundary.stage2(1), 3);
}

#[test]
fn names_need_not_be_ascii() {
    #[staged]
    fn échelle(größe: u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) * hold!(größe))
    }
    let boundary: ÉchelleBoundary = échelle::stage1(2);
    assert_eq!(boundary.stage2(3), 6);
}

#[test]
fn a_parameter_may_share_the_name_of_its_function() {
    #[staged]
    fn offset(offset: u8, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + hold!(offset))
    }
    assert_eq!(offset::stage1(2).stage2(3), 5);
}

#[test]
fn types_may_be_named_like_the_parts_of_a_boundary() {
    struct Node(u8);
    struct WalkNode(u8);
    #[staged]
    fn walk(n: u8) -> Next<u8> {
        if n == 0 {
            return next!(hold!(Node(1): Node).0);
        }
        next!(hold!(WalkNode(n): WalkNode).0 + prev!(walk(n - 1)))
    }
    assert_eq!(walk::stage1(2).stage2(), 4);
}

#[test]
fn a_constant_or_variant_in_a_pattern_is_no_variable() {
    use std::cmp::Ordering::{self, Equal, Less};
    const LIMIT: u8 = 3;
    #[staged]
    fn compare(n: u8, order: Ordering, x: Next<u8>) -> Next<Option<Ordering>> {
        match (n, order, n.checked_sub(9)) {
            (LIMIT, Less, None) => next!(if prev!(x) == LIMIT { Some(Less) } else { None }),
            _ => next!(Some(Equal)),
        }
    }
    assert_eq!(compare::stage1(3, Less).stage2(3), Some(Less));
    assert_eq!(compare::stage1(3, Less).stage2(4), None);
}

#[test]
fn shorthand_fields_name_variables_of_their_own_stage() {
    #[derive(Debug, PartialEq)]
    struct Point {
        x: u8,
        y: u8,
    }
    #[staged]
    fn mirror(x: u8, y: Next<u8>) -> Next<Point> {
        let early: Point = Point { x, y: 0 };
        next!({
            let Point { x, .. } = hold!(early);
            let y = prev!(y);
            Point { x, y }
        })
    }
    assert_eq!(mirror::stage1(1).stage2(2), Point { x: 1, y: 2 });
}

const OUTER: u8 = 40;

mod inner {
    use staged::{staged, Next};

    const INNER: u8 = 2;

    #[staged]
    pub fn both() -> Next<u8> {
        next!(hold!(super::OUTER: u8) + self::INNER + super::OUTER)
    }
}

#[test]
fn self_and_super_paths_resolve_as_in_the_original() {
    assert_eq!(inner::both::stage1().stage2(), 82);
}
