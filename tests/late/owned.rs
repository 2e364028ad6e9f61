//! `owned`: a boundary with no lifetimes.

use staged::{staged, Next};

#[derive(Clone, PartialEq)]
struct Point(i32, i32);

#[staged(owned)]
fn is_like(name: &str, sizes: &[u8], at: &Point, given: Next<(&str, u8, Point)>) -> Next<bool> {
    let sizes = hold!(sizes);
    next!({
        let (text, size, point) = prev!(given);
        text.starts_with(hold!(name))
            && text.ends_with(hold!(name))
            && prev!(sizes).contains(&size)
            && *hold!(at) == point
    })
}

#[test]
fn a_held_reference_is_copied_once() {
    let boundary: IsLikeBoundary = is_like::stage1(&String::from("ab"), &Vec::from([1, 2]), &Point(0, 1));
    assert!(boundary.stage2(("abab", 2, Point(0, 1))));
    assert!(!boundary.stage2(("abab", 3, Point(0, 1))));
}

#[staged(owned, serde)]
fn nth(names: &[String], at: Next<usize>) -> Next<&str> {
    match names {
        [] => next!(""),
        [first, rest @ ..] => {
            next!(if prev!(at) == 0 { hold!(first: &str) } else { prev!(nth(rest, next!(prev!(at) - 1))) })
        }
    }
}

#[test]
fn a_result_that_borrowed_from_an_argument_borrows_from_the_boundary() {
    let stored = serde_json::to_string(&nth::stage1(&["a".to_owned(), "b".to_owned()])).unwrap();
    let boundary: NthBoundary = serde_json::from_str(&stored).unwrap();
    assert_eq!(boundary.stage2(1), "b");
}

#[staged(late(x), owned)]
fn longer<'a>(name: &'a str, other: &'a str, x: usize) -> bool {
    name.len() + other.len() > x
}

#[test]
fn a_late_boundary_loses_its_lifetimes() {
    let boundary: LongerBoundary = longer::stage1(&String::from("ab"), "c");
    assert_eq!((boundary.stage2(2), boundary.stage2(3)), (true, false));
}
