//! An `#[expect]` that lands on both stages would go unfulfilled in one, so it becomes an `#[allow]`.

use super::options::mentions_late;
use crate::syntax::markers::is_staged_attribute;
use crate::util::names;
use crate::util::tokens::{self, is_punct, is_word};
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::{Attribute, Item};

/// Passes over each function whose own attribute has `late`, since that one stays as it is.
pub struct Softener;

fn is_kept(attrs: &[Attribute]) -> bool {
    let has_late =
        |attr: &Attribute| matches!(&attr.meta, syn::Meta::List(list) if mentions_late(&list.tokens).is_some());
    attrs.iter().any(|attr| is_staged_attribute(attr) && has_late(attr))
}

impl VisitMut for Softener {
    fn visit_item_mut(&mut self, item: &mut Item) {
        if !matches!(item, Item::Fn(function) if is_kept(&function.attrs)) {
            visit_mut::visit_item_mut(self, item);
        }
    }

    fn visit_impl_item_fn_mut(&mut self, method: &mut syn::ImplItemFn) {
        if !is_kept(&method.attrs) {
            visit_mut::visit_impl_item_fn_mut(self, method);
        }
    }

    fn visit_attribute_mut(&mut self, attr: &mut Attribute) {
        match &mut attr.meta {
            syn::Meta::List(list) if list.path.is_ident("expect") => {
                list.path = allow(&list.path.segments[0].ident).into()
            }
            _ => {}
        }
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        call.tokens = in_tokens(std::mem::take(&mut call.tokens));
    }
}

fn allow(expect: &Ident) -> Ident {
    Ident::new("allow", names::at(expect.span()))
}

fn in_tokens(rust: TokenStream) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in rust {
        let TokenTree::Group(group) = &token else {
            output.push(token);
            continue;
        };
        let mut inside: Vec<TokenTree> = in_tokens(group.stream()).into_iter().collect();
        let is_attribute = is_punct(output.last(), '#') && group.delimiter() == Delimiter::Bracket;
        if let (true, Some(TokenTree::Ident(name))) =
            (is_attribute && is_word(inside.first(), "expect"), inside.first())
        {
            inside[0] = allow(name).into();
        }
        output.push(tokens::regroup(group, inside.into_iter().collect()));
    }
    output.into_iter().collect()
}
