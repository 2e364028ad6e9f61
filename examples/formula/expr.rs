//! Arithmetic formulas and their parser.

use std::iter::Peekable;
use std::str::FromStr;

/// The parser and the interpreter recurse, and this keeps them well within the stack.
const MAX_TOKENS: usize = 1000;

/// A formula.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(f64),
    Name(String),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    Div(Box<Expr>, Box<Expr>),
}

impl FromStr for Expr {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let tokens = tokenize(text);
        if tokens.len() > MAX_TOKENS {
            return Err(format!("the formula has more than {MAX_TOKENS} tokens"));
        }
        let mut tokens = tokens.into_iter().peekable();
        let expr = sum(&mut tokens)?;
        match tokens.next() {
            None => Ok(expr),
            found => Err(expected("an operator", found)),
        }
    }
}

type Tokens<'a> = Peekable<std::vec::IntoIter<&'a str>>;

/// Runs of letters, digits, `_` and `.`, and every other character alone.
fn tokenize(text: &str) -> Vec<&str> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|c| !in_word(c)).unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

fn sum(tokens: &mut Tokens) -> Result<Expr, String> {
    let mut left = product(tokens)?;
    while let Some(sign) = tokens.next_if(|&token| token == "+" || token == "-") {
        let join = if sign == "+" { Expr::Add } else { Expr::Sub };
        left = join(Box::new(left), Box::new(product(tokens)?));
    }
    Ok(left)
}

fn product(tokens: &mut Tokens) -> Result<Expr, String> {
    let mut left = operand(tokens)?;
    while let Some(sign) = tokens.next_if(|&token| token == "*" || token == "/") {
        let join = if sign == "*" { Expr::Mul } else { Expr::Div };
        left = join(Box::new(left), Box::new(operand(tokens)?));
    }
    Ok(left)
}

fn operand(tokens: &mut Tokens) -> Result<Expr, String> {
    match tokens.next() {
        Some("-") => Ok(Expr::Neg(Box::new(operand(tokens)?))),
        Some("(") => {
            let inner = sum(tokens)?;
            match tokens.next() {
                Some(")") => Ok(inner),
                found => Err(expected("`)`", found)),
            }
        }
        Some(word) if word.starts_with(|c: char| c.is_alphabetic() || c == '_') => Ok(Expr::Name(word.to_owned())),
        found => found
            .and_then(|word| word.parse().ok())
            .map(Expr::Number)
            .ok_or_else(|| expected("a number, a name or `(`", found)),
    }
}

fn expected(wanted: &str, found: Option<&str>) -> String {
    match found {
        Some(token) => format!("expected {wanted}, found `{token}`"),
        None => format!("expected {wanted} at the end of the formula"),
    }
}
