//! A function for each kind of boundary.
//!
//! Frozen: the files in `v1` carry fingerprints of these tokens. No stage 2 here panics or hangs, whatever it holds.

use staged::{staged, Next};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use stored_library::{power, sum, Line};

#[staged(serde)]
pub fn nothing(x: Next<i64>) -> Next<i64> {
    x
}

#[staged(serde(version = 2))]
pub fn scale(by: i64, x: Next<i64>) -> Next<i64> {
    next!(hold!(by).wrapping_mul(prev!(x)))
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Unit {
    Plain,
    Named { zeta: String, alpha: f64 },
}

#[staged(serde)]
pub fn values(names: BTreeMap<String, u8>, unit: Unit, nested: Option<(char, ())>, x: Next<i64>) -> Next<String> {
    next!(format!("{:?} {:?} {:?} {:?} {}", hold!(names), hold!(unit), hold!(nested), hold!((): ()), prev!(x)))
}

#[staged(serde)]
pub fn branches(mode: u8, limit: Option<i64>, x: Next<i64>) -> Next<i64> {
    let start = match mode {
        0 => x,
        1 => panic!("mode 1 is retired"),
        2 => next!(prev!(x) ^ hold!(i64::from(mode): i64)),
        _ => next!(!prev!(x)),
    };
    let Some(limit) = limit else { return start };
    if limit < 0 {
        if mode == 0 {
            return hold!(limit);
        }
        next!(prev!(start).max(hold!(limit)))
    } else {
        next!(prev!(start).min(hold!(limit)))
    }
}

/// Past the bounds at which the layout stops flattening choices into one tag.
#[staged(serde)]
pub fn wide(n: i64, x: Next<i64>) -> Next<i64> {
    let mut total = next!(prev!(x) ^ hold!(n + 1) ^ hold!(n + 2) ^ hold!(n + 3) ^ hold!(n + 4) ^ hold!(n + 5));
    next!(prev!(total) ^= hold!(n + 6) ^ hold!(n + 7) ^ hold!(n + 8) ^ hold!(n + 9));
    if n % 2 == 0 {
        next!(prev!(total) ^= hold!(n * 3));
    }
    if n % 3 == 0 {
        if n % 5 == 0 {
            return total;
        }
        next!(prev!(total) ^= hold!(n * 5));
    }
    if n % 7 == 0 {
        return next!(!prev!(total));
    }
    next!(prev!(total) ^ hold!(n * 7))
}

#[staged(serde)]
pub fn count(times: usize, x: Next<i64>) -> Next<i64> {
    let mut x = x;
    for _ in 0..times {
        next!(prev!(x) = prev!(x).rotate_left(1));
    }
    x
}

#[staged(serde)]
pub fn loops(rows: &[&[i64]], x: Next<i64>) -> Next<i64> {
    let mut total = x;
    'rows: for row in rows {
        for &cell in row.iter() {
            match cell {
                0 => continue,
                -1 => continue 'rows,
                -2 => break,
                -3 => break 'rows,
                -4 => return total,
                _ => next!(prev!(total) = prev!(total).wrapping_mul(3) ^ hold!(cell: i64)),
            }
        }
        if row.len() > 1 {
            next!(prev!(total) ^= 64);
        }
    }
    next!(!prev!(total))
}

#[staged(serde)]
pub fn search(items: &[i64], x: Next<i64>) -> Next<i64> {
    let found = 'search: {
        for &item in items {
            if item > 9 {
                break 'search next!(prev!(x) ^ hold!(item));
            }
        }
        x
    };
    let (mut left, mut total) = (items.len(), found);
    loop {
        next!(prev!(total) = prev!(total).rotate_left(2));
        if left == 0 {
            break next!(prev!(total) ^ 1);
        }
        left -= 1;
    }
}

#[staged(serde)]
pub fn select(list: Vec<i32>, k: Next<usize>) -> Next<Option<i32>> {
    match list.split_first() {
        None => next!(None),
        Some((&pivot, rest)) => {
            let (left, right): (Vec<i32>, Vec<i32>) = rest.iter().partition(|&&x| x < pivot);
            let n = left.len();
            next!({
                let n = hold!(n);
                match prev!(k).cmp(&n) {
                    Ordering::Less => prev!(select(left, k)),
                    Ordering::Equal => Some(hold!(pivot: i32)),
                    Ordering::Greater => prev!(select(right, next!(prev!(k) - n - 1))),
                }
            })
        }
    }
}

#[staged(serde)]
pub fn self_link(step: u8, bytes: Next<&[u8]>) -> Next<u8> {
    next!(match prev!(bytes) {
        [] => hold!(step),
        [first, rest @ ..] => first.wrapping_add(prev!(self_link(step, next!(rest)))),
    })
}

#[staged(serde)]
pub mod mutual {
    use staged::Next;

    pub fn even(n: u32, x: Next<i64>) -> Next<i64> {
        if n == 0 { x } else { odd(n - 1, next!(prev!(x) ^ hold!(i64::from(n): i64))) }
    }

    pub fn odd(n: u32, x: Next<i64>) -> Next<i64> {
        if n == 0 { next!(!prev!(x)) } else { even(n - 1, next!(prev!(x).rotate_left(3))) }
    }

    pub fn ping(mark: u8, bytes: Next<&[u8]>) -> Next<u8> {
        next!(match prev!(bytes) {
            [] => hold!(mark),
            [_, rest @ ..] => prev!(pong(mark, next!(rest))),
        })
    }

    pub fn pong(mark: u8, bytes: Next<&[u8]>) -> Next<u8> {
        next!(match prev!(bytes) {
            [] => !hold!(mark),
            [_, rest @ ..] => prev!(ping(mark, next!(rest))),
        })
    }
}

#[staged(serde, memo(limit = 2_000_000))]
pub fn divides(n: u32, seen: u32, bits: Next<&[bool]>) -> Next<bool> {
    next!(match prev!(bits) {
        [] => hold!(seen == 0),
        [true, rest @ ..] => prev!(divides(n, (seen + 1) % n, next!(rest))),
        [false, rest @ ..] => prev!(divides(n, seen, next!(rest))),
    })
}

#[staged(serde, memo)]
pub mod automaton {
    use staged::Next;

    pub fn low(state: u8, bits: Next<&[bool]>) -> Next<u8> {
        next!(match prev!(bits) {
            [] => hold!(state),
            [true, rest @ ..] => prev!(high((state + 1) % 3, next!(rest))),
            [false, rest @ ..] => prev!(low((state + 2) % 3, next!(rest))),
        })
    }

    pub fn high(state: u8, bits: Next<&[bool]>) -> Next<u8> {
        next!(match prev!(bits) {
            [] => !hold!(state),
            [true, rest @ ..] => prev!(high((state * 2) % 3, next!(rest))),
            [false, rest @ ..] => prev!(low(state, next!(rest))),
        })
    }
}

#[staged(serde, memo(limit = 3, generalize))]
pub fn ones(seen: u32, bits: Next<&[bool]>) -> Next<u32> {
    next!(match prev!(bits) {
        [] => hold!(seen),
        [true, rest @ ..] => prev!(ones(seen.wrapping_add(1), next!(rest))),
        [false, rest @ ..] => prev!(ones(seen, next!(rest))),
    })
}

/// `Late` is never held, so it needs no bounds.
#[staged(serde)]
pub fn generic<Early: Clone, Late, const N: usize>(items: Vec<Early>, late: Next<Late>) -> Next<(Vec<Early>, Late, usize)> {
    next!((hold!(items).clone(), prev!(late), N))
}

#[staged(serde)]
pub fn borrowed<'a, 'b>(open: &'a str, close: &'b str, x: Next<i64>) -> Next<String> {
    next!(format!("{}{}{}", hold!(open), prev!(x), hold!(close)))
}

#[staged(serde)]
pub fn each(items: &[i64], x: Next<i64>, term: impl Fn(i64, Next<i64>) -> Next<i64>) -> Next<i64> {
    items.iter().fold(next!(0_i64), |total, &item| next!(prev!(total).wrapping_add(prev!(term(item, x)))))
}

#[staged(serde)]
pub fn local_closure(n: i64, x: Next<i64>) -> Next<i64> {
    let mask = |n: i64, x: Next<i64>| -> Next<i64> {
        if n == 0 {
            return x;
        }
        next!(prev!(x) ^ hold!(n))
    };
    mask(n, mask(0, each(&[1, 2], x, |item: i64, x: Next<i64>| next!(prev!(x) | hold!(item + n)))))
}

/// Its links are in the boundaries of closures, inside the nodes of a callee.
#[staged(serde)]
pub fn nested(depth: usize, x: Next<i64>) -> Next<i64> {
    if depth == 0 {
        return x;
    }
    let below = sum(depth, &|lower: usize| -> Next<i64> { nested(lower, x) });
    next!(prev!(below).rotate_left(1) ^ hold!(depth as i64))
}

#[staged(serde)]
pub mod continuations {
    use staged::Next;

    pub fn run(terms: &[i64], x: Next<i64>) -> Next<i64> {
        walk(terms, x, &|value| next!(!prev!(value)))
    }

    fn walk(terms: &[i64], x: Next<i64>, then: &dyn Fn(Next<i64>) -> Next<i64>) -> Next<i64> {
        match terms {
            [] => then(x),
            [0, rest @ ..] => walk(rest, x, &|value| then(next!(prev!(value).rotate_left(4)))),
            [first, rest @ ..] => walk(rest, x, &|value| then(next!(prev!(value) ^ hold!(*first)))),
        }
    }
}

#[staged(serde)]
pub fn other_crate(line: &Line, exp: u32, x: Next<i64>) -> Next<i64> {
    scale(2, mutual::odd(1, power(Line::at(line, x), exp)))
}

#[staged(serde)]
pub fn parse(text: &str, x: Next<i64>) -> Option<Next<i64>> {
    let number: i64 = text.parse().ok()?;
    Some(next!(prev!(x) ^ hold!(number)))
}

#[staged(serde)]
pub fn caught(words: &[&str], x: Next<i64>) -> Next<i64> {
    let mut total = x;
    for word in words {
        let parsed: Option<Next<i64>> = parse(word, total);
        total = parsed.unwrap_or(next!(!prev!(total)));
    }
    total
}

/// Stage 2 pops and indexes a stack whose shape only the stored decisions vouch for.
#[staged(serde)]
pub fn stack(program: &str, x: Next<i64>) -> Option<Next<i64>> {
    let mut stack: Vec<Next<i64>> = Vec::new();
    for word in program.split_whitespace() {
        let value = match word {
            "x" => x,
            "^" => next!(prev!(stack.pop()?) ^ prev!(stack.pop()?)),
            "over" => stack[stack.len() - 2],
            number => hold!(number.parse::<i64>().ok()?),
        };
        stack.push(value);
    }
    stack.pop()
}

pub enum Expr {
    Input,
    Number(i64),
    Sum(Vec<Expr>),
}

#[staged(serde)]
impl Expr {
    pub fn eval(&self, x: Next<i64>) -> Next<i64> {
        match self {
            Expr::Input => x,
            Expr::Number(number) => hold!(*number: i64),
            Expr::Sum(terms) => {
                let mut total = next!(0_i64);
                for term in terms {
                    next!(prev!(total) = prev!(total).wrapping_add(prev!(Expr::eval(term, x))));
                }
                total
            }
        }
    }
}

#[derive(Clone, Copy)]
pub enum Op {
    Xor(i64),
    Rotate,
    Repeat(usize),
    Halt,
}

/// The layout folds its last link into each arm, and reorders its nodes.
#[staged(serde, memo)]
pub fn machine(code: &[Op], pc: usize, fuel: Next<u8>, x: Next<i64>) -> Next<i64> {
    let mut x = x;
    match code[pc] {
        Op::Xor(mask) => next!(prev!(x) ^= hold!(mask: i64)),
        Op::Rotate => next!(prev!(x) = prev!(x).rotate_left(1)),
        Op::Repeat(start) => next!(if prev!(fuel) > 0 {
            return prev!(machine(code, start, next!(prev!(fuel) - 1), x));
        }),
        Op::Halt => return x,
    }
    machine(code, pc + 1, fuel, x)
}

/// A cycle that goes through the nodes of a callee.
#[staged(serde, memo)]
pub fn nested_cycle(state: usize, fuel: Next<u8>) -> Next<i64> {
    sum(2, &|step: usize| -> Next<i64> {
        next!(match prev!(fuel).checked_sub(1) {
            None => hold!(state as i64),
            Some(fuel) => prev!(nested_cycle((state + step + 1) % 4, next!(fuel))),
        })
    })
}

#[staged(serde, infer)]
pub fn inferred(weights: &[i64], x: Next<i64>) -> Next<i64> {
    let mut total = x;
    for &weight in weights {
        if weight != 0 {
            total ^= weight;
        }
    }
    total
}

#[staged(serde, infer)]
pub fn inferred_tree(exp: u32, base: Next<i64>) -> Next<i64> {
    if exp == 0 { 1 } else { base.rotate_left(exp + 1) ^ inferred_tree(exp - 1, base) }
}
