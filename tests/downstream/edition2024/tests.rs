use downstream_edition2021::strict as other;
use staged::{staged, Next};
use std::cell::RefCell;

#[test]
fn staged_calls_cross_crates_and_editions() {
    #[staged]
    fn combine(text: &str, expr: &other::Expr, x: Next<i32>) -> Option<Next<i64>> {
        let sum = other::stack::last(&[text.parse().ok()?, 0], other::Expr::eval(expr, x))?;
        Some(other::power(next!(i64::from(prev!(sum))), 2))
    }
    let expr = other::Expr::Sum(vec![other::Expr::Input, other::Expr::Input]);
    assert_eq!(combine::stage1("1", &expr).unwrap().stage2(3), 36);
}

#[test]
fn a_generic_callee_of_another_crate_may_hold_a_borrow() {
    #[staged]
    fn lacks<'a>(items: &'a [u8], x: Next<u8>) -> Next<bool> {
        next!(!prev!(other::contains::<'a, u8>(items, next!(&prev!(x)))))
    }
    assert!(lacks::stage1(&[1, 2]).stage2(3));
}

#[test]
fn a_callee_may_know_the_dependency_by_another_name() {
    #[staged]
    fn from_ten(terms: &[u32]) -> Next<u32> {
        downstream_renamed::add_all(terms, next!(10))
    }
    assert_eq!(from_ten::stage1(&[1, 2]).stage2(), 13);
}

#[test]
fn a_let_chain_decides_at_stage_1() {
    #[staged]
    fn add(text: Option<&str>, x: Next<i32>) -> Next<i32> {
        if let Some(text) = text
            && let Ok(n) = text.parse::<i32>()
            && n > 0
        {
            next!(prev!(x) + hold!(n: i32))
        } else {
            x
        }
    }
    let texts = [Some("2"), Some("-2"), Some("two"), None];
    assert_eq!(texts.map(|text| add::stage1(text).stage2(1)), [3, 1, 1, 1]);
}

#[test]
fn a_let_chain_may_drive_a_loop_at_either_stage() {
    #[staged]
    fn drain(mut limits: Vec<i32>, mut items: Next<Vec<i32>>) -> Next<Vec<i32>> {
        while let Some(limit) = limits.pop()
            && limit > 0
        {
            next!(while let Some(&last) = prev!(items).last()
                && last < hold!(limit: i32)
            {
                prev!(items).pop();
            });
        }
        items
    }
    assert_eq!(drain::stage1(vec![99, 0, 5]).stage2(vec![1, 9, 2, 3]), [1, 9]);
}

#[test]
fn a_temporary_in_the_result_is_dropped_before_the_locals() {
    #[staged]
    fn length(text: String, x: Next<String>) -> Next<usize> {
        let early = RefCell::new(text);
        let late = next!(RefCell::new(prev!(x)));
        next!(prev!(late).borrow().len() + hold!(early.borrow().len(): usize))
    }
    assert_eq!(length::stage1("ab".into()).stage2("c".into()), 3);
}

#[test]
fn an_opaque_result_captures_the_arguments_and_not_the_boundary() {
    #[staged]
    fn skip(n: usize, text: Next<&str>) -> Next<impl Iterator<Item = char>> {
        next!(prev!(text).chars().skip(hold!(n)))
    }
    let rest = skip::stage1(1).stage2("abc");
    assert_eq!(rest.collect::<String>(), "bc");
}

#[test]
fn an_if_let_temporary_is_dropped_before_the_else_arm() {
    #[staged]
    fn cached(early: &RefCell<Option<u8>>, late: Next<&RefCell<Option<u8>>>) -> Next<u8> {
        if let Some(n) = *early.borrow() {
            hold!(n: u8)
        } else {
            *early.borrow_mut() = Some(1);
            next!(if let Some(n) = *prev!(late).borrow() { n } else { *prev!(late).borrow_mut().insert(2) })
        }
    }
    assert_eq!(cached::stage1(&RefCell::new(None)).stage2(&RefCell::new(None)), 2);
}

#[test]
fn a_specialized_function_does_not_capture_what_it_does_not_hold() {
    let weights = vec![2, 3];
    let dot = crate::strict::dot::specialize(&weights);
    drop(weights);
    assert_eq!(dot(&[1, 1]), 5);
}

#[test]
fn a_stage_2_let_chain_may_contain_markers() {
    #[staged]
    fn sum(early: Option<u8>, late: Next<Option<u8>>) -> Next<u8> {
        next!(if let Some(a) = prev!(late)
            && let Some(b) = hold!(early)
        {
            a + b
        } else {
            0
        })
    }
    assert_eq!([Some(2), None].map(sum::specialize(Some(1))), [3, 0]);
}

#[test]
fn a_borrowed_argument_outlives_the_other_stages_work_before_it() {
    #[staged]
    fn length(_: u8, _: Next<u8>, text: &str) -> Next<usize> {
        hold!(text.len())
    }
    #[staged]
    fn caller(n: u8) -> Next<usize> {
        length(n + 1, hold!(n), &n.to_string())
    }
    assert_eq!(caller::stage1(12).stage2(), 2);
}

#[test]
fn a_stage_1_while_with_a_let_chain_can_be_left() {
    #[staged]
    fn sum(mut terms: Vec<u8>, mut x: Next<u8>) -> Next<u8> {
        while let Some(term) = terms.pop()
            && term > 0
        {
            next!(prev!(x) += hold!(term));
            if term == 9 {
                break;
            }
        }
        x
    }
    assert_eq!(sum::stage1(vec![1, 9, 2]).stage2(0), 11);
}

#[test]
fn an_inferred_stage_2_while_may_have_a_let_chain_and_a_jump() {
    #[staged(infer)]
    fn sum(skip: bool, mut terms: Next<Vec<u8>>) -> Next<u8> {
        let mut sum = 0;
        while let Some(term) = terms.pop()
            && term > 0
        {
            if skip {
                continue;
            }
            sum += term;
        }
        sum
    }
    assert_eq!([false, true].map(|skip| sum::stage1(skip).stage2(vec![1, 0, 2, 3])), [5, 0]);
}

#[test]
fn the_else_of_an_inferred_let_chain_does_not_see_its_variables() {
    #[staged(infer)]
    fn label(first: Option<u8>, fallback: u8, is_on: Next<bool>) -> Next<String> {
        if let Some(fallback) = first
            && is_on
        {
            fallback.to_string()
        } else {
            format!("no {fallback}")
        }
    }
    let boundary = label::stage1(Some(1), 2);
    assert_eq!([true, false].map(|is_on| boundary.stage2(is_on)), ["1", "no 2"]);
}
