use super::{Container, Content};
use crate::testing::Compiled;
use proc_macro2::TokenStream;
use quote::quote;

/// The number of fields in each variant of the root record.
fn root_variants(item: TokenStream) -> Vec<usize> {
    let checked = Compiled::valid(item);
    let shape = &checked.program().units[0].shape;
    shape[shape.root].variants.iter().map(|variant| variant.fields.len()).collect()
}

fn container(item: TokenStream) -> Option<Container> {
    let checked = Compiled::valid(item);
    let shape = &checked.program().units[0].shape;
    shape.fields.iter().find_map(|field| {
        if let Content::Loop(entries) = &field.content {
            Some(entries.container)
        } else {
            None
        }
    })
}

#[test]
fn nested_branches_and_early_returns_share_one_tag() {
    let item = quote!(
        fn f(n: u8) -> Next<u8> {
            if n == 0 {
                return next!(0);
            }
            if n > 9 {
                hold!(n)
            } else if n > 5 {
                next!(5)
            } else {
                next!(hold!(n) + hold!(n * 2))
            }
        }
    );
    assert_eq!(root_variants(item), [0, 1, 0, 2]);
}

#[test]
fn a_branch_that_stage_2_cannot_tell_apart_has_no_tag() {
    let item = quote!(
        fn f(n: u8) -> Next<u8> {
            let m = if n > 1 { n } else { 1 };
            hold!(m)
        }
    );
    assert_eq!(root_variants(item), [1]);
}

#[test]
fn a_loop_gets_the_smallest_container_that_tells_its_story() {
    assert!(
        container(quote!(
            fn f(n: u8) {
                for _ in 0..n {
                    next!(g());
                }
            }
        )) == Some(Container::Count)
    );
    assert!(
        container(quote!(
            fn f(n: u8) {
                for i in 0..n {
                    next!(g(hold!(i)));
                }
            }
        )) == Some(Container::List)
    );
    let search = quote!(
        fn f(n: u8) {
            for i in 0..n {
                if i > 3 {
                    next!(g(hold!(i)));
                    break;
                }
            }
        }
    );
    assert!(container(search) == Some(Container::Last));
}
