//! The labels of generated blocks and loops.

use crate::syntax::tree::TargetId;
use crate::util::names::Namer;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;
use syn::Lifetime;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    /// What a `break` leaves.
    Exit,
    /// The body of a loop, which a `continue` leaves.
    Iteration,
}

/// Fresh labels, so that a jump hidden in a macro cannot use the user's own.
pub struct Labels {
    pub namer: Namer,
    given: HashMap<(TargetId, Label), Lifetime>,
}

impl Labels {
    pub(super) fn new(namer: Namer) -> Self {
        Labels { namer, given: HashMap::new() }
    }

    pub fn get(&mut self, target: TargetId, label: Label) -> Lifetime {
        let name = match label {
            Label::Exit => "exit",
            Label::Iteration => "iteration",
        };
        self.given.entry((target, label)).or_insert_with(|| self.namer.label(name)).clone()
    }

    /// `'label:`, if a jump has asked for it.
    pub fn declaration(&self, target: TargetId, label: Label) -> Option<TokenStream> {
        self.given.get(&(target, label)).map(|label| quote!(#label:))
    }
}
