use crate::check::term::{Certainty, Form};
use crate::testing::Compiled;
use proc_macro2::TokenStream;
use quote::quote;

/// The type of each held value, or `?` where rustc is asked for it.
fn held_types(item: TokenStream) -> Vec<String> {
    let checked = Compiled::valid(item);
    let (program, mut found) = (checked.program(), Vec::new());
    checked.bodies[0].term.visit(&mut |term| match &term.form {
        Form::Hold(hold) if matches!(hold.certainty, Certainty::Unknown(_)) => found.push("?".to_owned()),
        Form::Hold(hold) => found.push(program.units[0].printer().ground(&hold.ty).to_string()),
        _ => {}
    });
    found
}

#[test]
fn a_body_with_no_stage_2_part_is_one_ground_term() {
    let checked = Compiled::valid(quote!(
        fn f(n: u8) -> u8 {
            if n > 1 {
                n * 2
            } else {
                n
            }
        }
    ));
    assert!(matches!(checked.bodies[0].term.form, Form::Ground(..)));
}

#[test]
fn held_types_come_from_parameters_methods_and_casts() {
    let item = quote!(
        fn f(xs: &[i16]) {
            next!(g(hold!(xs[0]), hold!(xs.len()), hold!(h() as f32), hold!(h())));
        }
    );
    assert_eq!(held_types(item), ["i16", "usize", "f32", "?"]);
}

#[test]
fn a_later_use_shows_that_an_earlier_variable_is_mixed() {
    let item = quote!(
        fn f(x: Next<u8>) -> Next<u8> {
            let mut last = None;
            last = Some(x);
            last.unwrap()
        }
    );
    let checked = Compiled::valid(item);
    assert!(checked.bodies[0].types.variables.values().all(|variable| variable.ty.is_mixed()));
}

#[test]
fn each_mistake_is_reported_once() {
    let checked = Compiled::new(quote!(
        fn f(n: u8, x: Next<u8>) -> Next<u8> {
            let y = x + x;
            next!(n + prev!(y))
        }
    ));
    let expected = [
        "`x` is a `Next`, whose value exists only at stage 2, but this operation runs at stage 1",
        "`n` is a stage-1 value, but this is stage-2 code",
    ];
    assert_eq!(checked.problems, expected);
}
