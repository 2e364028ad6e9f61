//! Other macros inside a staged body, and staged functions made by macros.

use crate::events::{events, note};
use staged::{staged, Next};
use std::fmt::Write;

#[test]
fn markers_are_found_inside_std_macros() {
    #[staged]
    fn report(n: usize, x: Next<i32>, out: Next<&mut String>) -> Next<Vec<i32>> {
        next!({
            assert!(prev!(x) > 0, "{} is not above {}", prev!(x), hold!(n));
            assert_eq!(hold!(n), 2);
            write!(prev!(out), "{}:{}", hold!(n), prev!(x)).unwrap();
            if matches!(prev!(x), small if small < hold!(n as i32)) {
                vec![prev!(x), 0]
            } else {
                vec![prev!(x); hold!(n)]
            }
        })
    }
    let mut out = String::new();
    assert_eq!(report::stage1(2).stage2(1, &mut out), [1, 0]);
    assert_eq!(report::stage1(2).stage2(5, &mut out), [5, 5]);
    assert_eq!(out, "2:12:5");
}

#[test]
fn markers_are_found_in_a_macro_with_its_own_grammar() {
    macro_rules! table {
        ($($key:literal => $value:expr);*) => { [$(($key, $value)),*] };
    }
    #[staged]
    fn entries(n: i32, x: Next<i32>) -> Next<[(char, i32); 2]> {
        next!(table!('n' => hold!(n) + 1; 'x' => prev!(x) * 2))
    }
    assert_eq!(entries::stage1(1).stage2(2), [('n', 2), ('x', 4)]);
}

#[test]
fn inline_captures_read_variables_of_their_own_stage() {
    #[staged]
    fn pad(name: &str, width: usize, x: Next<f64>) -> Next<String> {
        let label: String = format!("{name:>width$}");
        next!({
            let (label, width, x) = (&hold!(label), hold!(width), prev!(x));
            let digits = 1;
            format!("{label}={x:<width$.digits$}|")
        })
    }
    assert_eq!(pad::stage1("a", 4).stage2(1.25), "   a=1.2 |");
}

#[test]
fn a_named_argument_or_an_escaped_brace_is_no_capture() {
    #[staged]
    fn show(n: usize, x: Next<i32>) -> Next<String> {
        next!(format!("{{n}} {n} {x:n$}", n = hold!(n), x = prev!(x)))
    }
    assert_eq!(show::stage1(3).stage2(7), "{n} 3   7");
}

#[test]
fn text_outside_a_format_string_is_no_capture() {
    #[staged]
    fn templates(n: usize) -> Next<Vec<String>> {
        next!(vec!["{n}".to_owned(), format!("{}{}", "{n}", hold!(n))])
    }
    assert_eq!(templates::stage1(3).stage2(), ["{n}", "{n}3"]);
}

#[test]
fn fields_methods_and_bindings_in_a_macro_are_not_outer_variables() {
    struct Pair {
        len: usize,
    }
    #[staged]
    fn sizes(len: usize, x: Next<&str>) -> Next<Vec<usize>> {
        next!(vec![
            Pair { len: hold!(len) }.len,
            prev!(x).len(),
            [1].map(|len| len + 1)[0],
            usize::from(matches!(prev!(x).len(), len if len > 2)),
        ])
    }
    assert_eq!(sizes::stage1(9).stage2("abc"), [9, 3, 2, 1]);
}

#[test]
fn a_hidden_stage_1_failure_fails_stage_1() {
    macro_rules! bail {
        ($($message:tt)*) => { return Err(format!($($message)*)) };
    }
    #[staged]
    fn divide_all(divisors: &[i32], mut x: Next<i32>) -> Result<Next<i32>, String> {
        for (i, &divisor) in divisors.iter().enumerate() {
            if divisor == 0 {
                bail!("divisor {i} is zero");
            }
            next!(prev!(x) /= hold!(divisor));
        }
        match divisors.len() {
            0 => bail!("no divisors"),
            _ => Ok(x),
        }
    }
    assert_eq!(divide_all::stage1(&[2, 3]).unwrap().stage2(12), 2);
    assert_eq!(divide_all::stage1(&[2, 0]).unwrap_err(), "divisor 1 is zero");
    assert_eq!(divide_all::stage1(&[]).unwrap_err(), "no divisors");
}

#[test]
fn a_hidden_stage_2_return_ends_only_its_own_call() {
    macro_rules! stop_if {
        ($condition:expr) => {
            if $condition {
                return 100;
            }
        };
    }
    #[staged]
    fn count(depth: u32, stop: Next<u32>) -> Next<u32> {
        next!(stop_if!(prev!(stop) == hold!(depth)));
        if depth == 0 {
            next!(0)
        } else {
            next!(1 + prev!(count(depth - 1, stop)))
        }
    }
    let boundary = count::stage1(2);
    assert_eq!([2, 1, 0, 9].map(|stop| boundary.stage2(stop)), [100, 101, 102, 2]);
}

#[test]
fn a_hidden_jump_works_in_a_loop_that_is_not_split() {
    macro_rules! skip_odd {
        ($n:expr) => {
            if $n % 2 == 1 {
                continue;
            }
        };
    }
    #[staged]
    fn even_sums(n: u32, m: Next<u32>) -> Next<u32> {
        let mut early: u32 = 0;
        for i in 0..n {
            skip_odd!(i);
            early += i;
        }
        next!({
            let mut late = 0;
            for i in 0..prev!(m) {
                skip_odd!(i);
                late += i * hold!(early);
            }
            late
        })
    }
    assert_eq!(even_sums::stage1(5).stage2(3), 12);
}

#[test]
fn a_macro_defined_in_the_body_serves_both_stages() {
    #[staged]
    fn squares(n: i32, x: Next<i32>) -> Next<i32> {
        macro_rules! square {
            ($e:expr) => {
                $e * $e
            };
        }
        next!(square!(prev!(x)) + hold!(square!(n): i32))
    }
    assert_eq!(squares::stage1(3).stage2(4), 25);
}

#[test]
fn a_macro_that_repeats_its_argument_repeats_only_stage_2() {
    macro_rules! twice {
        ($e:expr) => {{
            $e;
            $e;
        }};
    }
    #[staged]
    fn echo() {
        next!(twice!(prev!({
            note("early");
            next!(note("late"))
        })));
    }
    echo::stage1().stage2();
    assert_eq!(events(), "early, late, late");
}

#[test]
fn an_expression_fragment_keeps_its_precedence() {
    macro_rules! define {
        ($name:ident, $e:expr) => {
            #[staged(unsplit)]
            fn $name(n: i32, x: Next<i32>) -> Next<[i32; 4]> {
                let early: i32 = $e * n;
                next!([hold!(early), hold!($e * n: i32), $e * prev!(x), vec![$e * 2][0]])
            }
        };
    }
    define!(scaled, 1 + 2);
    assert_eq!(scaled::stage1(10).stage2(100), [30, 30, 300, 6]);
    assert_eq!(scaled(10, 100), [30, 30, 300, 6]);
}

#[test]
fn markers_and_next_may_arrive_inside_fragments() {
    macro_rules! define {
        ($vis:vis $name:ident($x:ident: $late:ty, $n:pat) -> $result:ty $body:block) => {
            #[staged]
            $vis fn $name($x: $late, $n: i32) -> $result $body
        };
    }
    macro_rules! define_doubled {
        ($name:ident, $x:ident, $e:expr) => {
            #[staged]
            fn $name($x: Next<i32>) -> Next<i32> {
                let value = $e;
                next!(prev!(value) * 2)
            }
        };
    }
    define!(pub(crate) add(x: Next<i32>, n) -> Next<i32> { next!(prev!(x) + hold!(n)) });
    define_doubled!(doubled_successor, x, next!(prev!(x) + 1));
    assert_eq!(add::stage1(1).stage2(2), 3);
    assert_eq!(doubled_successor::stage1().stage2(2), 6);
}

#[test]
fn one_macro_may_define_a_function_for_each_type() {
    macro_rules! define {
        ($($name:ident: $type:ty),*) => {$(
            #[staged]
            fn $name(terms: &[$type], mut x: Next<$type>) -> Next<$type> {
                for &term in terms {
                    next!(prev!(x) += hold!(term));
                }
                x
            }
        )*};
    }
    define!(add_bytes: u8, add_floats: f32);
    assert_eq!(add_bytes::stage1(&[1, 2]).stage2(3), 6);
    assert_eq!(add_floats::stage1(&[0.5]).stage2(1.0), 1.5);
}

#[test]
fn variables_of_a_macro_and_of_its_caller_stay_apart() {
    macro_rules! define {
        ($name:ident, $theirs:ident) => {
            #[staged]
            fn $name($theirs: i32, late: Next<i32>) -> Next<i32> {
                let n: i32 = 100;
                next!(hold!(n) + hold!($theirs) * prev!(late))
            }
        };
    }
    define!(clashing, n);
    assert_eq!(clashing::stage1(2).stage2(3), 106);
}

#[test]
fn a_fragment_keeps_its_precedence_in_a_body_that_has_a_cfg() {
    macro_rules! define {
        ($e:expr) => {
            #[staged]
            fn add_square(mut x: Next<i32>) -> Next<i32> {
                let square: i32 = $e * $e;
                #[cfg(test)]
                next!(prev!(x) += hold!(square));
                x
            }
        };
    }
    define!(1 + 2);
    assert_eq!(add_square::stage1().stage2(0), 9);
}
