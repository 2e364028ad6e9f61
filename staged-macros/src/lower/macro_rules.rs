//! Matches a call against the rules of a `macro_rules!`, closely enough to see what the rule does with each argument.

use super::macros::Arguments;
use crate::util::tokens::{self, is_punct};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::Parser;

/// What a call gave for `$name:kind`. A repetition gives several.
#[derive(Clone)]
pub struct MacroArgument {
    pub name: Ident,
    pub kind: Ident,
    pub tokens: Vec<TokenTree>,
}

pub struct MatchedRule {
    pub arguments: Vec<MacroArgument>,
    /// The words that the call had to spell out.
    pub keywords: Vec<Ident>,
    pub transcriber: TokenStream,
}

impl MatchedRule {
    /// All that was given for `$name`.
    pub fn given(&self, name: &Ident) -> Vec<TokenTree> {
        self.arguments.iter().filter(|given| given.name == *name).flat_map(|given| given.tokens.clone()).collect()
    }

    /// Whether it may run an argument twice, or return, as no macro of std's does.
    pub fn repeats_or_returns(&self) -> bool {
        let words = tokens::word_list(self.transcriber.clone());
        let is_repeated = |given: &MacroArgument| words.iter().filter(|word| given.name == word).count() > 1;
        words.iter().any(|word| word == "return") || self.arguments.iter().any(is_repeated)
    }
}

/// The matcher and the transcriber of each rule, in turn.
fn halves(rules: TokenStream) -> Vec<TokenStream> {
    let inside = |token| if let TokenTree::Group(group) = token { Some(group.stream()) } else { None };
    rules.into_iter().filter_map(inside).collect()
}

/// Whether another rule would be chosen if the operations among the arguments were in parentheses.
pub fn looks_into_arguments(rules: &TokenStream, input: &TokenStream) -> bool {
    let Ok(mut arguments) = Arguments::parse_terminated.parse2(input.clone()) else { return false };
    for argument in arguments.iter_mut().filter(|argument| matches!(argument, syn::Expr::Binary(_))) {
        *argument = syn::parse_quote!((#argument));
    }
    let halves = halves(rules.clone());
    let choose = |input: TokenStream| {
        halves.chunks_exact(2).position(|rule| fits(rule[0].clone(), input.clone(), &mut Vec::new()))
    };
    matches!((choose(input.clone()), choose(arguments.to_token_stream())), (Some(written), Some(grouped)) if written != grouped)
}

fn keywords(matcher: TokenStream) -> Vec<Ident> {
    let matcher = trees(matcher);
    let words = |(at, token): (usize, &TokenTree)| match token {
        TokenTree::Group(group) => keywords(group.stream()),
        TokenTree::Ident(word) if !"$:@".chars().any(|sign| is_punct(matcher[..at].last(), sign)) => vec![word.clone()],
        _ => Vec::new(),
    };
    matcher.iter().enumerate().flat_map(words).collect()
}

/// The first rule that `input` fits. Where that is in doubt, or there is no input, every rule with no arguments.
pub fn matched(rules: TokenStream, input: Option<&TokenStream>) -> Vec<MatchedRule> {
    let groups = halves(rules);
    let mut all = Vec::new();
    for rule in groups.chunks_exact(2) {
        let mut found = MatchedRule { arguments: Vec::new(), keywords: Vec::new(), transcriber: rule[1].clone() };
        if input.is_some_and(|input| fits(rule[0].clone(), input.clone(), &mut found.arguments)) {
            // A rule that takes a literal or a type is told from the next by more than this can see.
            let is_sure =
                found.arguments.iter().all(|given| matches!(&*given.kind.to_string(), "expr" | "ident" | "tt"));
            all.retain(|earlier: &MatchedRule| !earlier.arguments.is_empty());
            all.push(MatchedRule { keywords: keywords(rule[0].clone()), ..found });
            if is_sure {
                break;
            }
        } else if all.iter().all(|earlier| earlier.arguments.is_empty()) {
            all.push(MatchedRule { arguments: Vec::new(), ..found });
        }
    }
    all
}

fn trees(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

fn fits(matcher: TokenStream, input: TokenStream, found: &mut Vec<MacroArgument>) -> bool {
    let input = trees(input);
    take(&trees(matcher), None, &input, found) == Some(input.len())
}

fn is_same(wanted: &TokenTree, token: &TokenTree) -> bool {
    match (wanted, token) {
        (TokenTree::Group(wanted), TokenTree::Group(given)) => wanted.delimiter() == given.delimiter(),
        (TokenTree::Group(_), _) | (_, TokenTree::Group(_)) => false,
        _ => wanted.to_string() == token.to_string(),
    }
}

/// How many tokens at the start of `input` fit `matcher`, which `follower` comes after.
fn take(
    matcher: &[TokenTree],
    follower: Option<&TokenTree>,
    input: &[TokenTree],
    found: &mut Vec<MacroArgument>,
) -> Option<usize> {
    let (mut matcher, mut at) = (matcher, 0);
    loop {
        matcher = match matcher {
            [] => return Some(at),
            [dollar, TokenTree::Ident(name), _, TokenTree::Ident(kind), rest @ ..] if is_punct(Some(dollar), '$') => {
                let length = fragment_length(kind, rest.first().or(follower), &input[at..])?;
                found.push(MacroArgument {
                    name: name.clone(),
                    kind: kind.clone(),
                    tokens: input[at..at + length].to_vec(),
                });
                at += length;
                rest
            }
            [dollar, TokenTree::Group(repeated), rest @ ..] if is_punct(Some(dollar), '$') => {
                let operator = rest.iter().position(|token| "*+?".chars().any(|sign| is_punct(Some(token), sign)))?;
                let (inside, separator) = (trees(repeated.stream()), &rest[..operator]);
                let mut start = at;
                while let Some(length @ 1..) = take(&inside, separator.first(), &input[start..], found) {
                    at = start + length;
                    start = at + separator.len();
                    if !input
                        .get(at..start)
                        .is_some_and(|next| separator.iter().zip(next).all(|(own, given)| is_same(own, given)))
                    {
                        break;
                    }
                }
                &rest[operator + 1..]
            }
            [wanted, rest @ ..] => {
                match (wanted, input.get(at).filter(|token| is_same(wanted, token))?) {
                    (TokenTree::Group(inside), TokenTree::Group(given))
                        if !fits(inside.stream(), given.stream(), found) =>
                    {
                        return None
                    }
                    _ => at += 1,
                }
                rest
            }
        };
    }
}

fn fragment_length(kind: &Ident, follower: Option<&TokenTree>, input: &[TokenTree]) -> Option<usize> {
    match (&*kind.to_string(), input.first()?) {
        ("ident", TokenTree::Ident(_))
        | ("literal", TokenTree::Literal(_))
        | ("block", TokenTree::Group(_))
        | ("tt", _) => Some(1),
        ("ident" | "literal" | "block", _) => None,
        ("lifetime", _) => (input.len() >= 2).then_some(2),
        (kind, _) => {
            let ends = |at: &usize| {
                let is_arrow = is_punct(input.get(*at), '=') && is_punct(input.get(at + 1), '>');
                let is_follower = kind != "expr" && follower.is_some_and(|follower| is_same(follower, &input[*at]));
                is_arrow || is_follower || is_punct(input.get(*at), ',') || is_punct(input.get(*at), ';')
            };
            Some((1..input.len()).find(ends).unwrap_or(input.len()))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quote::quote;

    fn arguments(rules: TokenStream, input: TokenStream) -> Vec<String> {
        let rules = matched(rules, Some(&input));
        let show = |MacroArgument { name, tokens, .. }: &MacroArgument| format!("{name}={}", quote!(#(#tokens)*));
        rules.iter().flat_map(|rule| &rule.arguments).map(show).collect()
    }

    #[test]
    fn a_call_fits_the_first_rule_of_its_form() {
        let rules = quote!(($a:ident) => {}; ($($k:ident => $v:expr),* $(,)?) => {}; ($other:expr) => {});
        assert_eq!(arguments(rules.clone(), quote!(x)), ["a=x"]);
        assert_eq!(arguments(rules.clone(), quote!(x => 1 + 2, y => z,)), ["k=x", "v=1 + 2", "k=y", "v=z"]);
        assert_eq!(arguments(rules, quote!(x + 1)), ["other=x + 1"]);
    }
}
