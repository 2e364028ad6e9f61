mod break_out_of_next {
    mod decided_before {
        use staged::{staged, Next};

        #[staged]
        fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
            for &term in terms {
                if term == 0 {
                    break;
                }
                next!(prev!(x) += hold!(term));
            }
            x
        }
    }

    mod at_stage_2 {
        use staged::{staged, Next};

        #[staged]
        fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
            for &term in terms {
                next!(prev!(x) += if hold!(term == 0) { break } else { hold!(term) });
            }
            x
        }
    }
}

mod endless_stage_1_loop {
    mod moved {
        use staged::{staged, Next};

        #[staged]
        fn count_down(mut x: Next<u8>) -> Next<u8> {
            next!(loop {
                if prev!(x) == 0 {
                    return 0;
                }
                prev!(x) -= 1;
            })
        }
    }

    mod with_break {
        use staged::{staged, Next};

        #[staged]
        fn count_down(mut x: Next<u8>) -> Next<u8> {
            let mut rounds = 0;
            loop {
                rounds += 1;
                if rounds > 255 {
                    break x;
                }
                next!(if prev!(x) == 0 {
                    return 0;
                });
                next!(prev!(x) -= 1);
            }
        }
    }
}

mod hidden_break {
    use staged::{staged, Next};

    macro_rules! stop_at_zero {
        ($n:expr) => {
            if $n == 0 {
                break;
            }
        };
    }

    #[staged]
    fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
        for &term in terms {
            next!(prev!(x) += hold!(term));
            if term == 0 {
                break;
            }
        }
        x
    }
}

mod hidden_stage_2_continue {
    use staged::{staged, Next};

    macro_rules! skip_if {
        ($condition:expr) => {
            if $condition {
                continue;
            }
        };
    }

    #[staged]
    fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
        for &term in terms {
            next!(if prev!(x) > 100 {
                continue;
            });
            next!(prev!(x) += hold!(term));
        }
        x
    }
}

mod out_of_guard {
    use staged::{staged, Next};

    #[staged]
    fn pick(n: Option<u8>, x: Next<u8>) -> Next<u8> {
        match n {
            Some(n) => {
                if n > 1 || return next!(0) {
                    hold!(n)
                } else {
                    x
                }
            }
            _ => x,
        }
    }
}

mod outside_loop {
    mod in_a_loop {
        use staged::{staged, Next};

        #[staged]
        fn same(quit: bool, x: Next<u8>) -> Next<u8> {
            loop {
                if quit {
                    break;
                }
            }
            x
        }
    }

    mod returned {
        use staged::{staged, Next};

        #[staged]
        fn same(quit: bool, x: Next<u8>) -> Next<u8> {
            if quit {
                return x;
            }
            x
        }
    }
}

mod return_out_of_next {
    mod decided_before {
        use staged::{staged, Next};

        #[staged]
        fn divide(n: u8, x: Next<u8>) -> Next<u8> {
            if n == 0 {
                return x;
            }
            next!(prev!(x) / hold!(n))
        }
    }

    mod at_stage_2 {
        use staged::{staged, Next};

        #[staged]
        fn divide(n: u8, x: Next<u8>) -> Next<u8> {
            next!(prev!(x) / if hold!(n == 0) { return prev!(x) } else { hold!(n) })
        }
    }
}

mod return_without_value {
    mod next {
        use staged::{staged, Next};

        #[staged]
        fn same(quit: bool, x: Next<u8>) -> Next<u8> {
            if quit {
                return next!(0);
            }
            x
        }
    }

    mod hold {
        use staged::{staged, Next};

        #[staged]
        fn same(quit: bool, x: Next<u8>) -> Next<u8> {
            if quit {
                return hold!(0);
            }
            x
        }
    }
}

mod stage_1_question_mark_in_hold {
    mod at_stage_2 {
        use staged::{staged, Next};

        #[staged]
        fn add(text: &str, x: Next<u8>) -> Next<Option<u8>> {
            next!(prev!(x).checked_add(hold!(text.parse().ok(): Option<u8>)?))
        }
    }

    mod at_stage_1 {
        use staged::{staged, Next};

        #[staged]
        fn add(text: &str, x: Next<u8>) -> Option<Next<Option<u8>>> {
            Some(next!(prev!(x).checked_add(hold!(text.parse().ok()?: u8))))
        }
    }
}

mod stage_1_question_mark_with_late_result {
    mod at_stage_1 {
        use staged::{staged, Next};

        #[staged]
        fn add(text: &str, x: Next<u8>) -> Option<Next<Option<u8>>> {
            let n: u8 = text.parse().ok()?;
            Some(next!(prev!(x).checked_add(hold!(n))))
        }
    }

    mod at_stage_2 {
        use staged::{staged, Next};

        #[staged]
        fn add(text: &str, x: Next<u8>) -> Next<Option<u8>> {
            let n: Option<u8> = text.parse().ok();
            next!(prev!(x).checked_add(hold!(n)?))
        }
    }
}

mod stage_1_question_mark_with_unit_result {
    use staged::{staged, Next};

    #[staged]
    fn push(text: &str, out: Next<&mut Vec<u8>>) -> Result<Next<()>, std::num::ParseIntError> {
        next!(prev!(out).push(hold!(text.parse::<u8>()?)));
        Ok(next!(()))
    }
}

mod stage_2_break_with_stage_1_value {
    use staged::{staged, Next};

    #[staged]
    fn pick(x: Next<u8>) -> Next<u8> {
        let n: Next<u8> = 'choice: {
            next!(if prev!(x) == 0 {
                break 'choice 1;
            });
            next!(2)
        };
        next!(prev!(n))
    }
}

mod stage_2_continue_past_stage_1_break {
    mod under_an_if {
        use staged::{staged, Next};

        #[staged]
        fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
            for &term in terms {
                next!(if !(prev!(x) > 100) {
                    if hold!(term == 0) {
                        break;
                    }
                    prev!(x) += hold!(term);
                });
            }
            x
        }
    }

    mod moved {
        use staged::{staged, Next};

        #[staged]
        fn add_all(terms: &[u8], mut x: Next<u8>) -> Next<u8> {
            next!(for &term in hold!(terms) {
                if prev!(x) > 100 {
                    continue;
                }
                if term == 0 {
                    break;
                }
                prev!(x) += term;
            });
            x
        }
    }
}

mod stage_2_question_mark_in_fold {
    use staged::{staged, Next};

    #[staged]
    fn add_all(terms: &[u8], x: Next<u8>) -> Next<Option<u8>> {
        let mut sum = x;
        for &term in terms {
            sum = next!(prev!(sum).checked_add(hold!(term))?);
        }
        next!(Some(prev!(sum)))
    }
}

mod stage_2_question_mark_with_plain_result {
    mod matched {
        use staged::{staged, Next};

        #[staged]
        fn check(word: &str, x: Next<Option<u8>>) -> usize {
            next!(match prev!(x) {
                Some(_) => {}
                None => {}
            });
            word.len()
        }
    }

    mod late_result {
        use staged::{staged, Next};

        #[staged]
        fn check(word: &str, x: Next<Option<u8>>) -> Next<Option<usize>> {
            next!(prev!(x)?);
            next!(Some(hold!(word.len())))
        }
    }
}

mod stage_2_return_with_tuple_result {
    mod branched {
        use staged::{staged, Next};

        #[staged]
        fn measure(word: &str, x: Next<usize>) -> (usize, Next<usize>) {
            (word.len(), next!(if prev!(x) == 0 { 0 } else { prev!(x) }))
        }
    }

    mod late_result {
        use staged::{staged, Next};

        #[staged]
        fn measure(word: &str, x: Next<usize>) -> Next<(usize, usize)> {
            next!(if prev!(x) == 0 {
                return (hold!(word.len()), 0);
            });
            next!((hold!(word.len()), prev!(x)))
        }
    }
}

mod unknown_label {
    use staged::{staged, Next};

    #[staged]
    fn add(n: u8, mut x: Next<u8>) -> Next<u8> {
        'outer: for _ in 0..n {
            next!(prev!(x) += 1);
            continue 'outer;
        }
        x
    }
}
