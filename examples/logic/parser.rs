//! Text to a tree in which names are still words.

use crate::common::error::{Error, Offset};
use crate::common::lex::{self, chain, expect, fatal, keyword, nested, offset, require, symbol};
use crate::common::lex::{Failure, Input, Parsed};
use winnow::combinator::{alt, delimited, eof, fail, not, opt, peek, preceded, repeat, terminated};
use winnow::prelude::*;
use winnow::token::one_of;

const KEYWORDS: &[&str] = &["case", "data", "else", "free", "if", "in", "let", "of", "then"];

/// A name or an operator, and where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub at: Offset,
    pub text: &'a str,
}

#[derive(Debug)]
pub enum Term<'a> {
    Word(Word<'a>),
    Int(i64),
    Apply(Offset, Box<Term<'a>>, Box<Term<'a>>),
    Let(Vec<(Word<'a>, Term<'a>)>, Box<Term<'a>>),
    Case(Box<Term<'a>>, Vec<(Pattern<'a>, Term<'a>)>),
}

#[derive(Debug)]
pub enum Pattern<'a> {
    Int(Offset, i64),
    Constructor(Word<'a>, Vec<Word<'a>>),
}

#[derive(Debug)]
pub enum Declaration<'a> {
    /// Each constructor with its arity. Types are read and then ignored.
    Data(Vec<(Word<'a>, usize)>),
    Function(Word<'a>, Vec<Word<'a>>, Term<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Choice,
    Comparison,
    /// `:`, and every operator that a program defines.
    List,
    Sum,
    Product,
    Application,
    Atom,
}

impl Precedence {
    pub fn of(operator: &str) -> Precedence {
        match operator {
            "?" => Self::Choice,
            "==" | "/=" | "<" | "<=" | ">" | ">=" => Self::Comparison,
            "+" | "-" => Self::Sum,
            "*" => Self::Product,
            _ => Self::List,
        }
    }

    /// What the left and the right operand must bind at least as tightly as.
    pub fn operands(self) -> (Precedence, Precedence) {
        match self {
            Self::Choice => (Self::Comparison, Self::Choice),
            Self::Comparison => (Self::List, Self::List),
            Self::List => (Self::Sum, Self::List),
            Self::Sum => (Self::Sum, Self::Product),
            Self::Product => (Self::Product, Self::Application),
            Self::Application | Self::Atom => (Self::Application, Self::Atom),
        }
    }
}

pub fn in_operator(c: char) -> bool {
    "!$%&*+./:<=>?@^|~-".contains(c)
}

pub fn parse(text: &str) -> Result<Vec<Declaration<'_>>, Error> {
    let declarations = repeat(0.., preceded(not(eof), declaration));
    lex::parse(text, "a program", declarations)
}

/// A declaration starts in the first column, and that is what ends the one before it.
fn in_first_column(input: &Input<'_>) -> bool {
    let mut whole = input.input;
    whole.reset_to_start();
    let before = whole[..offset(input)].trim_end_matches('\u{feff}');
    before.is_empty() || before.ends_with('\n')
}

fn indented(input: &mut Input<'_>) -> Parsed<()> {
    if in_first_column(input) {
        return fail(input);
    }
    Ok(())
}

fn declaration<'a>(input: &mut Input<'a>) -> Parsed<Declaration<'a>> {
    if !in_first_column(input) {
        let what = "an operator, or a definition in the first column";
        return require(what, fail).parse_next(input);
    }
    require("a definition", alt((data, function))).parse_next(input)
}

fn data<'a>(input: &mut Input<'a>) -> Parsed<Declaration<'a>> {
    let name = require("the name of a type", capitalised);
    (keyword("data"), name, variables, expect("=")).parse_next(input)?;
    let constructor = (require("a constructor", capitalised), repeat(0.., field_type));
    separated_by("|", constructor).map(Declaration::Data).parse_next(input)
}

fn field_type(input: &mut Input<'_>) -> Parsed<()> {
    let inside = || nested(repeat::<_, _, (), _, _>(1.., alt((field_type, symbol("->")))));
    let group = delimited(symbol("("), require("a type", inside()), expect(")"));
    let list = delimited(symbol("["), require("a type", inside()), expect("]"));
    preceded(indented, alt((lex::word.void(), group, list))).parse_next(input)
}

fn function<'a>(input: &mut Input<'a>) -> Parsed<Declaration<'a>> {
    let name = alt((variable, section)).parse_next(input)?;
    let parameters = variables(input)?;
    require("a variable or `=`", sign("=")).parse_next(input)?;
    Ok(Declaration::Function(name, parameters, expression(input)?))
}

fn separated_by<'a, T>(
    separator: &'static str,
    mut item: impl Parser<Input<'a>, T, Failure>,
) -> impl Parser<Input<'a>, Vec<T>, Failure> {
    move |input: &mut Input<'a>| {
        let mut items = vec![item.parse_next(input)?];
        while opt(symbol(separator)).parse_next(input)?.is_some() {
            items.push(item.parse_next(input)?);
        }
        Ok(items)
    }
}

/// `{ item; … }`, with a `;` after the last item if you like.
fn block<'a, T>(item: impl Parser<Input<'a>, T, Failure>) -> impl Parser<Input<'a>, Vec<T>, Failure> {
    let end = require("`;` or `}`", alt((symbol(";"), peek(symbol("}")))));
    let items = repeat(0.., delimited(not("}"), item, end));
    delimited(symbol("{"), items, symbol("}"))
}

fn located<'a>(mut text: impl Parser<Input<'a>, &'a str, Failure>) -> impl Parser<Input<'a>, Word<'a>, Failure> {
    move |input: &mut Input<'a>| {
        let at = offset(input);
        Ok(Word { at, text: text.parse_next(input)? })
    }
}

fn variable<'a>(input: &mut Input<'a>) -> Parsed<Word<'a>> {
    let lower = |text: &str| !text.starts_with(char::is_uppercase);
    located(lex::identifier(KEYWORDS).verify(lower)).parse_next(input)
}

fn variables<'a>(input: &mut Input<'a>) -> Parsed<Vec<Word<'a>>> {
    repeat(0.., preceded(indented, variable)).parse_next(input)
}

fn capitalised<'a>(input: &mut Input<'a>) -> Parsed<Word<'a>> {
    located(lex::word.verify(|text: &str| text.starts_with(char::is_uppercase))).parse_next(input)
}

/// The longest run of operator characters that stops short of a comment.
fn signs<'a>(input: &mut Input<'a>) -> Parsed<Word<'a>> {
    let run = repeat::<_, _, (), _, _>(1.., (not("--"), one_of(in_operator)));
    located(lex::token(run.take())).parse_next(input)
}

fn sign<'a>(text: &'static str) -> impl Parser<Input<'a>, Word<'a>, Failure> {
    signs.verify(move |found: &Word<'a>| found.text == text)
}

fn operator<'a>(input: &mut Input<'a>) -> Parsed<Word<'a>> {
    let reserved = ["=", "->", "|", "::"];
    (signs.verify(|found: &Word<'a>| !reserved.contains(&found.text))).parse_next(input)
}

/// `(+)`.
fn section<'a>(input: &mut Input<'a>) -> Parsed<Word<'a>> {
    delimited(symbol("("), operator, symbol(")")).parse_next(input)
}

fn apply<'a>(at: Offset, function: Term<'a>, argument: Term<'a>) -> Term<'a> {
    Term::Apply(at, Box::new(function), Box::new(argument))
}

fn infix<'a>(left: Term<'a>, (operator, right): (Word<'a>, Term<'a>)) -> Term<'a> {
    apply(operator.at, apply(operator.at, Term::Word(operator), left), right)
}

fn expression<'a>(input: &mut Input<'a>) -> Parsed<Term<'a>> {
    at_least(Precedence::Choice, input)
}

/// An expression whose operators all bind at least as tightly as `floor`.
fn at_least<'a>(floor: Precedence, input: &mut Input<'a>) -> Parsed<Term<'a>> {
    let mut so_far = Precedence::Atom;
    let link = move |input: &mut Input<'a>| {
        let binds = |found: &Word<'a>| Precedence::of(found.text) >= floor;
        let operator = operator.verify(binds).parse_next(input)?;
        let (left, right) = Precedence::of(operator.text).operands();
        if so_far < left {
            return Err(fatal(operator.at, "comparisons do not chain; add parentheses"));
        }
        so_far = Precedence::of(operator.text);
        Ok((operator, at_least(right, input)?))
    };
    let start = offset(input);
    let application = chain(atom, atom, move |function, argument| apply(start, function, argument));
    let negative = preceded(peek('-'), lex::integer).map(Term::Int);
    let forms = alt((let_in, case, if_then_else, negative, application));
    let operand = require("an expression", preceded(indented, forms));
    nested(chain(operand, link, infix)).parse_next(input)
}

fn atom<'a>(input: &mut Input<'a>) -> Parsed<Term<'a>> {
    let word = alt((variable, capitalised, section)).map(Term::Word);
    let number = preceded(not('-'), lex::integer).map(Term::Int);
    let group = delimited(symbol("("), expression, expect(")"));
    preceded(indented, alt((word, number, group, list))).parse_next(input)
}

fn list<'a>(input: &mut Input<'a>) -> Parsed<Term<'a>> {
    fn elements<'a>(input: &mut Input<'a>) -> Parsed<Term<'a>> {
        let at = offset(input);
        let first = expression(input)?;
        let end = symbol("]").map(|()| Term::Word(Word { at, text: "[]" }));
        let more = preceded(symbol(","), nested(elements));
        let rest = require("`,` or `]`", alt((more, end))).parse_next(input)?;
        Ok(infix(first, (Word { at, text: ":" }, rest)))
    }
    alt((nil.map(Term::Word), preceded(symbol("["), elements))).parse_next(input)
}

fn nil<'a>(input: &mut Input<'a>) -> Parsed<Word<'a>> {
    located((symbol("["), symbol("]")).value("[]")).parse_next(input)
}

fn let_in<'a>(input: &mut Input<'a>) -> Parsed<Term<'a>> {
    fn binding<'a>(input: &mut Input<'a>) -> Parsed<(Word<'a>, Term<'a>)> {
        let name = terminated(require("a variable", variable), require("`=`", sign("=")));
        (name, expression).parse_next(input)
    }
    let anonymous = |name: Word<'a>| (name, Term::Word(Word { text: "_", ..name }));
    let free = terminated(separated_by(",", variable.map(anonymous)), keyword("free"));
    let bindings = alt((block(binding), free, binding.map(|only| vec![only])));
    let (bindings, body) = (delimited(keyword("let"), bindings, expect("in")), expression).parse_next(input)?;
    Ok(Term::Let(bindings, Box::new(body)))
}

fn case<'a>(input: &mut Input<'a>) -> Parsed<Term<'a>> {
    let scrutinee = delimited(keyword("case"), expression, expect("of")).parse_next(input)?;
    let pattern = require("a constructor or a number", pattern);
    let arrow = require("a variable or `->` (patterns do not nest)", sign("->"));
    let arms = require("`{`", block((terminated(pattern, arrow), expression))).parse_next(input)?;
    Ok(Term::Case(Box::new(scrutinee), arms))
}

fn pattern<'a>(input: &mut Input<'a>) -> Parsed<Pattern<'a>> {
    let at = offset(input);
    let cons = (variable, sign(":"), require("a variable (patterns do not nest)", variable));
    alt((
        lex::integer.map(move |number| Pattern::Int(at, number)),
        cons.map(|(head, cons, tail)| Pattern::Constructor(cons, vec![head, tail])),
        (alt((capitalised, nil)), variables).map(|(name, fields)| Pattern::Constructor(name, fields)),
        delimited(symbol("("), nested(pattern), expect(")")),
    ))
    .parse_next(input)
}

fn if_then_else<'a>(input: &mut Input<'a>) -> Parsed<Term<'a>> {
    let at = offset(input);
    let condition = preceded(keyword("if"), expression).parse_next(input)?;
    let mut arms = Vec::new();
    for (branch, text) in [("then", "True"), ("else", "False")] {
        let body = preceded(expect(branch), expression).parse_next(input)?;
        arms.push((Pattern::Constructor(Word { at, text }, Vec::new()), body));
    }
    Ok(Term::Case(Box::new(condition), arms))
}
