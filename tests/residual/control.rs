//! Branches, loops, exits, mixed data and methods.

use crate::batch::Batch;
use crate::world::{double, event, Guard, Polynomial};
use staged::{staged, Next};

#[staged(residual)]
fn search(items: &[i64], wanted: Next<i64>) -> Next<Option<usize>> {
    'rows: for (index, &item) in items.iter().enumerate() {
        if item == 0 {
            continue;
        }
        for _ in 0..item {
            next!(if event(prev!(wanted)) % 2 == 1 {
                continue 'rows;
            });
        }
        next!(if prev!(wanted) == hold!(item) {
            return Some(hold!(index));
        });
    }
    next!(None)
}

#[staged(residual)]
fn first_even(mut early: u32, late: Next<u32>) -> Next<u32> {
    let found = loop {
        if early % 2 == 0 {
            break next!(prev!(late) + hold!(early));
        }
        next!(event(hold!(early)));
        early /= 2;
    };
    next!(prev!(found).pow(2))
}

#[staged(residual)]
fn block_as_break_value(flag: bool, x: Next<i64>) -> Next<i64> {
    'found: {
        next!(if prev!(x) > 0 {
            break 'found prev!(if flag {
                next!(event(1));
                x
            } else {
                next!(2)
            });
        });
        next!(3)
    }
}

#[staged(residual)]
fn parsed(text: &str, digits: Next<&str>) -> Option<Next<Result<i64, std::num::ParseIntError>>> {
    let Some(factor) = text.strip_prefix('x') else { return Some(next!(Ok(-1))) };
    let factor: i64 = factor.parse().ok()?;
    Some(next!(Ok(prev!(digits).parse::<i64>()? * hold!(factor))))
}

#[staged(residual)]
fn divided(by: i32, at: usize, x: Next<i32>) -> Next<i32> {
    next!(if prev!(x) > 0 { prev!(x) / hold!(by) + [1, 2][hold!(at)] } else { 0 })
}

#[staged(residual)]
fn repeated(times: usize, x: Next<u64>) -> Next<u64> {
    let mut x = x;
    for _ in 0..times {
        next!(prev!(x) += 3);
    }
    x
}

#[staged(residual)]
fn temporary_in_arm(flag: bool, x: Next<i64>) -> Next<i64> {
    next!(prev!(if flag { next!(Guard(prev!(x)).peek()) } else { x }) + event(7))
}

/// Only the arms and the iterations that stage 1 may leave out say that these are not `i32`s.
#[staged(residual)]
fn typed_by_dead_code(flag: bool, terms: &[u8], wide: Next<i64>) -> Next<String> {
    let chosen = if flag { next!(1) } else { wide };
    let mut sum = next!(0);
    for &term in terms {
        next!(prev!(sum) += hold!(term));
    }
    let mut list = next!(Vec::new());
    let text = next!(format!("{} {} {}", prev!(chosen) << 40, !prev!(sum), prev!(list).len()));
    if flag {
        return text;
    }
    next!(prev!(list).push(1_u8));
    text
}

#[staged(residual)]
fn captured_by_dead_code(flag: bool, guard: Next<Guard>) -> Next<i64> {
    next!({
        let read = move || prev!(if flag { next!(prev!(guard).peek()) } else { next!(0) });
        drop(read);
        event(1)
    })
}

#[staged(residual)]
fn both(pair: (i64, Next<i64>), (a, b): (Next<i64>, Next<i64>)) -> (i64, Next<i64>, Next<i64>) {
    (pair.0, next!(prev!(pair.1) + hold!(pair.0)), next!(prev!(a) - prev!(b)))
}

#[staged(residual)]
fn label<'boundary>(name: &str, short: Next<bool>) -> Next<&'boundary str> {
    let name = name.to_uppercase();
    next!(if prev!(short) { &hold!(name)[..1] } else { hold!(name).as_str() })
}

#[staged(residual)]
fn either<'a>(fallback: &'a str, text: Next<&'a str>) -> Next<&'a str> {
    next!(if prev!(text).is_empty() { hold!(fallback) } else { prev!(text) })
}

#[staged(residual)]
impl Polynomial {
    fn at(&self, x: Next<i64>) -> Next<i64> {
        let sum = self.0.iter().fold(next!(0), |sum, &c| next!(prev!(sum) * prev!(x) + hold!(c: i64)));
        self.shifted(sum)
    }

    fn shifted(&self, state: Next<i64>) -> Next<i64> {
        self.0.iter().fold(next!(Self::OFFSET), |sum, _| next!(prev!(sum) + prev!(state)))
    }
}

#[staged(residual)]
mod calls {
    use crate::world::{double, event, Guard};
    use staged::Next;

    pub fn shadowing(x: Next<i64>) -> Next<i64> {
        let double = next!(prev!(x) + 1);
        next!(prev!(doubled(double)) + prev!(swapped(x, double)))
    }

    fn doubled(x: Next<i64>) -> Next<i64> {
        next!(double(prev!(x)))
    }

    fn swapped(double: Next<i64>, x: Next<i64>) -> Next<i64> {
        next!(prev!(double) * 10 + prev!(x))
    }

    pub fn drops(x: Next<i64>) -> Next<i64> {
        let _local = next!(Guard(0));
        let sum = next!(prev!(consume(next!(Guard(1)), next!(Guard(2)))) + event(3));
        next!(prev!(sum) + prev!(swapped(next!(Guard(4).peek()), next!(event(5)))) + prev!(leaves(x)) + event(8))
    }

    fn consume(first: Next<Guard>, _second: Next<Guard>) -> Next<i64> {
        let _inner = next!(Guard(6));
        next!(prev!(first).peek() + Guard(7).peek())
    }

    fn leaves(x: Next<i64>) -> Next<i64> {
        next!(if prev!(x) > 0 {
            return 1;
        });
        next!(2)
    }

    pub fn wide(x: Next<u32>) -> Next<String> {
        next!(format!("{:?}", (prev!(bit(x)), prev!(one()).leading_zeros())))
    }

    fn bit(x: Next<u32>) -> Next<u64> {
        next!(1 << prev!(x))
    }

    fn one() -> Next<u8> {
        next!(1)
    }

    pub fn labelled(depth: u8, x: Next<i64>) -> Next<i64> {
        if depth == 0 {
            return x;
        }
        next!('done: {
            if prev!(x) < 0 {
                break 'done 0;
            }
            1 + prev!(labelled(depth - 1, x))
        })
    }

    pub fn caught(text: &str, x: Next<i64>) -> Next<i64> {
        scaled(text, next!(event(prev!(x)))).unwrap_or_else(|| next!(-1))
    }

    fn scaled(text: &str, x: Next<i64>) -> Option<Next<i64>> {
        let by: i64 = text.parse().ok()?;
        Some(next!(prev!(x) * hold!(by)))
    }
}

#[staged(residual)]
mod stack {
    use staged::Next;

    enum Value {
        Known(i64),
        Late(Next<i64>),
    }

    fn late(value: Value) -> Next<i64> {
        match value {
            Value::Known(number) => hold!(number),
            Value::Late(number) => number,
        }
    }

    pub fn eval(program: &str, x: Next<i64>) -> Option<Next<i64>> {
        let mut stack: Vec<Value> = Vec::new();
        for word in program.split_whitespace() {
            let value = match word {
                "x" => Value::Late(x),
                "*" => Value::Late(next!(prev!(late(stack.pop()?)) * prev!(late(stack.pop()?)))),
                number => Value::Known(number.parse().ok()?),
            };
            stack.push(value);
        }
        let mut sum = next!(0);
        for (index, value) in stack.into_iter().enumerate() {
            next!(prev!(sum) += prev!(late(value)) << hold!(index));
        }
        Some(sum)
    }
}

#[test]
fn loops_and_exits_do_what_stage_two_does() {
    let mut batch = Batch::default();
    agree!(batch, search::stage1(&[2, 0, 3, 4, 6]), (2), (3), (4), (6));
    agree!(batch, search::stage1(&[]), (1));
    agree!(batch, first_even::stage1(11), (1));
    agree!(batch, block_as_break_value::stage1(true), (0), (1));
    agree!(batch, block_as_break_value::stage1(false), (1));
    agree!(batch, parsed::stage1("x3").unwrap(), ("14"), ("?"));
    agree!(batch, parsed::stage1("3").unwrap(), ("14"));
    agree!(batch, divided::stage1(0, 2), (0));
    agree!(batch, repeated::stage1(3), (1));
    agree!(batch, repeated::stage1(1_000_000), (1));
    agree!(batch, temporary_in_arm::stage1(true), (1));
    agree!(batch, typed_by_dead_code::stage1(true, &[]), (5));
    agree!(batch, typed_by_dead_code::stage1(false, &[1, 2]), (5));
    agree!(batch, captured_by_dead_code::stage1(false), (Guard(9)));
    agree!(batch, both::stage1(4).1, (1, (5, 3)));
    agree!(batch, label::stage1("kg"), (true), (false));
    agree!(batch, either::stage1("none"), (""), ("some"));
    batch.check("control");
}

#[test]
fn calls_methods_and_mixed_data_do_what_stage_two_does() {
    let mut batch = Batch::default();
    agree!(batch, Polynomial(vec![2, 0, -1]).at_stage1(), (3));
    agree!(batch, calls::shadowing::stage1(), (double(2)));
    agree!(batch, calls::drops::stage1(), (0), (1));
    agree!(batch, calls::wide::stage1(), (40));
    agree!(batch, calls::labelled::stage1(3), (1), (-1));
    agree!(batch, calls::caught::stage1("3"), (2));
    agree!(batch, calls::caught::stage1("three"), (2));
    agree!(batch, stack::eval::stage1("7 x 3 * x * x").unwrap(), (2));
    batch.check("calls");
}
