//! Two-level terms. A plain term is one with no underline and no `lift`.

use super::datum::Datum;
use crate::common::env::Env;
use crate::common::error::Offset;
use std::rc::Rc;

pub type Name = Rc<str>;

/// When the specialiser lets an operator run. A dynamic one is written with an underline: `_if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Static,
    Dynamic,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub at: Offset,
    pub time: Time,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Const(Datum),
    Var(Name),
    Lambda(Name, Rc<Term>),
    Apply(Rc<Term>, Rc<Term>),
    Fix(Rc<Term>),
    If(Rc<Term>, Rc<Term>, Rc<Term>),
    Unary(Unary, Rc<Term>),
    Binary(Binary, Rc<Term>, Rc<Term>),
    Lift(Rc<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Car,
    Cdr,
    IsNull,
    IsPair,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    Equal,
    Cons,
}

pub const UNARY: [(&str, Unary); 5] = [
    ("car", Unary::Car),
    ("cdr", Unary::Cdr),
    ("null?", Unary::IsNull),
    ("pair?", Unary::IsPair),
    ("error", Unary::Error),
];

pub const BINARY: [(&str, Binary); 9] = [
    ("+", Binary::Add),
    ("-", Binary::Subtract),
    ("*", Binary::Multiply),
    ("/", Binary::Divide),
    ("%", Binary::Remainder),
    ("<", Binary::Less),
    ("=", Binary::Equal),
    ("equal?", Binary::Equal),
    ("cons", Binary::Cons),
];

/// The first spelling of `op` in [`UNARY`] or [`BINARY`].
pub fn spelling<Op: PartialEq>(table: &[(&'static str, Op)], op: &Op) -> &'static str {
    let entry = table.iter().find(|(_, listed)| listed == op);
    entry.expect("every base function is in its table").0
}

impl Term {
    /// A term that is not underlined.
    pub fn new(at: Offset, kind: Kind) -> Rc<Term> {
        let time = Time::Static;
        Rc::new(Term { at, time, kind })
    }

    /// The free variables, in the order of their first use.
    pub fn free_variables(&self) -> Vec<&str> {
        fn collect<'t>(term: &'t Term, bound: &Env<&'t str>, free: &mut Vec<&'t str>) {
            match &term.kind {
                Kind::Var(name) if !bound.iter().chain(&*free).any(|n| **n == **name) => {
                    free.push(name);
                }
                Kind::Lambda(name, body) => collect(body, &bound.with(name), free),
                kind => (kind.children().into_iter()).for_each(|part| collect(part, bound, free)),
            }
        }
        let mut free = Vec::new();
        collect(self, &Env::default(), &mut free);
        free
    }

    pub fn size(&self) -> usize {
        1 + self.kind.children().into_iter().map(Term::size).sum::<usize>()
    }

    /// The `f`, `x` and `body` of `λf. λx. body`, whose fixed point needs no unrolling.
    pub fn two_abstractions(&self) -> Option<(&str, &str, &Term)> {
        let Kind::Lambda(outer, function) = &self.kind else { return None };
        let Kind::Lambda(inner, body) = &function.kind else { return None };
        Some((outer, inner, body))
    }

    /// The term inside a `let` for each input.
    pub fn given(&self, inputs: &[(&str, Datum)]) -> Rc<Term> {
        let node = |kind: Kind| Term::new(self.at, kind);
        inputs.iter().fold(Rc::new(self.clone()), |body, (name, datum)| {
            let function = node(Kind::Lambda((*name).into(), body));
            node(Kind::Apply(function, node(Kind::Const(datum.clone()))))
        })
    }

    /// The term as a function of its free variables.
    pub fn closed(&self) -> Rc<Term> {
        let abstracted = |body, name: &str| Term::new(self.at, Kind::Lambda(name.into(), body));
        (self.free_variables().into_iter().rev()).fold(Rc::new(self.clone()), abstracted)
    }

    /// The term as a constant, in the form that the self-interpreter reads.
    pub fn quote(&self) -> Datum {
        let (tag, label) = match &self.kind {
            Kind::Const(datum) => ("const", Some(datum.clone())),
            Kind::Var(name) => ("var", Some(Datum::symbol(name))),
            Kind::Lambda(name, _) => ("lambda", Some(Datum::symbol(name))),
            Kind::Apply(..) => ("apply", None),
            Kind::Fix(_) => ("fix", None),
            Kind::If(..) => ("if", None),
            Kind::Unary(op, _) => (spelling(&UNARY, op), None),
            Kind::Binary(op, ..) => (spelling(&BINARY, op), None),
            Kind::Lift(inner) => return inner.quote(),
        };
        let parts = self.kind.children().into_iter().map(Term::quote);
        let items = [Datum::symbol(tag)].into_iter().chain(label).chain(parts);
        Datum::list(items.collect(), Datum::Nil)
    }
}

impl Kind {
    pub fn children(&self) -> Vec<&Term> {
        match self {
            Kind::Const(_) | Kind::Var(_) => vec![],
            Kind::Lambda(_, a) | Kind::Fix(a) | Kind::Unary(_, a) | Kind::Lift(a) => vec![a],
            Kind::Apply(a, b) | Kind::Binary(_, a, b) => vec![a, b],
            Kind::If(a, b, c) => vec![a, b, c],
        }
    }

    /// The same operator over new children, which are made from left to right.
    pub fn map<'t>(&'t self, mut f: impl FnMut(&'t Term) -> Rc<Term>) -> Kind {
        match self {
            Kind::Const(_) | Kind::Var(_) => self.clone(),
            Kind::Lambda(name, body) => Kind::Lambda(name.clone(), f(body)),
            Kind::Apply(a, b) => Kind::Apply(f(a), f(b)),
            Kind::Fix(a) => Kind::Fix(f(a)),
            Kind::If(a, b, c) => Kind::If(f(a), f(b), f(c)),
            Kind::Unary(op, a) => Kind::Unary(*op, f(a)),
            Kind::Binary(op, a, b) => Kind::Binary(*op, f(a), f(b)),
            Kind::Lift(a) => Kind::Lift(f(a)),
        }
    }
}
