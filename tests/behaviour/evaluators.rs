//! Whole evaluators, whose environments and intermediate values are mixed data.

use staged::staged;

#[test]
fn a_query_plan_pushes_records_through_continuations() {
    #[staged]
    mod query {
        use staged::Next;

        pub enum Plan {
            Scan(Vec<&'static str>),
            Above(Box<Plan>, &'static str, i64),
            Rename(Box<Plan>, &'static str, &'static str),
        }

        struct Record {
            fields: Vec<(&'static str, Next<i64>)>,
        }

        impl Record {
            fn get(&self, column: &str) -> Next<i64> {
                self.fields.iter().find(|(name, _)| *name == column).expect("a known column").1
            }
        }

        fn run(plan: &Plan, table: Next<&[[i64; 2]]>, emit: &mut dyn FnMut(Record) -> Next<()>) -> Next<()> {
            match plan {
                Plan::Scan(columns) => next!(for row in prev!(table) {
                    prev!(emit(Record {
                        fields: columns.iter().enumerate().map(|(i, &name)| (name, next!(row[hold!(i)]))).collect()
                    }))
                }),
                Plan::Above(source, column, floor) => run(source, table, &mut |record| {
                    next!(if prev!(record.get(column)) > hold!(*floor) {
                        prev!(emit(record))
                    })
                }),
                Plan::Rename(source, old, new) => run(source, table, &mut |mut record| {
                    for field in &mut record.fields {
                        if field.0 == *old {
                            field.0 = new;
                        }
                    }
                    emit(record)
                }),
            }
        }

        pub fn sum(plan: &Plan, column: &str, table: Next<&[[i64; 2]]>) -> Next<i64> {
            let mut total = next!(0);
            run(plan, table, &mut |record| next!(prev!(total) += prev!(record.get(column))));
            total
        }
    }
    use query::Plan::{Above, Rename, Scan};
    let plan = Rename(Above(Scan(vec!["a", "b"]).into(), "a", 1).into(), "b", "c");
    assert_eq!(query::sum::stage1(&plan, "c").stage2(&[[1, 5], [2, 7], [3, 1]]), 8);
}

#[test]
fn an_environment_may_be_a_borrowed_chain_under_a_stage_2_loop() {
    #[staged]
    mod series {
        use staged::Next;

        pub enum Expr {
            Variable(char),
            Add(Box<Expr>, Box<Expr>),
            SumBelow(char, Box<Expr>, Box<Expr>),
        }

        struct Scope<'a> {
            name: char,
            value: Next<u32>,
            outer: Option<&'a Scope<'a>>,
        }

        impl Scope<'_> {
            fn find(&self, name: char) -> Option<Next<u32>> {
                if self.name == name {
                    Some(self.value)
                } else {
                    self.outer?.find(name)
                }
            }
        }

        fn eval(expr: &Expr, scope: &Scope) -> Option<Next<u32>> {
            Some(match expr {
                Expr::Variable(name) => scope.find(*name)?,
                Expr::Add(left, right) => next!(prev!(eval(left, scope)?) + prev!(eval(right, scope)?)),
                Expr::SumBelow(name, end, term) => next!({
                    let mut sum = 0;
                    for i in 0..prev!(eval(end, scope)?) {
                        sum += prev!(eval(term, &Scope { name: *name, value: next!(i), outer: Some(scope) })?);
                    }
                    sum
                }),
            })
        }

        pub fn run(expr: &Expr, x: Next<u32>) -> Option<Next<u32>> {
            eval(expr, &Scope { name: 'x', value: x, outer: None })
        }
    }
    use series::Expr::{Add, SumBelow, Variable};
    let expr = SumBelow('i', Variable('x').into(), Add(Variable('i').into(), Variable('x').into()).into());
    assert_eq!(series::run::stage1(&expr).unwrap().stage2(3), 12);
    assert!(series::run::stage1(&Variable('i')).is_none());
}

#[test]
fn differentiation_drops_zeros_and_ones_at_stage_1() {
    #[staged]
    mod calculus {
        use staged::Next;

        pub enum Expr {
            X,
            Constant(i32),
            Product(Box<Expr>, Box<Expr>),
        }

        #[derive(Clone, Copy)]
        enum Slope {
            Zero,
            One,
            Late(Next<i32>),
        }

        impl Slope {
            fn get(self) -> Next<i32> {
                match self {
                    Self::Zero => next!(0),
                    Self::One => next!(1),
                    Self::Late(slope) => slope,
                }
            }

            fn plus(self, other: Self) -> Self {
                match (self, other) {
                    (Self::Zero, slope) | (slope, Self::Zero) => slope,
                    (a, b) => Self::Late(next!(crate::events::noted("add", prev!(a.get()) + prev!(b.get())))),
                }
            }

            fn times(self, factor: Next<i32>) -> Self {
                match self {
                    Self::Zero => self,
                    Self::One => Self::Late(factor),
                    Self::Late(slope) => Self::Late(next!(crate::events::noted("scale", prev!(slope) * prev!(factor)))),
                }
            }
        }

        fn dual(expr: &Expr, x: Next<i32>) -> (Next<i32>, Slope) {
            match expr {
                Expr::X => (x, Slope::One),
                Expr::Constant(c) => (hold!(*c), Slope::Zero),
                Expr::Product(left, right) => {
                    let [(a, da), (b, db)] = [dual(left, x), dual(right, x)];
                    (next!(prev!(a) * prev!(b)), da.times(b).plus(db.times(a)))
                }
            }
        }

        pub fn slope(expr: &Expr, x: Next<i32>) -> Next<i32> {
            dual(expr, x).1.get()
        }
    }
    use calculus::Expr::{Constant, Product, X};
    let three_x_squared = Product(Constant(3).into(), Product(X.into(), X.into()).into());
    assert_eq!(calculus::slope::stage1(&three_x_squared).stage2(5), 30);
    assert_eq!(crate::events::events(), "add, scale");
}

#[test]
fn a_shunting_yard_keeps_its_late_operands_in_a_struct() {
    #[staged]
    mod yard {
        use staged::Next;

        #[derive(Default)]
        struct Stacks {
            operands: Vec<Next<u32>>,
            operators: Vec<char>,
        }

        impl Stacks {
            fn reduce(&mut self) -> Option<()> {
                let (b, a) = (self.operands.pop()?, self.operands.pop()?);
                self.operands.push(match self.operators.pop()? {
                    '+' => next!(prev!(a) + prev!(b)),
                    _ => next!(prev!(a) * prev!(b)),
                });
                Some(())
            }
        }

        pub fn eval(source: &str, x: Next<u32>) -> Option<Next<u32>> {
            let mut stacks = Stacks::default();
            for symbol in source.chars() {
                match symbol {
                    'x' => stacks.operands.push(x),
                    '+' | '*' => {
                        while stacks.operators.last().is_some_and(|&top| top == '*' || symbol == '+') {
                            stacks.reduce()?;
                        }
                        stacks.operators.push(symbol);
                    }
                    digit => stacks.operands.push(hold!(digit.to_digit(10)?)),
                }
            }
            while !stacks.operators.is_empty() {
                stacks.reduce()?;
            }
            match stacks.operands[..] {
                [value] => Some(value),
                _ => None,
            }
        }
    }
    assert_eq!(yard::eval::stage1("1+x*3+2").unwrap().stage2(4), 15);
    assert!(yard::eval::stage1("1+").is_none());
    assert!(yard::eval::stage1("1x").is_none());
}

#[test]
fn a_recursive_grammar_closes_into_a_cycle_and_reports_unknown_rules_early() {
    use staged::Next;
    use std::collections::HashMap;

    #[derive(PartialEq, Eq, Hash)]
    enum Peg {
        Empty,
        Byte(u8),
        Rule(&'static str),
        Then(Box<Peg>, Box<Peg>),
        Or(Box<Peg>, Box<Peg>),
    }

    struct Grammar(HashMap<&'static str, Peg>);

    #[staged(memo)]
    impl Grammar {
        fn parse(&self, peg: &Peg, text: Next<&[u8]>, at: Next<usize>) -> Result<Next<Option<usize>>, String> {
            Ok(match peg {
                Peg::Empty => next!(Some(prev!(at))),
                Peg::Byte(byte) => next!((*prev!(text).get(prev!(at))? == hold!(*byte: u8)).then(|| prev!(at) + 1)),
                Peg::Rule(name) => self.parse(self.0.get(name).ok_or(format!("no rule {name}"))?, text, at)?,
                Peg::Then(first, second) => {
                    let middle = self.parse(first, text, at)?;
                    self.parse(second, text, next!(prev!(middle)?))?
                }
                Peg::Or(first, second) => next!(match prev!(self.parse(first, text, at)?) {
                    None => prev!(self.parse(second, text, at)?),
                    end => end,
                }),
            })
        }
    }
    use Peg::{Byte, Empty, Or, Rule, Then};
    let nested = Then(Byte(b'(').into(), Then(Rule("nest").into(), Byte(b')').into()).into());
    let grammar = Grammar([("nest", Or(nested.into(), Empty.into()))].into());
    let parser = grammar.parse_stage1(&Rule("nest")).unwrap();
    assert_eq!(parser.stage2(b"(())x", 0), Some(4));
    assert_eq!(parser.stage2(b"(()", 0), Some(0));
    assert_eq!(grammar.parse_stage1(&Rule("list")).unwrap_err(), "no rule list");
}

#[test]
fn a_stage_2_future_awaits_inside_a_stage_1_loop() {
    use staged::Next;
    use std::future::{ready, Future};
    use std::task::{Context, Poll, Waker};

    #[staged]
    fn lengths<'boundary>(paths: &[&str], start: Next<usize>) -> Next<impl Future<Output = usize> + 'boundary> {
        next!(async move {
            let mut total = prev!(start);
            prev!(for path in paths {
                let url = format!("/{path}");
                next!(total += ready(hold!(url).len()).await);
            });
            total
        })
    }
    let boundary = lengths::stage1(&["a", "bc"]);
    let future = std::pin::pin!(boundary.stage2(1));
    assert_eq!(future.poll(&mut Context::from_waker(Waker::noop())), Poll::Ready(6));
}
