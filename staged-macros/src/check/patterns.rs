//! Patterns: the types of their variables, and the half that each stage matches.

use super::{Checked, Checker};
use crate::check::term::{BlockTerm, Form, Role, Term, Yields};
use crate::items::ty::Ty;
use crate::syntax::patterns::{names_in, spell_out};
use crate::syntax::template::Template;
use crate::syntax::tree::{self, Pattern, Stage, VarId};
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Span, TokenStream};
use quote::{quote, ToTokens};
use syn::spanned::Spanned;
use syn::{parse_quote, Pat};

pub(super) struct Split {
    pub early: TokenStream,
    pub binds_early: bool,
    /// `None` when the pattern binds nothing with a stage-2 part.
    pub late: Option<TokenStream>,
}

impl Checker<'_> {
    /// Declares the variables of a stage-1 pattern.
    pub(super) fn bind(&mut self, pattern: &Pattern, ty: &Ty) -> Split {
        self.declare_all(pattern, ty, Stage::One);
        if !ty.is_mixed() {
            return Split { early: pattern.syntax.to_token_stream(), binds_early: true, late: None };
        }
        let (mut early, mut late) = (pattern.syntax.clone(), pattern.syntax.clone());
        EarlyHalf { checker: self, pattern }.visit_pat_mut(&mut early);
        let binds_early = pattern.variables.iter().any(|(_, id)| !self.typer.variable(*id).is_late());
        let binds_late = self.binds_late(pattern, &late);
        LateHalf { checker: self, pattern }.visit_pat_mut(&mut late);
        Split { early: early.into_token_stream(), binds_early, late: binds_late.then(|| late.into_token_stream()) }
    }

    /// `body`, after a use of each variable of `pattern` that both stages bind: one stage may have no other.
    pub(super) fn mention_shared(&mut self, pattern: &Pattern, body: Checked) -> Checked {
        let is_shared = |id: &VarId| self.typer.variable(*id).is_mixed() && !self.typer.variable(*id).is_late();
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
        self.typer.declare_all(pattern, ty, stage);
        pattern.variables.iter().for_each(|(_, id)| self.shapes.declare(*id));
    }

    fn binds_late(&self, pattern: &Pattern, part: &Pat) -> bool {
        names_in(part).iter().filter_map(|name| pattern.variable(name)).any(|id| self.typer.variable(id).is_mixed())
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
                if self.pattern.variable(&name.ident).is_some_and(|id| self.checker.typer.variable(id).is_late()) =>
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
        if let Some((data, variant)) = checker.typer.names.constructor(path) {
            let late = data.late_constructor(variant, path.span());
            *path = parse_quote!(#late);
        }
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        self.visit_pat_mut(&mut field.pat);
        spell_out(field);
    }
}
