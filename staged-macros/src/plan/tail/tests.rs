use crate::testing::Compiled;
use proc_macro2::TokenStream;
use quote::quote;

/// Whether the one recursive call in this stage-2 `code` is a loop, and the locals that rustc is asked about.
fn fate(code: TokenStream) -> Option<Vec<String>> {
    let checked = Compiled::valid(quote!(
        fn f(text: Next<&str>) -> Next<usize> {
            next!({ #code })
        }
    ));
    let program = checked.program();
    let call = program.units[0].tail_calls.loops.values().next()?;
    Some(call.locals.iter().map(ToString::to_string).collect())
}

#[test]
fn a_view_of_a_parameter_is_passed_in_a_loop() {
    assert_eq!(fate(quote!(prev!(f(next!(&prev!(text)[1..]))))), Some(vec![]));
    assert_eq!(fate(quote!(prev!(f(next!(skip_word(prev!(text))))))), Some(vec![]));
}

#[test]
fn a_borrow_of_a_local_recurses() {
    assert_eq!(fate(quote!(let copy = shout(prev!(text)); prev!(f(next!(&copy[1..]))))), None);
    assert_eq!(fate(quote!(let copy = shout(prev!(text)); prev!(f(next!(copy.trim()))))), None);
}

#[test]
fn a_local_of_unknown_type_is_asked_about() {
    assert_eq!(fate(quote!(let guard = lock(); prev!(f(text)))), Some(vec!["guard".to_owned()]));
}

#[test]
fn what_an_if_let_binds_is_not_alive_in_its_else() {
    assert_eq!(fate(quote!(if let Some(found) = search() { found } else { prev!(f(text)) })), Some(vec![]));
}

#[test]
fn a_call_with_work_after_it_recurses() {
    assert_eq!(fate(quote!(prev!(f(text)) + 1)), None);
}
