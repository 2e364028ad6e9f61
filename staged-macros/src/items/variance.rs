//! Where a type cannot have a lifetime shortened.

use super::ty::{Printer, Ty};
use super::Resolver;
use crate::stdlib::types::Quality;
use crate::syntax::tree::Mutability;
use crate::util::tokens;
use quote::quote;

/// How many definitions are followed, one inside the other.
const DEEPEST_FIELD: usize = 3;

impl Resolver<'_> {
    /// Whether a `chosen` lifetime is in sight inside a cell or behind a `&mut` in `ty`.
    pub fn is_invariant(self, ty: &Ty, chosen: &dyn Fn(&str) -> bool) -> bool {
        let printer = Printer { runtime: &quote!(runtime), definitions: self.definitions };
        let mentions = |ty: &Ty| tokens::word_list(printer.ground(ty)).iter().any(|word| chosen(word));
        self.fixes(ty, &mentions, DEEPEST_FIELD)
    }

    fn fixes(self, ty: &Ty, mentions: &dyn Fn(&Ty) -> bool, depth: usize) -> bool {
        ty.any(&|part| match part {
            Ty::Ref(_, Mutability::Mutable, to) => !matches!(**to, Ty::Written(_)) && mentions(to),
            Ty::Named(named) if mentions(part) => match self.definitions.data(&named.name) {
                Some(data) if depth > 0 => (0..data.variants.len())
                    .flat_map(|variant| self.definitions.fields_in(data, variant, part))
                    .any(|(_, field)| self.fixes(&field, mentions, depth - 1)),
                Some(_) => false,
                None => Quality::Cell.of(&named.name),
            },
            _ => false,
        })
    }
}
