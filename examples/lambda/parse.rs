//! Text to terms.

use super::datum::Datum;
use super::syntax::{Kind, Name, Term, Time, BINARY, UNARY};
use crate::common::error::Error;
use crate::common::lex::{
    self, bare_word, chain, expect, integer, keyword, nested, offset, require, symbol, token, Input, Parsed,
};
use std::rc::Rc;
use winnow::combinator::{alt, delimited, fail, opt, preceded, repeat};
use winnow::token::one_of;
use winnow::Parser;

const KEYWORDS: [&str; 9] = ["if", "then", "else", "fix", "lift", "let", "in", "true", "false"];

pub fn program(text: &str) -> Result<Rc<Term>, Error> {
    lex::parse(text, "a term", term)
}

/// A constant on the command line, where the quote is optional.
pub fn input(text: &str) -> Result<Datum, Error> {
    lex::parse(text, "a constant", preceded(opt(symbol("'")), datum))
}

fn term(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let argument =
        alt((preceded(symbol("_@"), operand).map(|term| (Time::Dynamic, term)), atom.map(|term| (Time::Static, term))));
    let apply = |function: Rc<Term>, (time, argument)| {
        let (at, kind) = (function.at, Kind::Apply(function, argument));
        Rc::new(Term { at, time, kind })
    };
    require("a term", nested(chain(alt((atom, operation)), argument, apply))).parse_next(input)
}

fn operand(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    require("an operand", atom).parse_next(input)
}

/// What can be an argument without brackets. An abstraction reaches as far right as it can.
fn atom(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let at = offset(input);
    let constant = alt((literal, preceded(symbol("'"), require("a constant", datum))));
    let leaf = alt((constant.map(Kind::Const), name.map(Kind::Var)));
    let group = delimited(symbol("("), term, expect(")"));
    alt((leaf.map(move |kind| Term::new(at, kind)), group, abstraction)).parse_next(input)
}

fn abstraction(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let (at, time) = (offset(input), underline(input)?);
    token(one_of(['λ', '\\'])).parse_next(input)?;
    let parameter = require("a parameter", name).parse_next(input)?;
    let kind = Kind::Lambda(parameter, preceded(expect("."), term).parse_next(input)?);
    Ok(Rc::new(Term { at, time, kind }))
}

/// A form that starts with a keyword or a base function.
fn operation(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let (at, time) = (offset(input), underline(input)?);
    let kind = match (spelled(input)?, time) {
        ("if", _) => Kind::If(
            term(input)?,
            preceded(expect("then"), term).parse_next(input)?,
            preceded(expect("else"), term).parse_next(input)?,
        ),
        ("let", Time::Static) => {
            let variable = require("a variable", name).parse_next(input)?;
            let value = delimited(expect("="), term, expect("in")).parse_next(input)?;
            Kind::Apply(Term::new(at, Kind::Lambda(variable, term(input)?)), value)
        }
        ("fix", _) => Kind::Fix(operand(input)?),
        ("lift", Time::Static) => Kind::Lift(operand(input)?),
        (word, _) => match (find(&UNARY, word), find(&BINARY, word)) {
            (Some(op), _) => Kind::Unary(op, operand(input)?),
            (_, Some(op)) => Kind::Binary(op, operand(input)?, operand(input)?),
            (None, None) => return fail(input),
        },
    };
    Ok(Rc::new(Term { at, time, kind }))
}

fn find<Op: Copy>(table: &[(&str, Op)], word: &str) -> Option<Op> {
    let entry = table.iter().find(|(spelling, _)| *spelling == word);
    entry.map(|&(_, op)| op)
}

fn underline(input: &mut Input<'_>) -> Parsed<Time> {
    let mark = opt('_').parse_next(input)?;
    Ok(mark.map_or(Time::Static, |_| Time::Dynamic))
}

/// A word, which may end in `?`, or the sign of a base function.
fn spelled<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    let sign = one_of(['+', '-', '*', '/', '%', '<', '=']);
    token(alt(((bare_word, opt('?')).take(), sign.take()))).parse_next(input)
}

fn name(input: &mut Input<'_>) -> Parsed<Name> {
    let is_free_to_use = |word: &str| {
        let is_base = find(&UNARY, word).is_some() || find(&BINARY, word).is_some();
        !(is_base || word.starts_with('_') || KEYWORDS.contains(&word))
    };
    (spelled.verify(is_free_to_use).map(Name::from)).parse_next(input)
}

fn literal(input: &mut Input<'_>) -> Parsed<Datum> {
    let truth = alt((keyword("true").value(true), keyword("false").value(false)));
    alt((integer.map(Datum::Int), truth.map(Datum::Bool))).parse_next(input)
}

fn datum(input: &mut Input<'_>) -> Parsed<Datum> {
    let list = delimited(symbol("("), nested(items), expect(")"));
    alt((literal, spelled.map(Datum::symbol), list)).parse_next(input)
}

fn items(input: &mut Input<'_>) -> Parsed<Datum> {
    let items: Vec<Datum> = repeat(0.., datum).parse_next(input)?;
    if items.is_empty() {
        return Ok(Datum::Nil);
    }
    let tail = opt(preceded(symbol("."), require("a constant", datum))).parse_next(input)?;
    Ok(Datum::list(items, tail.unwrap_or(Datum::Nil)))
}
