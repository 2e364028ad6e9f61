//! Patterns: the types of their variables, and the half that each stage matches.

use super::{Checked, Checker};
use crate::check::term::{BlockTerm, Form, Role, Term, Yields};
use crate::items::ty::{Class, Ty};
use crate::syntax::template::Template;
use crate::syntax::tree::{self, Mutability, Pattern, Stage, VarId};
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Span, TokenStream};
use quote::{quote, ToTokens};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{parse_quote, Pat, Token};

pub(super) struct Split {
    pub early: TokenStream,
    pub binds_early: bool,
    /// `None` when the pattern binds nothing with a stage-2 part.
    pub late: Option<TokenStream>,
}

/// The reference that match ergonomics has looked through, if any.
type Through<'t> = Option<&'t Ty>;

impl Checker<'_> {
    /// Declares the variables of a stage-1 pattern.
    pub(super) fn bind(&mut self, pattern: &Pattern, ty: &Ty) -> Split {
        self.declare_all(pattern, ty, Stage::One);
        if !ty.is_mixed() {
            return Split { early: pattern.syntax.to_token_stream(), binds_early: true, late: None };
        }
        let (mut early, mut late) = (pattern.syntax.clone(), pattern.syntax.clone());
        EarlyHalf { checker: self, pattern }.visit_pat_mut(&mut early);
        let binds_early = pattern.variables.iter().any(|(_, id)| !self.variable_type(*id).is_late());
        let binds_late = self.binds_late(pattern, &late);
        LateHalf { checker: self, pattern }.visit_pat_mut(&mut late);
        Split { early: early.into_token_stream(), binds_early, late: binds_late.then(|| late.into_token_stream()) }
    }

    /// `body`, after a use of each variable of `pattern` that both stages bind: one stage may have no other.
    pub(super) fn mention_shared(&mut self, pattern: &Pattern, body: Checked) -> Checked {
        let is_shared = |id: &VarId| self.variable_type(*id).is_mixed() && !self.variable_type(*id).is_late();
        let mentions = pattern.variables.iter().filter(|(_, id)| is_shared(id)).map(|(name, id)| {
            let keyword = self.symbols.variable(*id).mutable.then(|| quote!(mut));
            let mention = Template::new(quote!(let _ = &#keyword #name;));
            Term::rust(Some(mention.clone()), Some(mention), Vec::new(), Role::Declaration)
        });
        let statements: Vec<Term> = mentions.collect();
        if statements.is_empty() {
            return body;
        }
        let syntax = tree::Block { target: None, unsafety: None, braces: Span::call_site() };
        let block = BlockTerm {
            site: self.site(),
            syntax,
            statements,
            tail: Some(Box::new(body.term)),
            yields: Yields::of(&body.ty),
        };
        Checked::new(Form::Block(block), body.ty)
    }

    pub(super) fn declare_all(&mut self, pattern: &Pattern, ty: &Ty, stage: Stage) {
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

    fn binds_late(&self, pattern: &Pattern, part: &Pat) -> bool {
        let mut names = Names(Vec::new());
        names.visit_pat_mut(&mut part.clone());
        names.0.iter().filter_map(|name| pattern.variable(name)).any(|id| self.variable_type(id).is_mixed())
    }

    fn match_type(&mut self, syntax: &Pat, ty: &Ty, through: Through, found: &mut Vec<(syn::Ident, Ty)>) {
        self.match_known_type(syntax, ty, through, found);
        if !ty.is_mixed() && !matches!(ty, Ty::Error) {
            // The first entry for a name counts, so this is only for those in parts of unknown type.
            let mut names = Names(Vec::new());
            names.visit_pat_mut(&mut syntax.clone());
            found.extend(names.0.into_iter().map(|name| (name, Ty::Unknown)));
        }
    }

    fn match_known_type(&mut self, syntax: &Pat, ty: &Ty, through: Through, found: &mut Vec<(syn::Ident, Ty)>) {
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
                self.error(syntax, "this pattern looks inside a `Next`, whose value exists only at stage 2", help);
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
                if let Some(fields) = self.fields_of(&variant.path, ty) {
                    let types: Vec<Ty> = fields.into_iter().map(|(_, ty)| ty).collect();
                    self.match_sequence(&variant.elems, &types, through, found);
                }
            }
            (Pat::Struct(variant), Ty::Named(_)) => {
                for (member, ty) in self.fields_of(&variant.path, ty).unwrap_or_default() {
                    variant
                        .fields
                        .iter()
                        .filter(|field| field.member == member)
                        .for_each(|field| self.match_type(&field.pat, &ty, through, found));
                }
            }
            (Pat::Macro(_), _) if ty.is_mixed() => {
                self.error(syntax, "a macro hides which parts of this mixed data are bound", "write the pattern out");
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
}

struct Names(Vec<syn::Ident>);

impl VisitMut for Names {
    fn visit_pat_ident_mut(&mut self, name: &mut syn::PatIdent) {
        self.0.push(name.ident.clone());
        visit_mut::visit_pat_ident_mut(self, name);
    }
}

fn spell_out(field: &mut syn::FieldPat) {
    if !matches!(*field.pat, Pat::Ident(_)) {
        field.colon_token.get_or_insert_with(Default::default);
    }
}

/// Stage 1 tests everything, and binds no `Next`.
struct EarlyHalf<'c, 'a> {
    checker: &'c Checker<'a>,
    pattern: &'c Pattern,
}

impl VisitMut for EarlyHalf<'_, '_> {
    fn visit_pat_mut(&mut self, part: &mut Pat) {
        match part {
            Pat::Ident(name)
                if self.pattern.variable(&name.ident).is_some_and(|id| self.checker.variable_type(id).is_late()) =>
            {
                *part = parse_quote!(_)
            }
            _ => visit_mut::visit_pat_mut(self, part),
        }
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        self.visit_pat_mut(&mut field.pat);
        spell_out(field);
    }
}

/// Stage 2 knows that the pattern matches, and keeps only the way to what it binds.
struct LateHalf<'c, 'a> {
    checker: &'c mut Checker<'a>,
    pattern: &'c Pattern,
}

impl VisitMut for LateHalf<'_, '_> {
    fn visit_pat_mut(&mut self, part: &mut Pat) {
        match part {
            Pat::Rest(_) => {}
            _ if !self.checker.binds_late(self.pattern, part) => *part = parse_quote!(_),
            Pat::Or(_) => {
                let help = "write each alternative as an arm of its own, or put the `|` outermost";
                self.checker.error(&*part, "stage 2 cannot tell which of these alternatives bound its values", help);
            }
            _ => visit_mut::visit_pat_mut(self, part),
        }
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        let checker = &self.checker;
        if let Some((data, variant)) = checker.source.definitions.constructor(path, checker.function.self_type()) {
            let late = data.late_constructor(variant, path.span());
            *path = parse_quote!(#late);
        }
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        self.visit_pat_mut(&mut field.pat);
        spell_out(field);
    }
}
