use crate::compile::staged;
use crate::testing::problems;
use crate::util::tokens::word_list;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};

/// The words in the body of the generated function `name`.
fn body_of(expansion: &TokenStream, name: &str) -> Vec<String> {
    let file: syn::File = syn::parse2(expansion.clone()).expect("an expansion parses");
    let blocks =
        file.items.iter().filter_map(|item| if let syn::Item::Impl(block) = item { Some(&block.items) } else { None });
    let body = blocks.flatten().find_map(|item| match item {
        syn::ImplItem::Fn(function) if function.sig.ident == name => Some(function.block.to_token_stream()),
        _ => None,
    });
    word_list(body.expect("the function is generated"))
}

#[test]
fn each_piece_of_code_goes_to_one_stage_once() {
    let expansion = staged(
        quote!(),
        quote!(
            fn f(n: u8) {
                if early(n) {
                    next!(late());
                }
            }
        ),
    );
    let count = |stage: &str, word: &str| body_of(&expansion, stage).iter().filter(|own| *own == word).count();
    assert_eq!((count("stage1", "early"), count("stage1", "late")), (1, 0));
    assert_eq!((count("stage2", "early"), count("stage2", "late")), (0, 1));
}

#[test]
fn after_an_error_both_stages_are_still_there() {
    let expansion = staged(
        quote!(),
        quote!(
            fn f(n: u8) -> Next<u8> {
                next!(n)
            }
        ),
    );
    assert_eq!(problems(expansion.clone()).len(), 1);
    assert!(body_of(&expansion, "stage1").contains(&"unreachable".to_owned()));
    assert!(body_of(&expansion, "stage2").contains(&"unreachable".to_owned()));
}
