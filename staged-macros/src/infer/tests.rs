use super::*;
use crate::items::options::Options;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};

/// The marked body of the function in `item`, and the notes on it.
fn inferred(item: TokenStream) -> (String, Vec<String>) {
    let (mut errors, word) = (Errors::default(), |name| Some(names::local(name)));
    let options = Options { infer: word("infer"), explain: word("explain"), ..Options::default() };
    let source = Source::read(options, item, &mut errors).unwrap();
    let mut trees = vec![lower::body(source.resolver(&source.functions[0]), &mut errors)];
    let mut results = block(&source, &mut trees, &mut errors);
    assert_eq!(errors.into_tokens().to_string(), "");
    let Explanation { body, notes } = results[0].explanation.take().unwrap();
    (body.to_token_stream().to_string().replace(' ', ""), notes)
}

fn assert_marked(item: TokenStream, body: &str) {
    assert_eq!(inferred(item).0, body.replace(' ', ""));
}

#[test]
fn power_gets_the_markers_that_one_would_write() {
    let item = quote! {
        fn power(base: Next<i64>, exp: u32) -> Next<i64> {
            if exp == 0 { 1 } else { base * power(base, exp - 1) }
        }
    };
    assert_marked(item, "{ if exp == 0 { next!(1) } else { next!(prev!(base) * prev!(power(base, exp - 1))) } }");
}

#[test]
fn the_largest_early_expression_is_held() {
    let item = quote! { fn f(a: i32, b: i32, x: Next<i32>) -> Next<i32> { x + a * b.pow(2) } };
    assert_marked(item, "{ next!(prev!(x) + hold!(a * b.pow(2))) }");
}

#[test]
fn code_with_no_late_part_is_left_as_it_is() {
    let item = quote! { fn f(n: u32, x: Next<u32>) -> Next<u32> { let mut k = n; while k > 9 { k /= 2 } x * k } };
    assert_marked(item, "{ let mut k = n; while k > 9 { k /= 2 } next!(prev!(x) * hold!(k)) }");
}

#[test]
fn a_value_is_cloned_at_stage_one_only_if_that_stage_needs_it_again() {
    let last = quote! { fn f(v: Vec<u8>, i: Next<usize>) -> Next<u8> { v[i] } };
    assert_marked(last, "{ next!(hold!(v)[prev!(i)]) }");
    let again = quote! { fn f(v: Vec<u8>, i: Next<usize>) -> Next<usize> { v[i] as usize + v.len() } };
    assert_marked(again, "{ next!(hold!(v.clone())[prev!(i)] as usize + hold!(v.len())) }");
}

#[test]
fn a_chain_leads_from_a_late_variable_back_to_the_signature() {
    let item = quote! {
        fn f(x: Next<i32>) -> Next<i32> {
            let big = x > 9;
            let mut count = 0;
            if big { count += 1 }
            count
        }
    };
    let count = [
        "`count` is at stage 2:",
        "  - it is changed under the stage-2 control of `if big`",
        "  - `big` is bound from `x > 9`",
        "  - `x` is a `Next` parameter",
    ];
    assert_eq!(inferred(item).1[3..], count);
}

#[test]
fn lateness_flows_backwards_through_a_long_loop_body() {
    let names: Vec<_> = (0..400).map(|index| quote::format_ident!("v{index}")).collect();
    let (earlier, later) = (&names[..399], &names[1..]);
    let item = quote! {
        fn f(n: u32, x: Next<u32>) -> Next<u32> {
            #(let mut #names = n;)*
            for _ in 0..n { #(#earlier = #later;)* v399 = x; }
            v0
        }
    };
    assert_eq!(inferred(item).1.iter().filter(|note| note.ends_with("is at stage 2:")).count(), 400);
}
