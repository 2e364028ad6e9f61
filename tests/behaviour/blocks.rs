//! `#[staged] impl` and `#[staged] mod`.

use crate::events::{events, note};
use staged::{staged, Next};

#[derive(Debug, PartialEq)]
enum Expr {
    Number(i32),
    Input,
    Add(Box<Expr>, Box<Expr>),
}

#[staged(unsplit)]
impl Expr {
    const ZERO: i32 = 0;

    fn sum(left: Self, right: Self) -> Self {
        Self::Add(Box::new(left), Box::new(right))
    }

    fn eval(&self, input: Next<i32>) -> Next<i32> {
        match self {
            Self::Number(n) => next!(hold!(*n: i32)),
            Self::Input => input,
            Self::Add(left, right) => {
                next!(prev!(left.eval(input)) + prev!(Self::eval(right, input)))
            }
        }
    }

    fn is_root(&self, input: Next<i32>) -> Next<bool> {
        next!(prev!(self.eval(input)) == Self::ZERO)
    }

    fn literal(offset: i32, n: Next<i32>) -> Next<Self> {
        next!(Self::Number(prev!(n) + hold!(offset)))
    }
}

fn input_plus(n: i32) -> Expr {
    Expr::sum(Expr::Input, Expr::Number(n))
}

#[test]
fn a_method_has_its_entry_points_on_the_type() {
    let boundary: ExprEvalBoundary = input_plus(2).eval_stage1();
    assert_eq!(boundary.stage2(1), 3);
    assert_eq!(input_plus(2).eval_specialize()(1), 3);
    assert_eq!(input_plus(2).eval(1), 3);
}

#[test]
fn a_method_may_call_another_of_its_block() {
    let boundary: ExprIsRootBoundary = input_plus(2).is_root_stage1();
    assert_eq!([-2, 2].map(|x| boundary.stage2(x)), [true, false]);
}

#[test]
fn self_still_means_the_type_at_stage_2() {
    assert_eq!(Expr::literal_stage1(1).stage2(2), Expr::Number(3));
}

#[test]
fn a_method_of_another_block_is_called_by_path() {
    #[staged]
    fn doubled(expr: &Expr, x: Next<i32>) -> Next<i32> {
        next!(2 * prev!(Expr::eval(expr, x)))
    }
    assert_eq!(doubled::stage1(&input_plus(2)).stage2(1), 6);
}

#[test]
fn self_keeps_its_meaning_inside_macro_calls() {
    #[derive(Debug, PartialEq)]
    enum Light {
        Off,
        On(u8),
    }
    #[staged]
    impl Light {
        const NAME: &'static str = "light";

        fn report(&self, other: Next<Self>) -> Next<(String, Vec<Self>)> {
            let lit: bool = matches!(self, Self::On(_));
            next!((
                format!("{} {} {}", Self::NAME, hold!(lit), matches!(prev!(other), Self::Off)),
                vec![Self::On(1), Self::Off],
            ))
        }
    }
    let (text, lights) = Light::On(3).report_stage1().stage2(Light::Off);
    assert_eq!(text, "light true true");
    assert_eq!(lights, [Light::On(1), Light::Off]);
}

#[test]
fn self_in_a_nested_item_is_that_item() {
    struct Outer;
    #[staged]
    impl Outer {
        fn run(x: Next<u8>) -> Next<u8> {
            next!({
                struct Inner(u8);
                impl Inner {
                    fn new(n: u8) -> Self {
                        Self(n + 1)
                    }
                }
                Inner::new(prev!(x)).0
            })
        }
    }
    assert_eq!(Outer::run_stage1().stage2(1), 2);
}

#[test]
fn every_kind_of_receiver_is_a_stage_1_argument() {
    struct Counter {
        count: u32,
    }
    #[staged]
    impl Counter {
        fn by_mut(&mut self, x: Next<u32>) -> Next<u32> {
            self.count += 1;
            next!(prev!(x) + hold!(self.count: u32))
        }
        fn by_ref(&self, x: Next<u32>) -> Next<u32> {
            next!(prev!(x) + hold!(self).count)
        }
        fn by_value(self, x: Next<u32>) -> Next<u32> {
            next!(prev!(x) + hold!(self).count)
        }
        fn by_box(self: Box<Self>, x: Next<u32>) -> Next<u32> {
            next!(prev!(x) + hold!(self).count)
        }
    }
    let mut counter = Counter { count: 0 };
    assert_eq!(counter.by_mut_stage1().stage2(10), 11);
    assert_eq!(counter.by_ref_stage1().stage2(20), 21);
    assert_eq!(counter.by_value_stage1().stage2(30), 31);
    assert_eq!(Box::new(Counter { count: 2 }).by_box_stage1().stage2(40), 42);
}

#[test]
fn a_generic_impl_passes_its_parameters_to_the_boundary() {
    struct Table<'t, T>(&'t [T]);
    #[staged]
    impl<'t, T: Clone> Table<'t, T> {
        fn get<U: From<T>>(&self, i: Next<usize>) -> Next<U> {
            next!(U::from(hold!(self.0: &'t [T])[prev!(i)].clone()))
        }
    }
    let boundary: TableGetBoundary<'_, u8, u32> = Table(&[4, 5]).get_stage1();
    assert_eq!(boundary.stage2(1), 5);
}

#[test]
fn an_elided_result_of_a_method_borrows_from_the_receiver() {
    struct Names(Vec<String>);
    #[staged]
    impl Names {
        fn get(&self, i: Next<usize>) -> Next<&str> {
            next!(&hold!(self).0[prev!(i)])
        }
    }
    let names = Names(vec!["a".into()]);
    let name = names.get_stage1().stage2(0);
    assert_eq!(name, "a");
}

#[staged]
mod parity {
    use crate::events::note;
    use staged::Next;

    pub const START: u32 = 1;

    struct Secret(u32);

    fn secret(n: u32) -> Secret {
        Secret(n)
    }

    pub fn plain(n: u32) -> u32 {
        n + START
    }

    pub fn even(n: u32, x: Next<u32>) -> Next<u32> {
        note("even");
        if n == 0 {
            x
        } else {
            next!(prev!(odd(n - 1, next!(u64::from(prev!(x))))) as u32 + 1)
        }
    }

    pub fn odd(n: u32, x: Next<u64>) -> Next<u64> {
        note("odd");
        if n == 0 {
            x
        } else {
            next!(u64::from(prev!(self::even(n - 1, next!(prev!(x) as u32)))) * 10)
        }
    }

    fn add_secret(n: u32, x: Next<u32>) -> Next<u32> {
        next!(prev!(x) + hold!(secret(n)).0)
    }

    #[staged(unsplit)]
    pub fn double(x: Next<u32>) -> Next<u32> {
        next!(prev!(x) * 2)
    }

    pub fn facade(n: u32, x: Next<u32>) -> Next<u32> {
        double(add_secret(n, x))
    }
}

#[test]
fn functions_of_one_module_may_be_mutually_recursive() {
    let even: parity::EvenBoundary = parity::even::stage1(3);
    assert_eq!(events(), "even, odd, even, odd");
    assert_eq!(even.stage2(5), 61);
    assert_eq!(parity::odd::stage1(2).stage2(5), 60);
}

#[test]
fn other_items_of_a_module_are_left_alone() {
    assert_eq!(parity::plain(parity::START), 2);
}

#[test]
fn a_public_function_may_hold_private_types_and_call_private_functions() {
    assert_eq!(parity::facade::stage1(1).stage2(2), 6);
}

#[test]
fn an_option_on_one_function_adds_to_those_of_the_block() {
    assert_eq!(parity::double(4), 8);
}

#[test]
fn methods_of_different_types_in_one_module_may_be_mutually_recursive() {
    #[staged]
    mod grammar {
        use staged::Next;

        pub struct Sum(pub Vec<Term>);

        pub enum Term {
            Input,
            Negated(Sum),
        }

        impl Sum {
            pub fn eval(&self, x: Next<i32>) -> Next<i32> {
                let mut total = next!(0);
                for term in &self.0 {
                    next!(prev!(total) += prev!(term.eval(x)));
                }
                total
            }
        }

        impl Term {
            pub fn eval(&self, x: Next<i32>) -> Next<i32> {
                match self {
                    Self::Input => x,
                    Self::Negated(sum) => next!(-prev!(sum.eval(x))),
                }
            }
        }
    }
    use grammar::{Sum, Term};
    let sum = Sum(vec![Term::Input, Term::Negated(Sum(vec![Term::Input, Term::Input]))]);
    assert_eq!(sum.eval_stage1().stage2(5), -5);
}

#[test]
fn a_call_within_a_block_is_staged_with_no_hint() {
    struct Clock;
    #[staged]
    impl Clock {
        fn tick(&self, n: u32) -> Next<()> {
            next!(note(hold!(n)))
        }
        fn twice(&self) -> Next<()> {
            self.tick(1);
            let _second = self.tick(2);
            next!(())
        }
    }
    let boundary = Clock.twice_stage1();
    assert_eq!(events(), "");
    boundary.stage2();
    assert_eq!(events(), "1, 2");
}

#[test]
fn a_ground_method_that_shares_a_staged_name_stays_ground() {
    struct Row(Vec<i32>);
    #[staged]
    impl Row {
        fn len(&self, extra: Next<usize>) -> Next<usize> {
            let own: usize = self.0.len();
            next!(hold!(own) + prev!(extra))
        }
    }
    assert_eq!(Row(vec![1, 2]).len_stage1().stage2(1), 3);
}
