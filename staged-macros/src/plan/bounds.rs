//! The function's bounds, made to stand without its parameters.
//!
//! `where &'a T: Trait` is well formed only if `T: 'a`. A parameter of that type implies as much, but the boundary has no
//! parameters, and each stage has only its own.

use crate::items::{name_elided, Signature};
use crate::util::token_key::same_tokens;
use crate::util::tokens;
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::{GenericArgument, GenericParam, Lifetime, PathArguments};

/// The function's bounds, and what the references in them require.
pub fn predicates(signature: &Signature) -> Vec<TokenStream> {
    let mut all: Vec<TokenStream> = signature.predicates.iter().map(ToTokens::to_token_stream).collect();
    for bound in Requirements::of(signature).certain {
        if !all.iter().any(|other| same_tokens(other, &bound)) {
            all.push(bound);
        }
    }
    all
}

/// `T: 'a` for each `Type<'a, T>` in the bounds, which may or may not require it. It is given only for a lifetime that no
/// argument fixes, so that the caller can choose one that is short enough.
pub(super) fn for_free_lifetimes(signature: &Signature, is_free: &dyn Fn(&Lifetime) -> bool) -> Vec<TokenStream> {
    let possible = Requirements::of(signature).possible.into_iter();
    possible.filter(|(lifetime, _)| is_free(lifetime)).map(|(_, bound)| bound).collect()
}

struct Requirements<'s> {
    signature: &'s Signature,
    certain: Vec<TokenStream>,
    possible: Vec<(Lifetime, TokenStream)>,
}

impl<'s> Requirements<'s> {
    fn of(signature: &'s Signature) -> Self {
        let mut found = Requirements { signature, certain: Vec::new(), possible: Vec::new() };
        for predicate in &signature.predicates {
            if let syn::WherePredicate::Type(predicate) = predicate {
                found.visit_type_mut(&mut predicate.bounded_ty.clone());
                for bound in &predicate.bounds {
                    if let syn::TypeParamBound::Trait(bound) = bound {
                        found.visit_path_mut(&mut bound.path.clone());
                    }
                }
            }
        }
        found
    }

    fn note_arguments(&mut self, path: &syn::Path) {
        let Some(PathArguments::AngleBracketed(list)) = path.segments.last().map(|last| &last.arguments) else {
            return;
        };
        for first in &list.args {
            let GenericArgument::Lifetime(lifetime) = first else { continue };
            for second in &list.args {
                let GenericArgument::Type(ty) = second else { continue };
                let is_const =
                    |own: &GenericParam| matches!(own, GenericParam::Const(own) if same_tokens(&own.ident, ty));
                if !self.signature.generics.iter().any(is_const) {
                    self.possible.extend(self.outlives(ty, lifetime).map(|bound| (lifetime.clone(), bound)));
                }
            }
        }
    }

    /// `ty: lifetime`, unless that needs no saying, or has a lifetime that only means something inside the bound.
    fn outlives(&self, ty: &syn::Type, lifetime: &Lifetime) -> Option<TokenStream> {
        let is_ours = |name: &str| name == "'static" || self.signature.declares(name);
        let (mut named, mut has_elided) = (ty.clone(), false);
        name_elided(&mut named, &mut || {
            has_elided = true;
            lifetime.clone()
        });
        let words = tokens::word_list(ty.to_token_stream());
        let is_generic = words.iter().any(|word| word == "Self" || self.signature.declares(word));
        let is_closed = !has_elided && words.iter().all(|word| !word.starts_with('\'') || is_ours(word));
        (is_ours(&lifetime.to_string()) && is_generic && is_closed).then(|| quote!(#ty: #lifetime))
    }
}

impl VisitMut for Requirements<'_> {
    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        match &*ty {
            syn::Type::Reference(syn::TypeReference { lifetime: Some(lifetime), elem, .. }) => {
                self.certain.extend(self.outlives(elem, lifetime));
            }
            syn::Type::Path(named) => self.note_arguments(&named.path),
            _ => {}
        }
        visit_mut::visit_type_mut(self, ty);
    }
}
