//! Reads from a macro's definition what a call of it may do.

use super::macro_rules::{self, MacroArgument, MatchedRule};
use super::macros::{captured_names, string_literal, Arguments};
use super::scope::{Meaning, Scope};
use crate::items::namesakes::Namesake;
use crate::items::Resolver;
use crate::stdlib::macros::{is_known_elsewhere, macro_row};
use crate::syntax::hidden::{Capture, Exit, Hidden};
use crate::syntax::tree::{Macro, VarId};
use crate::util::names;
use crate::util::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use syn::parse::Parser;

/// How many macros that call one another are read to find a `return`.
const DEEPEST_CALL: usize = 3;

/// How many calls inside definitions are read for one call in the body.
const MOST_NESTED_CALLS: usize = 64;

/// A macro that the body defines, and the variables that were in scope there and that it uses.
pub type LocalMacro = (Ident, Vec<Capture>);

pub struct DefinitionReader<'r> {
    pub names: Resolver<'r>,
    pub scope: &'r Scope,
    pub local_macros: &'r [LocalMacro],
    pub hidden: Hidden,
    /// The caller's names that the call declares.
    pub bound: Vec<Ident>,
    /// The calls that have been read on the way.
    pub seen: Vec<String>,
    /// The macros that are called by a path, which need not lead to the nearest definition.
    pub qualified: Vec<String>,
    pub unsearched: Unsearched,
    /// Whether a `break` or `continue` in an argument lands outside the macro's loops.
    pub passes_jumps: bool,
}

/// The places in a call's input that may name a variable, though the search for variables passes over them.
#[derive(Default)]
pub struct Unsearched {
    /// Each name before a `:`.
    keys: Vec<Ident>,
    /// Each name before a `=`, which a format string then does not capture.
    labels: Vec<Ident>,
    strings: Vec<syn::LitStr>,
}

impl Unsearched {
    pub fn of(input: &TokenStream) -> Self {
        let mut found = Unsearched::default();
        found.add(input.clone());
        let arguments = Arguments::parse_terminated.parse2(input.clone()).unwrap_or_default();
        if let Some(format) = arguments.iter().find_map(string_literal) {
            found.strings.retain(|other| other.value() != format.value());
        }
        found
    }

    fn add(&mut self, stream: TokenStream) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            match token {
                TokenTree::Group(_) if is_punct(tokens[..at].last(), '!') => {}
                TokenTree::Group(group) => self.add(group.stream()),
                TokenTree::Ident(name) if is_key(&tokens[at + 1..]) => self.keys.push(name.clone()),
                TokenTree::Ident(name) if is_punct(tokens.get(at + 1), '=') => self.labels.push(name.clone()),
                TokenTree::Literal(_) => self.strings.extend(syn::parse2(token.clone().into()).ok()),
                _ => {}
            }
        }
    }
}

/// What is around a part of a rule.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    is_nested: bool,
    in_loop: bool,
    in_function: bool,
    /// In the input of a macro that need not take it for an expression.
    in_call: bool,
}

impl DefinitionReader<'_> {
    pub fn call(&mut self, name: &str, input: &TokenStream) {
        self.hidden.is_defined = self.definition(name, Some(input), Surroundings::default());
        self.hidden.quotes |=
            self.definitions(name).iter().any(|rules| macro_rules::looks_into_arguments(rules, input));
        self.hidden.quotes |= self.hidden.takes_jumps;
        self.hidden.breaks |= self.hidden.takes_jumps && self.passes_jumps;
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
        self.capture_formatted(|_| true);
        self.hidden.breaks = may_jump;
        // In a function that can fail at stage 1, rustc finds a `return` at stage 2 by its type.
        self.hidden.returns = (may_jump && !can_fail) || self.hidden.exit.is_some();
        let words = idents(&input.clone().into_iter().collect::<Vec<_>>());
        if let [keyword, rest @ ..] = &words[..] {
            self.bound.extend(rest.iter().find(|word| *word != "mut").filter(|_| keyword == "let").cloned());
        }
    }

    /// Notes the variables in each of the caller's strings that `is_format`.
    fn capture_formatted(&mut self, is_format: impl Fn(&syn::LitStr) -> bool) {
        let Unsearched { strings, labels, .. } = &self.unsearched;
        let names: Vec<Ident> = strings.iter().filter(|text| is_format(text)).flat_map(captured_names).collect();
        let variables = names.iter().filter(|name| !labels.contains(name)).filter_map(|name| self.variable(name));
        let captures: Vec<Capture> = variables.map(|variable| Capture { variable, may_change: false }).collect();
        self.hidden.captures.extend(captures);
    }

    fn variable(&self, name: &Ident) -> Option<VarId> {
        if let Some(Meaning::Variable(id)) = self.scope.resolve(name) {
            Some(id)
        } else {
            None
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
        let mut found = rules(self.names.own_namesakes(name));
        if found.is_empty() && !self.qualified.iter().any(|other| other == name) {
            found = self.names.macros_in_scope(name);
        }
        if found.is_empty() {
            let namesakes = self.names.namesakes(name);
            found = rules(&namesakes);
            for namesake in &namesakes {
                if let (Namesake::Alias(path), true) = (namesake, found.is_empty()) {
                    found.extend(path.last().iter().flat_map(|original| rules(&self.names.namesakes(original))));
                }
            }
        }
        found
    }

    /// Returns whether there is one.
    fn definition(&mut self, name: &str, input: Option<&TokenStream>, around: Surroundings) -> bool {
        let definitions = self.definitions(name);
        let local = self.local_macros.iter().rfind(|(own, _)| own == name);
        self.hidden.captures.extend(local.iter().flat_map(|(_, captures)| captures));
        for rule in definitions.iter().flat_map(|rules| macro_rules::matched(rules.clone(), input)) {
            let given = rule.arguments.iter().filter(|given| given.kind == "ident");
            for name in given.flat_map(|given| idents(&given.tokens)).chain(rule.keywords.iter().cloned()) {
                self.hidden.named.extend(self.variable(&name));
            }
            self.transcribed(&rule, rule.transcriber.clone(), around);
        }
        !definitions.is_empty()
    }

    fn transcribed(&mut self, rule: &MatchedRule, stream: TokenStream, around: Surroundings) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let (outside, mut around) = (around, around);
        let (mut next_block, mut in_pattern, mut in_parameters) = (around, false, false);
        for (at, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..at], &tokens[at + 1..]);
            match token {
                TokenTree::Group(group) if is_punct(before.last(), '$') => {
                    self.hidden.quotes |= regroups(rule, group.stream(), &before[..at - 1], after);
                    self.transcribed(rule, group.stream(), around)
                }
                TokenTree::Group(_) if in_pattern => self.bind(rule, &idents(std::slice::from_ref(token))),
                TokenTree::Group(group) => {
                    let inside = if group.delimiter() == Delimiter::Brace {
                        std::mem::replace(&mut next_block, around)
                    } else {
                        around
                    };
                    let in_call = around.in_call
                        || matches!(before, [.., TokenTree::Ident(name), bang] if is_punct(Some(bang), '!')
                            && matches!(macro_row(&name.to_string()).0, Macro::Unknown | Macro::Constant));
                    self.transcribed(rule, group.stream(), Surroundings { is_nested: true, in_call, ..inside });
                }
                TokenTree::Ident(name) if is_punct(before.last(), '$') => match in_pattern {
                    true => self.bind(rule, std::slice::from_ref(name)),
                    false => self.fragment(rule, name, &before[..at - 1], after, around),
                },
                TokenTree::Ident(name)
                    if is_punct(after.first(), '!') && matches!(after.get(1), Some(TokenTree::Group(_))) =>
                {
                    self.qualified.extend(is_punct(before.last(), ':').then(|| name.to_string()));
                    self.nested_call(rule, name, &after[1], around);
                }
                TokenTree::Ident(word) => match &*word.to_string() {
                    "return" => self.hidden.returns |= !around.in_function,
                    "break" | "continue" if is_own_label(rule.transcriber.clone(), after) => {}
                    "break" | "continue" => self.hidden.breaks |= !around.in_loop || is_punct(after.first(), '$'),
                    "loop" | "while" | "for" => next_block.in_loop = true,
                    "fn" | "async" => next_block.in_function = true,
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
                        let is_bound = is_word(after.first(), "Sized");
                        self.hidden.returns |= !around.in_function && !is_repetition && !is_bound;
                    }
                    '|' if in_parameters => in_parameters = false,
                    '|' if starts_closure(before) => {
                        (in_parameters, around.in_function, next_block.in_function) = (true, true, true)
                    }
                    ',' | ';' if !in_parameters && around.in_function != outside.in_function => {
                        (around, next_block, in_pattern) = (outside, outside, false)
                    }
                    '=' | ';' => in_pattern = false,
                    _ => {}
                },
                TokenTree::Literal(_) => {}
            }
        }
    }

    /// Reads one use of `$name` outside a pattern.
    fn fragment(
        &mut self,
        rule: &MatchedRule,
        name: &Ident,
        before: &[TokenTree],
        after: &[TokenTree],
        around: Surroundings,
    ) {
        let (given, is_changed) = (rule.given(name), is_assigned(before, after));
        self.hidden.assigns |= is_changed;
        if let ([bang, input @ TokenTree::Group(_), ..], Some(TokenTree::Ident(called))) = (after, given.last()) {
            if is_punct(Some(bang), '!') {
                return self.nested_call(rule, called, input, around);
            }
        }
        if around.in_call {
            return;
        }
        if has_loose_jump(&given) {
            self.hidden.takes_jumps |= around.in_loop;
            self.passes_jumps |= !around.in_loop;
        }
        if !around.is_nested {
            let shadowing = declared(&given).into_iter().filter_map(|name| Some((self.variable(&name)?, name)));
            for (variable, name) in shadowing.collect::<Vec<_>>() {
                // The variable that it hides must be at the call's stage, or later code would go on reading that one.
                self.hidden.captures.push(Capture { variable, may_change: false });
                self.bound.push(name);
            }
        }
        let declares = ["let", "fn", "for"].iter().any(|word| is_word(before.last(), word));
        if !declares && !is_punct(before.last(), '.') && !is_key(after) {
            let may_change = is_changed || is_punct(after.first(), '.');
            for given in rule.arguments.iter().filter(|given| given.name == *name) {
                let [TokenTree::Ident(key)] = &given.tokens[..] else { continue };
                let variable = self.variable(key).filter(|_| self.unsearched.keys.contains(key));
                self.hidden.captures.extend(variable.map(|variable| Capture { variable, may_change }));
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
        let has_fragment = has_dollar(input.stream());
        let (input, (class, format_at)) = (substituted(rule, input.stream()), macro_row(&name));
        if let Some(at) = format_at {
            let arguments = Arguments::parse_terminated.parse2(input.clone()).unwrap_or_default();
            let format = arguments.iter().nth(at).and_then(string_literal).map(syn::LitStr::value);
            self.capture_formatted(|text| Some(text.value()) == format);
        }
        let call = format!("{name}!({input})");
        match class {
            Macro::Unknown if name == "bail" || name == "ensure" => self.hidden.returns |= !around.in_function,
            Macro::Unknown
                if !self.seen.contains(&call) && self.seen.len() < MOST_NESTED_CALLS && name != "matches" =>
            {
                self.seen.push(call);
                self.definition(&name, Some(&input), around);
            }
            Macro::Assert(_) if name.ends_with("assert") => self.hidden.quotes |= has_fragment && !has_message,
            _ => self.hidden.quotes |= has_fragment && (name == "stringify" || name == "dbg"),
        }
    }
}

/// `stream` with each `$name` replaced by the first thing that was given for it, and each `$($name)*` by all.
fn substituted(rule: &MatchedRule, stream: TokenStream) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    let mut stream = stream.into_iter().peekable();
    while let Some(token) = stream.next() {
        let follows_dollar = is_punct(output.last(), '$');
        if let (true, TokenTree::Group(group)) = (follows_dollar && !rule.arguments.is_empty(), &token) {
            if let [_, TokenTree::Ident(name)] = &group.stream().into_iter().collect::<Vec<_>>()[..] {
                if stream.next_if(|next| is_punct(Some(next), '*') || is_punct(Some(next), '+')).is_some() {
                    output.pop();
                    output.extend(rule.given(name));
                    continue;
                }
            }
        }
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

fn has_dollar(stream: TokenStream) -> bool {
    stream.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_dollar(group.stream()),
        _ => is_punct(Some(&token), '$'),
    })
}

/// Whether a single `:` comes next.
fn is_key(after: &[TokenTree]) -> bool {
    is_punct(after.first(), ':') && !is_punct(after.get(1), ':')
}

/// Whether a `|` that follows `before` opens the parameters of a closure.
fn starts_closure(before: &[TokenTree]) -> bool {
    before.is_empty() || is_word(before.last(), "move") || is_punct(before.last(), '=') || is_punct(before.last(), ',')
}

/// Whether `jump` starts with a label that `code` declares.
fn is_own_label(code: TokenStream, jump: &[TokenTree]) -> bool {
    let [tick, TokenTree::Ident(label), ..] = jump else { return false };
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    is_punct(Some(tick), '\'')
        && tokens.iter().enumerate().any(|(at, token)| match token {
            TokenTree::Group(group) => is_own_label(group.stream(), jump),
            TokenTree::Ident(name) => name == label && is_punct(tokens[..at].last(), '\'') && is_key(&tokens[at + 1..]),
            _ => false,
        })
}

/// Whether `code` has a `break` or `continue` with no label, outside its own loops.
pub fn has_loose_jump(code: &[TokenTree]) -> bool {
    let mut awaits_body = false;
    code.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && std::mem::take(&mut awaits_body) => false,
        TokenTree::Group(group) => has_loose_jump(&group.stream().into_iter().collect::<Vec<_>>()),
        TokenTree::Ident(word) => {
            awaits_body |= word == "loop" || word == "while" || word == "for";
            (word == "break" || word == "continue") && !is_punct(code.get(at + 1), '\'')
        }
        _ => false,
    })
}

/// The names in the patterns of the `let` statements among `code`.
fn declared(code: &[TokenTree]) -> Vec<Ident> {
    let starts = (0..code.len()).filter(|at| {
        is_word(code.get(*at), "let") && !["if", "while"].iter().any(|word| is_word(code[..*at].last(), word))
    });
    let pattern = |at: usize| {
        let rest = &code[at + 1..];
        let end = rest.iter().position(|token| "=:;".chars().any(|sign| is_punct(Some(token), sign)));
        idents(&rest[..end.unwrap_or(rest.len())])
    };
    starts.flat_map(pattern).collect()
}

/// Whether `$(repeated)*` puts the loose tokens of an operation next to an operator, which then takes only some of them.
fn regroups(rule: &MatchedRule, repeated: TokenStream, before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_one_of = |token: Option<&TokenTree>, signs: &str| signs.chars().any(|sign| is_punct(token, sign));
    let [_, TokenTree::Ident(name)] = &repeated.into_iter().collect::<Vec<_>>()[..] else { return false };
    let is_loose = |given: &MacroArgument| {
        given.name == *name && given.kind == "tt" && is_one_of(given.tokens.first(), "+-*/%^&|<>")
    };
    // The `*` that ends another repetition is no operator.
    let follows_repetition = before.iter().rev().take(4).skip(2).any(|token| is_punct(Some(token), '$'))
        && before.iter().rev().take(3).any(|token| matches!(token, TokenTree::Group(_)));
    let has_operator = (is_one_of(before.last(), "-*/%!") && !follows_repetition) || is_one_of(after.get(1), "-*/%.");
    is_one_of(after.first(), "*+") && has_operator && rule.arguments.iter().any(is_loose)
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
///
/// The names in `own` are the macro's, and hide the variables.
pub fn captures(rules: TokenStream, scope: &Scope, mut own: Vec<Ident>, found: &mut Vec<Capture>) {
    let tokens: Vec<TokenTree> = rules.into_iter().collect();
    let (mut statement, mut in_pattern) = (0, false);
    for (at, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..at], &tokens[at + 1..]);
        let is_member = is_punct(before.last(), '.') && !(at >= 2 && is_punct(tokens.get(at - 2), '.'));
        in_pattern =
            is_word(Some(token), "let") || (in_pattern && !is_punct(Some(token), '=') && !is_punct(Some(token), ';'));
        if is_punct(Some(token), ';') {
            let code = &tokens[std::mem::replace(&mut statement, at)..at];
            let is_fragment = |name: &Ident| {
                code.windows(2).any(|pair| is_punct(pair.first(), '$') && is_word(pair.last(), &name.to_string()))
            };
            own.extend(declared(code).into_iter().filter(|name| !is_fragment(name)));
        }
        let used = match token {
            _ if in_pattern => continue,
            TokenTree::Ident(_) if is_key(after) => continue,
            TokenTree::Group(group) => {
                captures(group.stream(), scope, own.clone(), found);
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
        for name in used.into_iter().filter(|name| !own.contains(name)) {
            if let Some(Meaning::Variable(variable)) = scope.resolve(&name) {
                found.push(Capture { variable, may_change: is_assigned(before, after) || is_looked_into || is_listed });
            }
        }
    }
}
