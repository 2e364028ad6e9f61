//! The fingerprint of a function's source. It is part of the stored form, so nothing here may ever change.

use super::{Codec, Direction};
use crate::check::term::{Form, Term};
use crate::emit::Bodies;
use crate::plan::field_types::FieldType;
use crate::plan::program::Unit;
use crate::plan::recursion::Recursion;
use crate::plan::shape::{Content, Target};
use crate::util::names;
use crate::util::tokens::is_punct;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{quote, quote_spanned, ToTokens};

impl Codec<'_> {
    /// Rustc folds in the callees, since they may be in other crates, or be the boundaries of closure parameters.
    pub(super) fn source(self, bodies: Bodies) -> TokenStream {
        let module = self.module();
        let members = self.unit.group.members.iter().map(|member| &self.program[*member]);
        let callees = members.filter(|_| matches!(bodies, Bodies::Real)).flat_map(|unit| self.callees(unit));
        let own = names::stable_hash(&self.text());
        let closures = self.unit.function.signature.closure_boundaries.iter();
        let bounds: Vec<TokenStream> = closures.map(|name| quote!(#name: #module::Source)).collect();
        let header = self.implement(Direction::Save, &quote!(#module::Source), &bounds);
        quote!(#[doc(hidden)] #header { const FINGERPRINT: u64 = #module::combine(#own, &[#(#callees),*]); })
    }

    /// The fingerprint of each call out of the group, in source order.
    fn callees(self, unit: &Unit) -> Vec<TokenStream> {
        let (module, shape) = (self.module(), &unit.shape);
        let fields = unit.calls.iter().copied().filter_map(|call| shape.field_at.get(&call.site));
        let fingerprints = fields.filter_map(|field| match (&shape[*field].content, &unit.field_types[*field]) {
            (Content::Call(call, Target::Boundary), FieldType::Parameter(ty, _)) => {
                Some(quote_spanned!(names::at(call.name.span())=> <#ty as #module::Source>::FINGERPRINT))
            }
            _ => None,
        });
        fingerprints.collect()
    }

    /// The tokens of the functions that share nodes with this one, and the options that change what is stored.
    fn text(self) -> String {
        let mut words = vec![self.unit.function.display_name()];
        if let Recursion::Graph { memo: Some(memo), .. } = &self.unit.group.recursion {
            words.push(if memo.generalize.is_some() { "generalize" } else { "memo" }.to_owned());
        }
        for unit in self.unit.group.members.iter().map(|member| &self.program[*member]) {
            let options = &unit.function.options;
            words.extend([
                unit.function.display_name(),
                options.serde.as_ref().map_or(0, |serde| serde.version).to_string(),
            ]);
            spell(unit.function.tokens(), &mut words);
            if options.infer.is_some() {
                // The source does not say what is held, so a release that infers otherwise must refuse the boundary.
                words.push("infer".to_owned());
                spell(held_expressions(&unit.body.term), &mut words);
            }
        }
        words.join(" ")
    }
}

fn held_expressions(body: &Term) -> TokenStream {
    let mut expressions = TokenStream::new();
    body.visit(&mut |term| {
        if let Form::Hold(hold) = &term.form {
            let written =
                if let Form::Ground(node, _) = &hold.value.form { Some(node.to_token_stream()) } else { None };
            expressions.extend(quote!([#written]));
        }
    });
    expressions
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
