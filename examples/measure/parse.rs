//! Text to terms. From loosest to tightest: statements, `<+>`, `<`, `+`, `*`, prefix operators.

use super::syntax::{Binary, Kind, Measure, Name, Side, Term, Unary};
use crate::common::error::Error;
use crate::common::lex::{
    self, chain, expect, fatal, identifier, keyword, nested, offset, real, require, symbol, word, Input, Parsed,
};
use std::rc::Rc;
use winnow::combinator::{alt, delimited, fail, not, opt, preceded, separated, terminated};
use winnow::Parser;

const KEYWORDS: &[&str] =
    &["let", "weight", "inl", "inr", "fst", "snd", "exp", "log", "recip", "dirac", "lebesgue", "zero"];

pub fn program(text: &str) -> Result<Rc<Term>, Error> {
    lex::parse(text, "a term", term)
}

fn term(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let at = offset(input);
    let statement = alt((bind, guard, weight)).map(move |measure| Term::measure(at, measure));
    nested(alt((statement, alternatives))).parse_next(input)
}

fn bind(input: &mut Input<'_>) -> Parsed<Measure> {
    let variable = terminated(name, alt((symbol("<-"), symbol("←")))).parse_next(input)?;
    Ok(Measure::Bind(variable, clause(input)?, term(input)?))
}

fn guard(input: &mut Input<'_>) -> Parsed<Measure> {
    let side = alt((keyword("inl").value(Side::Left), keyword("inr").value(Side::Right)));
    let side = preceded(keyword("let"), require("`inl` or `inr`", side)).parse_next(input)?;
    let variable = terminated(require("a variable", name), expect("=")).parse_next(input)?;
    Ok(Measure::Guard(side, variable, clause(input)?, term(input)?))
}

fn weight(input: &mut Input<'_>) -> Parsed<Measure> {
    keyword("weight").parse_next(input)?;
    Ok(Measure::Weight(clause(input)?, term(input)?))
}

/// The part of a statement that a semicolon ends.
fn clause(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    terminated(alternatives, expect(";")).parse_next(input)
}

fn alternatives(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let at = offset(input);
    let plus = alt((symbol("<+>"), symbol("⊕")));
    let parts: Vec<Rc<Term>> = separated(1.., comparison, plus).parse_next(input)?;
    Ok(match &parts[..] {
        [only] => only.clone(),
        _ => Term::measure(at, Measure::Sum(parts)),
    })
}

fn comparison(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let left = sum(input)?;
    if input.starts_with("<-") {
        return Err(fatal(offset(input), "`<-` needs a variable that starts a statement; to compare, write `< -`"));
    }
    let less = preceded(not("<+>"), symbol("<"));
    let sign = alt((less.value(Side::Left), symbol(">").value(Side::Right)));
    Ok(match opt((sign, sum)).parse_next(input)? {
        None => left,
        Some((Side::Left, right)) => Term::new(left.at, Kind::Less(left, right)),
        Some((Side::Right, right)) => Term::new(left.at, Kind::Less(right, left)),
    })
}

fn sum(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let next =
        alt((preceded(symbol("+"), product), preceded(symbol("-"), product).map(|term| inverse(Unary::Negate, term))));
    chain(product, next, |a, b| binary(Binary::Add, a, b)).parse_next(input)
}

fn product(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let next = alt((
        preceded(alt((symbol("*"), symbol("×"))), operand),
        preceded(symbol("/"), operand).map(|term| inverse(Unary::Reciprocal, term)),
    ));
    chain(operand, next, |a, b| binary(Binary::Multiply, a, b)).parse_next(input)
}

fn binary(op: Binary, a: Rc<Term>, b: Rc<Term>) -> Rc<Term> {
    Term::new(a.at, Kind::Binary(op, a, b))
}

/// The language has no subtraction or division: they add or multiply by an inverse.
fn inverse(op: Unary, term: Rc<Term>) -> Rc<Term> {
    Term::new(term.at, Kind::Unary(op, term))
}

fn operand(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    let at = offset(input);
    let plain = alt((real.map(Kind::Real), name.map(Kind::Var), prefixed));
    let group = delimited(symbol("("), bracketed, expect(")"));
    require("a term", alt((plain.map(move |kind| Term::new(at, kind)), group))).parse_next(input)
}

/// A keyword or a minus sign, with its operand if it takes one.
fn prefixed(input: &mut Input<'_>) -> Parsed<Kind> {
    let head = alt((word, symbol("-").value("-"), symbol("∅").value("zero"))).parse_next(input)?;
    let mut argument = || nested(operand).parse_next(input);
    Ok(match head {
        "lebesgue" => Kind::Measure(Measure::Lebesgue),
        "zero" => Kind::Measure(Measure::Sum(Vec::new())),
        "dirac" => Kind::Measure(Measure::Dirac(argument()?)),
        "fst" => Kind::Project(Side::Left, argument()?),
        "snd" => Kind::Project(Side::Right, argument()?),
        "inl" => Kind::Inject(Side::Left, argument()?),
        "inr" => Kind::Inject(Side::Right, argument()?),
        "-" => Kind::Unary(Unary::Negate, argument()?),
        "recip" => Kind::Unary(Unary::Reciprocal, argument()?),
        "exp" => Kind::Unary(Unary::Exp, argument()?),
        "log" => Kind::Unary(Unary::Log, argument()?),
        _ => return fail(input),
    })
}

/// What stands between brackets: nothing, a term, or a pair.
fn bracketed(input: &mut Input<'_>) -> Parsed<Rc<Term>> {
    if input.starts_with(')') {
        return Ok(Term::new(offset(input), Kind::Unit));
    }
    let first = term(input)?;
    Ok(match opt(preceded(symbol(","), term)).parse_next(input)? {
        Some(second) => Term::new(first.at, Kind::Pair(first, second)),
        None => first,
    })
}

fn name(input: &mut Input<'_>) -> Parsed<Name> {
    identifier(KEYWORDS).map(Name::from).parse_next(input)
}
