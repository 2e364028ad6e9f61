//! Reads from a macro's definition what a call of it may do.

use super::macro_rules::{self, MatchedRule};
use super::macros::captured_names;
use super::scope::{Meaning, Scope};
use crate::items::namesakes::Namesake;
use crate::items::Resolver;
use crate::stdlib::macros::{is_known_elsewhere, macro_row};
use crate::syntax::hidden::{Capture, Exit, Hidden};
use crate::syntax::tree::Macro;
use crate::util::names;
use crate::util::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};

/// How many macros that call one another are read to find a `return`.
const DEEPEST_CALL: usize = 3;

/// A macro that the body defines, and the variables that were in scope there and that it uses.
pub type LocalMacro = (Ident, Vec<Capture>);

pub struct DefinitionReader<'r> {
    pub names: Resolver<'r>,
    pub scope: &'r Scope,
    pub local_macros: &'r [LocalMacro],
    pub hidden: Hidden,
    /// The caller's names that the call declares.
    pub bound: Vec<Ident>,
    /// The macros that have been read on the way.
    pub seen: Vec<String>,
}

/// What is around a part of a rule.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    is_nested: bool,
    in_loop: bool,
    in_function: bool,
}

impl DefinitionReader<'_> {
    pub fn call(&mut self, name: &str, input: &TokenStream) {
        self.hidden.is_defined = self.definition(name, Some(input), Surroundings::default());
        if self.names.function.options.late.is_some() {
            // It may skip an argument for a reason that stage 1 could not see, so nothing in it runs there.
            self.hidden.quotes = true;
            self.hidden.exit = self.exit(name, input, DEEPEST_CALL);
            if !self.hidden.is_defined {
                self.assume_the_worst(name, input);
            }
        }
    }

    fn assume_the_worst(&mut self, name: &str, input: &TokenStream) {
        let (may_jump, can_fail) = (!is_known_elsewhere(name), self.names.function.signature.output.failure.is_some());
        self.hidden.assigns = true;
        self.hidden.breaks = may_jump;
        // In a function that can fail at stage 1, rustc finds a `return` at stage 2 by its type.
        self.hidden.returns = (may_jump && !can_fail) || self.hidden.exit.is_some();
        let words = idents(&input.clone().into_iter().collect::<Vec<_>>());
        if let [keyword, rest @ ..] = &words[..] {
            self.bound.extend(rest.iter().find(|word| *word != "mut").filter(|_| keyword == "let").cloned());
        }
    }

    /// When a call returns, if its definition is `return …`, `if $first { return … }` or the same with a `!`.
    fn exit(&self, name: &str, input: &TokenStream, depth: usize) -> Option<Exit> {
        let definitions = self.definitions(name);
        let [rules] = &definitions[..] else {
            return [("bail", Exit::Always), ("ensure", Exit::Unless)]
                .iter()
                .find(|(own, _)| *own == name && definitions.is_empty())
                .map(|row| row.1);
        };
        let exits = macro_rules::matched(rules.clone(), Some(input))
            .into_iter()
            .map(|rule| self.rule_exit(&rule, rule.transcriber.clone(), depth));
        exits.reduce(|one, other| one.filter(|_| one == other))?
    }

    fn rule_exit(&self, rule: &MatchedRule, code: TokenStream, depth: usize) -> Option<Exit> {
        let mut tokens: Vec<TokenTree> = code.into_iter().collect();
        tokens.truncate(tokens.len() - usize::from(is_punct(tokens.last(), ';')));
        match &tokens[..] {
            [TokenTree::Group(block)] => self.rule_exit(rule, block.stream(), depth),
            [first, ..] if is_word(Some(first), "return") => Some(Exit::Always),
            [first, test @ .., TokenTree::Group(block)] if is_word(Some(first), "if") => {
                let is_negated = is_punct(test.first(), '!');
                let given = rule.arguments.first().filter(|given| given.kind == "expr")?;
                let operand: String = test[usize::from(is_negated)..].iter().map(ToString::to_string).collect();
                let is_first_argument = operand.replace([' ', '(', ')'], "") == format!("${}", given.name);
                (is_first_argument && self.rule_exit(rule, block.stream(), depth) == Some(Exit::Always))
                    .then_some(if is_negated { Exit::Unless } else { Exit::If })
            }
            [path @ .., TokenTree::Ident(name), bang, TokenTree::Group(input)] if is_punct(Some(bang), '!') => {
                let is_path = path.iter().all(|token| {
                    matches!(token, TokenTree::Ident(_)) || is_punct(Some(token), ':') || is_punct(Some(token), '$')
                });
                let exit = self.exit(&name.to_string(), &substituted(rule, input.stream()), depth.checked_sub(1)?);
                let panics = matches!(macro_row(&name.to_string()).0, Macro::Panic);
                (is_path && (panics || exit == Some(Exit::Always))).then_some(Exit::Always)
            }
            _ => None,
        }
    }

    /// The rules of each macro of this name in the item, or else in the crate.
    fn definitions(&self, name: &str) -> Vec<TokenStream> {
        let rules = |namesakes: &[Namesake]| -> Vec<TokenStream> {
            let rules =
                |namesake: &Namesake| if let Namesake::Macro(rules) = namesake { Some(rules.clone()) } else { None };
            namesakes.iter().filter_map(rules).collect()
        };
        Some(rules(self.names.own_namesakes(name)))
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| rules(&self.names.namesakes(name)))
    }

    /// Returns whether there is one.
    fn definition(&mut self, name: &str, input: Option<&TokenStream>, around: Surroundings) -> bool {
        let definitions = self.definitions(name);
        let local = self.local_macros.iter().rfind(|(own, _)| own == name);
        self.hidden.captures.extend(local.iter().flat_map(|(_, captures)| captures));
        for rule in definitions.iter().flat_map(|rules| macro_rules::matched(rules.clone(), input)) {
            for given in rule.arguments.iter().filter(|given| given.kind == "ident") {
                if let Some(Meaning::Variable(id)) =
                    idents(&given.tokens).first().and_then(|name| self.scope.resolve(name))
                {
                    self.hidden.named.push(id);
                }
            }
            self.transcribed(&rule, rule.transcriber.clone(), around);
        }
        !definitions.is_empty()
    }

    fn transcribed(&mut self, rule: &MatchedRule, stream: TokenStream, around: Surroundings) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let (mut next_block, mut in_pattern) = (around, false);
        for (at, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..at], &tokens[at + 1..]);
            match token {
                TokenTree::Group(group) if is_punct(before.last(), '$') => {
                    self.transcribed(rule, group.stream(), around)
                }
                TokenTree::Group(_) if in_pattern => self.bind(rule, &idents(std::slice::from_ref(token))),
                TokenTree::Group(group) => {
                    let inside = if group.delimiter() == Delimiter::Brace {
                        std::mem::replace(&mut next_block, around)
                    } else {
                        around
                    };
                    self.transcribed(rule, group.stream(), Surroundings { is_nested: true, ..inside });
                }
                TokenTree::Ident(name) if is_punct(before.last(), '$') => match in_pattern {
                    true => self.bind(rule, std::slice::from_ref(name)),
                    false => self.hidden.assigns |= is_assigned(&before[..at - 1], after),
                },
                TokenTree::Ident(name)
                    if is_punct(after.first(), '!') && matches!(after.get(1), Some(TokenTree::Group(_))) =>
                {
                    self.nested_call(rule, name, &after[1], around);
                }
                TokenTree::Ident(word) => match &*word.to_string() {
                    "return" => self.hidden.returns |= !around.in_function,
                    "break" | "continue" => self.hidden.breaks |= !around.in_loop || is_punct(after.first(), '$'),
                    "loop" | "while" | "for" => next_block.in_loop = true,
                    "fn" => next_block.in_function = true,
                    "let" => {
                        in_pattern =
                            !around.is_nested && before.last().is_none_or(|last| !matches!(last, TokenTree::Ident(_)))
                    }
                    _ => {}
                },
                TokenTree::Punct(sign) => match sign.as_char() {
                    '?' => {
                        let is_repetition =
                            matches!(before, [.., dollar, TokenTree::Group(_)] if is_punct(Some(dollar), '$'));
                        self.hidden.returns |= !around.in_function && !is_repetition;
                    }
                    '=' | ';' => in_pattern = false,
                    _ => {}
                },
                TokenTree::Literal(_) => {}
            }
        }
    }

    /// Notes the names that the caller gave for these `$fragments` of a `let`'s pattern.
    fn bind(&mut self, rule: &MatchedRule, fragments: &[Ident]) {
        for given in rule.arguments.iter().filter(|given| fragments.contains(&given.name) && given.kind != "ty") {
            let is_variable =
                |name: &Ident| !names::is_capitalized(name) && !["mut", "ref", "_"].iter().any(|word| name == word);
            self.bound.extend(idents(&given.tokens).into_iter().filter(is_variable));
        }
    }

    fn nested_call(&mut self, rule: &MatchedRule, name: &Ident, input: &TokenTree, around: Surroundings) {
        let (name, TokenTree::Group(input)) = (name.to_string(), input) else { return };
        let has_message = input.stream().into_iter().any(|token| is_punct(Some(&token), ','));
        match macro_row(&name).0 {
            Macro::Unknown if name == "bail" || name == "ensure" => self.hidden.returns |= !around.in_function,
            Macro::Unknown if !self.seen.contains(&name) && name != "matches" => {
                self.seen.push(name.clone());
                self.definition(&name, Some(&substituted(rule, input.stream())), around);
            }
            Macro::Assert(_) if name.ends_with("assert") => self.hidden.quotes |= !has_message,
            _ => self.hidden.quotes |= name == "stringify" || name == "dbg",
        }
    }
}

/// `stream` with each `$name` replaced by the first thing that was given for it.
fn substituted(rule: &MatchedRule, stream: TokenStream) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in stream {
        let follows_dollar = is_punct(output.last(), '$');
        match (
            &token,
            rule.arguments.iter().find(|given| follows_dollar && is_word(Some(&token), &given.name.to_string())),
        ) {
            (_, Some(given)) => {
                output.pop();
                output.extend(given.tokens.iter().cloned());
            }
            (TokenTree::Group(group), None) => output.push(tokens::regroup(group, substituted(rule, group.stream()))),
            (_, None) => output.push(token),
        }
    }
    output.into_iter().collect()
}

fn idents(tokens: &[TokenTree]) -> Vec<Ident> {
    let mut found = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Ident(name) => found.push(name.clone()),
            TokenTree::Group(group) => found.extend(idents(&group.stream().into_iter().collect::<Vec<_>>())),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
    found
}

/// Whether the name between `before` and `after` is assigned to, or borrowed mutably.
fn is_assigned(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let mut sign = String::new();
    for token in after {
        let TokenTree::Punct(punct) = token else { break };
        sign.push(punct.as_char());
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    let is_comparison = ["==", "!=", "<=", ">=", "=>", "..="].iter().any(|other| sign.starts_with(other));
    is_word(before.last(), "mut") || (sign.contains('=') && !is_comparison)
}

/// The variables in `scope` that the `rules` of a macro use.
pub fn captures(rules: TokenStream, scope: &Scope, found: &mut Vec<Capture>) {
    let tokens: Vec<TokenTree> = rules.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..at], &tokens[at + 1..]);
        let is_member = is_punct(before.last(), '.') && !(at >= 2 && is_punct(tokens.get(at - 2), '.'));
        let used = match token {
            TokenTree::Group(group) => {
                captures(group.stream(), scope, found);
                continue;
            }
            TokenTree::Ident(name) if !is_member && !is_punct(before.last(), '$') => vec![name.clone()],
            TokenTree::Literal(text) => match syn::Lit::new(text.clone()) {
                syn::Lit::Str(format) => captured_names(&format),
                _ => continue,
            },
            _ => continue,
        };
        let is_looked_into = is_punct(after.first(), '.') || matches!(after.first(), Some(TokenTree::Group(_)));
        // Alone in a list, it may be on the left of a destructuring assignment or in another macro's hands.
        let is_listed = after.is_empty() || is_punct(after.first(), ',');
        for name in used {
            if let Some(Meaning::Variable(variable)) = scope.resolve(&name) {
                found.push(Capture { variable, may_change: is_assigned(before, after) || is_looked_into || is_listed });
            }
        }
    }
}
