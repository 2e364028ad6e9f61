//! `memo(by_address)`, and the limit under `late`.

use staged::{staged, Next};

/// Neither `Eq` nor `Hash`.
struct State<'a> {
    weight: f64,
    next: std::cell::Cell<Option<&'a State<'a>>>,
}

#[staged(memo(by_address, limit = 3))]
fn walk<'a>(at: (Option<&'a State<'a>>, bool), steps: Next<u32>) -> Next<f64> {
    let (Some(state), flips) = at else { return next!(0.0) };
    next!(match prev!(steps) {
        0 => hold!(state.weight: f64),
        left => prev!(walk((state.next.get(), flips), next!(left - 1))),
    })
}

#[test]
fn a_cycle_of_references_is_a_cycle_of_nodes() {
    let [first, second] = [1.0, 2.0].map(|weight| State { weight, next: None.into() });
    first.next.set(Some(&second));
    second.next.set(Some(&first));
    assert_eq!(walk::stage1((Some(&first), true)).stage2(101), 2.0);
}

#[staged(memo(by_address, limit = 4))]
fn prefixes(items: &[f64], x: Next<f64>) -> Next<f64> {
    match items {
        [] => x,
        [rest @ .., last] => next!(hold!(*last) + prev!(prefixes(rest, x)) + prev!(prefixes(rest, x))),
    }
}

#[test]
fn a_slice_is_told_by_its_address_and_its_length() {
    assert_eq!(prefixes::stage1(&[1.0, 2.0, 3.0]).stage2(0.0), 11.0);
    assert!(prefixes::try_stage1(&[1.0; 4]).is_err());
}

#[staged(memo(by_address, limit = 2, generalize))]
fn sum(items: &[f64], x: Next<f64>) -> Next<f64> {
    match items {
        [] => x,
        [first, rest @ ..] => next!(hold!(*first) + prev!(sum(rest, x))),
    }
}

#[test]
fn past_the_limit_the_rest_runs_unsplit() {
    assert_eq!(sum::stage1(&[1.0; 9]).stage2(1.0), 10.0);
}

#[staged]
mod limited {
    #[staged(late(x), memo(limit = 5))]
    pub fn count(n: u32, x: u32) -> u32 {
        if n == 0 {
            x
        } else {
            1 + count(n - 1, x)
        }
    }

    #[staged(late(x))]
    pub fn counts(n: u32, x: u32) -> u32 {
        if n == 0 {
            x
        } else {
            count(n, x) + counts(n - 1, x)
        }
    }
}

#[test]
fn try_stage1_reports_the_limit_of_a_callee() {
    assert_eq!(limited::counts::try_stage1(3).unwrap().stage2(1), limited::counts(3, 1));
    assert!(limited::counts::try_stage1(9).is_err());
}

struct Scale(u32);

#[staged]
impl Scale {
    #[staged(late(self), memo(by_address, limit = 2, generalize))]
    fn total(&self, items: &[u32], weigh: impl Fn(u32) -> u32 + Copy) -> u32 {
        match items {
            [] => 0,
            [first, rest @ ..] => self.0 * weigh(*first) + self.total(rest, weigh),
        }
    }
}

#[test]
fn a_late_method_is_generalized_to_its_plain_form() {
    assert_eq!(Scale::total_stage1(&[1, 2, 3, 4], |item| item + 1).stage2(&Scale(2)), 28);
}
