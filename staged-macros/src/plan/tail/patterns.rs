//! What a pattern does with the value that it matches.

use crate::syntax::tree::Pattern;
use crate::util::names;
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::Ident;

pub(super) struct PatternFacts {
    /// Whether it has a `ref` binding.
    pub borrows: bool,
    /// Whether it moves all of the value into its variables.
    pub takes_all: bool,
}

impl PatternFacts {
    pub fn of(pattern: &Pattern) -> Self {
        let mut facts = PatternFacts { borrows: false, takes_all: true };
        facts.visit_pat_mut(&mut pattern.syntax.clone());
        facts
    }
}

impl VisitMut for PatternFacts {
    fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
        use syn::Pat;
        let is_std = |name: &Ident| ["Some", "None", "Ok", "Err"].iter().any(|variant| name == variant);
        self.borrows |= matches!(pattern, Pat::Ident(name) if name.by_ref.is_some());
        self.takes_all &= match pattern {
            Pat::Ident(name) => name.by_ref.is_none() && (!names::is_capitalized(&name.ident) || is_std(&name.ident)),
            Pat::TupleStruct(variant) => variant.path.get_ident().is_some_and(is_std),
            Pat::Tuple(_) | Pat::Paren(_) | Pat::Lit(_) | Pat::Reference(_) => true,
            _ => false,
        };
        visit_mut::visit_pat_mut(self, pattern);
    }
}
