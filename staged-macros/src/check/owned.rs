//! `owned`: a held reference becomes a copy of what it points to, and stage 2 borrows that.

use super::term::{Role, Term};
use super::Checker;
use crate::items::ty::{Class, Ty};
use crate::items::Answer;
use crate::stdlib::types::Quality;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Mutability, Node};
use crate::util::names;
use quote::quote_spanned;

pub(super) struct OwnedCopy {
    pub ty: Ty,
    /// From the reference to the copy, at stage 1.
    pub make: Template,
    /// From the copy to such a reference, at stage 2.
    view: Template,
}

impl Checker<'_> {
    /// What the `hold!` at `expr` stores in place of a `ty`. Inference has made its own copies.
    pub(super) fn owned_copy(&self, expr: &Node, ty: &Ty) -> Option<OwnedCopy> {
        let options = &self.function.options;
        let is_inferred = options.infer.is_some() && self.given.hints.get(&expr.id).is_some();
        let (Some(_), false, Ty::Ref(lifetime, Mutability::Shared, to)) = (&options.owned, is_inferred, ty) else {
            return None;
        };
        let (names, span, value) = (self.typer.names, names::at(expr.operand().span), hole(0));
        let may_be_static = || self.borrows.lifetime_of(&self.typer, &expr.parts).0.is_empty();
        let can_copy = match names.is_clone(to) {
            Answer::Unsure if matches!(&**to, Ty::Named(named) if Quality::Unsized.of(&named.name)) => false,
            Answer::Unsure => !may_be_static(),
            sure => sure == Answer::Yes,
        };
        // A copy of a cell would not see later changes.
        if !can_copy || !ty.is_nameable() || names.has_cell(to) || lifetime.iter().any(|own| own.ident == "static") {
            return None;
        }
        let (ty, view) = match &**to {
            Ty::Slice(element) => (Ty::std("Vec", [(**element).clone()]), quote_spanned!(span=> #value.as_slice())),
            text if text.class() == Class::Str => (Ty::primitive("String"), quote_spanned!(span=> #value.as_str())),
            other => (other.clone(), quote_spanned!(span=> &#value)),
        };
        let (runtime, referent) = (self.given.runtime, self.printer().ground(&to.without_lifetimes()));
        let stored = self.printer().ground(&ty.without_lifetimes());
        let make = quote_spanned!(span=> #runtime::copied::<#referent, #stored>(#value));
        Some(OwnedCopy { ty, make: Template::new(make), view: Template::new(view) })
    }
}

/// What stage 2 reads of the `held` value.
pub(super) fn viewed(held: Term, copy: Option<&OwnedCopy>) -> Term {
    match copy {
        Some(copy) => Term::rust(None, Some(copy.view.clone()), vec![held], Role::Inert),
        None => held,
    }
}
