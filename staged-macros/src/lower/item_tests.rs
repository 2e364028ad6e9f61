use super::check_nesting;
use crate::items::Function;
use crate::testing::Compiled;
use quote::quote;

#[test]
fn a_block_splits_only_what_mentions_a_stage_2_part() {
    let checked = Compiled::valid(quote!(
        mod m {
            struct Pair(u8, Next<u8>);
            fn plain(n: u8) -> u8 {
                n
            }
            fn first(pair: Pair) -> u8 {
                pair.0
            }
            fn ticks() {
                next!(tick());
            }
        }
    ));
    let names: Vec<String> = checked.source.functions.iter().map(Function::display_name).collect();
    assert_eq!(names, ["first", "ticks"]);
    assert!(!checked.source.functions[0].signature.has_entry_points());
}

#[test]
fn a_half_typed_body_keeps_its_function() {
    let counts = |body| {
        let checked = Compiled::new(quote!(fn f(x: Next<u8>) -> Next<u8> { #body }));
        (checked.source.functions.len(), checked.problems.len())
    };
    assert_eq!(counts(quote!(let y = ;)), (1, 0), "rustc reports this one");
    assert_eq!(counts(quote!(let y = x x;)), (1, 1));
}

#[test]
fn nesting_is_refused_before_it_is_parsed() {
    let nested = |depth: usize| (0..depth).fold(quote!(1), |inside, _| quote!((#inside)));
    assert!(check_nesting(&nested(128)).is_ok());
    assert!(check_nesting(&nested(129)).is_err());
    assert!(check_nesting(&(0..129).fold(quote!(u8), |inside, _| quote!(Option<#inside>))).is_err());
    assert!(check_nesting(&(0..129).fold(quote!(u8), |inside, _| quote!(&#inside))).is_err());
}
