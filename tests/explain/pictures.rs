//! What `dot()` draws for each kind of boundary.

#[path = "../../examples/matcher/naive.rs"]
mod naive;
#[path = "../../examples/quickselect/rank.rs"]
mod rank;

use crate::graph::Graph;
use staged::{staged, Next};

#[staged(explain)]
fn scale(by: i32, x: Next<i32>) -> Next<i32> {
    next!(hold!(by) * prev!(x))
}

#[staged(explain)]
fn sum(terms: &[i32], x: Next<i32>, term: impl Fn(i32, Next<i32>) -> Next<i32>) -> Next<i32> {
    terms.iter().fold(next!(0), |sum, &c| next!(prev!(sum) + prev!(term(c, x))))
}

#[test]
fn a_tree_has_a_leaf_for_each_empty_call() {
    let graph = Graph::read(&rank::select::stage1(vec![4, 9]).dot());
    let (some, none) = ("list.split_first() is Some((&pivot, rest))", "list.split_first() is None");
    let node = |pivot: i32| format!("{some} | n = 0 | pivot = {pivot} | match k.cmp(&n)");
    assert_eq!(graph.boxes, [&format!("select | {}", node(4)), none, &node(9), none, none]);
    let (less, greater) = ("Ordering::Less", "Ordering::Greater | k = k - n - 1");
    let arrow = |from: usize, to: usize, label: &str| (from, to, label.to_owned());
    assert_eq!(graph.arrows, [arrow(0, 1, less), arrow(0, 2, greater), arrow(2, 3, less), arrow(2, 4, greater)]);
}

#[test]
fn an_automaton_has_one_box_for_each_state() {
    let graph = Graph::read(&naive::contains::stage1(b"aab", 0).dot());
    let links: Vec<(usize, usize)> = graph.arrows.iter().map(|(from, to, _)| (*from, *to)).collect();
    assert_eq!(links, [(0, 1), (0, 0), (1, 2), (1, 0), (2, 3), (2, 1)]);
    assert_eq!(graph.arrows[0].2, "[byte, rest @ ..] if *byte == pattern[matched] | text = rest");
    assert_eq!(graph.boxes[2], "matched != pattern.len() | pattern[matched] = 98 'b' | matched != 0 | match text");
    assert_eq!(graph.boxes[3], "matched == pattern.len()");
}

#[test]
fn a_call_that_two_callers_share_is_drawn_once() {
    #[staged(memo, explain)]
    fn fib(n: u32, x: Next<u64>) -> Next<u64> {
        if n < 2 {
            x
        } else {
            next!(prev!(fib(n - 1, x)) + prev!(fib(n - 2, x)))
        }
    }
    let graph = Graph::read(&fib::stage1(3).dot());
    assert_eq!(graph.boxes, ["fib | !(n < 2)", "!(n < 2)", "n < 2", "n < 2"]);
    assert_eq!(
        graph.arrows(),
        ["0 -> 1 fib(n - 1, x)", "0 -> 2 fib(n - 2, x)", "1 -> 2 fib(n - 1, x)", "1 -> 3 fib(n - 2, x)"]
    );
}

#[test]
fn a_call_of_its_own_node_is_an_arrow_to_itself() {
    #[staged(explain)]
    fn reduce(step: u32, x: Next<u32>) -> Next<u32> {
        next!(if prev!(x) < hold!(step) { prev!(x) } else { prev!(reduce(step, next!(prev!(x) - hold!(step)))) })
    }
    let graph = Graph::read(&reduce::stage1(3).dot());
    assert_eq!(graph.boxes, ["reduce | step = 3"]);
    assert_eq!(graph.arrows(), ["0 -> 0 !(x < step) | x = x - step"]);
}

#[test]
fn branches_are_named_after_their_conditions_and_patterns() {
    #[staged(explain)]
    fn pick(word: Option<&str>, x: Next<usize>) -> Next<usize> {
        let Some(word) = word else { return x };
        let bonus = if word.is_empty() {
            next!(0)
        } else if let Ok(number) = word.parse::<usize>() {
            hold!(number: usize)
        } else {
            next!(1)
        };
        match word.len() {
            size @ (1 | 2) if word != "no" => next!(prev!(bonus) + hold!(size: usize)),
            _ => bonus,
        }
    }
    let drawn = |word| Graph::read(&pick::stage1(word).dot()).boxes.concat();
    assert_eq!(drawn(None), "pick | word is not Some(word)");
    assert_eq!(drawn(Some("")), "pick | word is Some(word) | word.is_empty() | word.len() is _");
    assert_eq!(drawn(Some("no")), "pick | word is Some(word) | else | word.len() is _");
    assert_eq!(
        drawn(Some("42")),
        "pick | word is Some(word) | let Ok(number) = word.parse::<usize>() | number = 42 \
         | word.len() is size @ (1 | 2) if word != \"no\" | size = 2"
    );
}

#[test]
fn a_loop_has_a_box_for_each_entry_and_what_follows_a_jump_is_left_out() {
    #[staged(explain)]
    fn total(steps: &[i32], x: Next<i32>) -> Next<i32> {
        let mut sum = x;
        for &step in steps {
            if step == 0 {
                continue;
            } else if step < 0 {
                return sum;
            }
            next!(prev!(sum) += hold!(step));
        }
        next!(prev!(sum) * hold!(steps.len() as i32))
    }
    let finished = Graph::read(&total::stage1(&[5, 0]).dot());
    assert_eq!(finished.boxes[0], "total | for &step in steps: 1 entry | steps.len() as i32 = 2");
    let left = Graph::read(&total::stage1(&[5, 0, -1, 7]).dot());
    assert_eq!(
        left.boxes,
        ["total | for &step in steps: 2 entries", "entry 0 | else | step = 5", "entry 1 | step < 0"]
    );
    assert_eq!(left.arrows(), ["0 -> 1", "0 -> 2"]);
}

#[test]
fn a_loop_with_empty_entries_is_a_count() {
    #[staged(explain)]
    fn double(mut times: u32, mut x: Next<u32>) -> Next<u32> {
        while times > 0 {
            next!(prev!(x) *= 2);
            times -= 1;
        }
        x
    }
    assert_eq!(Graph::read(&double::stage1(3).dot()).boxes, ["double | while times > 0: 3 entries"]);
}

#[test]
fn a_closure_parameter_draws_the_boundary_that_it_was_given() {
    let graph = Graph::read(&sum::stage1(&[7], scale::stage1).dot());
    assert_eq!(graph.boxes, ["sum | for item in terms.iter(): 1 entry", "entry 0", "scale | by = 7"]);
    assert_eq!(graph.arrows(), ["0 -> 1", "1 -> 2 term(c, x)"]);
}

#[test]
fn a_closure_passed_to_another_item_is_drawn_by_its_maker() {
    #[staged(explain)]
    fn nested(depth: i32, x: Next<i32>) -> Next<i32> {
        if depth == 0 {
            return scale(9, x);
        }
        sum(&[depth], x, |c: i32, x: Next<i32>| -> Next<i32> { nested(c - 1, x) })
    }
    let boxes = Graph::read(&nested::stage1(1).dot()).boxes;
    assert_eq!(boxes[3..], ["closure in nested", "nested | depth == 0", "scale | by = 9"]);
}

#[staged]
mod block {
    use staged::Next;

    #[staged(explain)]
    pub fn even(n: u32, x: Next<u32>) -> Next<u32> {
        match n {
            0 => twice(x, &|x| next!(prev!(x) + hold!(n))),
            _ => odd(n - 1, x),
        }
    }

    fn odd(n: u32, x: Next<u32>) -> Next<u32> {
        even(n.saturating_sub(1), next!(prev!(x) + 1))
    }

    fn twice(x: Next<u32>, f: &dyn Fn(Next<u32>) -> Next<u32>) -> Next<u32> {
        f(f(x))
    }
}

#[test]
fn functions_and_dyn_closures_of_one_block_need_the_option_only_once() {
    let graph = Graph::read(&block::even::stage1(2).dot());
    let closure = "closure in even | n = 0";
    assert_eq!(graph.boxes, ["even | n is _", "odd", "even | n is 0", "twice", closure, closure]);
    assert_eq!(graph.arrows()[3..], ["3 -> 4 f(x)", "3 -> 5 f(f(x))"]);
}

pub struct Divisor(i32);

#[staged(explain)]
impl Divisor {
    fn divide(&self, x: Next<i32>) -> Option<Next<i32>> {
        if self.0 == 0 {
            return None;
        }
        Some(next!(prev!(x) / hold!(self.0: i32)))
    }
}

#[test]
fn a_method_of_another_item_is_drawn_unless_its_failure_was_caught() {
    #[staged(explain)]
    fn or_same(by: &Divisor, x: Next<i32>) -> Next<i32> {
        let quotient: Option<Next<i32>> = Divisor::divide(by, x);
        quotient.unwrap_or(x)
    }
    assert_eq!(Graph::read(&or_same::stage1(&Divisor(2)).dot()).boxes[1], "Divisor::divide | self.0 = 2");
    let failed = Graph::read(&or_same::stage1(&Divisor(0)).dot());
    assert!(failed.arrows.is_empty() && failed.boxes[0].starts_with("or_same | Divisor::divide(by, x) failed"));
}
