//! What a macro in statement position may leave alive at a later tail call.
//!
//! Rustc can tell whether it leaves a variable that takes room. Only its definition shows one that takes none.

use super::{without_markers, Alive, Search};
use crate::items::{Namesake, Resolver};
use crate::stdlib::macros::macro_row;
use crate::syntax::markers::is_marker_name;
use crate::syntax::tree::{Expr, Kind, Macro, Node, VarId};
use crate::util::names;
use crate::util::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::{HashMap, HashSet};

/// What each rule expands to, of every `macro_rules!` in sight that has this name.
fn expansions(resolver: &Resolver, name: &Ident) -> Vec<TokenStream> {
    let (name, mut found) = (name.to_string(), Vec::new());
    if is_marker_name(&name) || !matches!(macro_row(&name).0, Macro::Unknown) {
        return found;
    }
    for namesake in resolver.namesakes(&name) {
        let Namesake::Macro(rules) = namesake else { continue };
        let rules: Vec<TokenTree> = rules.into_iter().collect();
        for pair in rules.windows(2) {
            if let (true, TokenTree::Group(expansion)) = (is_punct(pair.first(), '>'), &pair[1]) {
                found.push(expansion.stream());
            }
        }
    }
    found
}

/// Whether some rule of the macro declares a variable and never uses it, as only a guard is declared.
fn declares_guard(resolver: &Resolver, name: &Ident, seen: &mut HashSet<Ident>) -> bool {
    seen.insert(name.clone())
        && expansions(resolver, name)
            .iter()
            .any(|rule| has_guard(resolver, rule.clone(), &tokens::word_list(rule.clone()), seen))
}

fn has_guard(resolver: &Resolver, statements: TokenStream, words: &[String], seen: &mut HashSet<Ident>) -> bool {
    let mut all: Vec<TokenTree> = statements.into_iter().collect();
    all.retain(|token| !is_word(Some(token), "mut"));
    let before = |at: usize| all.get(at.checked_sub(1)?);
    all.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Ident(keyword) if keyword == "let" => {
            let until = |signs: &str| {
                let ends = |token: &&TokenTree| signs.chars().any(|sign| is_punct(Some(token), sign));
                all[at + 1..].iter().take_while(|token| !ends(token)).cloned().collect::<TokenStream>()
            };
            let (pattern, statement) = (until("=:;"), tokens::word_list(until(";")));
            let is_unused = |name: &String| {
                let count = |words: &[String]| words.iter().filter(|word| *word == name).count();
                name != "_"
                    && name != "mut"
                    && !name.starts_with(char::is_uppercase)
                    && count(words) == count(&statement)
            };
            !pattern.to_string().contains('$') && tokens::word_list(pattern).iter().any(is_unused)
        }
        TokenTree::Ident(name) if is_punct(all.get(at + 1), '!') => declares_guard(resolver, name, seen),
        TokenTree::Group(group) if group.delimiter() == Delimiter::None || is_punct(before(at), '$') => {
            has_guard(resolver, group.stream(), words, seen)
        }
        _ => false,
    })
}

/// Whether `code` has a `static`, itself or by way of a macro in sight.
pub(super) fn declares_static(resolver: &Resolver, code: TokenStream, seen: &mut HashSet<Ident>) -> bool {
    let all: Vec<TokenTree> = code.into_iter().collect();
    all.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Ident(name) if name == "static" => !is_punct(at.checked_sub(1).and_then(|at| all.get(at)), '\''),
        TokenTree::Ident(name)
            if is_punct(all.get(at + 1), '!') && matches!(all.get(at + 2), Some(TokenTree::Group(_))) =>
        {
            seen.insert(name.clone())
                && expansions(resolver, name).into_iter().any(|rule| declares_static(resolver, rule, seen))
        }
        TokenTree::Group(group) => declares_static(resolver, group.stream(), seen),
        _ => false,
    })
}

impl Search<'_> {
    /// Notes what the statement `code` leaves alive, if it is a macro of unknown meaning.
    pub(super) fn note_macro(&mut self, code: &Node, alive: &mut Alive) {
        let call = without_markers(code);
        if !matches!(call.kind, Kind::Macro(Macro::Unknown)) || !self.is_late_code(call) {
            return;
        }
        let resolver = self.source.resolver(self.function);
        let is_guard = || macro_name(call).is_some_and(|name| declares_guard(&resolver, &name, &mut HashSet::new()));
        // A macro in the midst of stage-2 code is never probed, so a call after it always recurses.
        if call.id == code.id || !self.can_be_copied(call) || is_guard() {
            alive.has_hidden = true;
        } else {
            alive.probes.push(call.id);
            self.found.macro_statements.insert(call.id);
        }
    }

    /// Whether the macro is sure to compile in an `async` block of its own too.
    fn can_be_copied(&self, call: &Node) -> bool {
        let has_label =
            tokens::word_list(call.to_token_stream()).iter().any(|word| word.starts_with('\'') && word != "'static");
        let is_awkward = |part: &Expr| match &part.kind {
            // It may give the variable its first value.
            Kind::Variable(id) => self.declarations.without_value.contains(id),
            // It may declare this name, whose type only later code tells.
            Kind::Path(..) => {
                let name = part.as_path().and_then(syn::Path::get_ident);
                call.parts.iter().any(|argument| argument.id == part.id)
                    && name.is_some_and(|name| self.declarations.free_names.get(name) > Some(&1))
            }
            _ => self.staged_calls.contains(&part.id),
        };
        !has_label && !call.any(&is_awkward)
    }
}

/// What a body leaves for a macro to declare or to fill in.
#[derive(Default)]
pub(super) struct Declarations {
    without_value: HashSet<VarId>,
    /// How often it has each lower-case name that is no variable of its own.
    free_names: HashMap<Ident, usize>,
}

impl Declarations {
    pub(super) fn of(body: &Expr) -> Self {
        let mut found = Declarations::default();
        body.visit(&mut |expr| match (&expr.kind, expr.as_path().and_then(syn::Path::get_ident)) {
            (Kind::Let(pattern, _), _) if expr.value().is_none() => {
                found.without_value.extend(pattern.variables.iter().map(|(_, id)| *id));
            }
            (_, Some(name)) if !names::is_capitalized(name) => *found.free_names.entry(name.clone()).or_default() += 1,
            _ => {}
        });
        found
    }
}

fn macro_name(call: &Expr) -> Option<Ident> {
    let path = call.template.own_tokens().into_iter().take_while(|token| !is_punct(Some(token), '!'));
    let Some(TokenTree::Ident(name)) = path.last() else { return None };
    Some(name)
}
