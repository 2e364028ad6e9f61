//! The values for which a copy will not do, because the body asks for their address or for how many share them.

use super::survey::{Lender, Survey, Usage};
use super::Subject;
use crate::items::ty::Ty;
use crate::stdlib::functions::{identity_row, Identity};
use crate::syntax::tree::{Expr, ExprId, Kind, Node, VarId};
use crate::typing::PlainTypes;
use crate::util::ids::IdSet;
use crate::util::tokens::{self, is_punct, is_word};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;

#[derive(Default)]
pub struct Originals {
    /// The variables that a question about an address leads back to.
    pub addressed: IdSet<VarId>,
    /// The variables that may share an `Rc` or an `Arc` whose count is asked for. They have one stage.
    pub counted: IdSet<VarId>,
    /// What those variables are bound to.
    counted_values: IdSet<ExprId>,
}

/// What `rust` asks by its own words, or by calling one of `helpers`.
fn question_in(rust: TokenStream, helpers: &[(String, Identity)]) -> Option<Identity> {
    let (mut owner, tokens): (String, Vec<TokenTree>) = (String::new(), rust.into_iter().collect());
    for (at, token) in tokens.iter().enumerate() {
        let found = match token {
            TokenTree::Group(group) => question_in(group.stream(), helpers),
            TokenTree::Literal(text) => {
                text.to_string().contains("p}").then_some(Identity::Address).filter(|_| text.to_string().contains(':'))
            }
            TokenTree::Punct(_) => {
                let is_pointer = is_punct(Some(token), '*')
                    && (is_word(tokens.get(at + 1), "const") || is_word(tokens.get(at + 1), "mut"));
                is_pointer.then_some(Identity::Address)
            }
            TokenTree::Ident(name) => {
                let name = name.to_string();
                let helper = helpers.iter().find(|(own, _)| *own == name).map(|(_, identity)| *identity);
                identity_row(&std::mem::replace(&mut owner, name.clone()), &name).or(helper)
            }
        };
        if found.is_some() {
            return found;
        }
    }
    None
}

/// The plain and staged functions of the block that ask, and what each asks.
pub fn asking_functions(source: &crate::items::Source) -> Vec<(String, Identity)> {
    let mut bodies: Vec<(String, TokenStream)> = source
        .functions
        .iter()
        .map(|function| (function.name().to_string(), function.body.to_token_stream()))
        .collect();
    for item in &source.items {
        match item {
            syn::Item::Fn(function) => bodies.push((function.sig.ident.to_string(), function.block.to_token_stream())),
            syn::Item::Impl(block) => bodies.extend(block.items.iter().filter_map(|member| match member {
                syn::ImplItem::Fn(method) => Some((method.sig.ident.to_string(), method.block.to_token_stream())),
                _ => None,
            })),
            _ => {}
        }
    }
    let mut found = Vec::new();
    loop {
        let count = found.len();
        bodies.retain(|(name, body)| {
            question_in(body.clone(), &found).map(|identity| found.push((name.clone(), identity))).is_none()
        });
        if found.len() == count {
            return found;
        }
    }
}

impl Originals {
    pub fn of(subject: Subject, body: &Node, types: &PlainTypes, survey: &Survey) -> Self {
        let mut originals = Originals::default();
        if subject.asking.iter().all(|(name, _)| subject.function.name() != name) {
            return originals;
        }
        // `use std::ptr::eq` in the body leaves a call no word of its own to ask by.
        let imports_ptr = body
            .any(&|expr| matches!(expr.kind, Kind::Item(_)) && tokens::words(expr.to_token_stream()).contains("ptr"));
        body.visit(&mut |expr| {
            let rust =
                if let Kind::Call = expr.kind { expr.callee().to_token_stream() } else { expr.template.own_tokens() };
            let is_imported = imports_ptr && matches!(expr.kind, Kind::Call) && expr.owner_name().is_none();
            match question_in(rust, subject.asking).or(is_imported.then_some(Identity::Address)) {
                Some(Identity::Address) => originals.addressed.extend(expr.variables()),
                Some(Identity::Count) => originals.counted.extend(expr.variables()),
                None => {}
            }
        });
        let may_share =
            |id: &VarId| !types.variable(*id).referent().is_primitive() || types.variable(*id).any(&is_pointer);
        originals.counted = originals.counted.iter().filter(may_share).collect();
        loop {
            let count = originals.addressed.len() + originals.counted.len();
            for (id, local) in survey.locals.iter() {
                let sources = local.origin.as_ref().map(|origin| origin.variables()).unwrap_or_default();
                if originals.addressed.contains(&id) && !types.variable(id).is_primitive() {
                    originals
                        .addressed
                        .extend(sources.iter().copied().filter(|source| !types.variable(*source).is_primitive()));
                    originals.addressed.extend(local.lenders.iter().filter_map(|lender| {
                        if let Lender::Variable(id) = lender {
                            Some(id)
                        } else {
                            None
                        }
                    }));
                }
                if may_share(&id)
                    && (originals.counted.contains(&id)
                        || sources.iter().any(|source| originals.counted.contains(source)))
                {
                    originals.counted.extend(sources.into_iter().filter(may_share).chain([id]));
                    originals.counted_values.extend(local.origin.as_ref().map(|origin| origin.id));
                }
            }
            if originals.addressed.len() + originals.counted.len() == count {
                return originals;
            }
        }
    }

    /// Whether `expr`, of type `ty`, is or points to something that must not be copied.
    pub fn include(&self, expr: &Node, ty: &Ty, usage: Usage) -> bool {
        if self.addressed.is_empty() && self.counted.is_empty() {
            return false;
        }
        let mentions =
            |set: &IdSet<VarId>| expr.any(&|part: &Expr| matches!(part.kind, Kind::Variable(id) if set.contains(&id)));
        let is_addressed = (usage == Usage::Shared && crate::syntax::form::is_place(expr)) || matches!(ty, Ty::Ref(..));
        let is_counted = mentions(&self.counted)
            || self.counted_values.contains(&expr.id)
            || (!self.counted.is_empty() && ty.any(&is_pointer));
        (is_addressed && mentions(&self.addressed)) || (!ty.is_primitive() && is_counted)
    }
}

fn is_pointer(ty: &Ty) -> bool {
    matches!(ty, Ty::Named(named) if crate::stdlib::types::Quality::Counted.of(&named.name))
}
