//! Structs and enums with `Next` fields.

use crate::events::{events, note, noted};
use staged::staged;

#[staged]
mod folder {
    use crate::events::noted;
    use staged::Next;

    pub enum Expr {
        Number(i32),
        Input,
        Add(Box<Expr>, Box<Expr>),
    }

    #[derive(Clone, Copy)]
    enum Value {
        Known(i32),
        Late(Next<i32>),
    }

    fn force(value: Value) -> Next<i32> {
        match value {
            Value::Known(n) => hold!(n),
            Value::Late(x) => x,
        }
    }

    fn fold(expr: &Expr, x: Next<i32>) -> Value {
        match expr {
            Expr::Number(n) => Value::Known(*n),
            Expr::Input => Value::Late(x),
            Expr::Add(left, right) => match (fold(left, x), fold(right, x)) {
                (Value::Known(a), Value::Known(b)) => Value::Known(noted("early add", a + b)),
                (Value::Known(0), other) | (other, Value::Known(0)) => other,
                (a, b) => Value::Late(next!(noted("late add", prev!(force(a)) + prev!(force(b))))),
            },
        }
    }

    pub fn eval(expr: &Expr, x: Next<i32>) -> Next<i32> {
        force(fold(expr, x))
    }
}

#[test]
fn a_constant_folder_leaves_stage_2_only_the_unfolded_arithmetic() {
    use folder::Expr::{Add, Input, Number};
    let add = |left, right| Add(Box::new(left), Box::new(right));
    let expr = add(add(Number(1), Number(2)), add(Input, Number(0)));
    let boundary = folder::eval::stage1(&expr);
    assert_eq!(events(), "early add");
    assert_eq!(boundary.stage2(10), 13);
    assert_eq!(events(), "late add");
}

#[test]
fn a_struct_has_fields_of_both_stages() {
    #[staged]
    mod average {
        use staged::Next;

        struct Running {
            count: u32,
            sum: Next<f64>,
        }

        pub fn of(columns: &[usize], row: Next<&[f64]>) -> Next<f64> {
            let mut running = Running { count: 0, sum: next!(0.0) };
            for &column in columns {
                running.count += 1;
                next!(prev!(running.sum) += prev!(row)[hold!(column)]);
            }
            let Running { count, sum } = running;
            next!(prev!(sum) / f64::from(hold!(count)))
        }
    }
    assert_eq!(average::of::stage1(&[0, 2]).stage2(&[1.0, 9.0, 2.0]), 1.5);
}

#[test]
fn a_mixed_type_may_have_methods() {
    #[staged]
    mod dual {
        use staged::Next;

        #[derive(Clone, Copy)]
        struct Dual {
            value: Next<f64>,
            slope: Next<f64>,
        }

        impl Dual {
            fn variable(value: Next<f64>) -> Self {
                Self { value, slope: next!(1.0) }
            }

            fn times(&self, other: Self) -> Self {
                Self {
                    value: next!(prev!(self.value) * prev!(other.value)),
                    slope: next!(prev!(self.value) * prev!(other.slope) + prev!(self.slope) * prev!(other.value)),
                }
            }
        }

        pub fn slope_of_power(exp: u32, x: Next<f64>) -> Next<f64> {
            let x = Dual::variable(x);
            let mut power = x;
            for _ in 1..exp {
                power = power.times(x);
            }
            power.slope
        }
    }
    assert_eq!(dual::slope_of_power::stage1(3).stage2(2.0), 12.0);
}

#[test]
fn a_recursive_type_is_matched_by_reference_and_by_value() {
    #[staged]
    mod list {
        use staged::Next;

        #[derive(Clone)]
        enum List {
            Nil,
            Cons(Next<String>, Box<List>),
        }

        fn width(list: &List) -> Next<usize> {
            match list {
                List::Nil => next!(0),
                List::Cons(head, tail) => next!(prev!(*head).len() + prev!(width(tail))),
            }
        }

        fn join(list: List) -> Next<String> {
            match list {
                List::Nil => next!(String::new()),
                List::Cons(head, tail) => next!(prev!(head) + &prev!(join(*tail))),
            }
        }

        pub fn stairs(n: usize, step: Next<&str>) -> Next<(usize, String, String)> {
            let mut list = List::Nil;
            for i in 1..=n {
                list = List::Cons(next!(prev!(step).repeat(hold!(i)) + "/"), Box::new(list));
            }
            let copy = list.clone();
            next!((prev!(width(&list)), prev!(join(list)), prev!(join(copy))))
        }
    }
    assert_eq!(list::stairs::stage1(2).stage2("a"), (5, "aa/a/".into(), "aa/a/".into()));
}

#[test]
fn variants_may_carry_different_late_types() {
    #[staged]
    mod typed {
        use staged::Next;

        enum Typed {
            Int(Next<i64>),
            Bool { value: Next<bool> },
        }

        fn apply(op: char, operand: Typed) -> Result<Typed, String> {
            match (op, operand) {
                ('-', Typed::Int(n)) => Ok(Typed::Int(next!(-prev!(n)))),
                ('?', Typed::Int(n)) => Ok(Typed::Bool { value: next!(prev!(n) > 0) }),
                ('!', Typed::Bool { value }) => Ok(Typed::Bool { value: next!(!prev!(value)) }),
                _ => Err(format!("bad operand for {op}")),
            }
        }

        pub fn test(ops: &str, x: Next<i64>) -> Result<Next<bool>, String> {
            let mut current = Typed::Int(x);
            for op in ops.chars() {
                current = apply(op, current)?;
            }
            let Typed::Bool { value } = current else {
                return Err("not a test".to_owned());
            };
            Ok(value)
        }
    }
    let boundary = typed::test::stage1("-?!").unwrap();
    assert_eq!([-1, 1].map(|x| boundary.stage2(x)), [false, true]);
    assert_eq!(typed::test::stage1("!").unwrap_err(), "bad operand for !");
    assert_eq!(typed::test::stage1("-").unwrap_err(), "not a test");
}

#[test]
fn a_mixed_type_may_be_generic_and_nest_in_another() {
    #[staged]
    mod nested {
        use staged::Next;

        struct Tagged<T>(char, Next<T>);

        struct Row {
            cells: Vec<Tagged<u8>>,
            title: Option<Tagged<String>>,
        }

        pub fn show(titled: bool, x: Next<u8>) -> Next<String> {
            let mut row = Row { cells: Vec::new(), title: None };
            row.cells.push(Tagged('a', x));
            row.cells.push(Tagged('b', next!(prev!(x) + 1)));
            if titled {
                row.title = Some(Tagged('t', next!("row ".to_owned())));
            }
            let mut out = match row.title {
                Some(Tagged(_, title)) => title,
                None => next!(String::new()),
            };
            for cell in &row.cells {
                next!(prev!(out) += &format!("{}{}", hold!(cell.0), prev!(cell.1)));
            }
            out
        }
    }
    assert_eq!([true, false].map(|titled| nested::show::stage1(titled).stage2(1)), ["row a1b2", "a1b2"]);
}

#[test]
fn fields_are_computed_in_the_order_written() {
    #[staged]
    mod order {
        use super::{note, noted};
        use staged::Next;

        struct Pair {
            first: Next<u8>,
            second: Next<u8>,
            label: char,
        }

        pub fn show() -> Next<()> {
            let pair = Pair { second: next!(noted("second", 2)), label: 'p', first: next!(noted("first", 1)) };
            let pair = Pair { first: next!(noted("update", 3)), ..pair };
            next!(note(format!("{}{}{}", hold!(pair.label), prev!(pair.first), prev!(pair.second))))
        }
    }
    order::show::stage1().stage2();
    assert_eq!(events(), "second, first, update, p32");
}

#[test]
fn a_mixed_struct_may_have_a_lifetime_that_only_its_next_uses() {
    #[staged]
    mod page {
        use staged::Next;

        struct Printer<'a> {
            indent: usize,
            out: Next<&'a mut String>,
        }

        impl Printer<'_> {
            fn nest(&mut self, depth: u8) {
                next!(*prev!(self.out) += &format!("{}|", " ".repeat(hold!(self.indent))));
                if depth > 0 {
                    self.indent += 1;
                    self.nest(depth - 1);
                }
            }
        }

        pub fn print(depth: u8, out: Next<&mut String>) {
            Printer { indent: 0, out }.nest(depth);
        }
    }
    let mut out = String::new();
    page::print::stage1(2).stage2(&mut out);
    assert_eq!(out, "| |  |");
}

#[test]
fn a_generic_mixed_enum_may_have_methods() {
    #[staged]
    mod partial {
        use staged::Next;

        enum Value<T> {
            Known(T),
            Late(Next<T>),
        }

        impl<T: Clone> Value<T> {
            fn force(self) -> Next<T> {
                match self {
                    Value::Known(value) => hold!(value),
                    Value::Late(value) => value,
                }
            }
        }

        pub fn nonzero_or(n: u8, x: Next<u8>) -> Next<u8> {
            let value: Value<u8> = if n > 0 { Value::Known(n) } else { Value::Late(x) };
            value.force()
        }
    }
    assert_eq!([0, 3].map(|n| partial::nonzero_or::stage1(n).stage2(7)), [7, 3]);
}

#[test]
fn an_imported_variant_may_share_its_name_and_a_method_may_be_passed_by_path() {
    #[staged]
    mod typed {
        use staged::Next;

        pub enum Expr {
            Int(u8),
            Bool(bool),
        }

        enum Value {
            Int(Next<u8>),
            Bool,
        }

        impl Value {
            fn int(self) -> Option<Next<u8>> {
                match self {
                    Value::Int(n) => Some(n),
                    Value::Bool => None,
                }
            }
        }

        pub fn run(expr: &Expr) -> Option<Next<u8>> {
            use Value::*;
            let value = match expr {
                Expr::Int(n) => Some(Int(hold!(*n))),
                Expr::Bool(is_defined) => is_defined.then_some(Bool),
            };
            value.and_then(Value::int)
        }
    }
    assert_eq!(typed::run::stage1(&typed::Expr::Int(3)).unwrap().stage2(), 3);
    assert!(typed::run::stage1(&typed::Expr::Bool(true)).is_none());
}
