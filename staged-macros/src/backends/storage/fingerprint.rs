//! The fingerprint of a function's source. It is part of the stored form, so nothing here may ever change.

use super::written::WrittenCode;
use super::{Codec, Direction};
use crate::check::term::Form;
use crate::emit::Bodies;
use crate::items::options::Options;
use crate::plan::field_types::FieldType;
use crate::plan::program::Unit;
use crate::plan::recursion::Recursion;
use crate::plan::shape::{Content, Target};
use crate::util::names;
use crate::util::tokens::is_punct;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned, ToTokens};

/// How the held expressions of an `infer` function are spelled.
#[derive(Clone, Copy)]
enum Spelling {
    /// With only the user's own tokens.
    Written,
    /// As release 0.1.0 did: with what inference added, which has the path of this crate.
    Generated,
    /// The same, had there been no `crate = path`.
    GeneratedWithDefaultPath,
}

impl Codec<'_> {
    /// Rustc folds in the callees, since they may be in other crates, or be the boundaries of closure parameters.
    pub(super) fn source(self, bodies: Bodies) -> TokenStream {
        let (module, members) = (self.module(), self.program.members(self.unit.group));
        let (mut current, mut former) = (Vec::new(), Vec::new());
        for unit in members.iter().filter(|_| matches!(bodies, Bodies::Real)) {
            current.extend(self.callees(unit, "FINGERPRINT"));
            former.extend(self.callees(unit, "FORMER_FINGERPRINTS"));
        }
        let own = self.hash(Spelling::Written);
        let own_former = match members.iter().any(|unit| unit.function.options.infer.is_some()) {
            true => [self.hash(Spelling::Generated), self.hash(Spelling::GeneratedWithDefaultPath)],
            false => [own; 2],
        };
        let former = (own_former != [own; 2] || !former.is_empty()).then(|| {
            quote!(const FORMER_FINGERPRINTS: [u64; 2] = #module::combine_former([#(#own_former),*], &[#(#former),*]);)
        });
        let closures = self.unit.function.signature.closure_boundaries.iter();
        let bounds: Vec<TokenStream> = closures.map(|name| quote!(#name: #module::Source)).collect();
        let header = self.implement(Direction::Save, &quote!(#module::Source), &bounds);
        quote!(#[doc(hidden)] #header { const FINGERPRINT: u64 = #module::combine(#own, &[#(#current),*]); #former })
    }

    /// That `constant` of the callee of each call out of the group, in source order.
    fn callees(self, unit: &Unit, constant: &str) -> Vec<TokenStream> {
        let (module, mut found) = (self.module(), Vec::new());
        for &field in unit.calls.iter().filter_map(|call| unit.shape.field_at.get(&call.site)) {
            if let (Content::Call(call, Target::Boundary), FieldType::Parameter(ty, _)) =
                (&unit.shape[field].content, &unit.field_types[field])
            {
                let span = names::at(call.name.span());
                let constant = Ident::new(constant, span);
                found.push(quote_spanned!(span=> <#ty as #module::Source>::#constant));
            }
        }
        found
    }

    /// Of the tokens of the functions that share nodes with this one, and the options that change what is stored.
    fn hash(self, spelling: Spelling) -> u64 {
        let mut words = vec![self.unit.function.display_name()];
        if let Recursion::Graph { memo: Some(memo), .. } = &self.unit.group.recursion {
            words.push(if memo.generalize.is_some() { "generalize" } else { "memo" }.to_owned());
        }
        for unit in self.program.members(self.unit.group) {
            let options = &unit.function.options;
            words.extend([
                unit.function.display_name(),
                options.serde.as_ref().map_or(0, |serde| serde.version).to_string(),
            ]);
            spell(unit.function.tokens(), &mut words);
            if options.infer.is_some() {
                // The source does not say what is held, so a release that infers otherwise must refuse the boundary.
                words.push("infer".to_owned());
                words.extend(held_expressions(unit, spelling));
            }
        }
        names::stable_hash(&words.join(" "))
    }
}

fn held_expressions(unit: &Unit, spelling: Spelling) -> Vec<String> {
    let (written, mut words) = (WrittenCode::of(unit), Vec::new());
    unit.body.term.visit(&mut |term| {
        let Form::Hold(hold) = &term.form else { return };
        let ground = if let Form::Ground(node, _) = &hold.value.form { Some(node) } else { None };
        let value = match (hold.recorded_as.as_ref().or(ground), spelling) {
            (Some(node), Spelling::Written) => written.tokens_in(node),
            (Some(node), Spelling::Generated | Spelling::GeneratedWithDefaultPath) => node.to_token_stream(),
            _ => TokenStream::new(),
        };
        spell(quote!([#value]), &mut words);
    });
    match spelling {
        Spelling::Written | Spelling::Generated => words,
        Spelling::GeneratedWithDefaultPath => with_default_path(words, &unit.runtime),
    }
}

fn with_default_path(words: Vec<String>, runtime: &TokenStream) -> Vec<String> {
    let (mut own, mut output) = (Vec::new(), Vec::new());
    spell(runtime.clone(), &mut own);
    for word in words {
        output.push(word);
        if output.ends_with(&own) {
            output.truncate(output.len() - own.len());
            spell(Options::default().runtime(), &mut output);
        }
    }
    output
}

/// One word for each token, without what compilers and formatters vary: spacing, invisible groups, a comma
/// that ends a group, doc comments and lint levels.
fn spell(rust: TokenStream, words: &mut Vec<String>) {
    let tokens: Vec<TokenTree> = rust.into_iter().collect();
    let mut rest = tokens.as_slice();
    while let [token, after @ ..] = rest {
        if let Some(after) = after_remark(rest) {
            rest = after;
            continue;
        }
        rest = after;
        match token {
            TokenTree::Group(group) => {
                let delimiters = match group.delimiter() {
                    Delimiter::Parenthesis => Some(["(", ")"]),
                    Delimiter::Bracket => Some(["[", "]"]),
                    Delimiter::Brace => Some(["{", "}"]),
                    Delimiter::None => None,
                };
                words.extend(delimiters.map(|[open, _]| open.to_owned()));
                spell(group.stream(), words);
                words.extend(delimiters.map(|[_, close]| close.to_owned()));
            }
            TokenTree::Punct(punct) if punct.as_char() == ',' && after.is_empty() => {}
            TokenTree::Punct(punct) => words.push(punct.as_char().to_string()),
            TokenTree::Ident(_) | TokenTree::Literal(_) => words.push(token.to_string()),
        }
    }
}

/// What follows the doc comment or lint level that `tokens` start with, if they do.
fn after_remark(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let start = if is_punct(tokens.get(1), '!') { 2 } else { 1 };
    let (TokenTree::Group(attribute), after) = tokens.get(start..)?.split_first()? else { return None };
    if !is_punct(tokens.first(), '#') || attribute.delimiter() != Delimiter::Bracket {
        return None;
    }
    let name = attribute.stream().into_iter().next()?.to_string();
    ["doc", "allow", "expect", "warn", "deny", "forbid"].contains(&name.as_str()).then_some(after)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled(source: &str) -> String {
        let mut words = Vec::new();
        spell(source.parse().unwrap(), &mut words);
        words.join(" ")
    }

    #[test]
    fn spacing_comments_and_lint_levels_are_not_spelled() {
        let loose = "{ //! Inner.\n /** Doc. */ #[allow(unused)] let x=-f(&&a, /* b */ 'c',); }";
        assert_eq!(spelled(loose), "{ let x = - f ( & & a , 'c' ) ; }");
    }

    #[test]
    fn literals_and_other_attributes_are_spelled_as_written() {
        assert_eq!(spelled(r#"#[cold] ["a  b", 0x1_u8]"#), r#"# [ cold ] [ "a  b" , 0x1_u8 ]"#);
    }
}
