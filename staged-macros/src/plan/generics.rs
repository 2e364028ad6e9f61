//! The generic parameters of a boundary, and of each function generated around it.

use super::bounds;
use crate::check::HELD_LIFETIME;
use crate::items::as_argument;
use crate::items::{parameter_name, Function};
use crate::syntax::tree::Stage;
use crate::util::{names, tokens};
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use std::collections::HashSet;
use syn::{GenericParam, Lifetime};

#[derive(Clone, Default)]
pub struct BoundaryGenerics {
    pub lifetimes: Vec<Lifetime>,
    /// Type and const parameters, then the boundaries of closure parameters.
    pub others: Vec<GenericParam>,
    /// `'a: 'b`, which stage 1 needs in order to hold what it borrows.
    pub outlives: Vec<(Lifetime, Lifetime)>,
    /// The bounds that `stage1` asks of users besides, so that they follow from the signature alone.
    pub promised: Vec<(Lifetime, Lifetime)>,
    /// What stage 2 needs in order to return what it holds.
    pub stage_two_outlives: Vec<(Lifetime, Lifetime)>,
    /// Each lifetime that the boundary does not have, and the one that it has in its place.
    pub merged: Vec<(Lifetime, Lifetime)>,
}

/// The `impl` block that a generated function is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    Boundary,
    /// That of the type whose method was split.
    Owner,
}

/// What goes around a function's `(parameters) -> result`.
pub struct FunctionHeader {
    pub generics: TokenStream,
    pub signature: TokenStream,
    pub clause: TokenStream,
}

pub fn angled(items: &[impl ToTokens]) -> TokenStream {
    if items.is_empty() {
        TokenStream::new()
    } else {
        quote!(<#(#items),*>)
    }
}

pub fn where_clause(predicates: &[TokenStream]) -> TokenStream {
    if predicates.is_empty() {
        TokenStream::new()
    } else {
        quote!(where #(#predicates),*)
    }
}

impl BoundaryGenerics {
    pub(super) fn new(function: &Function, lifetimes: Vec<Lifetime>, merged: Vec<(Lifetime, Lifetime)>) -> Self {
        let signature = &function.signature;
        let named =
            signature.generics.iter().filter(|parameter| !matches!(parameter, GenericParam::Lifetime(_))).cloned();
        let closures = signature.closure_boundaries.iter().map(|name| GenericParam::Type(name.clone().into()));
        BoundaryGenerics { lifetimes, others: named.chain(closures).collect(), merged, ..Self::default() }
    }

    pub fn parameters(&self) -> Vec<TokenStream> {
        self.lifetimes
            .iter()
            .map(ToTokens::to_token_stream)
            .chain(self.others.iter().map(ToTokens::to_token_stream))
            .collect()
    }

    pub fn arguments(&self) -> Vec<TokenStream> {
        self.lifetimes.iter().map(ToTokens::to_token_stream).chain(self.others.iter().map(as_argument)).collect()
    }

    /// A held type, in terms of the boundary's own lifetimes.
    pub fn rename(&self, held: TokenStream) -> TokenStream {
        if self.merged.is_empty() {
            held
        } else {
            tokens::replace_lifetimes(held, &|name| self.stand_in(name).map(ToString::to_string))
        }
    }

    /// What the boundary has in place of the lifetime called `name`.
    pub fn stand_in(&self, name: &str) -> Option<&Lifetime> {
        self.merged.iter().find(|(own, _)| own.to_string() == name).map(|(_, stand_in)| stand_in)
    }

    /// The boundary's lifetimes that `longer` is, or must outlive.
    pub fn outlived_by<'a>(&'a self, longer: &'a Lifetime) -> Vec<&'a Lifetime> {
        let mut found: Vec<&Lifetime> =
            self.outlives.iter().filter(|(own, _)| own == longer).map(|(_, shorter)| shorter).collect();
        found.extend(self.lifetimes.contains(longer).then_some(longer));
        found
    }

    fn is_about_boundary(&self, function: &Function, predicate: &TokenStream) -> bool {
        function.signature.lifetimes_in(predicate.clone()).iter().all(|lifetime| self.lifetimes.contains(lifetime))
    }

    /// The function's bounds that mention only the boundary's parameters.
    pub fn predicates(&self, function: &Function) -> Vec<TokenStream> {
        let all = bounds::predicates(&function.signature).into_iter();
        all.filter(|predicate| self.is_about_boundary(function, predicate)).collect()
    }

    /// `impl<…> #subject where …`, with `more` among the bounds.
    pub fn implement(&self, function: &Function, subject: &TokenStream, more: &[TokenStream]) -> TokenStream {
        let (parameters, clause) =
            (angled(&self.parameters()), where_clause(&[self.predicates(function).as_slice(), more].concat()));
        quote!(impl #parameters #subject #clause)
    }

    /// The bounds on the lifetimes of a private function of `stage`.
    pub fn needed_at(&self, stage: Stage) -> &[(Lifetime, Lifetime)] {
        match stage {
            Stage::One => &self.outlives,
            Stage::Two => &self.stage_two_outlives,
        }
    }

    /// Declares what `signature`, `outlives` and `body` mention and `host` does not. An elided lifetime that
    /// ties nothing together is elided again.
    pub fn header(
        &self,
        function: &Function,
        host: Host,
        signature: TokenStream,
        (more, outlives): (&[GenericParam], Vec<TokenStream>),
        body: &TokenStream,
    ) -> FunctionHeader {
        let outer: HashSet<String> = match (host, &function.owner) {
            (Host::Owner, Some(owner)) => owner.host_generics.params.iter().map(parameter_name).collect(),
            _ => self.lifetimes.iter().map(ToString::to_string).chain(self.others.iter().map(parameter_name)).collect(),
        };
        let own = &function.signature;
        let is_outer = |predicate: &TokenStream| match host {
            Host::Boundary => self.is_about_boundary(function, predicate),
            Host::Owner => {
                tokens::words(predicate.clone()).iter().all(|word| outer.contains(word) || !own.declares(word))
                    && function.written.generics.where_clause.is_none()
                    && function
                        .owner
                        .iter()
                        .all(|owner| owner.host_generics.params.len() == owner.generics.params.len())
            }
        };
        let predicates = bounds::predicates(own).into_iter().filter(|predicate| !is_outer(predicate));
        let in_parameters = tokens::words(signature.clone().into_iter().take(1).collect());
        let is_free = |lifetime: &Lifetime| {
            let name = lifetime.to_string();
            own.declares(&name) && !outer.contains(&name) && !in_parameters.contains(&name)
        };
        let mut predicates: Vec<TokenStream> = predicates.chain(outlives).collect();
        predicates.extend(bounds::for_free_lifetimes(own, &is_free));
        let in_body =
            own.generics.iter().any(|parameter| matches!(parameter, GenericParam::Lifetime(_))).then_some(body);
        let mentions = tokens::word_list(quote!(#signature #(#more)* #(#predicates)* #in_body));
        let is_idle = |name: &str| {
            let is_elided = own.elided.iter().any(|lifetime| lifetime.to_string() == name);
            is_elided
                && !outer.contains(name)
                && in_parameters.contains(name)
                && mentions.iter().filter(|word| *word == name).count() == 1
        };
        let mut lifetimes: Vec<Lifetime> = Vec::new();
        for lifetime in own.lifetimes().chain(&self.lifetimes) {
            let name = lifetime.to_string();
            if mentions.contains(&name) && !outer.contains(&name) && !is_idle(&name) && !lifetimes.contains(lifetime) {
                lifetimes.push(lifetime.clone());
            }
        }
        let others = self
            .others
            .iter()
            .filter(|parameter| !outer.contains(&parameter_name(parameter)))
            .chain(more)
            .map(ToTokens::to_token_stream);
        let generics: Vec<TokenStream> = lifetimes.iter().map(ToTokens::to_token_stream).chain(others).collect();
        let signature = tokens::replace_lifetimes(signature, &|name| is_idle(name).then(|| "'_".to_owned()));
        FunctionHeader { generics: angled(&generics), signature, clause: where_clause(&predicates) }
    }

    /// The turbofish for a function that [`Self::header`] declared in the owner's `impl` block.
    pub fn method_turbofish(&self, function: &Function) -> TokenStream {
        turbofish(&self.method_arguments(function))
    }

    /// The generic arguments in that turbofish.
    pub(super) fn method_arguments(&self, function: &Function) -> Vec<TokenStream> {
        let is_owners = |parameter: &GenericParam| {
            function
                .owner
                .iter()
                .flat_map(|owner| &owner.host_generics.params)
                .any(|own| parameter_name(own) == parameter_name(parameter))
        };
        self.others.iter().filter(|parameter| !is_owners(parameter)).map(as_argument).collect()
    }

    pub fn held_lifetime() -> Lifetime {
        names::lifetime(HELD_LIFETIME)
    }
}

pub fn turbofish(arguments: &[TokenStream]) -> TokenStream {
    if arguments.is_empty() {
        TokenStream::new()
    } else {
        quote!(::<#(#arguments),*>)
    }
}
