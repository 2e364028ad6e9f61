//! Keeps generated code in the user's edition. rustc takes an edition from a token's span, and ours are 2021's.

use crate::plan::program::Unit;
use crate::util::tokens;
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned, ToTokens};

/// Gives every bracket in `rust` the edition of `user`. That decides when the last temporaries of a block or an
/// `if let` are dropped, and whether a `let` may be in a chain.
pub fn adopt(rust: TokenStream, user: Span) -> TokenStream {
    let adopt = |token: TokenTree| {
        let TokenTree::Group(group) = &token else { return token };
        let span = if group.delimiter() == Delimiter::None { group.span() } else { group.span().resolved_at(user) };
        tokens::group(group.delimiter(), span, adopt(group.stream(), user))
    };
    rust.into_iter().map(adopt).collect()
}

fn chooser_name(unit: &Unit) -> Ident {
    format_ident!("__{}_in_this_edition", unit.function.boundary_name(), span = Span::call_site())
}

fn has_opaque_result(unit: &Unit) -> bool {
    tokens::words(unit.function.signature.written_output.to_token_stream()).contains("impl")
}

/// The macro that [`opaque_result`] uses: only from 2024 on is `const {}` an `expr`.
pub fn chooser(unit: &Unit) -> Option<TokenStream> {
    let (name, fragment) = (chooser_name(unit), Ident::new("expr", unit.function.written.fn_token.span));
    has_opaque_result(unit).then(|| {
        quote_spanned! {fragment.span()=>
            #[allow(unused_macros, unused_macro_rules, edition_2024_expr_fragment_specifier)]
            macro_rules! #name {
                ($probe:#fragment, [$($old:tt)*] [$($new:tt)*]) => { $($new)* };
                (const {}, [$($old:tt)*] [$($new:tt)*]) => { $($old)* };
            }
        }
    })
}

/// From 2024 on an `impl Trait` captures every lifetime in scope. In stage 2's `result` that must mean those of its
/// `parameters` and of the boundary's type, and not that of `&self`.
pub fn opaque_result(unit: &Unit, result: TokenStream, parameters: &TokenStream) -> TokenStream {
    struct Capture(TokenStream);
    impl VisitMut for Capture {
        fn visit_type_mut(&mut self, ty: &mut syn::Type) {
            visit_mut::visit_type_mut(self, ty);
            if matches!(ty, syn::Type::ImplTrait(_)) && !tokens::words(ty.to_token_stream()).contains("use") {
                let captured = &self.0;
                *ty = syn::Type::Verbatim(quote!((#ty + use<#captured>)));
            }
        }
    }
    // `use<…>` cannot list an anonymous parameter.
    let can_list = has_opaque_result(unit) && !tokens::words(parameters.clone()).contains("impl");
    let Some(mut capturing) = syn::parse2::<syn::Type>(result.clone()).ok().filter(|_| can_list) else { return result };
    let own = unit.function.signature.lifetimes_in(quote!(#parameters #result));
    let own = own.iter().filter(|lifetime| !unit.generics.lifetimes.contains(lifetime));
    let shared = unit.generics.arguments();
    Capture(quote!(#(#own,)* #(#shared),*)).visit_type_mut(&mut capturing);
    let name = chooser_name(unit);
    quote!(#name!(const {}, [#result] [#capturing]))
}
