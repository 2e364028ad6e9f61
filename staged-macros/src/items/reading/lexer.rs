//! Splits a source file into lexemes.
//!
//! rustc's lexer reports what it cannot read, and its tokens last for one expansion. These are plain offsets. The loops
//! index bytes by hand, because a macro runs unoptimized.

#[derive(Clone, Copy)]
pub enum Lexical {
    Word,
    Lifetime,
    Number,
    /// A string or a character.
    Quoted,
    /// Punctuation, or a closing bracket.
    Mark,
    /// A bracket, the number of the lexeme that closes it, and whether an item's keyword is anywhere between them.
    Open {
        close: usize,
        has_items: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub kind: Lexical,
    pub start: usize,
    pub end: usize,
}

/// Leaves out comments. Fails if a bracket, a string or a comment is left open.
pub fn lex(text: &str) -> Option<Vec<Lexeme>> {
    let (bytes, mut at) = (text.as_bytes(), preamble(text));
    let length = bytes.len();
    let (mut lexemes, mut open): (Vec<Lexeme>, Vec<usize>) = (Vec::with_capacity(length / 3), Vec::new());
    let mut last_keyword = 0;
    while at < length {
        let (start, byte) = (at, bytes[at]);
        at += 1;
        let kind = match byte {
            b' ' | b'\t'..=b'\r' => continue,
            b'/' if at < length && matches!(bytes[at], b'/' | b'*') => {
                at = comment_end(bytes, start)?;
                continue;
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => {
                at = word_end(bytes, at);
                if at < length && matches!(bytes[at], b'"' | b'#' | b'\'') {
                    let (kind, end) = prefixed(bytes, start, at)?;
                    at = end;
                    kind
                } else {
                    if at - start <= 6 && matches!(byte, b'c'..=b'u') && is_item_keyword(&bytes[start..at]) {
                        last_keyword = lexemes.len();
                    }
                    Lexical::Word
                }
            }
            b'0'..=b'9' => {
                at = number_end(bytes, start);
                Lexical::Number
            }
            b'\'' if is_lifetime(bytes, at) => {
                at = word_end(bytes, at);
                Lexical::Lifetime
            }
            b'"' | b'\'' => {
                at = quoted_end(bytes, start)?;
                Lexical::Quoted
            }
            b'(' | b'[' | b'{' => {
                open.push(lexemes.len());
                Lexical::Mark
            }
            b')' | b']' | b'}' => {
                let (opening, close) = (open.pop()?, lexemes.len());
                let lexeme = &mut lexemes[opening];
                if !matches!((bytes[lexeme.start], byte), (b'(', b')') | (b'[', b']') | (b'{', b'}')) {
                    return None;
                }
                lexeme.kind = Lexical::Open { close, has_items: last_keyword > opening };
                Lexical::Mark
            }
            _ => Lexical::Mark,
        };
        lexemes.push(Lexeme { kind, start, end: at });
    }
    open.is_empty().then_some(lexemes)
}

fn is_item_keyword(word: &[u8]) -> bool {
    matches!(
        word,
        b"fn" | b"use" | b"mod" | b"enum" | b"impl" | b"type" | b"const" | b"trait" | b"union" | b"static" | b"struct"
    )
}

/// The length of a byte-order mark and a `#!` line.
fn preamble(text: &str) -> usize {
    let rest = text.strip_prefix('\u{feff}').unwrap_or(text);
    let is_shebang = rest.strip_prefix("#!").is_some_and(|line| !line.trim_start().starts_with('['));
    text.len() - rest.len() + if is_shebang { rest.find('\n').unwrap_or(rest.len()) } else { 0 }
}

fn word_end(bytes: &[u8], mut at: usize) -> usize {
    let length = bytes.len();
    while at < length && matches!(bytes[at], b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'0'..=b'9' | 0x80..) {
        at += 1;
    }
    at
}

fn number_end(bytes: &[u8], start: usize) -> usize {
    let mut at = word_end(bytes, start);
    // In `pair.0.1` the numbers are fields.
    let is_field = matches!(bytes[..start], [.., before, b'.'] if before != b'.');
    if !is_field && matches!(bytes[at..], [b'.', b'0'..=b'9', ..]) {
        at = word_end(bytes, at + 1);
    }
    match bytes[at - 1..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] if bytes[at - 2].is_ascii_digit() => word_end(bytes, at + 1),
        _ => at,
    }
}

fn is_lifetime(bytes: &[u8], after_quote: usize) -> bool {
    let end = word_end(bytes, after_quote);
    end > after_quote && bytes.get(end) != Some(&b'\'')
}

fn comment_end(bytes: &[u8], start: usize) -> Option<usize> {
    let (length, mut at, mut depth) = (bytes.len(), start + 2, 1);
    if bytes[start + 1] == b'/' {
        while at < length && bytes[at] != b'\n' {
            at += 1;
        }
        return Some(at);
    }
    while depth > 0 && at + 1 < length {
        (depth, at) = match (bytes[at], bytes[at + 1]) {
            (b'/', b'*') => (depth + 1, at + 2),
            (b'*', b'/') => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    (depth == 0).then_some(at)
}

fn quoted_end(bytes: &[u8], quote: usize) -> Option<usize> {
    let (length, mut at) = (bytes.len(), quote + 1);
    while at < length && bytes[at] != bytes[quote] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (at < length).then_some(at + 1)
}

/// The lexeme whose first word, `start..at`, stands right before a quote or a `#`, and its end.
fn prefixed(bytes: &[u8], start: usize, at: usize) -> Option<(Lexical, usize)> {
    let hashes = bytes[at..].iter().take_while(|byte| **byte == b'#').count();
    match (&bytes[start..at], hashes, bytes.get(at + hashes)) {
        (b"r" | b"br" | b"cr", _, Some(b'"')) => {
            let is_end =
                |quote: &usize| bytes[*quote] == b'"' && bytes[quote + 1..].starts_with(&bytes[at..at + hashes]);
            (at + hashes + 1..bytes.len()).find(is_end).map(|quote| (Lexical::Quoted, quote + 1 + hashes))
        }
        (b"r", 1, _) => Some((Lexical::Word, word_end(bytes, at + 1))),
        (b"b" | b"c", 0, _) => Some((Lexical::Quoted, quoted_end(bytes, at)?)),
        _ => Some((Lexical::Word, at)),
    }
}
