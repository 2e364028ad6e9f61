//! Opaque Rust with holes: the user's own tokens, with gaps where sub-expressions were.

use crate::util::{names, tokens};
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use std::rc::Rc;

const HOLE: &str = "__staged_hole_";
const SHORTHAND: &str = "__staged_shorthand_";
const CAPTURE: &str = "__staged_capture_";

/// Stands for part number `index` in the tokens given to [`Template::new`].
pub fn hole(index: usize) -> Ident {
    names::local(&format!("{HOLE}{index}"))
}

/// The value in `name: value`, where the user wrote only `name`.
pub fn shorthand_hole(index: usize) -> Ident {
    names::local(&format!("{SHORTHAND}{index}"))
}

/// The value in `, name = value`, where the user wrote `{name}` in a format string.
pub fn capture_hole(index: usize) -> Ident {
    names::local(&format!("{CAPTURE}{index}"))
}

pub fn hole_index(ident: &Ident) -> Option<usize> {
    ident.to_string().strip_prefix(HOLE)?.parse().ok()
}

#[derive(Clone)]
pub struct Template(Rc<[Piece]>);

enum Piece {
    Token(TokenTree),
    Group(Delimiter, Span, Template),
    Hole(usize, HoleKind),
}

#[derive(Clone, Copy, PartialEq)]
enum HoleKind {
    /// Between separators, where any expression reads as a whole.
    Alone,
    Operand,
    Shorthand,
    Capture,
}

/// What goes in a hole.
pub enum Filler {
    /// What the user wrote there, so it fits as it is.
    Verbatim(TokenStream),
    /// Some other expression, which may need parentheses.
    Expression(TokenStream),
}

impl Filler {
    pub fn into_operand(self) -> TokenStream {
        match self {
            Filler::Verbatim(value) => value,
            Filler::Expression(value) => as_operand(value),
        }
    }
}

impl Template {
    pub fn new(tokens: TokenStream) -> Self {
        Self::compile(tokens, HoleKind::Alone)
    }

    /// For a macro of unknown grammar, which may take an argument as a single token tree.
    pub fn with_single_token_holes(tokens: TokenStream) -> Self {
        Self::compile(tokens, HoleKind::Operand)
    }

    /// Part 0, and nothing else.
    pub fn identity() -> Self {
        Template(Rc::new([Piece::Hole(0, HoleKind::Alone)]))
    }

    /// The same for a template and its clones, and for no other that exists at the same time.
    #[cfg(feature = "serde")]
    pub fn address(&self) -> *const () {
        Rc::as_ptr(&self.0).cast()
    }

    /// Whether it puts parentheses around an argument that is more than one token.
    pub fn splits_operands(&self) -> bool {
        self.0.iter().any(|piece| match piece {
            Piece::Group(_, _, inside) => inside.splits_operands(),
            piece => matches!(piece, Piece::Hole(_, HoleKind::Operand)),
        })
    }

    pub fn is_identity(&self) -> bool {
        matches!(*self.0, [Piece::Hole(0, _)])
    }

    /// For `S { x }` and `"{x}"`, the `:` or `=` of the long form, which anything but a name needs in hole `index`.
    pub fn long_form(&self, index: usize) -> Option<&'static str> {
        self.0.iter().find_map(|piece| match piece {
            Piece::Group(_, _, inside) => inside.long_form(index),
            Piece::Hole(own, HoleKind::Shorthand) if *own == index => Some(":"),
            Piece::Hole(own, HoleKind::Capture) if *own == index => Some(" ="),
            _ => None,
        })
    }

    fn compile(stream: TokenStream, between_separators: HoleKind) -> Self {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let pieces = tokens.iter().enumerate().map(|(at, token)| match token {
            TokenTree::Group(group) => {
                Piece::Group(group.delimiter(), group.span(), Self::compile(group.stream(), between_separators))
            }
            TokenTree::Ident(ident) => {
                let name = ident.to_string();
                let number = |prefix: &str| name.strip_prefix(prefix)?.parse().ok();
                if let Some(index) = number(HOLE) {
                    Piece::Hole(index, if is_alone(&tokens, at) { between_separators } else { HoleKind::Operand })
                } else if let Some(index) = number(SHORTHAND) {
                    Piece::Hole(index, HoleKind::Shorthand)
                } else if let Some(index) = number(CAPTURE) {
                    Piece::Hole(index, HoleKind::Capture)
                } else {
                    Piece::Token(token.clone())
                }
            }
            _ => Piece::Token(token.clone()),
        });
        Template(pieces.collect())
    }

    pub fn fill(&self, filler: &mut dyn FnMut(usize) -> Filler) -> TokenStream {
        let mut output: Vec<TokenStream> = Vec::with_capacity(self.0.len());
        for piece in self.0.iter() {
            match piece {
                Piece::Token(token) => output.push(token.clone().into()),
                Piece::Group(delimiter, span, inside) => {
                    output.push(tokens::group(*delimiter, *span, inside.fill(filler)).into());
                }
                Piece::Hole(index, position) => match (filler(*index), position) {
                    (Filler::Verbatim(_), HoleKind::Shorthand) => drop(output.pop()),
                    (Filler::Verbatim(_), HoleKind::Capture) => output.truncate(output.len().saturating_sub(3)),
                    (Filler::Expression(value), HoleKind::Operand) => output.push(as_operand(value)),
                    (Filler::Verbatim(value) | Filler::Expression(value), _) => output.push(value),
                },
            }
        }
        output.into_iter().collect()
    }

    /// Fills hole `n` with `expressions[n]`.
    pub fn fill_with(&self, expressions: &[TokenStream]) -> TokenStream {
        self.fill(&mut |index| Filler::Expression(expressions[index].clone()))
    }

    /// The tokens around the holes.
    pub fn own_tokens(&self) -> TokenStream {
        self.fill(&mut |_| Filler::Verbatim(TokenStream::new()))
    }
}

fn is_alone(tokens: &[TokenTree], at: usize) -> bool {
    let punct = |index: Option<usize>| match tokens.get(index?)? {
        TokenTree::Punct(punct) => Some((punct.as_char(), punct.spacing())),
        _ => None,
    };
    let opens = match (punct(at.checked_sub(2)), punct(at.checked_sub(1))) {
        (_, Some((',' | ';' | ':', _))) | (Some(('=', Spacing::Joint)), Some(('>', _))) => true,
        (Some(('=' | '!' | '<' | '>' | '.', Spacing::Joint)), Some(('=', _))) => false,
        (_, Some(('=', _))) => !tokens::is_word(tokens.first(), "let") || at + 1 < tokens.len(),
        _ => at == 0 || tokens::is_word(tokens.get(at - 1), "return"),
    };
    opens && (at + 1 == tokens.len() || matches!(punct(Some(at + 1)), Some((',' | ';', _))))
}

/// `value`, in parentheses unless it binds as tightly as a name.
pub fn as_operand(value: TokenStream) -> TokenStream {
    let pieces: Vec<TokenTree> = value.clone().into_iter().collect();
    let tight = match pieces.as_slice() {
        [TokenTree::Ident(ident)] => !["return", "break", "continue"].iter().any(|jump| ident == jump),
        [TokenTree::Literal(literal)] => !literal.to_string().starts_with('-'),
        [TokenTree::Group(group)] => matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket),
        _ => false,
    };
    if tight {
        return value;
    }
    let span = names::at(tokens::first_span(&value));
    tokens::group(Delimiter::Parenthesis, span, value).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use quote::quote;

    #[test]
    fn an_operand_keeps_its_precedence_and_an_argument_needs_no_parentheses() {
        let (first, second) = (hole(0), hole(1));
        let filled = Template::new(quote!(f(#first, 2 * #second))).fill_with(&[quote!(a + b), quote!(c + d)]);
        assert_eq!(filled.to_string(), quote!(f(a + b, 2 * (c + d))).to_string());
    }

    #[test]
    fn a_shorthand_field_grows_only_when_its_value_changes() {
        let value = shorthand_hole(0);
        let template = Template::new(quote!(S { x: #value }));
        assert_eq!(template.fill(&mut |_| Filler::Verbatim(quote!(x))).to_string(), quote!(S { x }).to_string());
        assert_eq!(template.fill_with(&[quote!(*y)]).to_string(), quote!(S { x: *y }).to_string());
    }
}
