//! Keeps generated code in the user's edition. rustc takes an edition from a token's span, and ours are 2021's.

use crate::items::ty::Ty;
use crate::plan::program::Unit;
use crate::syntax::tree::Stage;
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

/// The macro that [`opaque_result`] uses: only from 2024 on is `const {}` an `expr`.
pub(super) fn chooser(unit: &Unit) -> Option<TokenStream> {
    let (name, fragment) = (chooser_name(unit), Ident::new("expr", unit.function.written.fn_token.span));
    unit.has_opaque_result().then(|| {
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
/// `parameters` and of the boundary's type, and not that of `&self`. `result` is `ty` as stage 2 writes it.
pub(super) fn opaque_result(unit: &Unit, ty: &Ty, result: TokenStream, parameters: &TokenStream) -> TokenStream {
    // `use<…>` cannot list an anonymous parameter.
    if !unit.has_opaque_result() || tokens::words(parameters.clone()).contains("impl") {
        return result;
    }
    let own = unit.function.signature.lifetimes_in(quote!(#parameters #result));
    let own = own.iter().filter(|lifetime| !unit.generics.lifetimes.contains(lifetime));
    let shared = unit.generics.arguments();
    let capturing = unit.printer().divided(&CapturedParameters(quote!(#(#own,)* #(#shared),*)).in_type(ty), Stage::Two);
    let name = chooser_name(unit);
    quote!(#name!(const {}, [#result] [#capturing]))
}

/// Adds `use<…>` with these parameters to each `impl Trait` that has none.
struct CapturedParameters(TokenStream);

impl CapturedParameters {
    fn in_type(&mut self, ty: &Ty) -> Ty {
        let Ty::Written(written) = ty else { return ty.map_children(&mut |child| self.in_type(child)) };
        let mut written = (**written).clone();
        self.visit_type_mut(&mut written);
        Ty::Written(written.into())
    }
}

impl VisitMut for CapturedParameters {
    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        visit_mut::visit_type_mut(self, ty);
        if matches!(ty, syn::Type::ImplTrait(_)) && !tokens::words(ty.to_token_stream()).contains("use") {
            let captured = &self.0;
            *ty = syn::Type::Verbatim(quote!((#ty + use<#captured>)));
        }
    }
}
