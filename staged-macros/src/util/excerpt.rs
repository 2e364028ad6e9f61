//! The user's code as text for a message. A remedy quotes it, so it must mean what the tokens do.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

const LONGEST: usize = 40;

/// The keywords that an operand or a pattern follows.
const LEADING_WORDS: [&str; 13] =
    ["as", "break", "dyn", "else", "for", "if", "in", "let", "match", "move", "mut", "return", "while"];

/// Spaced as rustfmt would, or `…` if that is long.
pub fn excerpt(tokens: TokenStream) -> String {
    Some(spaced(tokens)).filter(|text| text.chars().count() <= LONGEST).unwrap_or_else(|| "…".to_owned())
}

/// What the text so far ends in.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum End {
    /// Nothing, or a sign that the next token touches.
    #[default]
    Prefix,
    /// A sign or a keyword that a space follows.
    Infix,
    Operand,
}

#[derive(Default)]
struct Excerpt {
    text: String,
    end: End,
    /// The `|` or `>` that ends each open list of parameters or generic arguments.
    closers: Vec<char>,
}

/// Spaced as rustfmt would.
pub fn spaced(tokens: TokenStream) -> String {
    let (mut line, mut tokens) = (Excerpt::default(), tokens.into_iter().peekable());
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Ident(word) if LEADING_WORDS.iter().any(|keyword| word == keyword) => {
                line.apart(&word.to_string(), End::Infix);
            }
            TokenTree::Group(group) => line.group(group.delimiter(), &spaced(group.stream())),
            TokenTree::Punct(mut last) => {
                let mut sign = last.to_string();
                while let (Spacing::Joint, Some(TokenTree::Punct(next))) = (last.spacing(), tokens.peek()) {
                    if !line.continues(&sign, next.as_char()) {
                        break;
                    }
                    last = next.clone();
                    sign.push(last.as_char());
                    tokens.next();
                }
                line.sign(&sign);
            }
            operand => line.apart(&operand.to_string(), End::Operand),
        }
    }
    line.text
}

impl Excerpt {
    fn touching(&mut self, text: &str, end: End) {
        self.text.push_str(text);
        self.end = end;
    }

    fn apart(&mut self, text: &str, end: End) {
        self.text.extend((self.end != End::Prefix).then_some(' '));
        self.touching(text, end);
    }

    /// Touches an operand, but not an operator.
    fn suffix(&mut self, text: &str, end: End) {
        if self.end == End::Operand {
            self.touching(text, end);
        } else {
            self.apart(text, end);
        }
    }

    fn group(&mut self, delimiter: Delimiter, inside: &str) {
        match delimiter {
            Delimiter::Parenthesis => self.suffix(&format!("({inside})"), End::Operand),
            Delimiter::Bracket => self.suffix(&format!("[{inside}]"), End::Operand),
            Delimiter::Brace if inside.is_empty() => self.apart("{}", End::Operand),
            Delimiter::Brace => self.apart(&format!("{{ {inside} }}"), End::Operand),
            Delimiter::None => self.apart(inside, End::Operand),
        }
    }

    fn closes(&self, sign: &str) -> bool {
        self.closers.last().is_some_and(|closer| sign.chars().eq([*closer]))
    }

    /// Whether `next` is more of the operator that starts with `sign`.
    fn continues(&self, sign: &str, next: char) -> bool {
        let is_doubled = sign.len() == 1 && sign.starts_with(next) && ":.&|<>".contains(next);
        let ends_in_equals = next == '=' && !["?", ",", ":", "="].contains(&sign);
        !self.closes(sign) && (is_doubled || ends_in_equals || matches!((sign, next), ("=", '=' | '>') | ("-", '>')))
    }

    fn sign(&mut self, sign: &str) {
        let opens_generics = self.text.ends_with("::") || (!self.closers.is_empty() && self.end == End::Operand);
        match sign {
            _ if self.closes(sign) => {
                self.closers.pop();
                self.touching(sign, if sign == "|" { End::Infix } else { End::Operand });
            }
            "<" if opens_generics || self.end != End::Operand => {
                self.closers.push('>');
                self.suffix(sign, End::Prefix);
            }
            "|" if self.end != End::Operand => {
                self.closers.push('|');
                self.apart(sign, End::Prefix);
            }
            "," | ";" | ":" => self.touching(sign, End::Infix),
            "?" | "!" if self.end == End::Operand => self.touching(sign, End::Operand),
            "." | "::" | ".." | "..=" => self.suffix(sign, End::Prefix),
            "&" | "&&" | "*" | "-" | "!" | "'" if self.end != End::Operand => self.apart(sign, End::Prefix),
            _ => self.apart(sign, End::Infix),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formatted_code_reads_as_it_was_written() {
        let samples = [
            "parent[*path.last().unwrap()]",
            "a != b && !c",
            "a * *b - -1 | &mut c.0",
            "text.split(\" ,  . \").count()",
            "xs.map(|&x, n: Vec<u8>| x < n)",
            "v.collect::<Vec<Vec<_>>>().len()",
            "<&'static str>::from(f(x)?)",
            "vec![0; n][1..=k].len() >> 1",
            "if (a) { b } else { S { c: 1 } }",
            "move || a || b",
        ];
        for sample in samples {
            assert_eq!(excerpt(sample.parse().unwrap()), sample);
        }
    }

    #[test]
    fn long_code_is_left_out() {
        assert_eq!(excerpt("a + ".repeat(11).parse().unwrap()), "…");
    }
}
