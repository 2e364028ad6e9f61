//! Queries and edits on patterns.

use super::tree::{Pattern, VarId};
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::Ident;
use syn::Pat;

impl Pattern {
    pub fn variable(&self, name: &Ident) -> Option<VarId> {
        self.variables.iter().find(|(bound, _)| bound == name).map(|(_, id)| *id)
    }

    /// The variable, if the pattern is nothing but its name.
    pub fn as_variable(&self) -> Option<VarId> {
        match &self.syntax {
            syn::Pat::Ident(name) if name.by_ref.is_none() && name.subpat.is_none() => self.variable(&name.ident),
            _ => None,
        }
    }

    /// The same, with no variable declared `mut`.
    pub fn immutable(&self) -> Pattern {
        let mut immutable = self.clone();
        each_binding(&mut immutable.syntax, &mut |name| {
            name.mutability = name.mutability.filter(|_| name.by_ref.is_some())
        });
        immutable
    }

    /// The same, with `_` for each variable that is not to be kept.
    pub fn binding_only(&self, keep: &dyn Fn(VarId) -> bool) -> Pattern {
        struct Unbind<'p>(&'p [(Ident, VarId)]);
        impl VisitMut for Unbind<'_> {
            fn visit_pat_mut(&mut self, part: &mut Pat) {
                visit_mut::visit_pat_mut(self, part);
                match part {
                    Pat::Ident(name) if self.0.iter().any(|(dropped, _)| *dropped == name.ident) => {
                        *part = name.subpat.take().map_or_else(|| syn::parse_quote!(_), |(_, inside)| *inside);
                    }
                    _ => {}
                }
            }
            fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
                self.visit_pat_mut(&mut field.pat);
                spell_out(field);
            }
        }
        let (variables, dropped): (Vec<_>, Vec<_>) = self.variables.iter().cloned().partition(|(_, id)| keep(*id));
        let mut syntax = self.syntax.clone();
        Unbind(&dropped).visit_pat_mut(&mut syntax);
        Pattern { syntax, annotation: None, variables }
    }
}

/// Every name in `pattern` that could be a variable.
pub fn names_in(pattern: &Pat) -> Vec<Ident> {
    let mut found = Vec::new();
    each_binding(&mut pattern.clone(), &mut |name| found.push(name.ident.clone()));
    found
}

pub fn each_binding(pattern: &mut Pat, action: &mut dyn FnMut(&mut syn::PatIdent)) {
    struct Bindings<'a>(&'a mut dyn FnMut(&mut syn::PatIdent));
    impl VisitMut for Bindings<'_> {
        fn visit_pat_ident_mut(&mut self, name: &mut syn::PatIdent) {
            (self.0)(name);
            visit_mut::visit_pat_ident_mut(self, name);
        }
        fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
    }
    Bindings(action).visit_pat_mut(pattern);
}

/// Gives a field its `name:`, if its pattern is no longer that name.
pub fn spell_out(field: &mut syn::FieldPat) {
    if !matches!(*field.pat, Pat::Ident(_)) {
        field.colon_token.get_or_insert_with(Default::default);
    }
}
