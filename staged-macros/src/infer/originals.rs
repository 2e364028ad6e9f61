//! The values for which a copy will not do, because the body asks for their address or for how many share them.

use super::survey::{Lender, Survey, Usage};
use super::Subject;
use crate::items::ty::Ty;
use crate::items::Definitions;
use crate::stdlib::functions::{identity_row, Identity};
use crate::syntax::tree::{Expr, ExprId, Kind, Node, VarId};
use crate::typing::PlainTypes;
use crate::util::ids::IdSet;
use crate::util::tokens::{is_punct, is_word};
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

struct Questions<'a> {
    definitions: &'a Definitions,
    /// The functions of the block that are known to ask.
    helpers: &'a [(String, Identity)],
}

impl Questions<'_> {
    /// What `rust` asks by its own words, or through a macro or a helper.
    fn asked_in(&self, rust: TokenStream) -> Option<Identity> {
        self.search(rust, &mut Vec::new())
    }

    fn search(&self, rust: TokenStream, expanded: &mut Vec<String>) -> Option<Identity> {
        let (mut path, tokens): (Vec<String>, Vec<TokenTree>) = (Vec::new(), rust.into_iter().collect());
        let is_separator = |at: usize| is_punct(tokens.get(at), ':') && is_punct(tokens.get(at.wrapping_add(1)), ':');
        // The path before each `::<` that is still open, and an empty one for any other `<`.
        let mut suspended = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            let (follows_separator, next) = (is_separator(at.wrapping_sub(2)), tokens.get(at + 1));
            let found = match token {
                TokenTree::Group(group) => self.search(group.stream(), expanded),
                TokenTree::Literal(text) => formats_an_address(&text.to_string()).then_some(Identity::Address),
                TokenTree::Punct(punct) => {
                    match punct.as_char() {
                        '<' => suspended.push(if follows_separator { std::mem::take(&mut path) } else { Vec::new() }),
                        '>' => path = suspended.pop().unwrap_or_default(),
                        _ => {}
                    }
                    let is_pointer = punct.as_char() == '*' && is_mutability(next);
                    is_pointer.then_some(Identity::Address)
                }
                TokenTree::Ident(name) if name == "raw" && is_mutability(next) => Some(Identity::Address),
                TokenTree::Ident(name) => {
                    let name = name.to_string();
                    if !follows_separator {
                        path.clear();
                    }
                    let written = identity_row(path.last().map_or("", String::as_str), &name);
                    let helper = self.helpers.iter().find(|(own, _)| *own == name).map(|(_, identity)| *identity);
                    let is_method = is_punct(tokens.get(at.wrapping_sub(1)), '.');
                    let may_be_function = follows_separator
                        || next.is_none()
                        || is_separator(at + 1)
                        || matches!(next, Some(TokenTree::Group(_)));
                    path.push(name.clone());
                    written.or(helper).or_else(|| {
                        if is_punct(next, '!') && !expanded.contains(&name) {
                            let rules = self.definitions.rules_named(&name);
                            expanded.push(name);
                            return rules.into_iter().find_map(|rules| self.search(rules, expanded));
                        }
                        (may_be_function && !is_method).then(|| self.asked_by_import(&path))?
                    })
                }
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }

    fn asked_by_import(&self, path: &[String]) -> Option<Identity> {
        let [.., owner, name] = &self.definitions.std_function(path)?[..] else { return None };
        // A glob of `ptr` could be the source of any name.
        let is_guess = owner == "ptr" && !matches!(name.as_str(), "eq" | "addr_eq" | "hash" | "from_ref" | "from_mut");
        identity_row(owner, name).filter(|_| !is_guess)
    }
}

fn is_mutability(token: Option<&TokenTree>) -> bool {
    is_word(token, "const") || is_word(token, "mut")
}

/// Whether a format string has `{:p}`, with or without a name or a width.
fn formats_an_address(literal: &str) -> bool {
    let text = literal.replace("{{", "");
    let mut placeholders = text.split('{').skip(1).filter_map(|rest| rest.split_once('}'));
    placeholders.any(|(inside, _)| inside.contains(':') && inside.ends_with('p'))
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
            let asked = Questions { definitions: &source.definitions, helpers: &found }.asked_in(body.clone());
            asked.map(|identity| found.push((name.clone(), identity))).is_none()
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
        let questions = Questions { definitions: &subject.source.definitions, helpers: subject.asking };
        // A function that is called or passed on asks on behalf of the call.
        let asked_by_function = |part: &Node| {
            let origin = part.as_variable().and_then(|id| survey.locals.get(&id)?.origin.as_ref());
            let function = origin.unwrap_or(part).unwrapped();
            let is_function = matches!(function.kind, Kind::Path(..))
                || (origin.is_some() && matches!(function.kind, Kind::Closure(_)));
            is_function.then(|| questions.asked_in(function.to_token_stream()))?
        };
        let mut asks_sharing = false;
        body.visit(&mut |expr| {
            let rust =
                if let Kind::Call = expr.kind { expr.callee().to_token_stream() } else { expr.template.own_tokens() };
            let is_call = matches!(expr.kind, Kind::Call | Kind::Method(..));
            match questions.asked_in(rust).or_else(|| expr.parts.iter().filter(|_| is_call).find_map(asked_by_function))
            {
                Some(Identity::Address) => originals.addressed.extend(expr.variables()),
                Some(Identity::Count) => originals.counted.extend(expr.variables()),
                Some(Identity::Sharing) => asks_sharing = true,
                None => {}
            }
        });
        if asks_sharing {
            originals.counted.extend(allocated_in_loops(body, survey));
        }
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

/// The variables that a loop binds to a new `Rc` or `Arc` each time round.
fn allocated_in_loops(body: &Node, survey: &Survey) -> Vec<VarId> {
    let is_repeated = |origin: &Node| {
        body.any(&|outer| matches!(outer.kind, Kind::Loop(..)) && outer.any(&|inner| inner.id == origin.id))
    };
    let allocates = |origin: &Node| {
        origin.owner_name().is_some_and(|owner| crate::stdlib::types::Quality::Counted.of(owner))
            && origin.head_name().is_some_and(|name| name != "clone")
    };
    let locals = survey.locals.iter();
    locals
        .filter(|(_, local)| local.origin.as_ref().is_some_and(|origin| allocates(origin) && is_repeated(origin)))
        .map(|(id, _)| id)
        .collect()
}

fn is_pointer(ty: &Ty) -> bool {
    matches!(ty, Ty::Named(named) if crate::stdlib::types::Quality::Counted.of(&named.name))
}
