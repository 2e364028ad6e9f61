use crate::items::{options::Options, Source};
use crate::syntax::tree::Tree;
use crate::util::error::Errors;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};

fn lowered(source: TokenStream) -> Tree {
    let mut errors = Errors::default();
    let source = Source::read(Options::default(), source, &mut errors).unwrap();
    let tree = super::body(source.resolver(&source.functions[0]), &mut errors);
    assert!(errors.is_empty());
    tree
}

fn mentioned(tree: &Tree) -> Vec<usize> {
    tree.body.variables().iter().map(|id| id.0).collect()
}

#[test]
fn a_tree_prints_as_it_was_written() {
    let body = quote!({
        let Some(x) = S { a, b: 1 }.f::<u8>(&[a; 3]) else { return };
        'outer: for i in 0..x {
            if i > 1 {
                break 'outer;
            } else if i < 0 {
                continue;
            }
        }
        println!("{a} {}", next!(hold!(x: u8)));
    });
    assert_eq!(lowered(quote!(fn f(a: u8) #body)).body.to_token_stream().to_string(), body.to_string());
}

#[test]
fn one_scope_spans_both_stages() {
    let tree = lowered(quote!(
        fn f(n: u8) {
            next!({
                let n = hold!(n);
                n
            });
            n
        }
    ));
    assert_eq!(mentioned(&tree), [0, 1, 0]);
}

#[test]
fn format_strings_mention_what_they_capture() {
    let tree = lowered(quote!(
        fn f(v: u8, width: usize, x: u8) {
            format!("{{x}} {v:>width$} {x}", x = 1)
        }
    ));
    assert_eq!(mentioned(&tree), [0, 1]);
}
