//! The types of the variables in a pattern.

use super::Typer;
use crate::items::ty::{Class, Ty};
use crate::syntax::patterns::names_in;
use crate::syntax::tree::{Mutability, Pattern, Stage};
use proc_macro2::TokenStream;
use syn::punctuated::Punctuated;
use syn::{Pat, Token};

/// The reference that match ergonomics has looked through, if any.
type Through<'t> = Option<&'t Ty>;

impl Typer<'_> {
    pub fn declare_all(&mut self, pattern: &Pattern, ty: &Ty, stage: Stage) {
        if let Some(id) = pattern.as_variable() {
            return self.declare(id, stage, ty.clone());
        }
        let mut found = Vec::new();
        self.match_type(&pattern.syntax, ty, None, &mut found);
        let fallback = if matches!(ty, Ty::Error) || ty.is_mixed() { Ty::Error } else { Ty::Unknown };
        for (name, id) in &pattern.variables {
            let ty = found.iter().find(|(bound, _)| bound == name).map_or(fallback.clone(), |(_, ty)| ty.clone());
            self.declare(*id, stage, ty);
        }
    }

    fn match_type(&mut self, syntax: &Pat, ty: &Ty, through: Through, found: &mut Vec<(syn::Ident, Ty)>) {
        self.match_structure(syntax, ty, through, found);
        if !ty.is_mixed() && !matches!(ty, Ty::Error) {
            // The first entry for a name counts, so this is only for those in parts of unknown type.
            found.extend(names_in(syntax).into_iter().map(|name| (name, Ty::Unknown)));
        }
    }

    fn match_structure(&mut self, syntax: &Pat, ty: &Ty, through: Through, found: &mut Vec<(syn::Ident, Ty)>) {
        match (syntax, ty) {
            (Pat::Wild(_) | Pat::Rest(_), _) => {}
            (Pat::Paren(inside), _) => self.match_type(&inside.pat, ty, through, found),
            (Pat::Or(cases), _) => cases.cases.iter().for_each(|case| self.match_type(case, ty, through, found)),
            (Pat::Ident(name), _) if !(ty.is_late() && crate::util::names::is_capitalized(&name.ident)) => {
                let bound = match (name.by_ref, through) {
                    (Some(_), _) => Ty::Ref(None, Mutability::of(name.mutability), Box::new(ty.clone())),
                    (None, Some(reference @ Ty::Ref(_, mutability, _))) if name.mutability.is_none() => {
                        reference.lend(*mutability, ty.clone())
                    }
                    (None, _) => ty.clone(),
                };
                found.push((name.ident.clone(), bound));
                name.subpat.iter().for_each(|(_, inside)| self.match_type(inside, ty, through, found));
            }
            (Pat::Reference(inside), Ty::Ref(_, _, to)) => self.match_type(&inside.pat, to, None, found),
            (_, Ty::Ref(_, _, to)) => {
                let outer = through.filter(|outer| {
                    matches!(outer, Ty::Ref(_, Mutability::Shared, _))
                        && matches!(ty, Ty::Ref(_, Mutability::Mutable, _))
                });
                self.match_type(syntax, to, outer.or(Some(ty)), found);
            }
            (_, Ty::Next(_)) => {
                let help =
                    "bind it to a name and match on `prev!(name)` inside `next!(…)`; if it is the result of a staged \
                            function in another item, annotate its type, as in `let (a, b): (A, Next<B>) = …`";
                self.errors.report(
                    syntax,
                    "this pattern looks inside a `Next`, whose value exists only at stage 2",
                    help,
                );
            }
            (Pat::Tuple(tuple), Ty::Tuple(components)) => self.match_sequence(&tuple.elems, components, through, found),
            (Pat::Slice(slice), Ty::Slice(element) | Ty::Array(element, _)) => {
                for part in &slice.elems {
                    let is_rest = matches!(part, Pat::Ident(syn::PatIdent { subpat: Some((_, rest)), .. }) if matches!(**rest, Pat::Rest(_)));
                    let rest = if let Ty::Array(..) = ty {
                        Ty::Array(element.clone(), TokenStream::new())
                    } else {
                        ty.clone()
                    };
                    self.match_type(part, if is_rest { &rest } else { element }, through, found);
                }
            }
            (Pat::TupleStruct(variant), _) if matches!(ty.class(), Class::Option | Class::Result) => {
                let is_error = variant.path.segments.last().is_some_and(|last| last.ident == "Err");
                self.match_sequence(&variant.elems, &[ty.argument(usize::from(is_error))], through, found);
            }
            (Pat::TupleStruct(variant), Ty::Named(_)) => {
                if let Some(fields) = self.names.fields_of(&variant.path, ty) {
                    let types: Vec<Ty> = fields.into_iter().map(|(_, ty)| ty).collect();
                    self.match_sequence(&variant.elems, &types, through, found);
                }
            }
            (Pat::Struct(variant), Ty::Named(_)) => {
                for (member, ty) in self.names.fields_of(&variant.path, ty).unwrap_or_default() {
                    variant
                        .fields
                        .iter()
                        .filter(|field| field.member == member)
                        .for_each(|field| self.match_type(&field.pat, &ty, through, found));
                }
            }
            (Pat::Macro(_), _) if ty.is_mixed() => {
                self.errors.report(
                    syntax,
                    "a macro hides which parts of this mixed data are bound",
                    "write the pattern out",
                );
            }
            _ => {}
        }
    }

    fn match_sequence(
        &mut self,
        parts: &Punctuated<Pat, Token![,]>,
        types: &[Ty],
        through: Through,
        found: &mut Vec<(syn::Ident, Ty)>,
    ) {
        let rest = parts.iter().position(|part| matches!(part, Pat::Rest(_))).unwrap_or(parts.len());
        for (index, part) in parts.iter().enumerate() {
            let position = if index <= rest { Some(index) } else { (types.len() + index).checked_sub(parts.len()) };
            if let Some(ty) = position.and_then(|position| types.get(position)) {
                self.match_type(part, ty, through, found);
            }
        }
    }

    /// What later uses have shown of the value that `syntax` takes apart.
    pub fn learned_type(&self, pattern: &Pattern, syntax: &syn::Pat) -> Ty {
        match syntax {
            syn::Pat::Ident(name) if name.by_ref.is_none() => pattern
                .variable(&name.ident)
                .and_then(|id| self.learned_variables.get(&id))
                .cloned()
                .unwrap_or(Ty::Open),
            syn::Pat::Tuple(tuple) if !tuple.elems.iter().any(|part| matches!(part, syn::Pat::Rest(_))) => {
                let components = Ty::Tuple(tuple.elems.iter().map(|part| self.learned_type(pattern, part)).collect());
                if components.is_mixed() {
                    components
                } else {
                    Ty::Open
                }
            }
            _ => Ty::Open,
        }
    }
}
