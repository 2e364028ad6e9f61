//! Random terms.

use crate::datum::Datum;
use crate::syntax::{Kind, Name, Term, BINARY, UNARY};
use fastrand::Rng;
use std::rc::Rc;

/// Any term of `size` nodes over the variables in `scope`. It may well fail or diverge.
pub fn wild(rng: &mut Rng, size: usize, scope: &[Name]) -> Rc<Term> {
    let kind = match rng.usize(..[1, 5, 10, 12][size.min(4) - 1]) {
        _ if size == 1 => match rng.choice(scope) {
            Some(name) if rng.u8(..4) > 0 => Kind::Var(name.clone()),
            _ => Kind::Const(constant(rng)),
        },
        0..=2 => {
            let name = Name::from(["a", "b", "x"][rng.usize(..3)]);
            let inner = [scope, std::slice::from_ref(&name)].concat();
            Kind::Lambda(name, wild(rng, size - 1, &inner))
        }
        3 => Kind::Fix(wild(rng, size - 1, scope)),
        4 => Kind::Unary(UNARY[rng.usize(..UNARY.len())].1, wild(rng, size - 1, scope)),
        choice @ 5..=9 => {
            let left = rng.usize(1..size - 1);
            let (a, b) = (wild(rng, left, scope), wild(rng, size - 1 - left, scope));
            match choice {
                5 => Kind::Binary(BINARY[rng.usize(..BINARY.len())].1, a, b),
                _ => Kind::Apply(a, b),
            }
        }
        _ => {
            let test = rng.usize(1..size - 2);
            let yes = rng.usize(1..size - 1 - test);
            let [a, b, c] = [test, yes, size - 1 - test - yes].map(|n| wild(rng, n, scope));
            Kind::If(a, b, c)
        }
    };
    Term::new(0, kind)
}

fn constant(rng: &mut Rng) -> Datum {
    match rng.u8(..6) {
        0 => Datum::Bool(rng.bool()),
        1 => Datum::Nil,
        2 => Datum::symbol("a"),
        3 => Datum::cons(constant(rng), constant(rng)),
        _ => Datum::Int(rng.i64(-3..4)),
    }
}

/// The text of a term over the numbers `x` and `y` that ends, with a number or a failed division.
pub fn tame(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return ["x", "y", "x", "y", "0", "1", "2", "-3"][rng.usize(..8)].to_owned();
    }
    let [a, b, c] = [(); 3].map(|()| {
        let below = rng.usize(depth / 2..depth);
        tame(rng, below)
    });
    let v = ["x", "y"][rng.usize(..2)];
    let rounds = rng.u8(..3);
    match rng.u8(..9) {
        0 | 1 => format!("({} {a} {b})", ["+", "-", "*", "/", "%"][rng.usize(..5)]),
        2 => format!("(if {} {v} {a} then {b} else {c})", ["<", "="][rng.usize(..2)]),
        3 => format!("(let {v} = {a} in {b})"),
        4 => format!("((λf. f (f {a})) (λ{v}. {b}))"),
        5 => format!("((if < {v} 1 then (λx. {a}) else (λy. {b})) {c})"),
        6 => format!("({} (cons {a} {b}))", ["car", "cdr"][rng.usize(..2)]),
        7 => format!("((λi. i i) (λz. z) {a})"),
        _ => format!("((fix λr. λk. λ{v}. if = k 0 then {v} else r (- k 1) {a}) {rounds} {b})"),
    }
}
