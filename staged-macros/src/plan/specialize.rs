//! Whether there is a `specialize`, and the generics of the closure that it returns.

use super::program::Unit;
use crate::util::tokens;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::Lifetime;

pub struct ClosureGenerics {
    /// The lifetimes that each call chooses anew.
    pub per_call: Vec<Lifetime>,
    /// What goes in `use<…>`.
    pub captured: Vec<TokenStream>,
}

impl ClosureGenerics {
    /// For a stage 2 with these parameter `types` and this `result`. Nothing, where Rust cannot write the closure's type.
    pub fn of(unit: &Unit, types: &TokenStream, result: &TokenStream) -> Option<Self> {
        let (signature, whole) = (&unit.function.signature, quote!(#types #result));
        let is_anonymous = tokens::words(whole.clone()).contains("impl");
        if !signature.has_entry_points() || unit.borrow_of_boundary().is_some() || is_anonymous {
            return None;
        }
        let predicates = &signature.predicates;
        let mut fixed = signature.lifetimes_in(quote!(#(#predicates)*));
        fixed.extend_from_slice(&unit.generics.lifetimes);
        if let Some(owner) = &unit.function.owner {
            fixed.extend(owner.generics.lifetimes().map(|parameter| parameter.lifetime.clone()));
        }
        let mut per_call = signature.lifetimes_in(types.clone());
        per_call.retain(|lifetime| !fixed.contains(lifetime));
        let mut own = signature.lifetimes_in(whole);
        own.retain(|lifetime| !per_call.contains(lifetime) && !unit.generics.lifetimes.contains(lifetime));
        let captured = own.iter().map(ToTokens::to_token_stream).chain(unit.generics.arguments()).collect();
        Some(ClosureGenerics { per_call, captured })
    }
}
