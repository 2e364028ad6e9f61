//! Which stage a lifetime belongs to, elision, and `'boundary`.

use staged::{staged, Next};

#[staged(unsplit)]
fn starts_with<'p>(prefix: &'p str, text: Next<&str>) -> Next<bool> {
    next!(prev!(text).starts_with(hold!(prefix)))
}

#[test]
fn a_held_lifetime_is_a_parameter_of_the_boundary() {
    fn prepare<'p>(prefix: &'p str, _other: &str) -> StartsWithBoundary<'p> {
        starts_with::stage1(prefix)
    }
    let prefix = String::from("ab");
    assert!(prepare(&prefix, &prefix.to_uppercase()).stage2("abc"));
    assert!(starts_with::specialize(&prefix)("abc"));
}

#[test]
fn an_elided_lifetime_may_be_held() {
    #[staged]
    fn ends_with(suffix: &str, text: Next<&str>) -> Next<bool> {
        next!(prev!(text).ends_with(hold!(suffix)))
    }
    let suffix = String::from("bc");
    let boundary: EndsWithBoundary<'_> = ends_with::stage1(&suffix);
    assert!(boundary.stage2("abc"));
}

#[test]
fn a_lifetime_that_is_not_held_does_not_reach_the_boundary() {
    #[staged]
    fn skip<'early, 'late>(prefix: &'early str, text: Next<&'late str>) -> Next<&'late str> {
        next!(&prev!(text)[hold!(prefix.len())..])
    }
    let boundary: SkipBoundary = skip::stage1(&String::from("ab"));
    let closure = skip::specialize(&String::from("a"));
    for word in ["abc", "xyz"] {
        let short_lived = word.to_owned();
        assert_eq!(boundary.stage2(&short_lived), &word[2..]);
        assert_eq!(closure(&short_lived), &word[1..]);
    }
}

#[test]
fn an_elided_result_borrows_from_the_argument_and_not_the_boundary() {
    #[staged]
    fn take(n: usize, text: Next<&str>) -> Next<&str> {
        next!(&prev!(text)[..hold!(n)])
    }
    let taken = {
        let boundary = take::stage1(2);
        boundary.stage2("abc")
    };
    assert_eq!(taken, "ab");
    assert_eq!(take::specialize(1)("abc"), "a");
}

#[test]
fn an_elided_result_may_be_a_mutable_or_anonymous_borrow() {
    #[staged]
    fn slot(i: usize, items: Next<&mut [i32]>) -> Next<&mut i32> {
        next!(&mut prev!(items)[hold!(i)])
    }
    #[staged]
    fn fields(separator: char, text: Next<&str>) -> Next<std::str::Split<'_, char>> {
        next!(prev!(text).split(hold!(separator)))
    }
    let mut items = [0, 0];
    *slot::stage1(1).stage2(&mut items) = 5;
    assert_eq!(items, [0, 5]);
    let parts = fields::stage1(',').stage2("a,b");
    assert_eq!(parts.count(), 2);
}

#[test]
fn an_elided_result_may_borrow_from_a_stage_1_argument() {
    #[staged]
    fn tail(text: &str, from: Next<usize>) -> Next<&str> {
        next!(&hold!(text)[prev!(from)..])
    }
    let text = String::from("abc");
    let rest = tail::stage1(&text).stage2(1);
    assert_eq!(rest, "bc");
}

#[test]
fn held_lifetimes_come_first_in_declaration_order() {
    #[staged]
    fn pair<'a, 'unheld, 'b, T>(b: &'b T, skip: &'unheld str, a: &'a str) -> Next<(&'a str, &'b T)> {
        next!((&hold!(a)[hold!(skip.len())..], hold!(b)))
    }
    fn first<'a, 'b>(boundary: &PairBoundary<'a, 'b, u8>) -> &'a str {
        boundary.stage2().0
    }
    let text = {
        let number = 1;
        first(&pair::stage1(&number, "-", "abc"))
    };
    assert_eq!(text, "bc");
}

#[test]
fn one_lifetime_may_span_both_stages() {
    #[staged]
    fn or_default<'a>(default: &'a str, text: Next<&'a str>) -> Next<&'a str> {
        next!(if prev!(text).is_empty() { hold!(default) } else { prev!(text) })
    }
    let boundary: OrDefaultBoundary<'static> = or_default::stage1("none");
    let short_lived = String::from("a");
    assert_eq!([boundary.stage2(""), boundary.stage2(&short_lived)], ["none", "a"]);
}

#[test]
fn an_outlives_bound_may_join_the_stages() {
    #[staged]
    fn longer<'late, 'early: 'late>(a: &'early str, b: Next<&'late str>) -> Next<&'late str> {
        next!(if hold!(a).len() > prev!(b).len() { hold!(a) } else { prev!(b) })
    }
    assert_eq!(longer::stage1("abc").stage2("z"), "abc");
}

#[test]
fn a_recursive_boundary_may_borrow_from_its_input() {
    #[staged]
    fn find<'w>(words: &[&'w str], len: Next<usize>) -> Next<Option<&'w str>> {
        let Some((&word, rest)) = words.split_first() else {
            return next!(None);
        };
        next!(if hold!(word: &'w str).len() == prev!(len) {
            Some(hold!(word: &'w str))
        } else {
            prev!(find(rest, len))
        })
    }
    let text = String::from("a bb ccc");
    let boundary = find::stage1(&text.split(' ').collect::<Vec<_>>());
    assert_eq!([2, 4].map(|len| boundary.stage2(len)), [Some("bb"), None]);
}

#[test]
fn a_callee_that_holds_a_lifetime_is_called_with_it_spelled() {
    #[staged(unsplit)]
    fn either<'a>(one: &'a str, other: &'a str, text: Next<&str>) -> Next<bool> {
        next!(prev!(starts_with::<'a>(one, text)) || prev!(starts_with::<'a>(other, text)))
    }
    assert!(either::stage1("a", "b").stage2("bc"));
    assert!(!either("a", "b", "cb"));
}

#[test]
fn the_boundary_lifetime_returns_held_text() {
    #[staged]
    fn name<'boundary>(names: Vec<String>, i: Next<usize>) -> Next<&'boundary str> {
        next!(&hold!(names)[prev!(i)])
    }
    let boundary: NameBoundary = name::stage1(vec!["a".into(), "b".into()]);
    assert_eq!(boundary.stage2(1), "b");
}

#[test]
fn the_boundary_lifetime_passes_through_recursion() {
    #[staged]
    fn nth<'boundary>(mut words: Vec<String>, n: Next<u32>) -> Next<Option<&'boundary str>> {
        match words.pop() {
            None => next!(None),
            Some(word) => next!(match prev!(n) {
                0 => Some(hold!(word: String).as_str()),
                n => prev!(nth(words, next!(n - 1))),
            }),
        }
    }
    let boundary = nth::stage1(vec!["a".into(), "b".into()]);
    assert_eq!([0, 1, 2].map(|n| boundary.stage2(n)), [Some("b"), Some("a"), None]);
}

#[test]
fn a_stage_2_closure_may_use_the_boundary_after_stage_2_returns() {
    #[staged]
    fn curry<'boundary>(table: Vec<i32>, negate: bool, x: Next<i32>) -> Next<Box<dyn Fn(usize) -> i32 + 'boundary>> {
        next!(Box::new(move |i| {
            let entry = hold!(table)[i] + prev!(x);
            prev!(if negate { next!(-entry) } else { next!(entry) })
        }))
    }
    let boundary = curry::stage1(vec![1, 2], true);
    let lookup = boundary.stage2(10);
    assert_eq!([lookup(0), lookup(1)], [-11, -12]);
}

#[test]
fn a_lazy_iterator_may_borrow_the_boundary() {
    #[staged]
    fn above<'boundary>(items: Vec<i32>, floor: Next<i32>) -> Next<impl Iterator<Item = i32> + 'boundary> {
        next!(hold!(items).iter().copied().filter(move |&item| item > prev!(floor)))
    }
    assert_eq!(above::stage1(vec![1, 5, 9]).stage2(2).sum::<i32>(), 14);
}

#[test]
fn a_lifetime_that_a_std_result_type_hides_is_the_arguments() {
    use std::borrow::Cow;
    #[staged]
    #[allow(mismatched_lifetime_syntaxes)]
    fn escape(on: bool, text: Next<&str>) -> Next<Cow<str>> {
        if on {
            next!(prev!(text).replace('<', "&lt;").into())
        } else {
            next!(prev!(text).into())
        }
    }
    let escaped = [true, false].map(|on| escape::stage1(on).stage2("<"));
    assert_eq!(escaped, ["&lt;", "<"]);
}

#[test]
fn a_method_may_hold_its_types_borrow_or_its_receiver() {
    struct Words<'text>(Vec<&'text str>);
    #[staged]
    impl<'text> Words<'text> {
        fn first(&self) -> Next<&'text str> {
            hold!(self.0[0])
        }

        fn has(&self, word: Next<&str>) -> Next<bool> {
            next!(hold!(self).0.contains(&prev!(word)))
        }
    }
    let first = Words(vec!["a", "b"]).first_specialize();
    assert_eq!(first(), "a");
    assert!(Words(vec!["a", "b"]).has_stage1().stage2("b"));
}
