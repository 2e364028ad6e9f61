//! Tokens for winnow parsers.
//!
//! Every token skips the whitespace and `--` comments that follow it, so a parser always stands at
//! the start of a token. A token that is not there backtracks; [`require`] turns that into an error.

use super::error::{Error, Offset};
use winnow::ascii::digit1;
use winnow::combinator::{alt, eof, opt, repeat, terminated};
use winnow::error::{ErrMode, ParserError};
use winnow::prelude::*;
use winnow::stream::{LocatingSlice, Location, Stateful};
use winnow::token::{one_of, take_till, take_while};

/// How deep a syntax tree may be, so that no pass over it runs out of stack.
pub const MAX_NESTING: usize = 1000;

pub type Input<'a> = Stateful<LocatingSlice<&'a str>, Nesting>;
pub type Failure = ErrMode<Error>;
pub type Parsed<T> = Result<T, Failure>;

/// Where the parser is in the tree that it builds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Nesting {
    depth: usize,
    deepest: usize,
}

impl<'a> ParserError<Input<'a>> for Error {
    type Inner = Self;

    // Most of these are dropped by backtracking, so `parse` words the one that survives.
    fn from_input(input: &Input<'a>) -> Self {
        Error::at(offset(input), String::new())
    }

    fn into_inner(self) -> Result<Self, Self> {
        Ok(self)
    }
}

/// Runs `parser` over the whole of `text`. `what` names what it reads, such as "a term".
pub fn parse<'a, T>(text: &'a str, what: &str, parser: impl Parser<Input<'a>, T, Failure>) -> Result<T, Error> {
    let mut input = Input { input: LocatingSlice::new(text), state: Nesting::default() };
    let end = require("the end of the input", eof);
    let parsed = (blank, require(what, parser), end).parse_next(&mut input);
    match parsed {
        Ok(((), value, _)) => Ok(value),
        Err(ErrMode::Cut(error) | ErrMode::Backtrack(error)) => Err(match error.at {
            Some(at) if error.message.is_empty() => Error::at(at, format!("did not expect {}", describe(&text[at..]))),
            _ => error,
        }),
        Err(ErrMode::Incomplete(_)) => Err(Error::at(text.len(), "the input ends too soon")),
    }
}

/// Where the next token starts.
pub fn offset(input: &Input<'_>) -> Offset {
    input.current_token_start()
}

/// An error that no alternative can recover from.
pub fn fatal(at: Offset, message: impl Into<String>) -> Failure {
    ErrMode::Cut(Error::at(at, message))
}

/// Insists on `parser`: where it would backtrack, the error is "expected `what`, found …".
pub fn require<'a, 'w, T, P: Parser<Input<'a>, T, Failure>>(
    what: &'w str,
    mut parser: P,
) -> impl Parser<Input<'a>, T, Failure> + use<'a, 'w, T, P> {
    move |input: &mut Input<'a>| {
        let (at, rest) = (offset(input), *input.input);
        parser.parse_next(input).map_err(|failure| match failure {
            ErrMode::Backtrack(_) => fatal(at, format!("expected {what}, found {}", describe(rest))),
            committed => committed,
        })
    }
}

/// Names the token that `rest` starts with.
fn describe(rest: &str) -> String {
    let word: String = rest.chars().take_while(|&c| in_word(c)).take(30).collect();
    match rest.chars().next() {
        None => "the end of the input".to_owned(),
        Some(_) if !word.is_empty() => format!("`{word}`"),
        Some(c) if c.is_ascii_graphic() => format!("`{c}`"),
        Some(c) => format!("`{}` (U+{:04X})", c.escape_debug(), u32::from(c)),
    }
}

/// Skips whitespace and comments. Joining files leaves byte-order marks in the middle.
pub fn blank(input: &mut Input<'_>) -> Parsed<()> {
    let space = take_while(1.., |c: char| c.is_whitespace() || c == '\u{feff}');
    let comment = ("--", take_till(0.., '\n'));
    repeat(0.., alt((space.void(), comment.void()))).parse_next(input)
}

/// `parser`, and the blank after it.
pub fn token<'a, T>(parser: impl Parser<Input<'a>, T, Failure>) -> impl Parser<Input<'a>, T, Failure> {
    terminated(parser, blank)
}

/// Punctuation. Where one symbol starts another, try the longer first.
pub fn symbol<'a>(text: &'static str) -> impl Parser<Input<'a>, (), Failure> {
    token(text.void())
}

/// The whole word `text`.
pub fn keyword<'a>(text: &'static str) -> impl Parser<Input<'a>, (), Failure> {
    word.verify(move |found: &str| found == text).void()
}

/// A keyword or a symbol that must come next.
pub fn expect<'a>(text: &'static str) -> impl Parser<Input<'a>, (), Failure> {
    move |input: &mut Input<'a>| {
        let what = format!("`{text}`");
        if text.starts_with(in_word) {
            require(&what, keyword(text)).parse_next(input)
        } else {
            require(&what, symbol(text)).parse_next(input)
        }
    }
}

/// `λ` is a letter to Unicode, but a binder here.
fn in_word(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || c == '_' || c == '\''
}

/// A letter or `_`, then letters, digits, `_` and `'`; with no blank skipped.
pub fn bare_word<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    let first = one_of(|c: char| in_word(c) && !c.is_numeric() && c != '\'');
    (first, take_while(0.., in_word)).take().parse_next(input)
}

pub fn word<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    token(bare_word).parse_next(input)
}

/// A word that is none of `keywords`.
pub fn identifier<'a>(keywords: &'static [&'static str]) -> impl Parser<Input<'a>, &'a str, Failure> {
    word.verify(move |found: &str| !keywords.contains(&found))
}

/// Decimal digits, with a `-` directly before them if the number is negative.
pub fn integer(input: &mut Input<'_>) -> Parsed<i64> {
    let at = offset(input);
    let digits = numeral((opt('-'), digit1).void(), input)?;
    (digits.parse()).map_err(|_| fatal(at, "this number does not fit in 64 bits"))
}

/// A finite number with no sign: `2`, `0.5`, `1e-3`.
pub fn real(input: &mut Input<'_>) -> Parsed<f64> {
    let at = offset(input);
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    let digits = numeral((digit1, opt(('.', digit1)), opt(exponent)).void(), input)?;
    let number = digits.parse().ok().filter(|x: &f64| x.is_finite());
    number.ok_or_else(|| fatal(at, "this number is too large"))
}

/// The text of a number. `2x` and `0x1f` are refused, lest they be read as two tokens.
fn numeral<'a>(shape: impl Parser<Input<'a>, (), Failure>, input: &mut Input<'a>) -> Parsed<&'a str> {
    let digits = shape.take().parse_next(input)?;
    if input.starts_with(in_word) {
        let message = format!("the number {digits} runs into {}", describe(&input.input));
        return Err(fatal(offset(input), message));
    }
    blank(input)?;
    Ok(digits)
}

/// Runs `parser` one level deeper. Every cycle in a grammar must pass through this.
pub fn nested<'a, T>(mut parser: impl Parser<Input<'a>, T, Failure>) -> impl Parser<Input<'a>, T, Failure> {
    move |input: &mut Input<'a>| {
        reach(input, input.state.depth + 1)?;
        input.state.depth += 1;
        let parsed = parser.parse_next(input);
        input.state.depth -= 1;
        parsed
    }
}

/// `first`, then any number of `next`, joined from the left. Such a chain is read by a loop, yet
/// each link deepens the tree, so each counts towards [`MAX_NESTING`].
pub fn chain<'a, T, U>(
    mut first: impl Parser<Input<'a>, T, Failure>,
    mut next: impl Parser<Input<'a>, U, Failure>,
    mut join: impl FnMut(T, U) -> T,
) -> impl Parser<Input<'a>, T, Failure> {
    move |input: &mut Input<'a>| {
        let elsewhere = std::mem::replace(&mut input.state.deepest, input.state.depth);
        let mut links = || {
            let mut tree = first.parse_next(input)?;
            while let Some(link) = opt(next.by_ref()).parse_next(input)? {
                reach(input, input.state.deepest + 1)?;
                tree = join(tree, link);
            }
            Ok(tree)
        };
        let parsed = links();
        input.state.deepest = input.state.deepest.max(elsewhere);
        parsed
    }
}

fn reach(input: &mut Input<'_>, depth: usize) -> Parsed<()> {
    if depth > MAX_NESTING {
        let message = format!("the program is nested more than {MAX_NESTING} levels deep");
        return Err(fatal(offset(input), message));
    }
    input.state.deepest = input.state.deepest.max(depth);
    Ok(())
}
